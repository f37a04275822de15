"""The errors that users see as one line, without a traceback."""


class CriteriaError(ValueError):
    """Nothing could be done. The message says why."""


class UnreadableError(Exception):
    """One input file cannot be used. The message gives the place and the cause; the caller adds the file."""
