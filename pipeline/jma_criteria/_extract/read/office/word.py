"""A Word file to paragraphs and tables. An element that is not known puts its cell in doubt."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element

from jma_criteria._extract.read.document import Document
from jma_criteria._extract.read.text.shown import PICTURE, STRUCK, UNSEEN, Run, Shown, not_understood, shown_by
from jma_criteria._model.errors import UnreadableError
from jma_criteria._model.messages import phrase
from jma_criteria._model.text import excerpt

from .blocks import MOST_NESTED_TABLES, WIDEST_SPAN, Box, Content, Grid, as_blocks, list_marker
from .package import Package, name_of
from .word_styles import Look, Properties, Styles, W, by_name, properties, shaded, value

_WRAPPERS = {
    *("sdt", "sdtContent", "customXml", "smartTag", "hyperlink", "ins", "moveTo", "dir", "ruby", "rubyBase"),
    *("AlternateContent", "Choice", "oMath", "oMathPara"),
}
_DELETED = {"del", "moveFrom"}
_NEVER_SHOWN = {"rt", "Fallback", "tblGrid", "tblPrEx"}
_CHARACTERS = {"tab": " ", "ptab": " ", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
_RUN_PARTS = ("t", "delText", "instrText", "delInstrText", "fldChar", "ruby", "footnoteReference", "endnoteReference")
_DRAWINGS = {"drawing", "pict", "object"}
_SHOWN_WITHOUT_TEXT = {
    *("sym", "symEx", "altChunk", "subDoc", "contentPart", "pgNum"),
    *("dayShort", "dayLong", "monthShort", "monthLong", "yearShort", "yearLong"),
}
_FURIGANA = re.compile(r"EQ\b[^(]*\\o(?:\s*\\a[cdlr])?\s*\(\s*\\s\s*\\up\s*\d+\s*\([^()\d]*\)[,;]([^()\\]*)\)", re.I)
_RINGED_NUMBER = re.compile(r"EQ\s*\\o\s*\\ac\s*\([○◯〇][,;]\s*([1-9])\)", re.IGNORECASE)
_UNPRINTED_FIELD = re.compile(r"(?:XE|TC|TA|RD|SET|PRIVATE)\b|$", re.IGNORECASE)


def read_word(data: bytes) -> Document:
    try:
        package = Package(data)
        reader, body = _Reader(package), package.xml(package.main_part).find(W + "body")
    except UnreadableError:
        raise
    except Exception as error:  # whatever zipfile, its decompressors and the XML parser raise
        raise UnreadableError(phrase("damaged_word_file", cause=str(error))) from None
    try:
        return Document("docx", [] if body is None else as_blocks(reader.contents(body, reader.styles.page, 0)))
    except RecursionError:
        raise UnreadableError(phrase("nested_too_deep", limit=MOST_NESTED_TABLES)) from None


def _text_in(element: Element) -> str:
    return "".join(element.itertext()).strip()


def _children(parent: Element, look: Look, *wanted: str) -> Iterator[tuple[Element, Look]]:
    """Through wrappers. Any other element that shows something is given too, for the caller to doubt."""
    for child in parent:
        name = name_of(child)
        if name in wanted or name in _SHOWN_WITHOUT_TEXT:
            yield child, look
        elif name in _WRAPPERS:
            yield from _children(child, look, *wanted)
        elif name in _DELETED:
            yield from _children(child, look._replace(style=look.style.left_out(STRUCK)), *wanted)
        elif not name.endswith("Pr") and name not in _NEVER_SHOWN and _text_in(child):
            style = look.style if look.style.reasons else look.style.doubted(not_understood(f"<{name}>"))
            yield from list(_children(child, look._replace(style=style), *wanted)) or [(child, look)]


def _unknown(element: Element) -> Run:
    return Run(_text_in(element)).doubted(not_understood(f"<{name_of(element)}>"))


def _count(own: Properties, name: str, default: int) -> int:
    number = value(own, name) or ""
    return min(int(number[:9]), WIDEST_SPAN) if number.isdecimal() else default


@dataclass
class _Field:
    """Word keeps a field's instruction, then the text that it last gave. An equation field has only the first."""

    instruction: str = ""
    style: Run = field(default_factory=Run)
    has_result: bool = False

    def runs(self) -> list[Run]:
        instruction = self.instruction.strip()
        if furigana := _FURIGANA.fullmatch(instruction):
            return [] if self.has_result else [self.style._replace(text=furigana[1])]
        if ringed := _RINGED_NUMBER.fullmatch(instruction):
            return [] if self.has_result else [self.style._replace(text=list_marker(int(ringed[1])))]
        is_read = self.has_result and not re.match(r"(?:EQ|SYMBOL)\b", instruction, re.IGNORECASE)
        if is_read or _UNPRINTED_FIELD.match(instruction):
            return []
        return [Run().doubted(not_understood(f"{{{excerpt(instruction, 40)}}}"))]


@dataclass
class _Paragraph:
    runs: list[Run] = field(default_factory=list)
    text_boxes: list[Content] = field(default_factory=list)
    fields: list[_Field] = field(default_factory=list)
    """Those that are open, with the innermost last."""
    instructed: int = 0
    """How many of them have not come to their result. Text there is a part of an instruction."""

    def add(self, run: Run) -> None:
        if self.instructed:
            self.fields[-1].instruction += run.text
        elif run.text:
            self.runs.append(run)
            for open_field in self.fields:
                open_field.has_result = True

    def mark_field(self, kind: str | None) -> None:
        if kind == "begin":
            self.fields.append(_Field())
            self.instructed += 1
        elif kind == "separate":
            self.instructed = max(0, self.instructed - 1)
        elif self.fields:
            self.runs += self.fields.pop().runs()
            self.instructed = min(self.instructed, len(self.fields))


class _Reader:
    def __init__(self, package: Package) -> None:
        def part(kind: str) -> Element | None:
            return next(map(package.xml, package.linked(package.main_part, kind).values()), None)

        self.styles = Styles(part("styles"))
        self.list_formats = dict(_list_formats(part("numbering")))
        self.items: Counter[tuple[str | None, str | None]] = Counter()
        self.notes = {
            (f"{kind}Reference", note.get(W + "id")): _text_in(note)
            for kind in ("footnote", "endnote")
            if (notes := part(f"{kind}s")) is not None
            for note in notes
        }

    def contents(self, parent: Element, outer: Look, depth: int) -> list[Content]:
        if depth > MOST_NESTED_TABLES:
            raise UnreadableError(phrase("nested_too_deep", limit=MOST_NESTED_TABLES))
        contents: list[Content] = []
        for child, look in _children(parent, outer, "p", "tbl"):
            if name_of(child) == "tbl":
                contents.append(self._table(child, look, depth + 1))
            elif name_of(child) == "p":
                contents += self._paragraph(child, look, depth)
            else:
                contents.append(shown_by([_unknown(child)]))
        return contents

    def _table(self, table: Element, outer: Look, depth: int) -> Grid:
        grid: Grid = []
        above: dict[int, Box] = {}
        for row, look in _children(table, self.styles.in_table(table, outer), "tr"):
            if name_of(row) == "tr":
                boxes, above = self._row(row, look, above, depth)
            else:
                boxes, above = [Box([shown_by([_unknown(row)])])], {}
            grid.append(boxes)
        return grid

    def _row(self, row: Element, outer: Look, above: dict[int, Box], depth: int) -> tuple[list[Box], dict[int, Box]]:
        """The boxes that start in it, and by column those that the next row may continue."""
        of_row = properties(row, "trPr")
        if "del" in of_row or "hidden" in of_row:
            outer = outer._replace(style=outer.style.doubted(STRUCK if "del" in of_row else UNSEEN))
        column = _count(of_row, "gridBefore", 0)
        boxes, reaching = [Box([], 1, column)] if column else [], {}
        for cell, look in _children(row, shaded(outer, properties(row, "tblPrEx")), "tc"):
            own = properties(cell, "tcPr")
            self.items.clear()
            contents: list[Content] = (
                self.contents(cell, shaded(look, own), depth) if name_of(cell) == "tc" else [shown_by([_unknown(cell)])]
            )
            width = _count(own, "gridSpan", 1) or 1
            if value(own, "hMerge") in ("on", "continue") and boxes:
                boxes[-1].columns += width
                _doubt_covered_text(contents, boxes[-1])
            elif value(own, "vMerge") in ("on", "continue") and column in above:
                reaching[column] = above[column]
                above[column].rows += 1
                _doubt_covered_text(contents, above[column])
            else:
                reaching[column] = Box(contents, 1, width)
                boxes.append(reaching[column])
            column += width
        return boxes, reaching

    def _paragraph(self, element: Element, outer: Look, depth: int) -> list[Content]:
        look, own = self.styles.in_paragraph(element, outer)
        paragraph = _Paragraph()
        self._add_runs(element, look, paragraph, depth)
        while paragraph.fields:
            paragraph.mark_field("end")
        text, reasons = shown_by(paragraph.runs)
        marker = self._marker(own) if depth and text.strip() else ""
        return [Shown(marker + text, reasons), *paragraph.text_boxes]

    def _add_runs(self, parent: Element, outer: Look, paragraph: _Paragraph, depth: int) -> None:
        for child, look in _children(parent, outer, "r", "fldSimple"):
            if name_of(child) == "r":
                self._add_run(child, look, paragraph, depth)
            elif name_of(child) == "fldSimple":
                paragraph.fields.append(_Field(child.get(W + "instr", ""), look.style))
                self._add_runs(child, look, paragraph, depth)
                paragraph.mark_field("end")
            else:
                paragraph.runs.append(_unknown(child))

    def _add_run(self, run: Element, outer: Look, paragraph: _Paragraph, depth: int) -> None:
        for child, look in _children(run, outer, *_RUN_PARTS, *_CHARACTERS, *_DRAWINGS):
            name = name_of(child)
            if name in ("t", "delText", *_CHARACTERS):
                paragraph.add(self.styles.run(run, _CHARACTERS.get(name) or child.text or "", look))
            elif name in ("instrText", "delInstrText") and paragraph.fields:
                paragraph.fields[-1].instruction += child.text or ""
                paragraph.fields[-1].style = self.styles.run(run, "", look)
            elif name == "fldChar":
                paragraph.mark_field(child.get(W + "fldCharType"))
            elif name == "ruby":
                self._add_runs(child, look, paragraph, depth)
            elif name in _DRAWINGS:
                paragraph.text_boxes += self._drawing(child, look, depth)
            elif name.endswith("noteReference"):
                note = excerpt(self.notes.get((name, child.get(W + "id")), ""), 80)
                paragraph.runs.append(Run().doubted((phrase("word_footnote", text=note), "uncertain")))
            else:
                paragraph.runs.append(_unknown(child))

    def _drawing(self, drawing: Element, outer: Look, depth: int) -> list[Content]:
        """A text box may lie anywhere, so that its figures may belong to another cell than the one that holds it."""
        look = self.styles.page._replace(style=outer.style, may_be_shaded=True)
        contents = [part for box in _text_boxes(drawing) for part in self.contents(box, look, depth + 1)]
        if not contents:
            return [Shown("", (PICTURE,))]
        lines = (part for part in contents if isinstance(part, Shown))
        if depth and len(contents) < 4 and any(re.search(r"\d", line.text) for line in lines):
            contents.append(Shown("", ((phrase("text_box"), "uncertain"),)))
        return contents

    def _marker(self, paragraph: Properties) -> str:
        own = by_name(paragraph.get("numPr", ()))
        level = value(own, "numId"), value(own, "ilvl") or "0"
        if level[0] in (None, "0") or self.list_formats.get(level) == "none":
            return ""
        self.items[level] += 1
        return list_marker(None if self.list_formats.get(level) == "bullet" else self.items[level])


def _text_boxes(parent: Element) -> Iterator[Element]:
    for child in parent:
        if name_of(child) == "txbxContent":
            yield child
        elif name_of(child) != "Fallback":
            yield from _text_boxes(child)


def _doubt_covered_text(contents: list[Content], merged: Box) -> None:
    """Word does not show the text of a cell that a merge covers."""
    if any(isinstance(line, Shown) and line.text.strip() and line not in merged.contents for line in contents):
        merged.contents.append(Shown("", (UNSEEN,)))


def _list_formats(numbering: Element | None) -> Iterator[tuple[tuple[str | None, str | None], str | None]]:
    """By list and level."""
    if numbering is None:
        return
    kinds = {kind.get(W + "abstractNumId"): kind for kind in numbering.iter(W + "abstractNum")}
    for entry in numbering.iter(W + "num"):
        kind = kinds.get(value(by_name(entry), "abstractNumId"))
        for level in () if kind is None else kind.iter(W + "lvl"):
            yield (entry.get(W + "numId"), level.get(W + "ilvl")), value(by_name(level), "numFmt")
