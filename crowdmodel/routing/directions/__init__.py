"""A route as steps in words."""
