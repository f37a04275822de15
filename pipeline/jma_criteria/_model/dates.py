"""Dates as JMA and spreadsheets write them: 令和8年5月28日, 令和元年, R8.5.28, 2026/5/28."""

import re
from datetime import date

_ERA_BASE = {"令和": 2018, "平成": 1988, "昭和": 1925, "R": 2018, "H": 1988}
DATE = re.compile(
    r"(?:(?P<era>令和|平成|昭和|R|H)(?P<era_year>元|\d{1,2})|(?<!\d)(?P<year>(?:19|20)\d\d))"
    r"(?:年?\([^()]{2,8}\)年?|[年./-])(?P<month>\d{1,2})[月./-](?P<day>\d{1,2})(?!\d)日?"
)


def find_date(text: str) -> date | None:
    """The first date in a text without spaces; None if there is none, or no such day exists."""
    match = DATE.search(text)
    if not match:
        return None
    year = int(match["year"] or _ERA_BASE[match["era"]] + int(match["era_year"].replace("元", "1")))
    try:
        return date(year, int(match["month"]), int(match["day"]))
    except ValueError:
        return None
