"""The errors that users see as one line, without a traceback."""

from .messages import phrase


class CriteriaError(ValueError):
    """Nothing could be done. The message says why."""


class UnreadableError(Exception):
    """One input file cannot be used. The message gives the place and the cause; the caller adds the file."""


class UnknownLayoutError(UnreadableError):
    """A whole release holds such files, so they are no failure."""

    def __init__(self, name: str) -> None:
        super().__init__(phrase("unknown_layout", name=name))
