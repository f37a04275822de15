"""JMA's warning criteria as data. `load`, `locate`, `extract`, `diff` and `evaluate` are the whole public API."""

from __future__ import annotations

from collections.abc import Iterable
from os import PathLike, fspath
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from datetime import date, timedelta

    import pandas as pd

__all__ = ["diff", "evaluate", "extract", "load", "locate"]


def load(table: str = "criteria", folder: str | PathLike[str] = "normalized") -> pd.DataFrame:
    """One table of an output folder, with nullable types. Raises ValueError if it is not there.

    `folder@R8` or `folder@DATE` gives only the rows then in force; `thresholds` is for today unless given a date.
    """
    from ._store.tables import data_frame

    return data_frame(Path(folder), table)


def locate(sites: pd.DataFrame | str | PathLike[str], folder: str | PathLike[str] = "normalized") -> pd.DataFrame:
    """The sites in their order, with `area_code`, `area_name`, `mesh_code`, `matched_by` and `problem` added.

    `sites` is a DataFrame, CSV file or workbook that has `address`, or `lat` and `lon`, or a code.
    A site that may be in several areas gets none, and its `problem` lists them.
    """
    from ._query.locate import located_frame
    from ._store.selection import parse_selection

    return located_frame(sites, parse_selection(fspath(folder)).or_today())


def extract(
    paths: str | PathLike[str] | Iterable[str | PathLike[str]] = (),
    out: str | PathLike[str] = "normalized",
    *,
    jobs: int | None = 1,
    cache: bool = True,
    engine: str = "pdfium",
    verify: bool = False,
) -> dict[str, Any]:
    """Read sheets and grid files into `out`, as the command does, and return the summary.

    Files that could not be read are listed under "failures". If none could, it raises ValueError and changes nothing.
    `jobs=None` uses all cores; a script must then call this under `if __name__ == "__main__":`.
    """
    from dataclasses import asdict

    from ._extract.run import run_extract
    from ._extract.run.options import Options

    roots = [Path(paths)] if isinstance(paths, str | PathLike) else [Path(path) for path in paths]
    return asdict(run_extract(roots, Path(out), Options(jobs=jobs, cache=cache, engine=engine, verify=verify)))


def diff(
    old: str | PathLike[str] = "normalized@R5",
    new: str | PathLike[str] = "normalized@R8",
    out: str | PathLike[str] | None = None,
    *,
    lang: str = "en",
    area: str | None = None,
) -> dict[str, Any]:
    """Compare two output folders and return the content of diff.json. With `out`, write the three reports there.

    With `area`, a name or code, only that area is compared.
    """
    from ._diff import compare
    from ._diff.report import render, write_reports
    from ._diff.report.records import as_dict
    from ._model.choices import LANGUAGES
    from ._query.lookup import find_areas
    from ._store.selection import parse_selection

    if lang not in LANGUAGES:
        raise ValueError(f"lang must be one of {', '.join(LANGUAGES)}")
    finder = None if area is None else lambda selection: find_areas(str(area), selection).areas
    changes = compare(parse_selection(fspath(old)), parse_selection(fspath(new)), finder)
    if out is not None:
        write_reports(render(changes, lang), Path(out))
    return as_dict(changes)


def evaluate(
    area: str,
    observations: str | PathLike[str] | Iterable[str | PathLike[str]] | pd.DataFrame,
    folder: str | PathLike[str] = "normalized",
    *,
    as_of: str | date | None = None,
    zone: str | None = None,
    station: str | None = None,
    at: tuple[float, float] | None = None,
    step: str | timedelta | None = None,
) -> pd.DataFrame:
    """Whether observations met an area's criteria: `time`, `warning`, `zone`, `met` and `reason`.

    `observations` are JMA's downloads, tidy CSV files, or a DataFrame with `time` and columns named after metrics.
    `met` is null unless they prove it true or false. JMA warns from forecasts, so this is no record of warnings.
    `at=(lat, lon)` picks the 1 km cell whose landslide curves are tested. `step` ("1h", "6h", "day") says how long a
    row is, where its times leave that open. The criteria are today's, unless `as_of` gives a date.
    `.attrs["notices"]` holds what the command prints above its table, such as that a later edition is coming.
    """
    from ._query import evaluate as evaluating
    from ._query.evaluate.table import as_frame
    from ._store.selection import parse_selection

    selection = parse_selection(fspath(folder)).as_of(as_of)
    evaluation = evaluating.evaluate(
        str(area), observations, selection, zone=zone, station=station, at=at, step=step, language="en"
    )
    return as_frame(evaluation)
