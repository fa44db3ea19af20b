"""The store for real use: Neo4j, through the official driver."""
