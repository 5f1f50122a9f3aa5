"""One module a command: its options, its call of the job, and its summary."""
