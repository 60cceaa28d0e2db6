"""How designs are found. Internal: the stable names are those of `cellwright`."""
