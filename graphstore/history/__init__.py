"""How a venue's past is held and read: batches, checkpoints, staged loads and samples."""
