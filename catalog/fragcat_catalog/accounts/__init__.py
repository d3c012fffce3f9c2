"""Who may do what. A catalog with no accounts belongs to one person; with any, to a team."""
