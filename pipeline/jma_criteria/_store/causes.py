"""Why stored rows are in doubt, in the words of the findings."""

from collections import defaultdict

import pyarrow as pa

from jma_criteria._model.findings import Place
from jma_criteria._model.messages import Phrase

from .arrays import differs
from .entries import Entry
from .in_force import InForce
from .parquet import open_table


class Causes:
    def __init__(self, in_force: InForce, findings: pa.Table | None = None) -> None:
        """Without `findings`, those of the folder."""
        self._in_force = in_force
        findings = open_table(in_force.selection.folder, "findings") if findings is None else findings
        self._findings: defaultdict[tuple[str, str], list[tuple[Phrase, set[str]]]] = defaultdict(list)
        for row in findings.filter(differs(findings["severity"], "info")).to_pylist():
            message = Phrase(row["message"], row["message_ja"] or "")
            self._findings[row["sheet_id"], row["rule"]].append((message, set(row["cells"] or [row["place"]])))

    def of(self, entry: Entry, rows: pa.Table | None = None) -> list[Phrase]:
        """Not a dispute, which `Entry.rivals` tells. `rows` is the table that `first_row` counts in."""
        if not entry.doubt:
            return []
        own = (self._in_force.table if rows is None else rows).slice(entry.first_row, len(entry.terms))
        return list(
            dict.fromkeys(
                message
                for row in own.select(["page", "row", "column", "doubt"]).to_pylist()
                for rule in row["doubt"]
                for message, cells in self._findings.get((entry.sheet_id, rule), ())
                if str(Place(row["page"], row["row"], row["column"])) in cells
            )
        )
