"""A file's document or rows as bytes: for the way from a worker, for the cache, and to keep many editions in memory.

It is compressed JSON: an output folder may come from someone else, so nothing in its cache may run code.
"""

import json
import zlib
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from functools import cache, partial
from typing import Any, NamedTuple

from jma_criteria._extract.read.document import Block, Cell, Document, Table
from jma_criteria._model.areas import KnownArea
from jma_criteria._model.doubt import Doubt, Doubts
from jma_criteria._model.findings import Finding, Place
from jma_criteria._model.memory import remembered
from jma_criteria._model.messages import Phrase, translated
from jma_criteria._model.rows import Criterion, NoteRow, RepairRow, SheetRows, Source
from jma_criteria._model.terms import Term


def _plain(value: Any) -> object:
    """A date, or one of NumPy's numbers."""
    return value.isoformat() if isinstance(value, date) else value.item()


_dumps = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"), check_circular=False, default=_plain).encode
# A nation has half a million of these, and their own constructors are slow.
_new: Any = tuple.__new__
_criterion, _repair = (partial(_new, kind) for kind in (Criterion, RepairRow))


class PackedSheet(NamedTuple):
    outline: SheetRows
    """All but its criteria, notes and repairs."""
    body: bytes

    def whole(self) -> SheetRows:
        criteria, notes, repairs = json.loads(zlib.decompress(self.body))
        return replace(
            self.outline,
            criteria=[
                _criterion((area, warning, table, _date(day), _terms(terms), _sources(sources), is_vouched))
                for area, warning, table, day, terms, sources, is_vouched in criteria
            ],
            notes=[NoteRow(*note) for note in notes],
            repairs=list(map(_repair, repairs)),
            findings=list(self.outline.findings),
        )


def pack(sheets: list[SheetRows]) -> bytes:
    bodies = list(map(_body, sheets))
    index = _dumps([(_outline(sheet), len(body)) for sheet, body in zip(sheets, bodies, strict=True)])
    return b"".join([_encoded(index), b"\n", *bodies])


def unpack(packed: bytes) -> list[PackedSheet]:
    """Empty if the bytes are damaged."""
    try:
        return list(_sheets(packed))
    except (ValueError, TypeError, KeyError):
        return []


def pack_document(document: Document) -> bytes:
    blocks = [
        _packed_row((block,)) if isinstance(block, Cell) else (list(map(_packed_row, block.rows)), *block[1:])
        for block in document.blocks
    ]
    findings, scanned_pages = packed_findings(document.findings), sorted(document.scanned_pages)
    fields = vars(document) | {"blocks": blocks, "findings": findings, "scanned_pages": scanned_pages}
    return zlib.compress(_encoded(_dumps(fields)), 1)


def unpack_document(packed: bytes) -> Document | None:
    """None if the bytes are damaged."""

    def block(packed: Any) -> Block:
        return _row(packed)[0] if isinstance(packed, str) else Table(list(map(_row, packed[0])), *packed[1:])

    try:
        fields = json.loads(zlib.decompress(packed))
        fields["blocks"], fields["findings"] = list(map(block, fields["blocks"])), unpacked_findings(fields["findings"])
        return Document(**fields | {"scanned_pages": set(fields["scanned_pages"])})
    except (ValueError, TypeError, KeyError, zlib.error):
        return None


@remembered(1 << 13)
def _packed_row(row: tuple[Cell, ...]) -> str:
    return _dumps([cell._replace(doubts=packed_doubts(cell.doubts)) if cell.doubts else cell for cell in row])


@remembered(1 << 13)
def _row(packed: str) -> tuple[Cell, ...]:
    cells = (Cell(*fields) for fields in json.loads(packed))
    return tuple(cell._replace(place=Place(*cell.place), doubts=unpacked_doubts(list(cell.doubts))) for cell in cells)


def packed_findings(findings: list[Finding]) -> list[Any]:
    return [(*finding, translated(finding.message, "ja")) for finding in findings]


def unpacked_findings(packed: list[Any]) -> list[Finding]:
    findings = []
    for *fields, japanese in packed:
        stored = Finding(*fields)
        place, cells = stored.place and Place(*stored.place), tuple(Place(*cell) for cell in stored.cells)
        findings.append(stored._replace(message=Phrase(stored.message, japanese), place=place, cells=cells))
    return findings


def _encoded(text: str) -> bytes:
    return text.encode("utf-8", "replace")


def _body(sheet: SheetRows) -> bytes:
    criteria = [(*c[:4], _packed_terms(c.terms), _packed_sources(c.sources), c.is_vouched) for c in sheet.criteria]
    return zlib.compress(_encoded(_dumps([criteria, sheet.notes, sheet.repairs])), 1)


# Most terms and cells recur in many sheets: each is packed once, and unpacked to one shared object.
@remembered(1 << 14)
def _packed_sources(sources: tuple[Source, ...]) -> str:
    return _dumps([source._replace(doubts=packed_doubts(source.doubts)) for source in sources])


@remembered(1 << 14)
def _sources(packed: str) -> tuple[Source, ...]:
    return tuple(Source(*fields)._replace(doubts=unpacked_doubts(fields[-1])) for fields in json.loads(packed))


def packed_doubts(doubts: Doubts) -> Any:
    return [(*doubt, translated(doubt.message, "ja")) for doubt in doubts]


def unpacked_doubts(packed: list[Any]) -> Doubts:
    return tuple(
        Doubt(rule, Phrase(english, japanese), place and Place(*place), *rest)
        for rule, english, place, *rest, japanese in packed
    )


def _outline(sheet: SheetRows) -> dict[str, Any]:
    return vars(sheet) | {"criteria": [], "notes": [], "repairs": [], "findings": packed_findings(sheet.findings)}


def _sheets(content: bytes) -> Iterator[PackedSheet]:
    start = content.index(b"\n") + 1
    for outline, size in json.loads(content[:start]):
        outline["as_of"] = _date(outline["as_of"])
        outline["areas"] = [KnownArea(*area) for area in outline["areas"]]
        outline["area_places"] = [Place(*place) for place in outline["area_places"]]
        outline["findings"] = unpacked_findings(outline["findings"])
        yield PackedSheet(SheetRows(**outline), content[start : start + size])
        start += size


@cache
def _date(iso: str | None) -> date | None:
    return date.fromisoformat(iso) if iso else None


_packed_terms = remembered(1 << 14)(_dumps)


@remembered(1 << 14)
def _terms(packed: str) -> tuple[Term, ...]:
    return tuple(Term._make(tuple(v) if isinstance(v, list) else v for v in term) for term in json.loads(packed))
