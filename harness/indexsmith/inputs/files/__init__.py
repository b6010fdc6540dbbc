"""Stage 1: finds each table's files, and the settings that go with them."""
