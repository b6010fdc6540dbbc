"""Stage 6: merges the rows into the database, and keeps what they replace."""
