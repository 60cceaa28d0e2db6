"""The three searches that the paper sets against NSGA-II. They use its genome, crossover and mutation."""
