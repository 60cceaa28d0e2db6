"""What a plant and a design are. Internal: the stable names are those of `cellwright`."""
