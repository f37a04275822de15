"""A workbook's value as its number format shows it. The rarer formats are refused, never approximated."""

import re
from datetime import date
from decimal import ROUND_HALF_UP, Decimal

from jma_criteria._extract.read.text.shown import Shown
from jma_criteria._model.messages import phrase

JAPANESE_FORMATS = {
    **dict.fromkeys((27, 36, 50, 57), "ge.m.d"),
    **dict.fromkeys((28, 29, 51, 54, 58), "ggge年m月d日"),
    **dict.fromkeys((34, 52, 55), "yyyy年m月"),
    **dict.fromkeys((35, 53, 56), "m月d日"),
    **dict.fromkeys((14, 22, 30), "yyyy/m/d"),
    31: "yyyy年m月d日",
}
"""Built-in formats, which a file gives by number alone, as Japanese Excel shows them."""

_PIECE = re.compile(
    r'"(?P<quoted>[^"]*)"|[\\!](?P<escaped>.)|(?P<padding>[_*].)|\[(?P<tag>[^\]]*)\]|(?P<general>General|G/標準)'
    r"|(?P<digits>[#?0][#?0,]*(?:\.[#?0]*)?|\.[#?0]+)|(?P<date>y+|m+|d+|g+|e+(?![+-])|a{3,})|(?P<clock>h+|s+|AM/PM)"
    r"|(?P<sign>[;@%])|(?P<literal>.)",
    re.IGNORECASE | re.DOTALL,
)
_HARMLESS_TAG = re.compile(r"\$.*|(?!white)[a-z]+|color ?(?!2$)\d+|[黒青水緑紫赤黄]色?|dbnum\d", re.IGNORECASE)
_SAYS_MINUS = re.compile("(?:[-−－‐▲△]|氷点下|零下|マイナス) ?$")
_ERAS = ((date(2019, 5, 1), "令和", "R"), (date(1989, 1, 8), "平成", "H"), (date(1926, 12, 25), "昭和", "S"))
Piece = tuple[str, str]


class UnknownFormatError(Exception):
    """Fractions, exponents, scaling, times of day and conditions."""


def is_date_format(code: str) -> bool:
    kinds = {kind for kind, _ in _sections(code)[0]}
    return "date" in kinds and not kinds & {"digits", "general"}


def shown_text(text: str, code: str) -> str:
    sections = _sections(code)
    if len(sections) < 4 and ("sign", "@") not in sections[-1]:
        return text
    _refuse_unknown_tags(sections[-1])
    return "".join(text if piece == ("sign", "@") else _literal(piece) for piece in sections[-1])


def shown_number(value: float, code: str) -> Shown:
    """A negative number keeps its minus, in doubt, where the format shows it only by a colour or by brackets."""
    sections = _sections(code)
    _refuse_unknown_tags([piece for section in sections for piece in section])
    if value >= 0:
        return Shown(_by_section(value, sections[2 if value == 0 and len(sections) > 2 else 0]))
    if len(sections) == 1:
        return Shown(_by_section(-value, sections[0], sign="-"))
    before, has_figure, after = _by_section(-value, sections[1], sign="\0").partition("\0")
    if not has_figure or _SAYS_MINUS.search(before):
        return Shown(re.sub("[▲△] ?$", "-", before) + after)
    reason = phrase("minus_not_shown", code=code)
    return Shown(_by_section(-value, sections[0], sign="-"), ((reason, "uncertain"),))


def _refuse_unknown_tags(pieces: list[Piece]) -> None:
    if any(kind == "tag" and not _HARMLESS_TAG.fullmatch(text) for kind, text in pieces):
        raise UnknownFormatError


def _by_section(size: float, pieces: list[Piece], sign: str = "") -> str:
    number = Decimal(f"{abs(size):.15g}") * 100 ** pieces.count(("sign", "%"))
    figures = [piece for piece in pieces if piece[0] in ("digits", "general") or piece == ("sign", "@")]
    if len(figures) > 1 or any(kind in ("date", "clock") for kind, _ in pieces):
        raise UnknownFormatError
    return "".join(sign + _figure(number, piece) if piece in figures else _literal(piece) for piece in pieces)


def shown_date(day: date, code: str) -> str:
    pieces = _sections(code)[0]
    if any(kind == "clock" for kind, _ in pieces):
        return f"{day:%Y-%m-%d}"
    return "".join(_date_part(day, piece[1].lower()) if piece[0] == "date" else _literal(piece) for piece in pieces)


def _sections(code: str) -> list[list[Piece]]:
    sections: list[list[Piece]] = [[]]
    for match in _PIECE.finditer(code):
        if match["sign"] == ";":
            sections.append([])
        else:
            kind = str(match.lastgroup)
            sections[-1].append((kind, match[kind]))
    return sections


def _literal(piece: Piece) -> str:
    kind, text = piece
    if kind == "tag":
        return text[1:].partition("-")[0] if text.startswith("$") else ""
    return "" if kind == "padding" else text


def _figure(number: Decimal, piece: Piece) -> str:
    if piece[0] != "digits":
        return f"{float(number):.10g}"
    whole, _, fraction = piece[1].partition(".")
    if whole.endswith(",") or number > 10**12 or len(fraction) > 12:
        raise UnknownFormatError
    rounded = number.quantize(Decimal(1).scaleb(-len(fraction)), ROUND_HALF_UP)
    before, _, after = f"{rounded:{',' if ',' in whole else ''}f}".partition(".")
    after = after.rstrip("0").ljust(fraction.rfind("0") + 1, "0")
    return f"{before}.{after}" if after else before


def _date_part(day: date, code: str) -> str:
    start, era, letter = next((entry for entry in _ERAS if day >= entry[0]), _ERAS[-1])
    parts = {
        "g": era if len(code) > 1 else letter,
        "e": day.year - start.year + 1,
        "y": day.year,
        "m": day.month,
        "d": day.day,
        "a": "月火水木金土日"[day.weekday()],
    }
    return str(parts[code[0]])
