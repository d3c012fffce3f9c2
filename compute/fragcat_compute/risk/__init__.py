"""Annual rates and losses: curves integrated over a hazard."""
