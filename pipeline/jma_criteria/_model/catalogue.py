"""The warnings, metrics and row labels that the data files declare."""

import re
from typing import Any, NamedTuple

from .data import toml


class Metric(NamedTuple):
    japanese: str
    unit: str | None = None
    plausible: tuple[float, float] | None = None
    anomaly: str | None = None
    downward: bool = False
    premise: bool = False
    stands_alone: bool = False


class Phenomenon(NamedTuple):
    id: str
    metric: str | None = None
    """What a bare number in its row measures."""
    window_hours: float | None = None
    gauged: bool = False
    needs_sea: bool = False
    low_is_severe: bool = False
    needs_comparator: bool = False
    everywhere: bool = False
    falling_metric: str | None = None


class Form(NamedTuple):
    """What the rows of one phenomenon may hold."""

    quantities: frozenset[str]
    words: tuple[str, ...] = ()
    needs: str = ""
    wherever: str | None = None
    zones_of: str | None = None


class WarningKind(NamedTuple):
    name: str
    label: str
    """The name without its tier, as a row is headed."""
    tier: str | None
    phenomenon: Phenomenon | None = None
    level: int | None = None
    code: str | None = None
    schemes: tuple[str, ...] = ()
    quantities: frozenset[str] = frozenset()


class Label(NamedTuple):
    """A heading that says what the value beside or below it measures."""

    subject: str
    phenomena: tuple[str, ...]
    paired: bool = False
    aside: str = ""
    """Further words of the row's heading, for the grammar to account for: 大雪(12時間降雪の深さ), 暴風(海上)."""


def _metrics() -> dict[str, Metric]:
    return {
        name: Metric(
            entry.get("japanese") or entry["words"][0],
            **{field: entry[field] for field in Metric._fields[1:] if field in entry},
        )
        for name, entry in toml("metrics").items()
    }


def _quantities(names: list[str]) -> frozenset[str]:
    """With what is no quantity, and so may stand in any row."""
    groups = toml("warnings")["quantity_groups"]
    return frozenset(
        ["qualitative", "see_appendix", *(metric for name in names for metric in groups.get(name, [name]))]
    )


def _form(entry: dict[str, Any]) -> Form:
    return Form(**entry)._replace(quantities=_quantities(entry["quantities"]), words=tuple(entry.get("words", ())))


def _warnings() -> dict[str, WarningKind]:
    kinds = {}
    for name, entry in toml("warnings")["warnings"].items():
        suffix = max((word for word in TIERS if name.endswith(word)), key=len)
        level = re.match(r"レベル(\d)", name)
        kinds[name] = WarningKind(
            name,
            name if TIERS[suffix] == "information" else name.removesuffix(suffix),
            TIERS[suffix],
            PHENOMENA[entry["phenomenon"]],
            int(level[1]) if level else None,
            entry.get("code"),
            tuple(entry.get("schemes", ["R8"] if level else ["R5", "R8"])),
            _quantities(entry["quantities"]) if "quantities" in entry else FORMS[entry["phenomenon"]].quantities,
        )
    return kinds


METRICS = _metrics()
TIERS: dict[str, str] = toml("warnings")["tiers"]
"""Japanese name to id, the most severe first."""
PHENOMENA = {name: Phenomenon(name, **entry) for name, entry in toml("warnings")["phenomena"].items()}
FORMS = {name: _form(entry) for name, entry in toml("warnings")["form"].items()}
WARNINGS = _warnings()
"""In the order of the sheets."""
LABELS = {
    name: Label(entry.get("subject", name.removesuffix("基準")), tuple(entry["phenomena"]), entry.get("paired", False))
    for name, entry in toml("warnings")["labels"].items()
}
SCHEMES = {scheme: [name for name, kind in WARNINGS.items() if scheme in kind.schemes] for scheme in ("R5", "R8")}
"""Each scheme's warnings, in order."""
_POSITIONS = {name: position for position, name in enumerate(WARNINGS)}


def warning_kind(name: str) -> WarningKind:
    """A warning that the catalogue lacks keeps its printed name, and the tier that the name ends in."""
    if name in WARNINGS:
        return WARNINGS[name]
    return WarningKind(name, name, next((tier for word, tier in TIERS.items() if name.endswith(word)), None))


def phenomenon_id(warning: str) -> str | None:
    kind = WARNINGS.get(warning)
    return kind.phenomenon.id if kind and kind.phenomenon else None


def warning_order(name: str) -> tuple[int, str]:
    return _POSITIONS.get(name, len(_POSITIONS)), name
