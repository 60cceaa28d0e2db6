"""An exact job: the epsilon-constraint sweep."""
