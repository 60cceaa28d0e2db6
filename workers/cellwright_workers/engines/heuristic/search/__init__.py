"""What drives the layout and schedule kernels: the archive, the budget, NSGA-II and its three rivals."""
