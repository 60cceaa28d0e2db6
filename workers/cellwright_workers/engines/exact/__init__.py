"""The exact engine: a MILP, and the epsilon-constraint sweep over it."""
