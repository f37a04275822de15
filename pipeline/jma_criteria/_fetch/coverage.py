"""The downloaded files against JMA's area list: who has a sheet, and where a missing one would be."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from jma_criteria._model.areas import AreaList, KnownArea
from jma_criteria._model.encoding import text_start
from jma_criteria._model.messages import phrase
from jma_criteria._model.text import fold

_CODE_IN_A_NAME = re.compile(r"(?<!\d)\d{7}(?!\d)")
_CODE_IN_A_GRID = re.compile(r'^"?(\d{6,7})"?,', re.MULTILINE)
_HEAD_BYTES = 1 << 14


class Coverage:
    """An office goes by the name of its forecast area, as in the area list."""

    def __init__(self, area_list: AreaList, slug_names: dict[str, list[str]]) -> None:
        self._slug_names = slug_names
        self._by_code = {code: area for code, area in area_list.by_code.items() if area.level == "municipality"}
        self.offices: defaultdict[str, list[KnownArea]] = defaultdict(list)
        for area in self._by_code.values():
            self.offices[area.prefecture or ""].append(area)
        self._with_sheet: set[KnownArea] = set()
        self._with_regional_sheet: set[str] = set()
        self._slugs: defaultdict[str, Counter[str]] = defaultdict(Counter)

    def add(self, file: Path, slug: str) -> None:
        if file.suffix.lower() == ".pdf":
            named = [self._by_code[code] for code in _CODE_IN_A_NAME.findall(file.name) if code in self._by_code]
            office, area = (named[0].prefecture, named[0]) if named else self._subject(_first_page(file))
            if area:
                self._with_sheet.add(area)
            elif office:
                self._with_regional_sheet.add(office)
        else:
            with file.open("rb") as stream:
                first = _CODE_IN_A_GRID.search(text_start(stream.read(_HEAD_BYTES)))
            listed = self._by_code.get(first[1].zfill(7)) if first else None
            office = listed.prefecture if listed else None
        if office and slug:
            self._slugs[office][slug] += 1

    def _subject(self, text: str) -> tuple[str | None, KnownArea | None]:
        """Of a sheet whose file name has no code. Only a municipality's own sheet names one."""
        if "府県予報区" not in text:
            return None, None
        office = max((name for name in self.offices if fold(name) in text), key=len, default=None)
        areas = self.offices[office] if office else []
        named = [area for area in areas if fold(area.name) in text.replace(fold(area.region or ""), "", 1)]
        longest = max(named, key=lambda area: len(area.name), default=None)
        return office, longest if longest and all(area.name in longest.name for area in named) else None

    def without_sheet(self, office: str) -> list[KnownArea]:
        return [area for area in self.offices[office] if area not in self._with_sheet]

    def slug_of(self, office: str) -> str | None:
        """The folder of its other files, or the page that bears its name. 十勝 and 奄美 share their neighbour's."""
        if own := self._own_slug(office):
            return own
        neighbours = [name for name in self.offices if self._prefecture_code(name) == self._prefecture_code(office)]
        slugs = set(filter(None, map(self._own_slug, neighbours)))
        return slugs.pop() if len(slugs) == 1 else None

    def _prefecture_code(self, office: str) -> str:
        return (self.offices[office][0].code or "")[:2]

    def _own_slug(self, office: str) -> str | None:
        if self._slugs[office]:
            return self._slugs[office].most_common(1)[0][0]
        name = re.sub(r"\(.*|[都府県]$|地方$", "", fold(office))
        title_lengths = {
            slug: min(len(text) for text in own)
            for slug, texts in self._slug_names.items()
            if (own := [text for text in map(fold, texts) if name in text])
        }
        if len(self._slug_names) == len(self.offices) == 1:
            return next(iter(self._slug_names))
        return min(title_lengths, key=title_lengths.__getitem__, default=None)  # 京都 is in 東京都 too

    def gaps(self, offices: list[str]) -> Iterator[str]:
        for office in offices:
            lacking = self.without_sheet(office)
            if len(lacking) == len(self.offices[office]) and office not in self._with_regional_sheet:
                yield phrase("fetch_office_without_sheet", office=office, names=_names(lacking))
            elif lacking:
                yield phrase("fetch_without_sheet", office=office, names=_names(lacking))


def _names(areas: list[KnownArea]) -> str:
    return ", ".join(f"{area.name} {area.code}" for area in areas)


def _first_page(file: Path) -> str:
    import pypdfium2

    try:
        with closing(pypdfium2.PdfDocument(file.read_bytes())) as document:
            return fold(document[0].get_textpage().get_text_range())
    except pypdfium2.PdfiumError:
        return ""
