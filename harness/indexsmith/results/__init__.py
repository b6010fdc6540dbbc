"""Everything that reads a finished database. Nothing here writes to it."""
