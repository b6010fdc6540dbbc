"""Stage 5: completes and checks the typed rows."""
