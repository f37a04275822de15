"""Stage 7: two sets of Parquet files to typed changes. Knows only the Parquet contract."""

from .comparison import compare, is_across_reform

__all__ = ["compare", "is_across_reform"]
