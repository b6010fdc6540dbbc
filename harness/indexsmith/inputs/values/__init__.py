"""Stage 4: turns cells as written into dates, numbers and codes."""
