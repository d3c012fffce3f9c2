"""Search by text, facet and parameter range."""
