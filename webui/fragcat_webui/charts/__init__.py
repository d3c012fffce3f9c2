"""Charts as data. The server works out every point, and the browser only draws them."""
