"""`evaluate`: at which times observations met an area's criteria.

read → timeline → bounds of each quantity → terms → clauses → a track for each warning and zone → table, summary, page
"""

from .evaluation import evaluate

__all__ = ["evaluate"]
