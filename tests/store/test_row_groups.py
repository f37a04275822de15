from datetime import date
from functools import partial

from builders.pages import as_text
from builders.sheets import municipal

from jma_criteria._store.in_force import load_in_force
from jma_criteria._store.row_groups import read_groups
from jma_criteria._store.selection import Selection

TOWNS = [
    f"{name}市"
    for name in ("青葉", "赤坂", "白浜", "黒川", "緑野", "紫原", "金山", "銀沢", "桃園", "茶屋", "藍住", "朱里")
]
"""Enough for an edition to fill a row group."""


def test_a_question_reads_only_its_prefecture_and_edition(extracted):
    files = {
        f"{name}{year}{town}": as_text(municipal(town, prefecture=name, date=f"令和{year}年6月1日"))
        for name, years in (("若葉県", (8, 9, 10)), ("紅葉県", (9,)))
        for year in years
        for town in TOWNS
    }
    selection = Selection(extracted(files).folder, until=date(2027, 12, 31))
    area = next(area for area in load_in_force(selection).areas if area.prefecture == "若葉県")
    read, editions = partial(read_groups, selection.folder), set()

    def watched(name, is_wanted):
        table = read(name, is_wanted)
        if name == "by_municipality":
            editions.update(zip(table["prefecture"].to_pylist(), table["edition"].to_pylist(), strict=True))
        return table

    assert list(load_in_force(selection, [area], read=watched).areas) == [area]
    assert editions == {("若葉県", date(2027, 6, 1))}
    editions.clear()
    assert len(load_in_force(Selection(selection.folder).on(date(2026, 7, 1)), read=watched).areas) == 2 * len(TOWNS)
    assert editions == {("若葉県", date(2026, 6, 1)), ("紅葉県", date(2027, 6, 1))}
