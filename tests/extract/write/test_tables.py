import json

import duckdb
import pandas as pd
import polars as pl
import pyarrow.parquet as pq
import pytest

from jma_criteria._model.schema import TABLES


@pytest.mark.parametrize("table", TABLES)
def test_a_table_opens_everywhere_as_the_data_package_describes_it(samples, table):
    path = str(samples.folder / f"{table}.parquet")
    package = json.loads((samples.folder / "datapackage.json").read_bytes())
    [fields] = [resource["schema"]["fields"] for resource in package["resources"] if resource["name"] == table]
    for frame in pd.read_parquet(path), pl.read_parquet(path), duckdb.read_parquet(path).df():
        assert (list(frame.columns), len(frame)) == ([field["name"] for field in fields], len(samples.rows(table)))
    metadata = pq.read_metadata(path).metadata
    assert (metadata[b"format_version"], "気象庁" in metadata[b"credit"].decode()) == (b"3", True)
