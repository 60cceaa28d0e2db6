"""Where machines stand: the representation, its moves and their kernels."""
