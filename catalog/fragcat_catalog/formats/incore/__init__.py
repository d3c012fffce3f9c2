"""IN-CORE fragility sets."""
