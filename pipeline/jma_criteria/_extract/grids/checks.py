"""What must hold in a grid file, and between the old 別添 and its 別表."""

import re
from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from jma_criteria._model.areas import KnownArea
from jma_criteria._model.catalogue import METRICS
from jma_criteria._model.describe import metric_name
from jma_criteria._model.findings import Finding
from jma_criteria._model.messages import Phrase, phrase
from jma_criteria._model.rows import SheetRows
from jma_criteria._model.text import fold, listing

from .layouts import KEY_HEADINGS, Layout
from .reader import MISSING, GridRows

_IMPLAUSIBLE_FACTOR = 2
"""A cell's value may well exceed the range of the sheets, which give a municipality's lowest."""
_CODES = {"area_code": re.compile("[0-9]{7}"), "river_number": re.compile("[0-9]+")}


def check_file(rows: GridRows, layout: Layout, lat: pa.Array) -> Iterator[Finding]:
    meshes = rows.keys["mesh_code"]
    if lat.null_count:
        strays = listing(dict.fromkeys(map(str, meshes.filter(lat.is_null()).to_pylist())))
        yield Finding("warning", "bad_code", phrase("grid_bad_mesh", codes=strays))
    for key, form in _CODES.items():
        codes = rows.keys[key].dictionary.to_pylist() if key in rows.keys else []
        if damaged := [code for code in codes if not form.fullmatch(code)]:
            yield Finding(
                "warning", "bad_code", phrase("grid_bad_code", column=KEY_HEADINGS[key], codes=listing(damaged))
            )
    if layout.provisional:
        yield Finding("info", "provisional_sheet", phrase("provisional_sheet"))
    if layout.as_of is None:
        yield Finding("warning", "no_date", phrase("grid_no_date"))
    if unused := layout.unused:
        holds_criteria = any("基準" in heading or "指数" in heading for heading in unused)
        yield Finding(
            "warning" if holds_criteria else "info",
            "unknown_column",
            phrase("grid_unknown_columns", names=listing(unused)),
        )
    for term, values in zip(layout.terms, rows.values.T, strict=False):
        highest = (METRICS[term.metric].plausible or (0, np.inf))[1]
        if len(odd := np.flatnonzero(values > _IMPLAUSIBLE_FACTOR * highest)):
            examples = listing(f"{values[line]:g} ({meshes[int(line)].as_py()})" for line in odd[:3])
            message = phrase(
                "grid_implausible", warning=term.warning, metric=_metric(term.metric), values=examples, count=len(odd)
            )
            yield Finding("warning", "implausible_value", message)


def _metric(name: str) -> Phrase:
    return Phrase(name, metric_name(name, "ja"))


def check_soil_tables(
    rows: GridRows, layout: Layout, areas: list[KnownArea], area_of: pa.Array, sheets: list[SheetRows]
) -> Iterator[Finding]:
    """A 別表's soil index is the lowest among its municipality's cells."""
    lowest = np.full((len(areas), len(layout.terms)), np.inf)
    np.minimum.at(lowest, area_of.to_numpy(), np.where(rows.values == MISSING, np.inf, rows.values))
    positions = {key: index for index, area in enumerate(areas) for key in _keys(area)}
    columns = {term.warning: index for index, term in enumerate(layout.terms)}
    for sheet in (sheet for sheet in sheets if sheet.provisional == layout.provisional):
        differences = []
        for criterion in sheet.criteria:
            if criterion.as_of != layout.as_of or criterion.warning not in columns or criterion.doubtful:
                continue
            area = sheet.areas[criterion.area]
            position = next((positions[key] for key in _keys(area) if key in positions), None)
            for term in criterion.terms:
                if position is not None and term.metric == "soil_water_index" and not term.appendix:
                    in_grid = float(lowest[position, columns[criterion.warning]])
                    if in_grid != (np.inf if term.value is None else term.value):
                        differences.append(
                            f"{area.name} {criterion.warning} ({_figure(in_grid)} ≠ {_figure(term.value)})"
                        )
        if differences:
            message = phrase("grid_disagrees", path=sheet.path, cases=listing(differences))
            yield Finding("warning", "grid_disagrees", message)


def _figure(value: float | None) -> str:
    return "－" if value in (None, np.inf) else f"{value:g}"


def _keys(area: KnownArea) -> list[object]:
    by_name = area.level, fold(area.name), fold(area.region or "")
    return [area.code, by_name] if area.code else [by_name]
