"""datapackage.json: the schema, the sources and the credit, for tools that read Frictionless data packages."""

import json
from functools import cache
from pathlib import Path

from jma_criteria._model.messages import say
from jma_criteria._model.schema import CREDIT, CREDIT_IN_ENGLISH, FORMAT_VERSION, SOURCE_URL, TABLES, Column

# Frictionless reads Parquet through pandas, which gives a list as an array of its own, and a null integer as nan.
_TYPES = {
    "string": "string",
    "date": "date",
    "bool": "boolean",
    "float64": "number",
    "strings": "any",
    "integers": "any",
}
_LISTS = {"strings": " A list of strings.", "integers": " A list of integers."}


def write_datapackage(folder: Path) -> None:
    (folder / "datapackage.json").write_bytes(_content())


@cache
def _content() -> bytes:
    package = {
        "name": "jma-criteria",
        "title": "JMA's warning criteria as tidy tables",
        "description": f"{CREDIT}. {CREDIT_IN_ENGLISH}",
        "format_version": FORMAT_VERSION,
        "sources": [{"title": "気象庁 警報・注意報発表基準一覧表", "path": SOURCE_URL}],
        "licenses": [
            {"title": "公共データ利用規約(第1.0版)", "path": "https://www.jma.go.jp/jma/kishou/info/coment.html"}
        ],
        "resources": [
            {
                "name": name,
                "path": f"{name}.parquet",
                "format": "parquet",
                "mediatype": "application/vnd.apache.parquet",
                "description": f"One row is {table.row}.",
                "schema": {"fields": [_field(column) for column in table.columns]},
            }
            for name, table in TABLES.items()
        ],
    }
    return (json.dumps(package, ensure_ascii=False, indent=2) + "\n").encode()


def _field(column: Column) -> dict[str, object]:
    field: dict[str, object] = {
        "name": column.name,
        "title": say("ja", f"column_{column.name}"),
        "type": _TYPES.get(column.type, "integer"),
        "description": column.description + _LISTS.get(column.type, ""),
    }
    if column.type not in _TYPES:
        field["missingValues"] = ["", "nan"]
    return field
