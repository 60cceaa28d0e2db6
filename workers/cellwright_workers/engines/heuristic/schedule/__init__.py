"""When operations run: timing, dispatching, moves and their kernels."""
