"""The heuristic engine: a genome, compiled kernels that work on it, and searches that drive them."""
