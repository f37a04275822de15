"""The page's data in pieces that stand alone, so that `extract` makes again only those whose inputs changed."""

import json
from collections.abc import Callable, Hashable, Iterable
from typing import Any, NamedTuple

import pyarrow as pa

from jma_criteria._model.areas import KnownArea
from jma_criteria._store.in_force import InForce

from .towns import Reading, Source, Town, Towns
from .wordings import Change, Edition

_NONE = -1


class Piece(NamedTuple):
    about: dict[str, Any]
    """What the other pieces, and the frame of the page, need to know of it."""
    data: bytes
    """JSON, for the page's script."""

    def to_bytes(self) -> bytes:
        return as_json(self.about) + b"\t" + self.data

    @classmethod
    def from_bytes(cls, stored: bytes) -> "Piece":
        """Raises ValueError if they are none."""
        about, data = stored.split(b"\t")
        return cls(json.loads(about), data)


class Numbered(dict[Any, int]):
    """Gives each new item the next number. Towns repeat each other, so each item is listed once."""

    def __missing__(self, item: Hashable) -> int:
        self[item] = len(self)
        return self[item]


def as_json(value: object) -> bytes:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":")).encode()


def id_of(area: KnownArea) -> str:
    return area.code or f"{area.prefecture or ''} {area.name}"


def town_pieces(in_force: InForce, table: Callable[[str], pa.Table], language: str) -> list[Piece]:
    """One for each forecast area, which data.js unpacks. `table` gives the other tables of the same sheets, by name."""
    return list(map(_piece, Towns(in_force, table, language).by_prefecture()))


def _piece(towns: list[Town]) -> Piece:
    warnings = sorted({warning for town in towns for warning in town.criteria})
    tables = _Tables()
    areas = [tables.area(town, warnings) for town in towns]
    data = {"warnings": warnings, "areas": areas} | tables.as_data()
    about = {
        "areas": [(town.area.code, town.area.name, town.area.prefecture) for town in towns],
        "warnings": sorted({*warnings, *(change.warning for change in tables.changes)}),
        "dates": sorted({reading.valid_from for reading in tables.readings if reading.valid_from}),
        "coming": sorted({day for town in towns for day in town.coming}),
    }
    return Piece(about, as_json(data))


class _Tables:
    def __init__(self) -> None:
        self.values, self.readings, self.sources, self.editions, self.changes = (Numbered() for _ in range(5))

    def area(self, town: Town, warnings: list[str]) -> dict[str, Any]:
        criteria = [town.criteria.get(warning) for warning in warnings]
        return {
            "id": id_of(town.area),
            "name": town.area.name,
            "prefecture": town.prefecture,
            "about": town.about,
            "scheme": town.scheme,
            "notices": [self.values[text] for text in town.notices],
            "notes": [self.values[text] for text in town.notes],
            "readings": [self.readings[own.reading] if own else _NONE for own in criteria],
            "sources": [self.sources[own.source] if own else _NONE for own in criteria],
            "files": [self.values[own.path] if own else _NONE for own in criteria],
            "history": [self.editions[edition] for edition in town.history],
        }

    def as_data(self) -> dict[str, Any]:
        editions = [
            edition._replace(changes=tuple(self.changes[c] for c in edition.changes)) for edition in self.editions
        ]
        return {
            "readings": self._table(Reading._fields, self.readings),
            "sources": self._table(Source._fields, self.sources),
            "editions": self._table(Edition._fields, editions),
            "changes": self._table(Change._fields, self.changes),
            "values": list(self.values),
        }

    def _table(self, fields: tuple[str, ...], rows: Iterable[tuple[Any, ...]]) -> dict[str, Any]:
        """Its cells are numbers of values. A flag equals 0 or 1 as a key, so it is written as that."""
        cells = [[self.values[int(value) if isinstance(value, bool) else value] for value in row] for row in rows]
        return {"fields": fields, "rows": cells}
