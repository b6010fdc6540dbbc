"""Mistakes a user can put right. The command line prints them without a traceback and exits with status 2."""

from collections.abc import Sequence
from difflib import get_close_matches


class IndexsmithError(Exception):
    """Bad usage, or a database that cannot be used as it is."""


class InputError(IndexsmithError):
    """A data file is malformed. The message gives the file, the row and the cause."""


class DefinitionError(IndexsmithError):
    """An index definition is malformed. The message gives the file, the key and the nearest valid choice."""


class BuildError(IndexsmithError):
    """dbt stopped before it could publish."""


def nearest(given: object, choices: Sequence[str]) -> str:
    """The end of a message that offers the closest valid choice, if one is close."""
    by_lower, text = {choice.lower(): choice for choice in choices}, str(given).lower()
    # In a short code, one slip is a third of the letters.
    matches = get_close_matches(text, list(by_lower), n=1, cutoff=0.66 if len(text) <= 4 else 0.7)
    matches = matches or [choice for choice in by_lower if len(text) >= 3 and choice.startswith(text)]
    return f"; the nearest valid choice is '{by_lower[matches[0]]}'" if matches else ""
