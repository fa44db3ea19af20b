"""Reading the mapping file, which holds what a source does not say."""
