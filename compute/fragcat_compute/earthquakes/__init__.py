"""An earthquake's spectrum, and a building's response to it."""
