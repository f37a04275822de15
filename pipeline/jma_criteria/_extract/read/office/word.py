"""A Word file to paragraphs and tables, as Word shows it."""

import io
from collections import Counter
from collections.abc import Iterator
from typing import Any

import docx
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml.ns import qn

from jma_criteria._extract.read.document import Document, footnote_mark
from jma_criteria._extract.sources.archives import check_office_size
from jma_criteria._model.errors import UnreadableError
from jma_criteria._model.messages import phrase

from .blocks import MOST_NESTED_TABLES, Block, Box, Table, as_document
from .shown import WHITE, Shown, hex_colour, is_lost_on, unseen_text, unstruck

_WRAPPERS = {qn(f"w:{name}") for name in ("sdt", "sdtContent", "customXml", "ins", "moveTo")}
_CHARACTERS = {qn("w:tab"): " ", qn("w:br"): "\n", qn("w:cr"): "\n", qn("w:noBreakHyphen"): "-"}
_TEXTS = (qn("w:t"), qn("w:delText"))
_DELETED = (qn("w:del"), qn("w:moveFrom"))
_PICTURES = (qn("w:drawing"), qn("w:pict"), qn("w:object"), qn("w:sym"))
_FALLBACK = "{http://schemas.openxmlformats.org/markup-compatibility/2006}Fallback"
_WIDEST_SPAN = 1000


def read_word(data: bytes) -> Document:
    try:
        check_office_size(data)
        document = docx.Document(io.BytesIO(data))
        reader, body = _Reader(document), document.element.body
    except UnreadableError:
        raise
    except Exception as error:  # python-docx passes on whatever zipfile and the XML parser raise
        raise UnreadableError(phrase("damaged_word_file", cause=str(error))) from None
    return as_document("docx", [] if body is None else reader.blocks(body, 0))


def _value(parent: Any, path: str) -> str | None:
    """Of a property. One that is present without a value is switched on."""
    found = None if parent is None else parent.find("/".join(qn(f"w:{name}") for name in path.split("/")))
    return None if found is None else str(found.get(qn("w:val"), "on"))


def _count(parent: Any, path: str, default: int) -> int:
    value = _value(parent, path) or ""
    return min(int(value), _WIDEST_SPAN) if value.isdecimal() else default


def _children(parent: Any) -> Iterator[Any]:
    for child in parent:
        yield from _children(child) if child.tag in _WRAPPERS else [child]


class _Reader:
    def __init__(self, document: Any) -> None:
        self.styles = {style.get(qn("w:styleId")): style for style in document.styles.element.iter(qn("w:style"))}
        self.items: Counter[tuple[str, str]] = Counter()
        self.bullets: set[tuple[str, str]] = set()
        for link in document.part.rels.values():
            if link.reltype == RELATIONSHIP_TYPE.NUMBERING:
                self.bullets = set(_bulleted_levels(link.target_part.element))

    def blocks(self, parent: Any, depth: int) -> list[Block]:
        if depth > MOST_NESTED_TABLES:
            raise UnreadableError(phrase("nested_too_deep", limit=MOST_NESTED_TABLES))
        blocks: list[Block] = []
        for child in _children(parent):
            if child.tag == qn("w:tbl"):
                blocks.append(self._table(child, depth + 1))
            elif child.tag == qn("w:p"):
                floating: list[Block] = []
                pieces = list(self._pieces(child, False, floating, depth))
                marker = self._list_marker(child) if depth and pieces else ""
                blocks += [unstruck([(marker, False), *pieces]), *floating]
        return blocks

    def _table(self, element: Any, depth: int) -> Table:
        table = Table()
        above: dict[int, Box] = {}
        for row in (child for child in _children(element) if child.tag == qn("w:tr")):
            self.items.clear()
            column = _count(row, "trPr/gridBefore", 0)
            boxes, reaching = [Box([], 1, column)] if column else [], {}
            for cell in (child for child in _children(row) if child.tag == qn("w:tc")):
                width = _count(cell, "tcPr/gridSpan", 1) or 1
                if _value(cell, "tcPr/hMerge") in ("on", "continue") and boxes:
                    boxes[-1].columns += width
                elif _value(cell, "tcPr/vMerge") in ("on", "continue") and column in above:
                    reaching[column] = above[column]
                    above[column].rows += 1
                else:
                    self.items.clear()
                    reaching[column] = Box(self.blocks(cell, depth), 1, width)
                    boxes.append(reaching[column])
                column += width
            table.rows.append(boxes)
            above = reaching
        return table

    def _has(self, run: Any, *names: str) -> bool:
        holders = run, self.styles.get(_value(run, "rPr/rStyle"))
        values = (next(filter(None, (_value(holder, f"rPr/{name}") for holder in holders)), "0") for name in names)
        return any(value not in ("0", "false", "off") for value in values)

    def _has_ground_colour(self, run: Any) -> bool:
        holders = run, self.styles.get(_value(run, "rPr/rStyle"))
        if not (colour := hex_colour(next(filter(None, (_value(holder, "rPr/color") for holder in holders)), None))):
            return False
        if _value(run, "rPr/highlight") not in (None, "none", "white"):
            return False
        shadings = (
            holder.find(f"./*/{qn('w:shd')}")
            for holder in (run, *run.iterancestors(qn("w:p"), qn("w:tc"), qn("w:tbl")))
        )
        fills = (hex_colour(shading.get(qn("w:fill"))) for shading in shadings if shading is not None)
        return is_lost_on(colour, next(filter(None, fills), WHITE))

    def _pieces(self, parent: Any, is_struck: bool, floating: list[Block], depth: int) -> Iterator[tuple[str, bool]]:
        """`floating` takes what is anchored in the text: text boxes, and the doubt that a picture raises."""
        for child in parent:
            if child.tag in _TEXTS:
                is_raised = _value(parent, "rPr/vertAlign") == "superscript"
                yield footnote_mark(child.text or "") if is_raised else child.text or "", is_struck
            elif child.tag in _CHARACTERS:
                yield _CHARACTERS[child.tag], False
            elif child.tag in _PICTURES:
                boxes = list(child.iter(qn("w:txbxContent")))
                floating += [block for box in boxes for block in self.blocks(box, depth + 1)]
                floating += [Shown("", phrase("ink_stain"), "untrusted")] if depth and not boxes else []
            elif child.tag == qn("w:r"):
                if self._has_ground_colour(child):
                    floating += [unseen_text()] if "".join(child.itertext()).strip() else []
                elif not self._has(child, "vanish"):
                    yield from self._pieces(child, is_struck or self._has(child, "strike", "dstrike"), floating, depth)
            elif child.tag not in (qn("w:pPr"), qn("w:rPr"), qn("w:rt"), _FALLBACK):
                yield from self._pieces(child, is_struck or child.tag in _DELETED, floating, depth)

    def _list_marker(self, paragraph: Any) -> str:
        """Word prints it, though the text does not hold it."""
        holders = paragraph, self.styles.get(_value(paragraph, "pPr/pStyle"))
        number = next(filter(None, (_value(holder, "pPr/numPr/numId") for holder in holders)), "0")
        level = number, _value(paragraph, "pPr/numPr/ilvl") or "0"
        if number == "0":
            return ""
        self.items[level] += 1
        return "・" if level in self.bullets else chr(ord("①") + min(self.items[level], 20) - 1)


def _bulleted_levels(numbering: Any) -> Iterator[tuple[str, str]]:
    kinds = {kind.get(qn("w:abstractNumId")): kind for kind in numbering.iter(qn("w:abstractNum"))}
    for entry in numbering.iter(qn("w:num")):
        kind = kinds.get(_value(entry, "abstractNumId"))
        for level in () if kind is None else kind.iter(qn("w:lvl")):
            if _value(level, "numFmt") == "bullet":
                yield entry.get(qn("w:numId")), level.get(qn("w:ilvl"))
