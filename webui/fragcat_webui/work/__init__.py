"""What outlives one request: uploaded files, and jobs that run in the background."""
