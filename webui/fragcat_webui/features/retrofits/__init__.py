"""The best retrofit, and its benefit against its cost."""
