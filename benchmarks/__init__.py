"""Speed, memory and agreement with other programs. Run each as `python -m benchmarks.NAME`."""
