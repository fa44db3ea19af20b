"""Floor plans: one folder for each format, and the assembly that they share."""
