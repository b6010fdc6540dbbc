"""Stage 3: finds the header, and which column holds which field."""
