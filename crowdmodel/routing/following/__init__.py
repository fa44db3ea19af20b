"""Following a walker along a route that was given earlier."""
