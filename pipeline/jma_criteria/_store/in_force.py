"""What an output folder holds to be in force in each area, read back through the Parquet contract."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from jma_criteria._model.areas import KnownArea
from jma_criteria._model.terms import Term

from .parquet import open_table
from .selection import Selection

_AREA = ("area_code", "area_name", "area_level", "prefecture")
_EDITION = ("scheme", "edition", "provisional", "sheet_id", "inherited_from")
_TERM = tuple(name for name in Term._fields if name not in ("notes", "except_zones"))


class Entry(NamedTuple):
    """One warning in one area."""

    terms: tuple[Term, ...]
    """Equal tuples are one object."""
    uncertain: tuple[bool, ...]
    first_row: int
    scheme: str
    edition: date | None
    provisional: bool
    sheet_id: str
    inherited_from: str | None


@dataclass
class InForce:
    table: pa.Table
    """The rows that `Entry.first_row` counts in."""
    areas: dict[KnownArea, dict[str, Entry]] = field(default_factory=dict)
    set_aside: dict[KnownArea, dict[str, Entry]] = field(default_factory=dict)
    """Provisional criteria that stand beside normal ones."""


def load_in_force(selection: Selection) -> InForce:
    """Each area's newest scheme, and in it each warning's newest edition."""
    table = _rows(selection)
    in_force = InForce(table)
    if not table.num_rows:
        return in_force
    area_ids, areas = _distinct(table, _AREA)
    edition_ids, editions = _distinct(table, _EDITION)
    warning_ids, warnings = _distinct(table, ("warning",))
    groups = np.column_stack([area_ids, edition_ids, warning_ids])
    starts = np.flatnonzero(np.concatenate([[True], (groups[1:] != groups[:-1]).any(axis=1)])).tolist()
    term_ids, distinct_terms = _distinct(table, _TERM)
    terms = [Term(**dict(zip(_TERM, row, strict=True))) for row in distinct_terms]
    ids, doubts = term_ids.tolist(), pc.equal(table["placement"], "uncertain").to_numpy().tolist()
    admitted = [selection.admits(scheme, edition) for scheme, edition, *_ in editions]
    interned: dict[tuple[int, ...], tuple[Term, ...]] = {}
    found: defaultdict[int, list[tuple[str, Entry]]] = defaultdict(list)
    for start, end, (area, edition, warning) in zip(
        starts, [*starts[1:], len(ids)], groups[starts].tolist(), strict=True
    ):
        if admitted[edition]:
            if (key := tuple(ids[start:end])) not in interned:
                interned[key] = tuple(terms[index] for index in key)
            found[area].append(
                (warnings[warning][0], Entry(interned[key], tuple(doubts[start:end]), start, *editions[edition]))
            )
    merged: dict[object, tuple[KnownArea, list[tuple[str, Entry]]]] = {}
    for index, entries in sorted(found.items(), key=lambda item: _age(item[1][-1][1])):
        code, name, level, prefecture = areas[index]
        known = KnownArea(code, name, level, None, None, prefecture)
        merged[known.key] = known, merged.get(known.key, (known, []))[1] + entries
    for known, entries in sorted(merged.values(), key=lambda pair: pair[0].key):
        normal, provisional = (
            _newest([pair for pair in entries if pair[1].provisional == flag]) for flag in (False, True)
        )
        in_force.areas[known] = normal or provisional
        if normal and provisional:
            in_force.set_aside[known] = provisional
    return in_force


def _rows(selection: Selection) -> pa.Table:
    """The municipalities' rows, and then the regions' own."""
    municipalities = open_table(selection.folder, "by_municipality")
    criteria = open_table(selection.folder, "criteria")
    regions = criteria.filter(pc.equal(criteria["area_level"], "region"))
    regions = regions.append_column("inherited_from", pa.nulls(regions.num_rows, pa.string()))
    regions = regions.append_column("edition", regions["as_of"])
    return pa.concat_tables([municipalities, regions.select(municipalities.column_names)]).combine_chunks()


def _distinct(table: pa.Table, names: tuple[str, ...]) -> tuple[NDArray[Any], list[tuple[Any, ...]]]:
    """Each row's index among the distinct rows of these columns, and those rows. Only they become Python objects."""
    ids, size = np.zeros(table.num_rows, np.int64), 1
    for name in names:
        encoded = table[name].chunk(0).dictionary_encode(null_encoding="encode")
        if size * len(encoded.dictionary) >= 1 << 62:
            _, ids = np.unique(ids, return_inverse=True)
            size = int(ids.max()) + 1
        ids, size = ids * len(encoded.dictionary) + encoded.indices.to_numpy(), size * len(encoded.dictionary)
    _, first_rows, ids = np.unique(ids, return_index=True, return_inverse=True)
    return ids, list(zip(*(table[name].take(first_rows).to_pylist() for name in names), strict=True))


def _age(entry: Entry) -> tuple[str, date]:
    return entry.scheme, entry.edition or date.min


def _newest(entries: list[tuple[str, Entry]]) -> dict[str, Entry]:
    scheme = max((entry.scheme for _, entry in entries), default=None)
    newest: dict[str, Entry] = {}
    for warning, entry in entries:
        if entry.scheme == scheme:
            rival = newest.get(warning)
            if rival is None or _age(rival) < _age(entry):
                newest[warning] = entry
            elif _age(rival) == _age(entry) and rival.terms != entry.terms:  # two sheets claim one region and date
                newest[warning] = rival._replace(uncertain=(True,) * len(rival.terms))
    return newest
