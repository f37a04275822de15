"""The days of a season, as far as its printed name gives them."""

import re
from typing import NamedTuple

import numpy as np

from jma_criteria._model.text import fold

from .timeline import Integers, Mask, Observations
from .vocabulary import WORDS

# A day of the year is 100 * month + day.
_THIRDS = {"上旬": (1, 10), "初旬": (1, 10), "中旬": (11, 20), "下旬": (21, 31), "末": (31, 31), "末日": (31, 31)}
_POINT = rf"(\d\d?)月(?:(\d\d?)日|({'|'.join(sorted(_THIRDS, reverse=True))}))?"
_SPAN = re.compile(rf"(?:{_POINT}|(\d\d?))(?:[~〜-]|から)翌?年?{_POINT}(?:まで)?")
_SINGLE = re.compile(rf"{_POINT}(?:(以降|以後|から|[~〜])|(まで|以前))?")
# A name before dates in brackets, or after dates, only says what they are: 夏期(7月~8月), 4月以降の晩霜.
_NAMED = re.compile(r"[^\d()、・,]+\((\d[^()]*)\)")
_PURPOSE = re.compile(r"の?(?:[早晩初遅]霜期?|期間|間)")
_EXCEPT = re.compile(r"(.+?)(?:以外|を除[くき])(?:の?(?:期間|時期|月))?")
_SEPARATOR = re.compile(r"[、・,]|及び|および|又は|または|と")


class Applies(NamedTuple):
    """Where a clause surely applies, and where it may."""

    surely: Mask
    possibly: Mask

    def __invert__(self) -> "Applies":
        return Applies(~self.possibly, ~self.surely)

    def both(self, other: "Applies") -> "Applies":
        return Applies(self.surely & other.surely, self.possibly & other.possibly)


def is_the_rest(season: str) -> bool:
    return fold(season).startswith(tuple(WORDS["the_rest"]))


def in_season(season: str | None, observations: Observations) -> Applies:
    if season is None or fold(season) in WORDS["all_year"]:
        return Applies(observations.everywhere(True), observations.everywhere(True))
    if excepted := _EXCEPT.fullmatch(fold(season)):
        return ~in_season(excepted[1], observations)
    months = observations.days.astype("datetime64[M]")
    days = (months.astype(np.int64) % 12 + 1) * 100 + (observations.days - months).astype(np.int64) + 1
    return Applies(*map(observations.by_step, _days_of(fold(season), days)))


def _days_of(season: str, days: Integers) -> tuple[Mask, Mask]:
    surely, possibly = np.zeros(len(days), bool), np.zeros(len(days), bool)
    if re.search("以外|除", season):  # an exception within it: which dates are in, and which out, is not sure
        return surely, ~possibly
    starts, ends = [], []
    for piece in filter(None, _SEPARATOR.split(_NAMED.sub(r"\1、", season))):
        for words in filter(None, _PURPOSE.split(piece) if piece[0].isdigit() else [piece]):
            first, last = _ends(words)
            if first and last:
                surely |= _within(days, first, last)
            elif first:
                starts.append(first)
            elif last:
                ends.append(last)
            else:
                possibly[:] = True
    if len(starts) == len(ends) == 1:  # 11月20日までの早霜、3月20日以降の晩霜
        surely |= _within(days, starts.pop(), ends.pop())
    for day in starts + ends:  # with one end open, only its own half of the year is settled
        same_half = (days > 700) == (day > 700)
        surely |= same_half & (days >= day if day in starts else days <= day)
        possibly |= ~same_half
    return surely, surely | possibly


def _ends(words: str) -> tuple[int | None, int | None]:
    """The first and last day. None for one that the words do not give."""
    if span := _SPAN.fullmatch(words):
        first, last = _point(span[1] or span[4], span[2], span[3]), _point(span[5], span[6], span[7])
        return (first[0], last[1]) if first and last else (None, None)
    if (single := _SINGLE.fullmatch(words)) and (point := _point(single[1], single[2], single[3])):
        return None if single[5] else point[0], None if single[4] else point[1]
    return None, None


def _point(month: str, day: str | None, third: str | None) -> tuple[int, int] | None:
    first, last = (int(day), int(day)) if day else _THIRDS.get(third or "", (1, 31))
    if not (1 <= int(month) <= 12 and 1 <= first <= 31):
        return None
    if first == 31 and third:  # the end of a month that may be shorter
        first = {2: 28, 4: 30, 6: 30, 9: 30, 11: 30}.get(int(month), 31)
    return int(month) * 100 + first, int(month) * 100 + last


def _within(days: Integers, first: int, last: int) -> Mask:
    return (days >= first) & (days <= last) if first <= last else (days >= first) | (days <= last)
