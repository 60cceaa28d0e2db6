"""Compiled per-gene work. Kernels allocate nothing: callers pass named tuples of arrays, scratch space included."""
