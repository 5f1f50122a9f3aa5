"""What several jobs use. None of it knows a job."""
