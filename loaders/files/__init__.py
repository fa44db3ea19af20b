"""Opening files within limits: archives, encodings and JSON."""
