"""Performance points and repeated earthquakes."""
