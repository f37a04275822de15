"""Zones and stations. Their names are open-ended, so they are told by their endings and their position."""

import re
from dataclasses import replace

from jma_criteria._model.text import any_of

from .elements import Marker
from .tokens import GRAMMAR, Cursor, spelled

_PLACES = GRAMMAR["places"]
_ZONE_ENDINGS = (*_PLACES["zone_endings"], *GRAMMAR["tokens"]["zone"])
_STATION_ENDINGS = tuple(_PLACES["station_endings"])
_NAMES = {*_PLACES["names"], *_PLACES["one_letter_names"]}
LISTS_ZONES = ("・", "及び", "および", "と")
_LONGEST_NAME = 24
"""In tokens."""
_BARE_NAME = re.compile(r"[一-鿿々ァ-ヶー][一-鿿々ァ-ヶー・]{0,11}")
_EXCLUSION = re.compile("(?:以外|を?除く)$")
_KANA_NAME = re.compile("[ぁ-ん]{2,4}")
_NAME = re.compile(r"[ぁ-んァ-ヶー一-鿿々・()]{1,30}")
_NOT_IN_A_NAME = {
    *("end", "number", "metric", "rain_symbol", "reference", "grid_subset", "river", "forecast", "item", "season"),
    *("introduction", "normal", "departure", "below_zero", "sign", "comma", "colon", "open", "close", "shared"),
    *("proviso", "filler", "warning", "topic", "given", "lasting", "closer", "ahead", "all", "label", "nothing"),
}
_ENDS_A_NAME = {
    *("で", "では", "は", "が", "における", "において", "においては", "にて", "については"),
    *("かつ", "又は", "または", "="),
}


def has_cue(words: str) -> bool:
    return any(cue in words for cue in GRAMMAR["cues"])


def classify(name: str) -> str | None:
    """`zone`, `station`, `name` for one that could be either, or None."""
    if not _NAME.fullmatch(name) or _is_damaged(name) or _is_ordinary_word(name):
        return None
    if name.endswith(_STATION_ENDINGS):
        return "station"
    if (excluded := _EXCLUSION.sub("", name)) != name:  # 山地を除く is a zone, and 降雨時を除く is none
        return "zone" if excluded in ("それ", "上記") or classify(excluded) else None
    if name.endswith(_ZONE_ENDINGS):
        return "zone"
    # A place may begin like the weather (寒河江, 氷見), but 降雨後 and 雨水 are none.
    is_weather = has_cue(name[1:]) or (has_cue(name) and name.endswith(tuple(_PLACES["weather_endings"])))
    is_plain = not is_weather and not name.endswith(tuple(_PLACES["quantity_endings"]))
    is_long_enough = len(name) > 1 or name in _PLACES["one_letter_names"]
    is_named = name[-1] in _PLACES["name_endings"] or name.split("・")[-1] in _NAMES
    return "name" if _BARE_NAME.fullmatch(name) and is_long_enough and is_plain and is_named else None


def listed_zones(name: str) -> list[str]:
    """陸上及び海上 and 有明海、八代海 are two zones. A compound of other names, such as 中海・宍道湖, is one."""
    parts = re.split(any_of(LISTS_ZONES), name)
    if set(parts) <= set(GRAMMAR["tokens"]["zone"]):
        return parts
    parts = re.split("[、,]", name)
    return parts if all(classify(part) == "zone" for part in parts) else [name]


def spelled_out(markers: list[Marker]) -> list[Marker]:
    """A marker for each zone that these list. In 北部、南部の山地, like names share what follows the last."""
    listed = [replace(marker, name=name) for marker in markers for name in listed_zones(marker.name)]
    wider, _, terrain = listed[-1].name.partition("の")
    for marker in listed[:-1]:
        if terrain in GRAMMAR["tokens"]["zone"] and marker.kind == "zone" and marker.name[-1] == wider[-1:]:
            marker.name += f"の{terrain}"
    return listed


def _is_ordinary_word(name: str) -> bool:
    """基準 and 時間帯 are no places, but 山間部の一部 is."""
    return name.endswith(tuple(_PLACES["not_places"])) and not name.endswith(("の一部", "山間"))


def match_stations(markers: list[Marker]) -> None:
    """Listed beside 若松, 福島 is a station too, though it ends like an island."""
    if any(marker.kind == "station" and classify(marker.name) == "name" for marker in markers):
        for marker in markers:
            if marker.kind == "zone" and marker.name.endswith(tuple(_PLACES["town_endings"])):
                marker.kind = "station"


def _is_prose(words: str) -> bool:
    """Kanji alone may be the first half of a wrapped name, such as 霧多布沖."""
    is_worded = re.search("[ぁ-ん]", words) or (len(words) > 1 and words.endswith(tuple(GRAMMAR["cues"])))
    return bool(is_worded) and has_cue(words) and not classify(words)


def _is_damaged(name: str) -> bool:
    return (
        name not in _PLACES["guarded"]
        and not name.endswith(_ZONE_ENDINGS)
        and any(
            len(name) == len(word) and sum(a != b for a, b in zip(name, word, strict=True)) == 1
            for word in _PLACES["guarded"]
        )
    )


def read_name(cursor: Cursor, in_list: bool = False) -> tuple[str, str] | None:
    """The kind and the name of the place that starts here. Only in a list of places may it be all kana, as むつ is."""
    if cursor.peek().kind in ("particle", "dot", "then", "comparator") or cursor.peek().text in ("で", "及び"):
        return None
    ahead = _end_of_name(cursor)
    name, first = ahead.since(cursor.at), cursor.peek()
    kind = "zone" if first.kind == "zone" and name == first.text else classify(name)
    if not kind and _NAME.fullmatch(name) and spelled(ahead.bracket(most=8) or ()).endswith(_STATION_ENDINGS):
        kind = "station"
    if not kind and in_list and _KANA_NAME.fullmatch(name) and first.kind == "text":
        kind = "name"
    if kind is None:
        return None
    inside = ahead.bracket(most=_LONGEST_NAME)
    if inside and {token.kind for token in inside}.isdisjoint(("metric", "number", "season")):
        ahead.at += len(inside) + 2
        name = ahead.since(cursor.at)
        kind = "station" if name.endswith(_STATION_ENDINGS) else kind
    cursor.at = ahead.at
    return kind, name


def _end_of_name(cursor: Cursor) -> Cursor:
    ahead = cursor.fork()
    for length in range(_LONGEST_NAME):
        token = ahead.peek()
        ends = token.kind in _NOT_IN_A_NAME or token.text in _ENDS_A_NAME
        # A line may break inside a name, so a gap ends only one that is known to be whole, or words that are none.
        parts = token.gap and (token.kind == ahead.peek(-1).kind == "zone" or _is_prose(ahead.since(cursor.at)))
        parts |= length == 1 and token.text in LISTS_ZONES and cursor.peek().kind == ahead.peek(1).kind == "zone"
        if ends or (length and (parts or token.kind in ("hedge", "per_second"))):
            break
        ahead.next()
    while ahead.at > cursor.at and (ahead.peek(-1).kind in ("particle", "statistic") or ahead.peek(-1).text in "・-—"):
        ahead.at -= 1
    return ahead
