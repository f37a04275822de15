"""Stage 6: rows to Parquet, in the schema's types and a stable order."""

from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from jma_criteria._model.findings import Finding
from jma_criteria._model.messages import translated
from jma_criteria._store.parquet import arrow_schema
from jma_criteria._store.row_groups import GroupedWriter, RowGroup
from jma_criteria._store.succession import PERIOD_KEY

from .prefecture import PrefectureTables, prefecture_tables

__all__ = ["PrefectureTables", "TableWriter", "findings_table", "prefecture_tables"]

_THREADS = 2
_SEVERITIES = ("error", "warning", "info")
_COUNTED = ("criteria", "by_municipality", "sheets", "notes", "repairs")


class TableWriter(ExitStack):
    """Writes every table but the grids, a prefecture at a time."""

    def __init__(self, folder: Path) -> None:
        super().__init__()
        self._folder = folder
        self._writers: dict[str, GroupedWriter] = {}
        self._period = ""
        self._threads = ThreadPoolExecutor(_THREADS)
        self._writing: list[Future[None]] = []

    def __enter__(self) -> "TableWriter":
        names = *_COUNTED, "areas", "thresholds"
        self._writers = {name: self.enter_context(GroupedWriter(self._folder, name)) for name in names}
        self.enter_context(self._threads)  # so that they end before the files close
        return self

    def add(self, prefecture: PrefectureTables) -> None:
        """Arrow encodes it on other cores while the caller makes the next."""
        self._wait()
        self._writing = [self._threads.submit(self._write, name, prefecture) for name in self._writers]
        self._period = max(self._period, prefecture.period)

    def _write(self, name: str, prefecture: PrefectureTables) -> None:
        for part, group in prefecture.parts(name):
            self._writers[name].add(part, group)

    def _wait(self) -> None:
        for written in self._writing:
            written.result()

    def finish(self, grid_sheets: list[dict[str, Any]], findings: list[Finding]) -> dict[str, int]:
        """Returns the count of rows in each table of the sheets."""
        self._wait()
        grids = pa.Table.from_pylist(grid_sheets, arrow_schema("sheets"))
        self._writers["sheets"].add(grids, RowGroup(len(grids), grids["prefecture"].to_pylist(), []))
        self._writers["thresholds"].metadata[PERIOD_KEY] = self._period
        pq.write_table(findings_table(findings), self._folder / "findings.parquet", compression="zstd")
        return {name: self._writers[name].rows for name in _COUNTED}


def findings_table(findings: list[Finding]) -> pa.Table:
    ordered = sorted(
        findings, key=lambda f: (_SEVERITIES.index(f.severity), f.sheet_id or "", f.place or (), f.message)
    )
    rows = [
        finding._asdict()
        | {"place": finding.place and str(finding.place), "message_ja": translated(finding.message, "ja")}
        | {"cells": list(map(str, finding.cells))}
        for finding in ordered
    ]
    return pa.Table.from_pylist(rows, arrow_schema("findings"))
