"""A file's rows as bytes, for the way from a worker and for the cache."""

import hashlib
import io
import pickle
from contextlib import suppress
from dataclasses import replace
from datetime import date
from functools import lru_cache, partial
from typing import Any

from jma_criteria._model.areas import KnownArea
from jma_criteria._model.findings import Finding, Place
from jma_criteria._model.messages import Phrase
from jma_criteria._model.rows import Criterion, NoteRow, RepairRow, SheetRows, Source
from jma_criteria._model.terms import Term

_ALLOWED = {
    (kind.__module__, kind.__name__): kind
    for kind in (SheetRows, Term, NoteRow, KnownArea, Finding, Place, Phrase, date)
}
# A nation has half a million of these, and pickle builds named tuples slowly.
_new: Any = tuple.__new__
_criterion, _source, _repair = (partial(_new, kind) for kind in (Criterion, Source, RepairRow))


class _RowsOnly(pickle.Unpickler):
    """An output folder may come from someone else, so nothing in its cache may run code."""

    def find_class(self, module: str, name: str) -> type:
        return _ALLOWED[module, name]


def _load(packed: bytes) -> Any:
    return _RowsOnly(io.BytesIO(packed)).load()


# Most terms recur in many sheets: each is packed once, and unpacked to one shared object.
_pack_terms = lru_cache(maxsize=1 << 14)(pickle.dumps)
_unpack_terms = lru_cache(maxsize=1 << 14)(_load)


def pack(sheets: list[SheetRows]) -> bytes:
    body = pickle.dumps(
        [
            (
                replace(sheet, criteria=[], repairs=[]),
                [(c[:4], _pack_terms(c.terms), tuple(map(tuple, c.sources)), c.doubtful) for c in sheet.criteria],
                list(map(tuple, sheet.repairs)),
            )
            for sheet in sheets
        ]
    )
    return hashlib.sha256(body).digest() + body


def unpack(packed: bytes) -> list[SheetRows] | None:
    """None if the bytes are damaged."""
    digest, body = packed[:32], packed[32:]
    if hashlib.sha256(body).digest() == digest:
        with suppress(KeyError, pickle.UnpicklingError):
            return [_whole(*parts) for parts in _load(body)]
    return None


def _whole(sheet: SheetRows, criteria: list[Any], repairs: list[Any]) -> SheetRows:
    sheet.criteria = [
        _criterion((*head, _unpack_terms(terms), tuple(map(_source, sources)), doubtful))
        for head, terms, sources, doubtful in criteria
    ]
    sheet.repairs = list(map(_repair, repairs))
    return sheet
