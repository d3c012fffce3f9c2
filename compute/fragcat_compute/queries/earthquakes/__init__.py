"""The capacity spectrum method, and sequences of earthquakes."""
