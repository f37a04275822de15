"""Station values in footnotes: 焼尻(アメダス)の観測値は西南西の風においては20m/sを目安とする."""

import re
from typing import NamedTuple

from jma_criteria._model.text import any_of, squeeze

from .tokens import GRAMMAR, METRIC_WORDS

_UNIT = any_of(unit for unit, readings in GRAMMAR["units"].items() if unit == readings[0][0])
_VALUE = re.compile(rf"(?<![\d.A-Za-z])(-?\d{{1,4}}(?:\.\d{{1,2}})?)({_UNIT})")
_DIRECTION = re.compile(
    r"((?:[東西南北][東西南北~・、,]{0,30}|その他|それ以外))(?:より|寄り)?の風(?:向)?(?:において|で|の場合|のとき)?は?、?$"
)
_SAYS_VALUE = re.compile(
    rf"(?:(?:の|における)(?:観測値|値|{any_of(METRIC_WORDS)}))?(?:について|において|で)?[はが:]?、?$"
)
_LEAD_IN = re.compile(r"^(?:以[上下])?(?:を目安と(?:する|し))?[、,。]?(?:また|ただし|なお)?[、,]?")
_NAME = re.compile(r"[^\d、,。は]{1,30}")


class StationValue(NamedTuple):
    station: str
    wind_direction: str | None
    value: float
    unit: str


def station_values(note: str) -> list[StationValue] | None:
    """None if the note holds a value that cannot be tied to a station."""
    text, done = squeeze(note), 0
    stations: list[str] = []
    values = []
    for match in _VALUE.finditer(text):
        words, done = _LEAD_IN.sub("", text[done : match.start()])[-120:], match.end()
        direction = _DIRECTION.search(words)
        words = _SAYS_VALUE.sub("", words[: direction.start()] if direction else words, count=1)
        if words:
            stations = re.split(r"[、,・]|及び|および", words.replace("(アメダス)", ""))
        if not stations or not all(_NAME.fullmatch(station) for station in stations):
            return None
        values += [StationValue(name, direction and direction[1], float(match[1]), match[2]) for name in stations]
    return values if len(re.findall(_UNIT + r"(?![a-z])", text)) <= len(_VALUE.findall(text)) else None
