"""A table of sites: reading it from a file, and telling which columns say where each site is."""

import csv
import io
import math
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from jma_criteria._model.data import toml
from jma_criteria._model.encoding import decode
from jma_criteria._model.errors import CriteriaError, UnreadableError
from jma_criteria._model.limits import MAX_GRID_BYTES
from jma_criteria._model.messages import message_of, phrase
from jma_criteria._model.text import any_of, fold, listing
from jma_criteria._store.thresholds import PREFECTURES

_HEADINGS = toml("places")["headings"]
_ROLES = ("address", "prefecture", "town", "lat", "lon", "code", "bare_code")
_PREFECTURE = re.compile(rf"^[^一-鿿]*(?:{any_of(PREFECTURES.values())})")
_MOST_ROWS_ABOVE = 30
_ZIP, _OLD_WORKBOOK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


class Sites(NamedTuple):
    headings: list[str]
    rows: list[list[Any]]


class Clues(NamedTuple):
    """For each site, as text. Empty where it has none."""

    addresses: list[str]
    codes: list[str]
    lats: list[str]
    lons: list[str]


def read_sites(path: Path) -> Sites:
    """Of a workbook, the first visible worksheet that has sites. A title may stand above the headings."""
    try:
        data = path.read_bytes()
        if data.startswith(_OLD_WORKBOOK):
            raise UnreadableError(phrase("locate_old_workbook"))
        tables = list(_worksheets(data)) if data.startswith(_ZIP) else [_delimited(data)]
    except (OSError, UnreadableError, csv.Error) as error:
        cause = getattr(error, "strerror", None) or message_of(error)
        raise CriteriaError(phrase("locate_unreadable", name=str(path), cause=cause)) from None
    for rows in tables:
        for position, row in enumerate(rows[:_MOST_ROWS_ABOVE]):
            if _says_where(roles_of(row)) and not _is_title(row, rows[position + 1 :]):
                return _sites(row, rows[position + 1 :], path)
    first = next((row for rows in tables for row in rows), [])
    raise _no_columns(str(path), first)


def _is_title(row: list[Any], below: list[list[Any]]) -> bool:
    """Such as 店舗所在地, alone above the true headings."""
    return sum(map(bool, map(as_text, row))) == 1 and any(
        _says_where(roles_of(own)) for own in below[:3] if len(own) > 1
    )


def _sites(headings: list[Any], rows: list[list[Any]], path: Path) -> Sites:
    """A cell beyond the headings comes from a comma without quotes, which has moved the cells after it."""
    width = len(headings)
    for number, row in enumerate(rows, 1):
        if len(row) > width and any(map(as_text, row[width:])):
            raise CriteriaError(phrase("locate_ragged", name=str(path), number=number, cells=len(row), width=width))
    return Sites(list(map(as_text, headings)), [row[:width] + [None] * (width - len(row)) for row in rows])


def _delimited(data: bytes) -> list[list[Any]]:
    text = decode(data)
    lines = text[:8192].splitlines()[:_MOST_ROWS_ABOVE]
    delimiter = max(",\t;", key=lambda mark: sum(mark in line for line in lines))
    return [row for row in csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, strict=True) if row]


def _worksheets(data: bytes) -> Iterator[list[list[Any]]]:
    import openpyxl

    try:
        if sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).infolist()) > MAX_GRID_BYTES:
            raise UnreadableError(phrase("locate_large_workbook", megabytes=MAX_GRID_BYTES >> 20))
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            for sheet in (sheet for sheet in book.worksheets if sheet.sheet_state == "visible"):
                sheet.reset_dimensions()  # some writers state them wrongly
                rows = [list(row) for row in sheet.values if any(value is not None for value in row)]
                width = max(map(len, rows), default=0)
                yield [row + [None] * (width - len(row)) for row in rows]
    except UnreadableError:
        raise
    except Exception as error:  # openpyxl passes on whatever zipfile and the XML parser raise
        raise UnreadableError(phrase("locate_damaged_workbook", cause=str(error))) from None


def roles_of(headings: Sequence[object]) -> dict[str, int]:
    """The position of the first column of each kind."""
    keys = [re.sub(r"\(.*\)|\[.*\]|[_\-.]", "", fold(as_text(heading))).lower() for heading in headings]
    roles = {role: keys.index(name) for role in _ROLES for name in reversed(_HEADINGS[role]) if name in keys}
    longer = [
        position
        for position, key in enumerate(keys)
        if key.endswith(tuple(_HEADINGS["address_endings"]))
        if not key.removesuffix("address").endswith(tuple(_HEADINGS["not_addresses"]))
    ]
    if len(longer) == 1:  # such as 店舗住所. Of several, none is guessed
        roles.setdefault("address", longer[0])
    return roles


def _says_where(roles: dict[str, int]) -> bool:
    return not roles.keys().isdisjoint(("address", "town", "code", "bare_code")) or {"lat", "lon"} <= roles.keys()


def _no_columns(name: str, headings: Sequence[object]) -> CriteriaError:
    return CriteriaError(phrase("locate_no_columns", name=name, headings=listing(map(as_text, headings), 12)))


def clues_of(headings: Sequence[object], columns: Sequence[Sequence[Any]], name: str) -> Clues:
    roles = roles_of(headings)
    if not _says_where(roles):
        raise _no_columns(name, headings)
    blank = [""] * len(columns[0])
    text = {role: list(map(as_text, columns[roles[role]])) if role in roles else blank for role in _ROLES}
    addresses = list(map(_whole_address, text["prefecture"], text["town"], text["address"]))
    has_more = map(any, zip(addresses, text["lat"], text["lon"], strict=True))
    codes = [
        own or ("" if more else bare) for own, bare, more in zip(text["code"], text["bare_code"], has_more, strict=True)
    ]
    return Clues(addresses, codes, text["lat"], text["lon"])


def _whole_address(prefecture: str, town: str, address: str) -> str:
    """The address may or may not repeat what the other columns say."""
    if not (town or (prefecture and address)) or _PREFECTURE.search(address):
        return address
    return " ".join(filter(None, (prefecture, "" if fold(town) in fold(address) else town, address)))


def as_text(value: object) -> str:
    """A column of codes that has a gap has become floats."""
    if isinstance(value, float):
        return "" if math.isnan(value) else str(int(value)) if value.is_integer() else str(value)
    return "" if value is None else str(value).strip()
