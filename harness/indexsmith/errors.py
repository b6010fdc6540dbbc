"""Mistakes a user can put right. The command line prints them without a traceback and exits with status 2."""


class IndexsmithError(Exception):
    """Bad usage, or a database that cannot be used as it is."""


class InputError(IndexsmithError):
    """A data file is malformed. The message gives the file, the row and the cause."""


class DefinitionError(IndexsmithError):
    """An index definition is malformed. The message gives the file, the key and the nearest valid choice."""
