"""criteria and by_municipality. Most rows repeat their sheet, area, warning and words, so each is converted once."""

from collections.abc import Sequence
from datetime import date
from typing import Any, TypeVar

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from jma_criteria._model.areas import KnownArea, local_gov_code
from jma_criteria._model.catalogue import warning_kind, warning_order
from jma_criteria._model.doubt import rules_of
from jma_criteria._model.rows import SheetRows, Source
from jma_criteria._model.terms import Term
from jma_criteria._store.claims import REGION, Municipality
from jma_criteria._store.parquet import arrow_schema
from jma_criteria._store.rivals import DISPUTE_RULES, is_contested

T = TypeVar("T")
Columns = dict[str, pa.Array]
_AREA_FIELDS = ("area_code", "area_name", "area_level", "local_gov_code")
_SOURCE_FIELDS = ("raw_text", "page", "row", "column", "read_by", "placement", "doubt")
_WARNING_FIELDS = ("warning", "warning_code", "tier", "phenomenon", "level")


def criteria_tables(sheets: list[SheetRows], municipalities: list[Municipality]) -> tuple[pa.Table, pa.Table]:
    """The second still lacks `superseded_on`."""
    criteria = [criterion for sheet in sheets for criterion in sheet.criteria]
    lengths = np.array([len(criterion.terms) for criterion in criteria], np.int64)
    owners = np.repeat(np.arange(len(criteria)), lengths)
    sheet_of = np.repeat(np.arange(len(sheets)), [len(sheet.criteria) for sheet in sheets])
    first_areas = np.cumsum([0, *(len(sheet.areas) for sheet in sheets)])
    area_of = first_areas[sheet_of] + np.array([criterion.area for criterion in criteria], np.int64)
    warnings: dict[str, int] = {}
    warning_of = np.array([warnings.setdefault(c.warning, len(warnings)) for c in criteria], np.int64)
    starts = np.cumsum(lengths) - lengths
    within = np.arange(len(owners)) - starts[owners]
    terms, first_terms = _shared([criterion.terms for criterion in criteria])
    sources, first_sources = _shared([criterion.sources for criterion in criteria])
    headings = [(sheet.sheet_id, sheet.scheme, sheet.prefecture, sheet.provisional) for sheet in sheets]
    columns = {
        **_columns(("sheet_id", "scheme", "prefecture", "provisional"), headings, sheet_of[owners]),
        **_columns(_AREA_FIELDS, [_area_row(area) for sheet in sheets for area in sheet.areas], area_of[owners]),
        **_columns(_WARNING_FIELDS, [_warning_row(name) for name in warnings], warning_of[owners]),
        **_columns(("source_table", "as_of"), [(c.source_table, c.as_of) for c in criteria], owners),
        **_columns(Term._fields, terms, first_terms[owners] + within),
        **_columns(_SOURCE_FIELDS, list(map(_source_row, sources)), first_sources[owners] + within),
    }
    first_rows = dict(zip(map(id, criteria), starts.tolist(), strict=True))
    in_force = _by_municipality(columns, first_rows, municipalities)
    return pa.Table.from_pydict(columns, arrow_schema("criteria")), pa.table(in_force)


def _shared(groups: Sequence[tuple[T, ...]]) -> tuple[list[T], NDArray[np.int64]]:
    """The items of each tuple once, since equal criteria share theirs; and where each group's begin among them."""
    items: list[T] = []
    firsts = {}
    for key, own in {id(group): group for group in groups}.items():
        firsts[key] = len(items)
        items += own
    return items, np.array([firsts[id(group)] for group in groups], np.int64)


def _source_row(source: Source) -> tuple[object, ...]:
    doubt = rules_of(source.doubts) if source.doubts else ()
    return source.raw_text, source.page, source.row, source.column, source.read_by, source.placement, doubt


def _area_row(area: KnownArea) -> tuple[object, ...]:
    return area.code, area.name, area.level, local_gov_code(area.code)


def _warning_row(name: str) -> tuple[object, ...]:
    kind = warning_kind(name)
    return name, kind.code, kind.tier, kind.phenomenon and kind.phenomenon.id, kind.level


def _columns(fields: tuple[str, ...], rows: Sequence[tuple[Any, ...]], repeat: Any = None) -> Columns:
    """`repeat` gives, for each row of the table, its position in `rows`."""
    schema = arrow_schema("by_municipality")
    arrays = {name: pa.array([row[i] for row in rows], schema.field(name).type) for i, name in enumerate(fields)}
    return arrays if repeat is None else {name: array.take(repeat) for name, array in arrays.items()}


def _by_municipality(criteria: Columns, first_rows: dict[int, int], municipalities: list[Municipality]) -> Columns:
    municipalities = sorted(
        municipalities, key=lambda m: (m.edition.scheme, m.edition.as_of or date.min, m.edition.provisional, m.area.key)
    )
    rows: list[int] = []
    owners: list[int] = []
    regions: list[str | None] = []
    contested: list[bool] = []
    for position, municipality in enumerate(municipalities):
        for warning in sorted(municipality.claims, key=warning_order):
            best = municipality.claims[warning][0]
            start, length = first_rows[id(best.criterion)], len(best.criterion.terms)
            rows += range(start, start + length)
            owners += [position] * length
            regions += [best.sheet.areas[best.criterion.area].name if best.rank == REGION else None] * length
            contested += [is_contested(municipality.claims[warning])] * length
    taken = pa.array(rows, pa.int64())
    areas = [_area_row(municipality.area) for municipality in municipalities]
    columns = {name: array.take(taken) for name, array in criteria.items()}
    return {
        **columns,
        **_columns(_AREA_FIELDS, areas, pa.array(owners, pa.int64())),
        **_columns(("edition",), [(m.edition.as_of,) for m in municipalities], pa.array(owners, pa.int64())),
        "inherited_from": pa.array(regions, pa.string()),
        "placement": pc.if_else(pa.array(contested, pa.bool_()), "uncertain", columns["placement"]),
        "doubt": _with_rule(columns["doubt"], contested, DISPUTE_RULES["conflicting"]),
    }


def _with_rule(doubts: pa.Array, where: list[bool], rule: str) -> pa.Array:
    if not any(where):
        return doubts
    pairs = zip(doubts.to_pylist(), where, strict=True)
    return pa.array([sorted({*rules, rule}) if is_added else rules for rules, is_added in pairs], doubts.type)
