"""The unit of a criterion, from the grammar through the Parquet files to the diff."""

from typing import NamedTuple

from .catalogue import METRICS, Metric


class Term(NamedTuple):
    """One comparison: the columns of criteria.parquet that come from the cell's words."""

    metric: str | None = None
    text: str | None = None
    op: str | None = None
    value: float | None = None
    value_to: float | None = None
    unit: str | None = None
    window_hours: float | None = None
    duration_hours: float | None = None
    river: str | None = None
    station: str | None = None
    appendix: str | None = None
    appendix_level: int | None = None
    status: str = "defined"
    # What it shares with the other terms of its clause.
    clause: int = 0
    zone: str | None = None
    season: str | None = None
    notes: tuple[str, ...] = ()
    except_zones: tuple[str, ...] | None = ()
    """None where format version 1 did not record them."""

    @property
    def measure(self) -> Metric:
        """What metrics.toml says of its metric. Every `defined` term has one."""
        return METRICS[self.metric or "qualitative"]
