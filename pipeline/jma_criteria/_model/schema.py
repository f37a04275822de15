"""The tables, of the columns in data/columns.toml. The Parquet files, data package and dictionary follow it."""

from typing import NamedTuple

from .data import toml

FORMAT_VERSION = 3
CREDIT = "気象庁『警報・注意報発表基準一覧表』を加工して作成"
CREDIT_IN_ENGLISH = (
    "Made by processing the Japan Meteorological Agency's warning criteria. Not JMA's own, and not a warning."
)
SOURCE_URL = "https://www.jma.go.jp/jma/kishou/know/kijun/index.html"
CURVE_POINTS = 151
GRID_TABLES = ("grid_criteria", "grid_curves")


class Column(NamedTuple):
    name: str
    type: str
    description: str
    description_ja: str


class Table(NamedTuple):
    row: str
    """What one row is."""
    columns: tuple[Column, ...]


# Later columns go last, so that a program which counts columns keeps working.
_CRITERIA = (
    "sheet_id scheme as_of prefecture area_level area_code area_name warning warning_code tier phenomenon level status "
    "zone season clause metric river station op value value_to unit window_hours duration_hours appendix "
    "appendix_level notes placement text raw_text source_table page row column provisional"
)
_CELL = "sheet_id scheme as_of area_code area_name mesh_code lat lon warning"
_DECLARED = {
    "criteria": ("one term: one comparison of one quantity", f"{_CRITERIA} except_zones read_by local_gov_code doubt"),
    "by_municipality": (
        "one term in force in a municipality: from its own sheet, else its 別表 row, else its region",
        f"{_CRITERIA} inherited_from edition except_zones read_by local_gov_code superseded_on doubt",
    ),
    "sheets": (
        "one sheet or grid file that was read",
        "sheet_id path sha256 kind layout scheme as_of office prefecture provisional replaced_by "
        "edition tables rivals followed_by",
    ),
    "areas": (
        "one area",
        "area_code area_name area_level region subdivision prefecture municipalities_known local_gov_code",
    ),
    "notes": (
        "one footnote, or one station value in a footnote",
        "sheet_id source_table mark text station wind_direction value unit",
    ),
    "repairs": ("one change made to the source", "sheet_id place rule before after reason"),
    "findings": (
        "one thing that a person should look at",
        "sheet_id path place severity rule message message_ja cells sha256",
    ),
    "grid_criteria": (
        "one term in one 1 km cell",
        f"{_CELL} metric river_number river clause value in_force provisional",
    ),
    "grid_curves": ("one landslide level in one 1 km cell", f"{_CELL} soil_water_index provisional"),
    "thresholds": (
        "one warning in one municipality: the criterion in force on the day of the run, else the last known",
        "pref_code pref_name area_code local_gov_code area_name warning tier status doubt inherited_from "
        "valid_from superseded_on summary_ja summary_en metric op value unit window_hours zone has_more "
        "in_force scheme provisional has_provisional prefecture sheet_id",
    ),
}


def _column(table: str, name: str) -> Column:
    entry = toml("columns")["columns"][name] | toml("columns")["own"].get(table, {}).get(name, {})
    return Column(name, entry["type"], entry["en"], entry["ja"])


TABLES = {
    table: Table(row, tuple(_column(table, name) for name in names.split()))
    for table, (row, names) in _DECLARED.items()
}
