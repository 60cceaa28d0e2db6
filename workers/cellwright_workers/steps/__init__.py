"""A job as steps, and the processes that run them. The command line and the workers share all of this."""
