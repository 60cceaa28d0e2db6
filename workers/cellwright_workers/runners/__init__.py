"""The solver processes that perform steps, and running a workflow on them without a server."""
