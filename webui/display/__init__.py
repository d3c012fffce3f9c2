"""Records and results as titles, facts and tables of text. The pages and the commands share them."""
