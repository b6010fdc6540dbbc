"""The daily files that index users expect."""
