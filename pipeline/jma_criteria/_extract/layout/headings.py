"""The lines above a table: its title, office and date, and the town that they name."""

import re
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from jma_criteria._extract.read.document import Cell
from jma_criteria._extract.statements import heading_doubts
from jma_criteria._model.data import toml
from jma_criteria._model.dates import DATE_LINE, find_date, stated_date
from jma_criteria._model.doubt import Doubts
from jma_criteria._model.lexicon import BULLET, bare, row_name
from jma_criteria._model.memory import remembered
from jma_criteria._model.text import any_of, squeeze

_PLANS = toml("lexicon")["plans"]
OTHER_SUBJECT = re.compile(any_of(_PLANS["other_subjects"]))
_ASIDES = r"(?:[(【\[〔<〈][^()【】]{1,24}[)】\]〕>〉]){0,3}"
_TITLE = re.compile(
    rf"発表基準一覧表|^[^。]{{0,32}}(?:警報|注意報)[^。\d]{{0,16}}基準値?等?の?(?:一覧)?表?(?:について)?[】〕>〉)\]]?{_ASIDES}"
    r"(?:[|/:-]?[^。\d]{1,10}[市町村区](?:公式)?(?:ホームページ|サイト)?)?$"
)
_APPENDIX_NUMBER = re.compile(r"[(【\[〔<〈]?別表第?-?(\d{1,2})(?![\d-])[)】\]〕>〉:.]?")
_ONE_WARNING = re.compile(r"(.{1,12}?)((?:警報|注意報)(?:(?:・|及び)注意報)?)の?(?:発表)?基準")
_OFFICE = re.compile(r"\(?発表官署:?(.{2,14}?(?:気象台|測候所|気象庁|庁))\)?")
_DECORATION = re.compile(r"\(.{2,12}管内\)|\(?暫定基準\)?|[-(]?\d{1,4}(?:/\d{1,4})?(?:ページ|頁)?[-)]?")
_SOURCE = re.compile(r"[(),、:]|資料|出典|出所|気象庁(?:ホームページ|HP)?|[^():、]{2,6}(?:気象台|測候所)|より")

_TOWN = re.compile(
    r"(?P<prefecture>北海道|東京都|京都府|大阪府|[一-鿿]{2,3}県)?(?:[一-鿿]{1,4}?郡(?=.+[町村]$))?"
    r"(?P<name>[ぁ-んァ-ヶー一-鿿々]{1,7}[市町村区](?P<part>[一-鿿]{1,5}|\(.{1,12}\))?)"
)
_NO_TOWN = re.compile(
    "^[本当各全同][市町村区]$|市町村|市区町村|[本当各]市町|予報区|細分|管区|地区|区域|区分|区間|都市部"
)
_DIRECTION = "[東西南北中]部"
_AROUND_A_TOWN = re.compile(
    rf"[^ぁ-んァ-ヶー一-鿿々]|における|に係る|に関係?する|に対する|に発表|を対象|のうち|では|{any_of(_PLANS['owners'])}"
    "|別表|資料|参考|^[表図]|[節章編]|(?:気象台|測候所)[がはの]?|気象|特別警報|危険警報|警報|注意報|発表|基準|一覧|対象"
)
_OWNER = re.compile(rf"[市町村区](?:{any_of(_PLANS['owners'])})")


class Town(NamedTuple):
    name: str
    prefecture: str | None = None


@remembered(1 << 12)
def as_town(text: str, any_part: bool = False) -> Town | None:
    """神戸市, 兵庫県神戸市 or 仙台市東部. Other names of a town's parts, such as 釧路市阿寒, look like any place."""
    words = re.sub(rf"\(({_DIRECTION})\)", r"\1", BULLET.sub("", bare(text)).strip("【】[]<>〈〉《》"))
    words = words[1:-1] if words.startswith("(") and words.endswith(")") else words
    if not (match := _TOWN.fullmatch(words)) or _NO_TOWN.search(match["name"].partition("(")[0]):
        return None
    is_plain = not match["part"] or re.fullmatch(_DIRECTION, match["part"])
    return Town(match["name"], match["prefecture"]) if is_plain or any_part else None


def towns_in(text: str) -> set[Town]:
    """Those that a title or a sentence names."""
    is_letter_spaced = re.search(r"(?:^|\s)[市町村区](?:\s|の|$)", text)
    words = squeeze(text if is_letter_spaced else re.sub(r"(?<=\S\S)\s+(?=\S+[市町村区])", "/", text))
    words = _OFFICE.sub("/", DATE_LINE.sub("/", words.replace("発表官署/", "発表官署")))
    pieces = _AROUND_A_TOWN.split(re.sub(rf"\(({_DIRECTION})\)", r"\1", words))
    names = (re.sub("(?<=[市町村区部])(?:[内域]?の.*|版|[はがで])$", "", piece) for piece in pieces)
    return {town for name in names if (town := as_town(name, any_part=True))}


def owners_in(text: str) -> set[Town]:
    """神戸市 of 神戸市地域防災計画."""
    return towns_in(text) if len(text) < 60 and _OWNER.search(squeeze(text)) else set()


@remembered(1 << 12)
def is_title(words: str) -> bool:
    rest = _OFFICE.sub("", DATE_LINE.sub("", words))
    is_numbered = _APPENDIX_NUMBER.match(rest) and re.search(r"^.{0,36}基準(?:値|一覧表?)?(?:\(.{1,12}\))?$", rest)
    return bool(is_numbered or _TITLE.search(rest)) and not words.endswith("。") and not OTHER_SUBJECT.search(rest)


@remembered(1 << 12)
def is_heading(words: str) -> bool:
    """A title, a date, an office or a page number, and nothing else."""
    rest = _OFFICE.sub("", DATE_LINE.sub("", words))
    rest = re.sub("制定|策定|[、,]", "", rest) if find_date(words) else rest
    is_dated_source = "現在" in words and rest != words and (not _SOURCE.sub("", rest) or bool(as_town(rest)))
    return not rest or is_dated_source or is_title(words) or bool(_DECORATION.fullmatch(rest))


@dataclass
class Headings:
    title: str = ""
    office: str | None = None
    provisional: bool = False
    first: Cell | None = None
    dates: list[Cell] = field(default_factory=list)
    """The lines with a date between the title and the table's body."""
    dates_nearby: list[Cell] = field(default_factory=list)
    """Just above the title or just below the table. They count only if they say 現在, and there is no other."""

    def take(self, cell: Cell) -> None:
        words = squeeze(cell.text)
        if is_title(words):
            self.first, self.title = cell, _OFFICE.sub("", DATE_LINE.sub("", words))
        if office := _OFFICE.search(words):
            self.office = office[1]
        if find_date(words):
            self.dates.append(cell)
        self.provisional |= "暫定" in words

    @property
    def subject(self) -> tuple[str, str] | None:
        """高潮 and 警報・注意報, if the title is of one phenomenon, as a 別表's is."""
        match = _ONE_WARNING.search(_APPENDIX_NUMBER.sub("", self.title).lstrip("【(["))
        if not match or match[1].endswith(("気象", "特別", "危険", "の", "・")):
            return None
        return (match[1], match[2]) if row_name(match[1]) or self.appendix else None

    @property
    def appendix(self) -> str | None:
        return f"別表{match[1]}" if (match := _APPENDIX_NUMBER.search(self.title)) else None

    @property
    def _dated(self) -> list[Cell]:
        nearby = [cell for cell in self.dates_nearby if "現在" in cell.text]
        return nearby if not self.dates or (nearby and self.is_only_updated) else self.dates

    @property
    def is_only_updated(self) -> bool:
        """A page's 更新日 says when it was last edited, which may be long after its table."""
        return all("更新" in cell.text and "現在" not in cell.text for cell in self.dates)

    @property
    def as_of(self) -> date | None:
        """The one with 現在, else with 改正 or 更新, else a bare one. Two that rank alike cancel each other."""
        if any(cell.status for cell in self._dated):
            return None
        lines = [squeeze(cell.text) for cell in self._dated]
        in_force = {stated_date(line) for line in lines if "現在" in line}
        days = in_force or {stated_date(" ".join(lines))} - {None} or set(map(find_date, lines))
        return days.pop() if len(days) == 1 else None

    @property
    def doubts(self) -> Doubts:
        """Of the date, or of the title that names a 別表's warning."""
        return heading_doubts([*self._dated, *([self.first] if self.first and self.subject else [])])
