"""The step that every importer shares: from spaces and openings to partitions and doors."""
