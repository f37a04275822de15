"""The downloaded files against JMA's area list: who has a sheet, and where a missing one would be."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from contextlib import closing
from pathlib import Path

from jma_criteria._model.areas import AreaList, KnownArea
from jma_criteria._model.encoding import text_start
from jma_criteria._model.messages import Phrase, joined, phrase
from jma_criteria._model.text import fold

_CODE_IN_A_NAME = re.compile(r"(?<!\d)\d{7}(?!\d)")
_CODE_IN_A_GRID = re.compile(r'^"?(\d{6,7})"?,', re.MULTILINE)
_JAPANESE_WORDS = re.compile("[ぁ-ん]{2}")
_HEAD_BYTES = 1 << 14


class Coverage:
    """An office goes by the name of its forecast area, as in the area list."""

    def __init__(self, area_list: AreaList, slug_names: dict[str, list[str]]) -> None:
        self._slug_names = slug_names
        self._by_code = {code: area for code, area in area_list.by_code.items() if area.level == "municipality"}
        self.offices: defaultdict[str, list[KnownArea]] = defaultdict(list)
        for area in self._by_code.values():
            self.offices[area.prefecture or ""].append(area)
        self.misnamed: list[str] = []
        """For each file that is not the sheet that its name says, what it is."""
        self._with_sheet: set[KnownArea] = set()
        self._with_regional_sheet: set[str] = set()
        self._slugs: defaultdict[str, Counter[str]] = defaultdict(Counter)

    def add(self, file: Path, slug: str) -> None:
        office = self._add_sheet(file) if file.suffix.lower() == ".pdf" else self._office_of_grid(file)
        if office and slug:
            self._slugs[office][slug] += 1

    def _office_of_grid(self, file: Path) -> str | None:
        with file.open("rb") as stream:
            first = _CODE_IN_A_GRID.search(text_start(stream.read(_HEAD_BYTES)))
        listed = self._by_code.get(first[1].zfill(7)) if first else None
        return listed.prefecture if listed else None

    def _add_sheet(self, file: Path) -> str | None:
        """Returns its office. The code in a file's name is believed unless the text says otherwise: a scan has none."""
        text = _first_page(file)
        coded = next(
            (self._by_code[code] for code in _CODE_IN_A_NAME.findall(file.name) if code in self._by_code), None
        )
        if coded and (cause := self._contradiction(coded, text)):
            self.misnamed.append(joined(": ", [str(file), cause]))
            return coded.prefecture
        office, area = (coded.prefecture, coded) if coded else self._subject(text)
        if area:
            self._with_sheet.add(area)
        elif office:
            self._with_regional_sheet.add(office)
        return office

    def _contradiction(self, expected: KnownArea, text: str) -> str | None:
        named = _named_in(text, self._by_code.values())
        named = [area for area in named if fold(area.prefecture or "") in text] or named  # 府中市 is two cities
        if named and expected not in named:
            return phrase("fetch_other_sheet", expected=_names([expected]), found=_names(named[:1]))
        if not named and _JAPANESE_WORDS.search(text) and "基準" not in text:
            return phrase("fetch_no_sheet", expected=_names([expected]))
        return None

    def _subject(self, text: str) -> tuple[str | None, KnownArea | None]:
        """Of a sheet whose file name has no code. Only a municipality's own sheet names just one."""
        if "府県予報区" not in text:
            return None, None
        office = max((name for name in self.offices if fold(name) in text), key=len, default=None)
        named = _named_in(text, self.offices[office]) if office else []
        return office, named[0] if len(named) == 1 else None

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


def _named_in(text: str, areas: Iterable[KnownArea]) -> list[KnownArea]:
    """A name does not count where it is part of its region's, or of a longer one: 津市 in 大津市."""
    found = [area for area in areas if fold(area.name) in text]
    found = [area for area in found if fold(area.name) in text.replace(fold(area.region or ""), "", 1)]
    return [area for area in found if not any(area.name in other.name != area.name for other in found)]


def _names(areas: list[KnownArea]) -> str:
    names = [f"{area.name} {area.code}" for area in areas]
    return Phrase(", ".join(names), "、".join(names))


def _first_page(file: Path) -> str:
    import pypdfium2

    try:
        with closing(pypdfium2.PdfDocument(file.read_bytes())) as document:
            return fold(document[0].get_textpage().get_text_range())
    except pypdfium2.PdfiumError:
        return ""
