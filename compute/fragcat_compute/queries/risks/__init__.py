"""Sites, and the risk of one record at a site."""
