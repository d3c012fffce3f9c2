"""Plain CSV and xlsx tables, long or wide."""
