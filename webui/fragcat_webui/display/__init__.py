"""Records and results as titles, facts and tables, shared by the pages and the commands."""
