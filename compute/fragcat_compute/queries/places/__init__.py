"""Real places and other sites that have a spectrum, and a building's risk there."""
