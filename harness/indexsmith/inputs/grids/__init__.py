"""Stage 2: reads a file of any format as rows and columns."""
