"""A heuristic job."""
