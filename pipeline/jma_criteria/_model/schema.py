"""Every table and column, declared once. The Parquet files, the data package and the data dictionary come from here."""

from typing import NamedTuple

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
    japanese: str = ""


class Table(NamedTuple):
    row: str
    """What one row is."""
    columns: tuple[Column, ...]


_DECLARED = (
    Column("sheet_id", "string", "Key into sheets. Made from the sheet's scheme, date and area, not from its file."),
    Column("scheme", "string", "`R5`: the system before the reform of 2026-05-28. `R8`: after it. Told by content."),
    Column("as_of", "date", "The date of the table that the row came from. 別表5 has its own.", "現在"),
    Column("prefecture", "string", "The forecast area of one office.", "府県予報区"),
    Column("area_level", "string", "`region` or `municipality`.", "市町村等をまとめた地域 / 市町村等"),
    Column("area_code", "string", "JMA's code, with leading zeros. Null if unknown.", "区域コード"),
    Column("area_name", "string", "The area's name on the sheet, repaired."),
    Column("warning", "string", "The full name, with half-width digits: 暴風警報, レベル3大雨警報.", "警報・注意報"),
    Column("warning_code", "string", "JMA's XML code. Six changed meaning in 2026: never join schemes on it."),
    Column(
        "tier",
        "string",
        "`advisory`, `warning`, `urgent_warning`, `emergency_warning` or `information`.",
        "注意報 / 警報 / 危険警報 / 特別警報 / 情報",
    ),
    Column("phenomenon", "string", "An English id that a warning shares with its advisory: `wind` for 強風 and 暴風."),
    Column("level", "int8", "2 to 5, where the name has a level.", "警戒レベル"),
    Column(
        "status",
        "string",
        "`defined`; `none` (blank or a dash); `missing` (the source lost the cell); `unparsed` (words not understood).",
    ),
    Column(
        "zone",
        "string",
        "The part of the area, as printed: 陸上, 山沿い. Null holds everywhere but in `except_zones`.",
    ),
    Column("season", "string", "As printed: 夏期, 5月~10月."),
    Column(
        "clause", "int16", "Rows of one sheet, area and warning that share it must all hold. Any one clause is enough."
    ),
    Column("metric", "string", "The quantity compared. See the list of metrics."),
    Column("river", "string", "Without 流域.", "河川名"),
    Column("station", "string", "The gauge, weather station or port that the value is for.", "基準観測所"),
    Column("op", "string", "`>=`, `<=`, `>`, `<`, `between`, or `~` for くらい and 付近."),
    Column("value", "float64", "The threshold.", "基準値"),
    Column("value_to", "float64", "The second number of a printed range. It can be below `value`."),
    Column("unit", "string", "One unit for each metric. Null for an index."),
    Column("window_hours", "float64", "The hours over which the quantity is summed."),
    Column("duration_hours", "float64", "The hours for which the comparison must hold."),
    Column("appendix", "string", "Where the value is kept when it is not in this row: 別紙1-1, 別表2.", "別紙 / 別表"),
    Column("appendix_level", "int8", "Which level's value applies there."),
    Column("notes", "strings", "Footnote marks: keys into notes, with sheet_id and source_table."),
    Column(
        "placement",
        "string",
        "That the cell is this area's is `exact`, `inferred` (spans rebuilt from text) or `uncertain` (see findings).",
    ),
    Column("text", "string", "The term's words after repair."),
    Column("raw_text", "string", "The whole cell as read."),
    Column("source_table", "string", "`main`, or 別表1 to 別表5."),
    Column("page", "int32", "The cell's page or worksheet, from 1."),
    Column("row", "int32", "The cell's row on that page, from 1. In a text file, its line."),
    Column("column", "int32", "The cell's column, from 1."),
    Column("provisional", "bool", "The sheet is a provisional one, which stands beside the normal sheet.", "暫定基準"),
    Column(
        "inherited_from",
        "string",
        "The region whose criterion this is. Null if the municipality's own sheet or 別表 row gives it.",
    ),
    Column("edition", "date", "The date of the sheet. A municipality has one source for each warning and edition."),
    Column(
        "except_zones",
        "strings",
        "Where a clause with a null `zone` does not hold, since these zones have values of their own. "
        "Null if a file of format version 1 did not record them.",
    ),
    Column("read_by", "string", "`text`, or `ocr` for a page that was read from its picture."),
    Column(
        "local_gov_code",
        "string",
        "The six-digit code of the municipality, which the parts of a split city share. Null for a region.",
        "全国地方公共団体コード",
    ),
    Column(
        "superseded_on",
        "date",
        "When a later edition or the reform took this row's place. Only rows where it is null are current.",
    ),
    Column(
        "replaced_by",
        "string",
        "The sheet of the same date that `fetch` later found at the same address, and that is in force instead.",
    ),
    Column(
        "doubt",
        "strings",
        "The rules of the findings that put this row in doubt. Empty if it is in none.",
        "要確認の理由",
    ),
    Column("cells", "strings", "The places of the cells whose rows this finding puts in doubt.", "対象のセル"),
    Column("tables", "strings", "The tables that it holds: `main`, 別表1, 別紙2-2."),
    Column(
        "rivals",
        "strings",
        "The sheets that give one of its tables for one of its areas, in the same edition or without a date. "
        "Where they differ, neither is in force alone.",
    ),
    Column(
        "followed_by", "strings", "The sheets of the next edition that give one of its tables for one of its areas."
    ),
    Column("pref_code", "string", "The two-digit code of the prefecture."),
    Column("pref_name", "string", "One of the 47 prefectures: 北海道."),
    Column("valid_from", "date", "The date of its edition. Null if the sheet has none."),
    Column("summary_ja", "string", "The whole criterion in words."),
    Column("summary_en", "string", "The same in English. Names, and conditions without a number, stay in Japanese."),
    Column(
        "has_more", "bool", "The criterion has zones, seasons, clauses or terms that the headline figure leaves out."
    ),
    Column(
        "has_provisional", "bool", "A provisional sheet beside this one gives another criterion: see by_municipality."
    ),
    Column("message_ja", "string", "The same in Japanese."),
    Column("path", "string", "The input file, as it was given."),
    Column("sha256", "string", "The hash of that file."),
    Column("kind", "string", "The file's form: `text`, `markdown`, `csv`, `xlsx`, `html`, `docx`, `pdf` or `image`."),
    Column(
        "layout",
        "string",
        "`municipal`, `regional`, `appendix` (a 別表 alone), or the name of a grid file: 別紙1-1, 別添.",
    ),
    Column("office", "string", "The issuing office.", "発表官署"),
    Column(
        "region", "string", "The region that the municipality is in; a region's own name.", "市町村等をまとめた地域"
    ),
    Column("subdivision", "string", "The subdivision that the region is in.", "一次細分区域"),
    Column("municipalities_known", "bool", "For a region: a 別表 or the area list names all its municipalities."),
    Column("mark", "string", "The footnote's mark: *1. Null for a loose line without one."),
    Column("wind_direction", "string", "The wind for which a station's value holds: 西南西~西.", "風向"),
    Column("place", "string", "The page, row and column in the source."),
    Column("rule", "string", "The id of the rule that applied."),
    Column("before", "string", "The text as it was."),
    Column("after", "string", "The text as repaired."),
    Column("reason", "string", "Why."),
    Column("severity", "string", "`info`, `warning` or `error`."),
    Column("message", "string", "What was found."),
    Column("mesh_code", "string", "The 1 km cell's code (JIS X 0410, third mesh).", "格子番号"),
    Column("lat", "float64", "The latitude of the cell's centre."),
    Column("lon", "float64", "The longitude of the cell's centre."),
    Column("river_number", "string", "JMA's number for the river.", "河川番号"),
    Column("in_force", "bool", "False for a level 4 value outside 別紙1-3 and 1-4; null if that list was not given."),
    Column(
        "soil_water_index",
        "integers",
        "151 thresholds, for 0 to 150 mm of rain in 60 minutes. Null where there is none.",
        "土壌雨量指数",
    ),
)
_COLUMNS = {column.name: column for column in _DECLARED}


def _table(row: str, names: str, **descriptions: str) -> Table:
    columns = (_COLUMNS[name] for name in names.split())
    return Table(row, tuple(c._replace(description=descriptions.get(c.name, c.description)) for c in columns))


_CRITERIA = (
    "sheet_id scheme as_of prefecture area_level area_code area_name warning warning_code tier phenomenon level status "
    "zone season clause metric river station op value value_to unit window_hours duration_hours appendix "
    "appendix_level notes placement text raw_text source_table page row column provisional"
)
# Later columns go last, so that a program which counts columns keeps working.
_SINCE_VERSION_2 = " except_zones read_by local_gov_code"
TABLES = {
    "criteria": _table("one term: one comparison of one quantity", _CRITERIA + _SINCE_VERSION_2 + " doubt"),
    "by_municipality": _table(
        "one term in force in a municipality: from its own sheet, else its 別表 row, else its region",
        _CRITERIA + " inherited_from edition" + _SINCE_VERSION_2 + " superseded_on doubt",
    ),
    "sheets": _table(
        "one sheet or grid file that was read",
        "sheet_id path sha256 kind layout scheme as_of office prefecture provisional replaced_by "
        "edition tables rivals followed_by",
        as_of="The sheet's date.",
        edition="Its date; for a 別表 on its own, that of the next regional sheet of its prefecture.",
    ),
    "areas": _table(
        "one area", "area_code area_name area_level region subdivision prefecture municipalities_known local_gov_code"
    ),
    "notes": _table(
        "one footnote, or one station value in a footnote",
        "sheet_id source_table mark text station wind_direction value unit",
        text="The whole note after repair.",
        value="The value that stands in for the threshold at this station.",
        unit="As printed.",
    ),
    "repairs": _table("one change made to the source", "sheet_id place rule before after reason"),
    "findings": _table(
        "one thing that a person should look at",
        "sheet_id path place severity rule message message_ja cells sha256",
        sha256="For a file of an unknown layout, its hash.",
    ),
    "grid_criteria": _table(
        "one term in one 1 km cell",
        "sheet_id scheme as_of area_code area_name mesh_code lat lon "
        "warning metric river_number river clause value in_force provisional",
        as_of="The file's date.",
        clause="1: the surface or soil index. 2: the basin index. "
        "3: a composite (複合基準), whose two rows for one cell and river must both hold.",
        value="The index at or above which the warning is issued. Null where the file has none.",
    ),
    "grid_curves": _table(
        "one landslide level in one 1 km cell",
        "sheet_id scheme as_of area_code area_name mesh_code lat lon warning soil_water_index provisional",
        as_of="The file's date.",
    ),
    "thresholds": _table(
        "one warning in one municipality: the criterion in force on the day of the run, else the last known",
        "pref_code pref_name area_code local_gov_code area_name warning tier status doubt inherited_from "
        "valid_from superseded_on summary_ja summary_en metric op value unit window_hours zone has_more "
        "in_force scheme provisional has_provisional prefecture sheet_id",
        status="The first of `unparsed`, `missing`, `defined` and `none` that any of its terms has.",
        superseded_on="When a later edition or the reform takes its place, which may be still to come.",
        metric="The quantity of the headline figure. It is the same in all the rows of one warning.",
        op="`>=`, `<=`, `>` or `<`.",
        value="The headline figure: that for land, and for the lowland. "
        "Null where no one figure stands for the criterion.",
        window_hours="The hours over which it is summed. Compare only figures of one window.",
        zone="The zone that the figure is for. Null if the sheet names none.",
        in_force="False if it is superseded and the folder has nothing newer, or if it has not yet taken effect.",
    ),
}
