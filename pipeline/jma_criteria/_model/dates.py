"""Dates as JMA and spreadsheets write them: 令和8年5月28日, 令和元年, 令和五年六月八日, R8.5.28, 2026/5/28."""

import re
from datetime import date

REFORM = date(2026, 5, 28)
_ERA_BASE = {"令和": 2018, "平成": 1988, "昭和": 1925, "R": 2018, "H": 1988}
_DIGITS = str.maketrans("元〇○一二三四五六七八九", "100123456789")
_SMALL = r"\d{1,2}|[二三四五六]?十[一二三四五六七八九]?|[一二三四五六七八九][〇○一二三四五六七八九]?"
_YEAR = r"(?<!\d)(?:19|20)\d\d|(?:一九|二[〇○])[〇○一二三四五六七八九]{2}"
DATE = re.compile(
    rf"(?:(?P<era>令和|平成|昭和|R|H)\.?(?P<era_year>元|{_SMALL})|(?P<year>{_YEAR}))"
    rf"(?:年?\([^()]{{2,8}}\)年?|[年./-])(?P<month>{_SMALL})[月./-](?P<day>{_SMALL})(?!\d)日?"
)
_IN_FORCE = "現在|時点"
_CHANGED = "改正|改定|改訂|更新|変更|施行|適用"
DATE_LINE = re.compile(
    rf"\(?(?P<before>(?:最終)?(?:{_CHANGED}|基準(?=[年日:]))(?:年月)?日?:?)?(?:{DATE.pattern})(?:\([月火水木金土日]\))?"
    rf"(?:\d{{1,2}}時)?\)?\(?(?P<after>{_IN_FORCE}|(?:付け?|から|より)?(?:一部)?(?:{_CHANGED}))?\)?"
)
"""A date with the words that say what it is the date of."""


def find_date(text: str) -> date | None:
    """The first date in a text without spaces; None if there is none, or no such day exists."""
    match = DATE.search(text)
    return _day(match) if match else None


def stated_date(text: str) -> date | None:
    """The date that a heading without spaces gives for its table: the one with 現在, else the last with 改正 or 更新.

    A date without such a word may be of anything, such as an export, and does not count.
    """
    matches = list(DATE_LINE.finditer(text))
    in_force = [match for match in matches if re.fullmatch(_IN_FORCE, match["after"] or "")]
    days = [_day(match) for match in in_force[:1] or matches if match["before"] or match["after"]]
    return max(filter(None, days), default=None)


def _day(match: re.Match[str]) -> date | None:
    year = _number(match["year"]) if match["year"] else _ERA_BASE[match["era"]] + _number(match["era_year"])
    try:
        return date(year, _number(match["month"]), _number(match["day"]))
    except ValueError:
        return None


def _number(numeral: str) -> int:
    tens, ten, units = numeral.translate(_DIGITS).partition("十")
    return 10 * int(tens or 1) + int(units or 0) if ten else int(tens)
