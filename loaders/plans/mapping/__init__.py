"""The mapping file: what a source does not say, and corrections to what it does."""
