"""The MILP, with one named method for each rule. docs/model.md explains it."""
