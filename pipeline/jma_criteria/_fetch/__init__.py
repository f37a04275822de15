"""`fetch`: the current release, found by following links from JMA's index and checked against its area list."""

from .run import Fetched, fetch

__all__ = ["Fetched", "fetch"]
