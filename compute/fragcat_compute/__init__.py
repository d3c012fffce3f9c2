"""What is calculated: plain functions on NumPy arrays, and queries over records. Internal."""
