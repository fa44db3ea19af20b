"""What a server process knows of each venue, kept in step with the store."""
