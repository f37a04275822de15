"""The answers as rows: one for each time step, warning and zone."""

import csv
import io
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from jma_criteria._model.messages import say
from jma_criteria._model.schema import CREDIT, FORMAT_VERSION

from ..spreadsheet import EXCEL_ENCODING, kept_as_text
from .evaluation import Evaluation
from .summary import introduction

if TYPE_CHECKING:
    import pandas as pd

_WORDS = pa.dictionary(pa.int32(), pa.string())
_MET = "", "True", "False"
_SCHEMA = pa.schema(
    {"time": pa.timestamp("us"), "warning": _WORDS, "zone": _WORDS, "met": pa.bool_(), "reason": _WORDS}
)


def _encoded(evaluation: Evaluation) -> pa.Table:
    """Ten years of hours are millions of rows, and few distinct words."""
    rows, times = evaluation.observations.rows, pa.array(evaluation.observations.times)
    first = pa.array(np.zeros(len(times), np.int32))
    batches = []
    for track in evaluation.tracks:
        true, false, ids = track.folded(rows)
        columns = [
            times,
            pa.DictionaryArray.from_arrays(first, [track.warning]),
            pa.DictionaryArray.from_arrays(
                first if track.zone else pa.nulls(len(times), pa.int32()), [track.zone or ""]
            ),
            pa.array(true, mask=~(true | false)),
            pa.DictionaryArray.from_arrays(
                pa.array(ids, pa.int32(), mask=ids < 0), pa.array(track.reasons, pa.string())
            ),
        ]
        batches.append(pa.record_batch(columns, _SCHEMA))
    return pa.Table.from_batches(batches, _SCHEMA)


def _as_type(table: pa.Table, words: pa.DataType) -> pa.Table:
    return table.cast(pa.schema(field.with_type(words) if field.type == _WORDS else field for field in _SCHEMA))


def as_frame(evaluation: Evaluation) -> "pd.DataFrame":
    import pandas as pd

    types = {pa.large_string(): pd.StringDtype("pyarrow"), pa.bool_(): pd.BooleanDtype()}
    frame: pd.DataFrame = _as_type(_encoded(evaluation), pa.large_string()).to_pandas(types_mapper=types.get)
    frame.attrs["notices"] = [str(sentence) for sentence in introduction(evaluation)]
    return frame


def write_parquet(evaluation: Evaluation, path: Path) -> None:
    import pyarrow.parquet as pq

    table, caveat = _encoded(evaluation), say(evaluation.language, "evaluate_not_warnings")
    with pq.ParquetWriter(path, _SCHEMA, store_schema=False) as writer:  # so that the words come back as strings
        for batch in table.to_batches():
            writer.write_batch(batch)
        writer.add_key_value_metadata({"format_version": str(FORMAT_VERSION), "credit": CREDIT, "caveat": caveat})


def write_csv(evaluation: Evaluation, path: Path) -> None:
    """What follows the time is written once for each distinct answer, and Arrow puts the lines together."""
    at = evaluation.observations
    length = len("2024-02-05" if at.is_daily else "2024-02-05 19:00")
    times, rows = pc.utf8_slice_codeunits(pa.array(at.times).cast(pa.large_string()), 0, length), at.rows
    with path.open("wb") as file:
        file.write(_csv_line(*_SCHEMA.names).encode(EXCEL_ENCODING))
        for track in evaluation.tracks:
            true, false, ids = track.folded(rows)
            answers = pa.array((ids + 1) * len(_MET) + true + 2 * false).dictionary_encode()
            names, reasons = (kept_as_text(track.warning), kept_as_text(track.zone or "")), ["", *track.reasons]
            pairs = (divmod(answer, len(_MET)) for answer in answers.dictionary.to_pylist())
            ends = [_csv_line("", *names, _MET[met], kept_as_text(reasons[reason])) for reason, met in pairs]
            own_ends = pa.array(ends, pa.large_string()).take(answers.indices)
            lines = pc.binary_join_element_wise(times, own_ends, pa.scalar("", pa.large_string()))
            file.write(lines.buffers()[-1][: pc.sum(pc.binary_length(lines)).as_py()])


def _csv_line(*fields: str) -> str:
    line = io.StringIO()
    csv.writer(line).writerow(fields)
    return line.getvalue()
