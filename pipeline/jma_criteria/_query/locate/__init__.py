"""`locate`: from a table of sites, by address, coordinates or code, to their areas."""

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from jma_criteria._model.errors import CriteriaError
from jma_criteria._model.messages import phrase
from jma_criteria._store.selection import Selection

from .placing import place_sites
from .report import ADDED, added_values, free_names
from .sites import clues_of, read_sites

if TYPE_CHECKING:
    import pandas as pd


def located_frame(sites: "pd.DataFrame | str | PathLike[str]", selection: Selection) -> "pd.DataFrame":
    import pandas as pd

    if isinstance(sites, str | PathLike):
        table = read_sites(Path(sites))
        sites = pd.DataFrame(table.rows, columns=table.headings)
    if not isinstance(sites, pd.DataFrame):
        raise CriteriaError(phrase("locate_not_a_table", kind=type(sites).__name__))
    headings = list(sites.columns)
    columns = [column.astype(object).where(column.notna(), None).tolist() for _, column in sites.items()]
    placed = place_sites(clues_of(headings, columns, "sites"), selection)
    rows = [added_values(site, "en") for site in placed]
    located = sites.set_axis(free_names(headings, ADDED), axis="columns").copy()
    for position, name in enumerate(ADDED):
        located[name] = pd.array([row[position] for row in rows], dtype="string")
    return located
