"""Plants, designs, their rules and their figures, in plain Python."""
