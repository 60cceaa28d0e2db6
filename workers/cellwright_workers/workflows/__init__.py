"""A job as steps. Each kind has a plan, which loads no solver, beside the functions that perform its steps."""
