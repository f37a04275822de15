"""The warnings, tiers, metrics and appendices that a side's rows use, each with its evidence."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

from jma_criteria._model.areas import KnownArea
from jma_criteria._model.catalogue import warning_kind
from jma_criteria._store.in_force import Entry
from jma_criteria._store.succession import MAIN

from .changes import Evidence
from .side import Side

_CITED = re.compile(r"別[紙表]\d+(?:-\d+)?")
_NO_QUANTITY = (None, "qualitative", "see_appendix")


@dataclass
class Use:
    row: int
    """An example."""
    is_defined: bool
    rows: int = 0
    metrics: set[str] = field(default_factory=set)
    warnings: set[str] = field(default_factory=set)


class Vocabulary:
    def __init__(self, side: Side, label: str, scheme: str, areas: Iterable[KnownArea]) -> None:
        self.side, self.label = side, label
        self.uses: defaultdict[str, dict[str, Use]] = defaultdict(dict)
        self.in_doubt: set[str] = set()
        """The warnings with a cell that was lost or not understood."""
        self.has_main_table = False
        counts: Counter[tuple[str, int, str]] = Counter()
        examples: dict[tuple[str, int, str], Entry] = {}
        for area in areas:
            for warning, entry in side.areas[area].items():
                if entry.scheme == scheme:
                    key = warning, id(entry.terms), entry.source_table
                    counts[key] += 1
                    examples.setdefault(key, entry)
        for key, count in counts.items():
            self._add(key[0], examples[key], count)

    def _add(self, warning: str, entry: Entry, count: int) -> None:
        table = entry.source_table
        self.has_main_table |= table == MAIN
        tier = warning_kind(warning).tier
        for row, term in enumerate(entry.terms, entry.first_row):
            names = [
                ("warning", warning),
                ("tier", tier),
                ("appendix", term.appendix),
                ("appendix", table if table != MAIN else None),
            ]
            metric = None if term.metric in _NO_QUANTITY else term.metric
            if term.status == "defined":
                names.append(("metric", metric))
                if term.metric == "qualitative":
                    names += [("appendix", name) for name in _CITED.findall(term.text or "")]
            elif term.status != "none":
                self.in_doubt.add(warning)
            for subject, name in names:
                if name:
                    use = self.uses[subject].get(name) or self.uses[subject].setdefault(name, Use(row, False))
                    if term.status == "defined" and not use.is_defined:
                        use.row, use.is_defined = row, True
                    use.rows += count
                    use.warnings.add(warning)
                    if metric:
                        use.metrics.add(metric)

    def names(self, subject: str) -> set[str]:
        return set(self.uses[subject])

    def evidence(self, subject: str, names: Iterable[str]) -> tuple[Evidence, ...]:
        uses = ((name, self.uses[subject][name]) for name in names)
        return tuple(
            Evidence(self.label, name, use.rows, tuple(sorted(use.metrics)), self.side.cell(use.row))
            for name, use in uses
        )
