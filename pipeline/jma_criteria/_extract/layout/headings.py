"""The lines above a table: its title, office and date."""

import re
from dataclasses import dataclass, field
from datetime import date

from jma_criteria._extract.read.document import Cell
from jma_criteria._extract.statements import heading_doubts
from jma_criteria._model.dates import DATE_LINE, find_date, stated_date
from jma_criteria._model.doubt import Doubts
from jma_criteria._model.text import squeeze

TITLE = re.compile(r"発表基準一覧表|^.{0,16}警報.{0,2}注意報等?の?(?:発表)?基準(?:一覧)?表?(?:\(.{1,24}\))?$")
_APPENDIX_TITLE = re.compile(r"\(?(別表\d{1,2})\)?(.{0,30}?)基準(?:値|一覧表?)?(?:\(.{1,12}\))?")
_OFFICE = re.compile(r"発表官署:?(.{2,14}?(?:気象台|測候所|気象庁|庁))")
_DECORATION = re.compile(r"\(.{2,12}管内\)|\(?暫定基準\)?|[-(]?\d{1,4}(?:/\d{1,4})?(?:ページ|頁)?[-)]?")
_SOURCE = re.compile(r"[(),、:]|資料|出典|出所|気象庁(?:ホームページ|HP)?|[^():、]{2,6}(?:気象台|測候所)|より")


def is_heading(words: str) -> bool:
    """A title, a date, an office or a page number, and nothing else."""
    rest = _OFFICE.sub("", DATE_LINE.sub("", words))
    rest = re.sub("制定|策定|[、,]", "", rest) if find_date(words) else rest
    if TITLE.search(rest):
        return not words.endswith("。")
    is_dated_source = "現在" in words and rest != words and not _SOURCE.sub("", rest)
    return not rest or is_dated_source or bool(_APPENDIX_TITLE.fullmatch(rest) or _DECORATION.fullmatch(rest))


def is_title(words: str) -> bool:
    return bool(_APPENDIX_TITLE.match(words) or TITLE.search(DATE_LINE.sub("", words)))


@dataclass
class Headings:
    title: str = ""
    appendix: str | None = None
    office: str | None = None
    provisional: bool = False
    first: Cell | None = None
    dates: list[Cell] = field(default_factory=list)
    """The lines with a date between the title and the table."""
    dates_nearby: list[Cell] = field(default_factory=list)
    """Just above the title or just below the table. They count only if they say 現在, and there is no other."""

    def take(self, cell: Cell) -> None:
        words = squeeze(cell.text)
        if is_title(words):
            appendix = _APPENDIX_TITLE.match(words)
            self.first, self.title, self.appendix = cell, DATE_LINE.sub("", words), appendix[1] if appendix else None
        if office := _OFFICE.search(words):
            self.office = office[1]
        if find_date(words):
            self.dates.append(cell)
        self.provisional |= "暫定" in words

    @property
    def _dated(self) -> list[Cell]:
        return self.dates or [cell for cell in self.dates_nearby if "現在" in cell.text]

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
        return heading_doubts([*self._dated, *([self.first] if self.appendix and self.first else [])])
