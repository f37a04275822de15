import hashlib
import json

import pyarrow.parquet as pq
import pytest
from builders.grids import attachment
from helpers import write_files

from jma_criteria._extract.grids.writer import write_grids
from jma_criteria._extract.sources.archives import Input
from jma_criteria._extract.sources.manifests import Downloads
from jma_criteria._extract.write import TableWriter
from jma_criteria._model.areas import packaged_areas
from jma_criteria._store.grids import GridReader, load_grids
from jma_criteria._store.selection import Selection

TAKAMATSU, A, B = 3720100, 51332789, 51332799


@pytest.mark.parametrize("names", ["abcd", "badc"])
def test_a_file_that_was_replaced_under_its_date_is_not_in_force(tmp_path, names):
    values = [attachment("1-1", [(TAKAMATSU, cell, 40, 30, index, 10) for cell in (A, B)]) for index in (20, 22)]
    lists = [attachment("1-3", [(TAKAMATSU, cell) for cell in cells]) for cells in ((A, B), (B,))]
    files = dict(zip(names, values + lists, strict=True))
    records = (
        {"url": f"http://x/{n // 2}", "sha256": hashlib.sha256(data).hexdigest(), "fetched_at": f"2026-06-0{n + 1}"}
        for n, data in enumerate(files.values())
    )
    write_files(tmp_path, files | {"manifest.jsonl": "".join(json.dumps(record) + "\n" for record in records)})
    inputs, findings = [Input(tmp_path / name, name) for name in files], []
    with TableWriter(tmp_path) as writer:
        grids = write_grids(inputs, [], packaged_areas(), tmp_path, findings, Downloads([tmp_path / "manifest.jsonl"]))
        writer.finish(grids.sheets, findings)
    assert {row["path"] for row in grids.sheets if row["replaced_by"]} == {names[0], names[2]}
    assert [finding.rule for finding in findings] == ["replaced_sheet"] * 2
    assert pq.read_metadata(tmp_path / "grid_criteria.parquet").num_rows == 16
    reader = GridReader(Selection(tmp_path))
    cells = {s.warning[:4]: reader.cells(s, held) for s, held in load_grids(Selection(tmp_path)).series.items()}
    assert (cells["レベル3"].values.tolist(), cells["レベル4"].in_force.tolist()) == ([[22], [22]], [False, True])
