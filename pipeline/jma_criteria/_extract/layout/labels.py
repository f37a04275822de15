"""Cells recognised by what they say, since their columns slide."""

import re
from functools import lru_cache
from typing import NamedTuple

from jma_criteria._model.catalogue import LABELS, TIERS, WARNINGS, Label
from jma_criteria._model.data import toml
from jma_criteria._model.text import squeeze

OFFICE, PREFECTURE, SUBDIVISION, REGION = "発表官署", "府県予報区", "一次細分区域", "市町村等をまとめた地域"
HEADER_KEYS = (OFFICE, PREFECTURE, SUBDIVISION, REGION)
MUNICIPALITY = "市町村等"
MARK = re.compile(r"[*※]\d{0,2}|\(注\d?\)")

_ROW_NAMES = {kind.label for kind in WARNINGS.values()}
_SPELLINGS = toml("warnings")["label_spellings"]
_FULL_NAME = re.compile(r"レベル\d[^・、,の]{2,6}?(?:警報|注意報)")
_HAZARD = re.compile(r"\(?(?:浸水害|土砂災害)\)?")
_WINDOW = re.compile(r"^\d{1,2}時間|\(\d{1,2}時間\)$")
_GRAMMAR = toml("grammar")
_ZONE_ENDINGS = (*_GRAMMAR["places"]["zone_endings"], *_GRAMMAR["tokens"]["zone"], *_GRAMMAR["seasons"]["words"])


class RowName(NamedTuple):
    names: tuple[str, ...]
    """Without their tier, unless the cell prints it."""
    label: Label | None = None


@lru_cache(maxsize=1 << 12)
def bare(text: str) -> str:
    """Without spaces and footnote marks."""
    return squeeze(MARK.sub("", text))


@lru_cache(maxsize=1 << 12)
def marks_in(text: str) -> tuple[str, ...]:
    return tuple(mark.strip("()") for mark in MARK.findall(text))


@lru_cache(maxsize=1 << 12)
def tier_name(text: str) -> str | None:
    """In a scan, a speck in a tier's tall cell is read as a dot."""
    name = bare(text).strip("・.,、-")
    return name if TIERS.get(name, "information") != "information" else None


def is_tier(text: str) -> bool:
    return tier_name(text) is not None


@lru_cache(maxsize=1 << 12)
def is_hazard(text: str) -> bool:
    """(浸水害) and (土砂災害) only repeat what the label beside them says."""
    return _HAZARD.fullmatch(bare(text)) is not None


@lru_cache(maxsize=1 << 12)
def is_zone(text: str) -> bool:
    return bare(text).rstrip(")").endswith(_ZONE_ENDINGS)


def is_dash(text: str) -> bool:
    return bare(text) in _GRAMMAR["nothing"]


@lru_cache(maxsize=1 << 12)
def metric_label(text: str) -> Label | None:
    words = bare(text)
    words = words[1:-1] if words.startswith("(") and words.endswith(")") else words
    if label := LABELS.get(words) or LABELS.get(words + "基準"):
        return label
    base = LABELS.get(_WINDOW.sub("", words, count=1))
    return base._replace(aside=words) if base else None


@lru_cache(maxsize=1 << 12)
def row_name(text: str) -> RowName | None:
    """暴風, 暴風(平均風速), 着氷・着雪, or the sentence that lists the four 氾濫 warnings."""
    words = bare(text)
    words = _SPELLINGS.get(words, words)
    name, bracket, rest = words.partition("(")
    names = tuple(_SPELLINGS.get(name, name).split("・"))
    if all(name in _ROW_NAMES or name in WARNINGS for name in names):
        label = metric_label(bracket + rest)
        if label or not bracket or is_hazard(bracket + rest):
            return RowName(names, label)
        return RowName(names, Label("", (), aside=rest[:-1])) if rest.endswith(")") and len(rest) < 40 else None
    if "発表対象" in words and (listed := _FULL_NAME.findall(words)):
        return RowName(tuple(listed))
    return None
