"""Text for CSV files that Excel opens, in which none may turn into a formula, a date or a number."""

import re

from jma_criteria._model.text import fold

EXCEL_ENCODING = "utf-8-sig"
"""Excel takes a file without the mark for cp932."""
_NOT_KEPT = re.compile(
    r"[=+\-@'#]|(?:true|false)$|(?:令和|平成|昭和|[RHS](?!\d+$)|[(¥$])?[\d.,/:%()年月日時分秒eE+-]+$", re.IGNORECASE
)


def kept_as_text(text: str) -> str:
    return f"'{text}" if text[:1] in ("\t", "\r") or _NOT_KEPT.match(fold(text)) else text
