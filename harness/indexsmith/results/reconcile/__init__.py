"""Our levels against a file of someone else's."""
