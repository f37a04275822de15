"""Stage 4: one cell's text to clauses of terms. Knows the language of the criteria, and nothing of tables."""

from .cell import asides_in, parse

__all__ = ["asides_in", "parse"]
