"""Local searches. Each works on what is on the workspace and yields the genomes that it passes."""
