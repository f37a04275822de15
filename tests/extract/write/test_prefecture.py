import pytest
from builders.pages import as_text
from builders.sheets import municipal, regional, three_regions

from jma_criteria._extract.resolve.identity import identify
from jma_criteria._extract.run.options import Options
from jma_criteria._extract.run.sheet_rows import extract_sheets
from jma_criteria._extract.sources.manifests import Downloads
from jma_criteria._extract.write import PrefectureTables, prefecture_tables
from jma_criteria._model.areas import packaged_areas
from jma_criteria._store.claims import municipalities
from jma_criteria._store.selection import TODAY_VARIABLE


@pytest.fixture
def tables():
    pages = regional(three_regions()), municipal(), municipal(date="令和9年5月27日")
    sheets = identify(
        [sheet for own in pages for sheet in extract_sheets(as_text(own).encode(), Options())], Downloads(()), []
    )
    return prefecture_tables(sheets, municipalities(sheets, packaged_areas()), packaged_areas())


def test_they_come_back_from_bytes_as_they_were(tables):
    data = tables.to_bytes()
    assert PrefectureTables.from_bytes(data) == tables
    assert all(len(tables.tables[name]) for name in ("criteria", "by_municipality", "thresholds", "areas", "notes"))
    for damaged in data[:5], data[: len(data) // 2], data[:-20]:
        with pytest.raises((ValueError, OSError)):
            PrefectureTables.from_bytes(damaged)


def test_they_hold_until_an_edition_takes_effect(tables, monkeypatch):
    for day, holds in ("2026-05-27", False), ("2026-05-28", True), ("2027-05-26", True), ("2027-05-27", False):
        monkeypatch.setenv(TODAY_VARIABLE, day)
        assert tables.is_current() == holds
