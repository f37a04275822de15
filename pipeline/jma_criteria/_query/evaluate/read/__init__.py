"""Files and DataFrames to one station's observations on one timeline."""

from .observations import Sources, read_observations

__all__ = ["Sources", "read_observations"]
