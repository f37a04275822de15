"""The answers as rows: one for each time step, warning and zone."""

import csv
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from jma_criteria._model.messages import say
from jma_criteria._model.schema import CREDIT, FORMAT_VERSION

from ..spreadsheet import EXCEL_ENCODING, kept_as_text
from . import Evaluation

if TYPE_CHECKING:
    import pandas as pd

_WORDS = pa.dictionary(pa.int32(), pa.string())
_SCHEMA = pa.schema(
    {"time": pa.timestamp("us"), "warning": _WORDS, "zone": _WORDS, "met": pa.bool_(), "reason": _WORDS}
)


def _encoded(evaluation: Evaluation) -> pa.Table:
    """Ten years of hours are millions of rows, and few distinct words."""
    given, times = evaluation.observations.given, pa.array(evaluation.observations.times)
    first = pa.array(np.zeros(len(times), np.int32))
    batches = []
    for track in evaluation.tracks:
        true, ids = track.true[given], track.reason_ids[given].astype(np.int32)
        columns = [
            times,
            pa.DictionaryArray.from_arrays(first, [track.warning]),
            pa.DictionaryArray.from_arrays(
                first if track.zone else pa.nulls(len(times), pa.int32()), [track.zone or ""]
            ),
            pa.array(true, mask=~(true | track.false[given])),
            pa.DictionaryArray.from_arrays(pa.array(ids, mask=ids < 0), pa.array(track.reasons, pa.string())),
        ]
        batches.append(pa.record_batch(columns, _SCHEMA))
    return pa.Table.from_batches(batches, _SCHEMA)


def _as_type(table: pa.Table, words: pa.DataType) -> pa.Table:
    return table.cast(pa.schema(field.with_type(words) if field.type == _WORDS else field for field in _SCHEMA))


def as_frame(evaluation: Evaluation) -> "pd.DataFrame":
    import pandas as pd

    types = {pa.large_string(): pd.StringDtype("pyarrow"), pa.bool_(): pd.BooleanDtype()}
    frame: pd.DataFrame = _as_type(_encoded(evaluation), pa.large_string()).to_pandas(types_mapper=types.get)
    return frame


def write_parquet(evaluation: Evaluation, path: Path) -> None:
    import pyarrow.parquet as pq

    table, caveat = _encoded(evaluation), say(evaluation.language, "evaluate_not_warnings")
    with pq.ParquetWriter(path, _SCHEMA, store_schema=False) as writer:  # so that the words come back as strings
        for batch in table.to_batches():
            writer.write_batch(batch)
        writer.add_key_value_metadata({"format_version": str(FORMAT_VERSION), "credit": CREDIT, "caveat": caveat})


def write_csv(evaluation: Evaluation, path: Path) -> None:
    table = _encoded(evaluation)
    form = "%Y-%m-%d" if evaluation.observations.is_daily else "%Y-%m-%d %H:%M"
    times = pc.strftime(pa.array(evaluation.observations.times), form).to_pylist()
    with path.open("w", encoding=EXCEL_ENCODING, newline="") as file:
        writer = csv.writer(file)
        writer.writerow(table.column_names)
        for track, batch in zip(evaluation.tracks, table.to_batches(), strict=True):
            names = kept_as_text(track.warning), kept_as_text(track.zone or "")
            reasons = [*map(kept_as_text, track.reasons), ""]
            answers = zip(
                times, batch["met"].to_pylist(), batch["reason"].indices.fill_null(-1).to_pylist(), strict=True
            )
            writer.writerows((time, *names, met, reasons[reason]) for time, met, reason in answers)
