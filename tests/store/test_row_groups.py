from datetime import date

import pyarrow.parquet as pq
from builders.pages import as_text
from builders.sheets import municipal

from jma_criteria._store import row_groups
from jma_criteria._store.in_force import load_in_force
from jma_criteria._store.selection import Selection


def test_a_question_reads_only_its_prefecture_and_edition(extracted, monkeypatch):
    monkeypatch.setattr(row_groups, "_FEWEST_ROWS", 1)
    files = {
        f"{name}{year}": as_text(municipal(prefecture=name, date=f"令和{year}年6月1日"))
        for name in ("若葉県", "紅葉県")
        for year in (8, 9, 10)
    }
    selection = Selection(extracted(files).folder, until=date(2027, 12, 31))
    area, _ = load_in_force(selection).areas
    editions, read = set(), pq.ParquetFile.read_row_groups

    def watched(file, groups):
        table = read(file, groups)
        editions.update(table["sheet_id"].to_pylist() if "edition" in table.column_names else ())
        return table

    monkeypatch.setattr(pq.ParquetFile, "read_row_groups", watched)
    assert list(load_in_force(selection, [area]).areas) == [area]
    assert editions == {f"R8-2027-06-01-{area.prefecture}-青葉市"}
