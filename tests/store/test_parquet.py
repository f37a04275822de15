import pyarrow.parquet as pq
import pytest

import jma_criteria


def test_load_gives_nullable_types(samples):
    frame = jma_criteria.load("criteria", samples.folder)
    assert [str(frame[name].dtype) for name in ("level", "value", "area_code")] == ["Int8", "Float64", "string"]
    assert frame.level.isna().any()
    for table, folder in ("nothing", samples.folder), ("criteria", samples.folder / "nowhere"):
        with pytest.raises(ValueError, match="no"):
            jma_criteria.load(table, folder)


def test_a_newer_format_is_refused(samples, tmp_path):
    table = pq.read_table(samples.folder / "criteria.parquet").replace_schema_metadata({"format_version": "99"})
    pq.write_table(table, tmp_path / "criteria.parquet")
    with pytest.raises(ValueError, match="too new"):
        jma_criteria.load("criteria", tmp_path)
