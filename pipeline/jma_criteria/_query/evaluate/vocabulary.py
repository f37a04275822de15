"""What observations.toml declares."""

import difflib
from collections.abc import Iterable
from typing import NamedTuple

from jma_criteria._model.catalogue import METRICS
from jma_criteria._model.data import toml
from jma_criteria._model.messages import Phrase, phrase
from jma_criteria._model.text import fold, listing

WORDS = toml("observations")
DIRECTION, SOIL = "wind_direction", "soil_water_index"
UNITS: dict[str, str | None] = {
    **{name: metric.unit for name, metric in METRICS.items() if name not in WORDS["unobservable"]},
    **{name: METRICS[metric].unit for name, metric in WORDS["columns"].items()},
    DIRECTION: None,
}
"""Every column that observations may have."""


class Family(NamedTuple):
    """A quantity that changes through the day, and the names of its daily statistics."""

    readings: list[str]
    daily: str
    lowest: str | None = None
    highest: str | None = None
    mean: str | None = None

    def daily_columns(self, role: str) -> list[str]:
        own = [name] if (name := getattr(self, role)) else []
        return own + self.readings if role == self.daily else own


def family_of(name: str) -> Family:
    for family in (Family(**entry) for entry in WORDS["families"]):
        if name in (*family.readings, family.lowest, family.highest, family.mean):
            return family
    return Family([name], "lowest" if METRICS[name].downward else "highest")


def station_key(name: str) -> str:
    """旭川地方気象台 and 旭川 are one station."""
    key = fold(name)
    return next((key.removesuffix(end) for end in WORDS["stations"]["endings"] if key.endswith(end)), key) or key


def suggestion(wrong: str, choices: Iterable[str]) -> Phrase:
    choices = list(choices)
    if near := difflib.get_close_matches(wrong, choices, 3, 0.5):
        return phrase("evaluate_did_you_mean", names=listing(near))
    return phrase("evaluate_choices", names=listing(choices, 40)) if choices else phrase("evaluate_no_choices")
