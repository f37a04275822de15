"""A table as a pandas DataFrame in which a null never turns an integer into a float, or a code into a number."""

from pathlib import Path

import pandas as pd
import pyarrow as pa

from .parquet import open_table

_NULLABLE = {
    pa.string(): pd.StringDtype(),
    pa.bool_(): pd.BooleanDtype(),
    pa.int8(): pd.Int8Dtype(),
    pa.int16(): pd.Int16Dtype(),
    pa.int32(): pd.Int32Dtype(),
    pa.float64(): pd.Float64Dtype(),
}


def data_frame(folder: Path, name: str) -> pd.DataFrame:
    frame: pd.DataFrame = open_table(folder, name).to_pandas(types_mapper=_NULLABLE.get, date_as_object=False)
    return frame
