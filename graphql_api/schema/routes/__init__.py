"""Routes, and the trips that ask for them."""
