"""A file's rows as bytes, for the way from a worker, for the cache, and to keep many editions in little memory.

It is compressed JSON: an output folder may come from someone else, so nothing in its cache may run code.
"""

import hashlib
import json
import zlib
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from functools import cache, lru_cache, partial
from typing import Any, NamedTuple

from jma_criteria._model.areas import KnownArea
from jma_criteria._model.doubt import Doubt, Doubts
from jma_criteria._model.findings import Finding, Place
from jma_criteria._model.messages import Phrase, translated
from jma_criteria._model.rows import Criterion, NoteRow, RepairRow, SheetRows, Source
from jma_criteria._model.terms import Term

_dumps = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"), check_circular=False, default=str).encode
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
                _criterion((area, warning, table, _date(day), _terms(terms), tuple(map(_source, sources)), is_vouched))
                for area, warning, table, day, terms, sources, is_vouched in criteria
            ],
            notes=[NoteRow(*note) for note in notes],
            repairs=list(map(_repair, repairs)),
            findings=list(self.outline.findings),
        )


def pack(sheets: list[SheetRows]) -> bytes:
    bodies = list(map(_body, sheets))
    index = _dumps([(_outline(sheet), len(body)) for sheet, body in zip(sheets, bodies, strict=True)])
    content = b"".join([_encoded(index), b"\n", *bodies])
    return hashlib.sha256(content).digest() + content


def unpack(packed: bytes) -> list[PackedSheet] | None:
    """None if the bytes are damaged."""
    digest, content = packed[:32], packed[32:]
    if hashlib.sha256(content).digest() != digest:
        return None
    try:
        return list(_sheets(content))
    except (ValueError, TypeError, KeyError):
        return None


def _encoded(text: str) -> bytes:
    return text.encode("utf-8", "replace")


def _body(sheet: SheetRows) -> bytes:
    criteria = [(*c[:4], _packed_terms(c.terms), _packed_sources(c), c.is_vouched) for c in sheet.criteria]
    return zlib.compress(_encoded(_dumps([criteria, sheet.notes, sheet.repairs])), 1)


def _packed_sources(criterion: Criterion) -> list[Source]:
    return [s._replace(doubts=packed_doubts(s.doubts)) if s.doubts else s for s in criterion.sources]


def _source(fields: list[Any]) -> Source:
    fields[-1] = unpacked_doubts(fields[-1]) if fields[-1] else ()
    source: Source = _new(Source, fields)
    return source


def packed_doubts(doubts: Doubts) -> Any:
    return [(*doubt, translated(doubt.message, "ja")) for doubt in doubts]


def unpacked_doubts(packed: list[Any]) -> Doubts:
    return tuple(
        Doubt(rule, Phrase(english, japanese), place and Place(*place), *rest)
        for rule, english, place, *rest, japanese in packed
    )


def _outline(sheet: SheetRows) -> dict[str, Any]:
    findings = [(f.severity, f.rule, f.message, translated(f.message, "ja"), f.place) for f in sheet.findings]
    return vars(sheet) | {"criteria": [], "notes": [], "repairs": [], "findings": findings}


def _sheets(content: bytes) -> Iterator[PackedSheet]:
    start = content.index(b"\n") + 1
    for outline, size in json.loads(content[:start]):
        outline["as_of"] = _date(outline["as_of"])
        outline["areas"] = [KnownArea(*area) for area in outline["areas"]]
        outline["findings"] = [
            Finding(severity, rule, Phrase(english, japanese), place and Place(*place))
            for severity, rule, english, japanese, place in outline["findings"]
        ]
        yield PackedSheet(SheetRows(**outline), content[start : start + size])
        start += size


@cache
def _date(iso: str | None) -> date | None:
    return date.fromisoformat(iso) if iso else None


# Most terms recur in many sheets: each is packed once, and unpacked to one shared object.
_packed_terms = lru_cache(maxsize=1 << 14)(_dumps)


@lru_cache(maxsize=1 << 14)
def _terms(packed: str) -> tuple[Term, ...]:
    return tuple(Term._make(tuple(v) if isinstance(v, list) else v for v in term) for term in json.loads(packed))
