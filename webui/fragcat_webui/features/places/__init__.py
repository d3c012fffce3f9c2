"""A place's hazard, and a building's risk there."""
