"""How designs are found. Nothing here knows of processes, steps or Redis."""
