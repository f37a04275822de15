"""The sheets' words, from the data files: what a cell is, by what it says. Every stage may ask, `read` included."""

import re
import unicodedata
from typing import NamedTuple

from .catalogue import FORMS, LABELS, TIERS, WARNINGS, Label
from .data import toml
from .memory import remembered
from .text import any_of, fold, squeeze

_GRAMMAR, _WORDS = toml("grammar"), toml("lexicon")
_SPELLINGS: dict[str, str] = toml("warnings")["label_spellings"]
_CELLS = 1 << 13

OFFICE, PREFECTURE, SUBDIVISION, REGION = (
    str(_WORDS["header"][key]) for key in ("office", "prefecture", "subdivision", "region")
)
MUNICIPALITY: str = _WORDS["header"]["municipality"][0]
HEADER_KEYS = (OFFICE, PREFECTURE, SUBDIVISION, REGION)
MUNICIPALITY_KEYS = frozenset[str](_WORDS["header"]["municipality"])
TIER_NAMES = tuple(name for name, tier in TIERS.items() if tier != "information")
"""The most severe first."""
MARK = re.compile(r"[*※]\d{0,2}|\(注\d?\)")
UNIT = any_of(unit for unit in _GRAMMAR["units"] if len(unit) < 7 and "年" not in unit)


def _known_words() -> set[str]:
    repairs = toml("repairs")
    groups = [repairs["fixed_terms"], repairs["fixed_cells"], repairs["sound_words"], LABELS, WARNINGS]
    groups += [_GRAMMAR["seasons"]["words"], _GRAMMAR["units"], _GRAMMAR["hours"], _GRAMMAR["comparators"]]
    groups += _GRAMMAR["tokens"].values()
    groups += [entry.get("words", []) + entry.get("daily", []) for entry in toml("metrics").values()]
    groups += [[kind.label for kind in WARNINGS.values()], ["別紙", "別表", "レベル", "流域", "現在"]]
    groups += [["(浸水害)", "(土砂災害)"]]
    groups += [[key for key in MUNICIPALITY_KEYS if len(key) > 3]]
    return {word for group in groups for word in group}


KNOWN_WORDS = _known_words()

_ROW_NAMES = {kind.label for kind in WARNINGS.values()}
_UNLEVELLED = {re.sub(r"レベル\d", "", name) for name in _ROW_NAMES}
_TIER = re.compile(f"(?:{any_of(TIER_NAMES)})$")
_TIER_HEADING = re.compile(rf"(?:気象等?の?|レベル\d)?({any_of(TIER_NAMES)})(?:の?(?:発表)?基準値?)?")
BULLET = re.compile(r"^(?:[・○●◯◎■□◆◇①-⑳]|\(?\d{1,2}[.)]|\([ア-ン]\))")
_ALERT_LEVEL = re.compile(r"[(【\[]警戒レベル\d(?:相当(?:情報)?)?[)】\]]")
_FULL_NAME = re.compile(r"(?:レベル\d[^・、,の]{2}|氾濫)[^・、,の]{0,4}?(?:警報|注意報)")
_HAZARD = re.compile(r"\(?(?:(?:浸水害|土砂災害)[・、,]?){1,2}\)?")
_WINDOW = re.compile(r"^\d{1,2}時間の?|\(\d{1,2}時間\)$")
_UNIT_IN_HEADING = re.compile(
    rf"[(\[](?:単位:?)?({UNIT})(?:以上|以下)?[)\]](?=\)?$)|(?<=[^\d(])[:,、]?(?:単位:?)?(m/s|[cm]?m)(?=\)$)"
)
_ZONE_ENDINGS = (*_GRAMMAR["places"]["zone_endings"], *_GRAMMAR["tokens"]["zone"], *_GRAMMAR["seasons"]["words"])
_LONGEST_ZONE = 12
_LONGEST_ASIDE = 40
_SMALL_KANA = str.maketrans("ァィゥェォッャュョヶ", "アイウエオツヤユヨケ", "\u3099\u309a")


class RowName(NamedTuple):
    names: tuple[str, ...]
    """Without their tier, unless the cell prints it."""
    label: Label | None = None


@remembered(_CELLS)
def bare(text: str) -> str:
    """Without spaces and footnote marks."""
    return squeeze(MARK.sub("", text))


@remembered(_CELLS)
def marks_in(text: str) -> tuple[str, ...]:
    return tuple(mark.strip("()") for mark in MARK.findall(text))


@remembered(_CELLS)
def tier_name(text: str) -> str | None:
    """警報, 【注意報】 or (1)気象警報. In a scan, a speck in a tier's tall cell is read as a dot."""
    match = _TIER_HEADING.fullmatch(BULLET.sub("", bare(text)).strip("・.,、-【】[]<>〈〉()"))
    return match[1] if match else None


def tier_ending(name: str) -> str:
    return match[0] if (match := _TIER.search(name)) else ""


@remembered(_CELLS)
def is_hazard(text: str) -> bool:
    """(浸水害) and (土砂災害) only repeat what the label beside them says."""
    return _HAZARD.fullmatch(bare(text)) is not None


@remembered(_CELLS)
def ends_as_zone(text: str) -> bool:
    return bare(text).rstrip("):").endswith(_ZONE_ENDINGS)


@remembered(_CELLS)
def is_dash(text: str) -> bool:
    return bare(text) in _GRAMMAR["nothing"]


_DITTOS: dict[str, str] = {word: side for side, words in _WORDS["ditto"].items() for word in words}


@remembered(_CELLS)
def ditto_side(text: str) -> str | None:
    """`left` for 同左, `above` for 同上."""
    return _DITTOS.get(bare(text).strip("()"))


@remembered(_CELLS)
def split_unit(text: str) -> tuple[str, str]:
    """平均風速(m/s) as 平均風速 and m/s. A heading without a unit keeps its text."""
    words = bare(text)
    if match := _UNIT_IN_HEADING.search(words):
        return words[: match.start()] + words[match.end() :], match[1] or match[2]
    return ("", words) if re.fullmatch(UNIT, words) else (text, "")


@remembered(_CELLS)
def metric_label(text: str) -> Label | None:
    words = bare(split_unit(text)[0]).removesuffix(":")
    words = words[1:-1] if words.startswith("(") and words.endswith(")") else words
    words = hazard.string[hazard.end() :] if (hazard := _HAZARD.match(words)) else words
    for spelling in words, words + "基準", words + "による基準", words.removesuffix("値"):
        if spelling in LABELS:
            return LABELS[spelling]
    base = LABELS.get(_WINDOW.sub("", words, count=1))
    return base._replace(aside=words) if base else None


@remembered(_CELLS)
def row_name(text: str) -> RowName | None:
    """暴風, 暴風(平均風速), 着氷・着雪注意報, or the sentence that lists the four 氾濫 warnings."""
    words = bare(split_unit(text)[0])
    if "発表対象" in words and (listed := _FULL_NAME.findall(words)):
        return RowName(tuple(listed))
    words = _ALERT_LEVEL.sub("", BULLET.sub("", words)).strip("【】")
    if names := _names(words):
        return RowName(names)
    name, bracket, rest = words.partition("(")
    if not (names := _names(name)):
        return None
    aside, _, tier = rest.rpartition(")")
    if tier and tier == tier_ending(tier):  # 大雨(浸水害)警報
        return row_name(f"{name}{tier}({aside})")
    if (label := metric_label(bracket + rest)) or is_hazard(bracket + rest):
        return RowName(names, label)
    if tier or len(rest) >= _LONGEST_ASIDE:
        return None
    return RowName(names + others) if (others := _names(aside)) else RowName(names, Label("", (), aside=aside))


def _names(words: str) -> tuple[str, ...]:
    """A tier at the end holds for each name that has none."""
    names: list[str] = []
    for part in re.split("[・、,/]|及び", words):
        stem = part.removesuffix(tier := tier_ending(part))
        for name in _SPELLINGS.get(stem, stem).split("・"):
            if name not in _ROW_NAMES and name not in _UNLEVELLED:
                return ()
            names.append(name + (tier or tier_ending(words)))
    return tuple(names)


_COLUMNS: dict[str, list[str]] = _WORDS["columns"]
_HEAD_WORD = re.compile(any_of([*(word for words in _COLUMNS.values() for word in words), *TIER_NAMES]))


@remembered(_CELLS)
def column_kind(text: str) -> str | None:
    """What a column with this head holds: `stub`, `value`, `prose` or `remark`."""
    words = re.sub(r"\(.*\)$", "", bare(text))
    if not words or _HEAD_WORD.sub("", words).strip("の・、/\\＼及び"):
        return None
    found = set(_HEAD_WORD.findall(words))
    return next((kind for kind in ("value", "prose", "remark", "stub") if found.intersection(_COLUMNS[kind])), None)


_OWN_WORDS = re.compile(any_of(word for form in FORMS.values() for word in form.words))


def foreign_word(text: str, phenomenon: str) -> str | None:
    """A word that the form has only in other phenomena's rows: 晩霜 under 低温."""
    return next((word for word in _OWN_WORDS.findall(squeeze(text)) if word not in FORMS[phenomenon].words), None)


def almost_alike(a: str, b: str, shortest: int = 3) -> bool:
    """Voicing marks and the size of kana aside, at most one character differs or is dropped."""
    a, b = sorted((unicodedata.normalize("NFD", name).translate(_SMALL_KANA) for name in (a, b)), key=len)
    if a == b or len(b) < shortest:
        return a == b
    return any((a[:i] + a[i + 1 :] if len(a) == len(b) else a) == b[:i] + b[i + 1 :] for i in range(len(b)))


# A page's reader asks the rest, of text that has not been repaired yet.

_PAGE = _WORDS["page"]
_HEADINGS = {*LABELS, *TIERS, *_ROW_NAMES, *_SPELLINGS, *_SPELLINGS.values(), *HEADER_KEYS, MUNICIPALITY} - {"風"}
_ASIDE = re.compile(r"[*※]\d{0,2}|(?<=.)\(.*\)$|:$")
_NO_VALUE = re.compile(rf"[*※]\d+|(?:{any_of(_PAGE['ordinals'])})\d+|\d+(?:[~〜-]\d+)?(?:{any_of(_PAGE['counters'])})")


def _without_aside(text: str) -> str:
    return _ASIDE.sub("", fold(text))


@remembered(_CELLS)
def holds_value(text: str) -> bool:
    """A number that is no part of a name, or the dash that stands for none."""
    return fold(text) in _GRAMMAR["nothing"] or any(map(str.isdecimal, _NO_VALUE.sub("", fold(text))))


@remembered(_CELLS)
def is_heading(text: str) -> bool:
    """The whole of a row's or a column's name."""
    return not _HEADINGS.isdisjoint((fold(text), _without_aside(text), _without_aside(text) + "基準"))


def names_a_row(text: str) -> bool:
    """A heading that a table starts with. The name of a quantity stands further right."""
    return is_heading(text) and LABELS.keys().isdisjoint((_without_aside(text), _without_aside(text) + "基準"))


@remembered(_CELLS)
def is_zone(text: str) -> bool:
    """A place or a season, and nothing more."""
    words = _without_aside(text)
    is_name = 1 < len(words) <= _LONGEST_ZONE and not words.startswith("(") and not holds_value(text)
    return is_name and (words.endswith(_ZONE_ENDINGS) or (words[0].isdecimal() and words.endswith("月")))


def is_connective(text: str) -> bool:
    return any(fold(text) in _GRAMMAR["tokens"][kind] for kind in ("and", "or", "proviso")) and len(text) > 1


def is_title(text: str) -> bool:
    return any(word in fold(text) for word in _PAGE["title_words"])


def is_unfinished(before: str, after: str) -> bool:
    """Two lines that are parts of one text by their punctuation."""
    return fold(before).endswith(tuple(_PAGE["unfinished"])) or fold(after).startswith(("(", "・"))
