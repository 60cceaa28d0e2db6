"""Local searches. Each works on what is on the bench and yields the genomes that it passes."""
