"""Two sheets that cover one area must agree."""

from collections import defaultdict
from collections.abc import Iterator

from jma_criteria._model.findings import Finding
from jma_criteria._model.messages import phrase
from jma_criteria._model.text import listing
from jma_criteria._store.claims import REGION, Claim, Municipality
from jma_criteria._store.rivals import disagree


def check_agreement(municipalities: list[Municipality]) -> Iterator[Finding]:
    conflicts: defaultdict[tuple[str, str], list[tuple[str, Claim]]] = defaultdict(list)
    for municipality in municipalities:
        for warning, (best, *others) in municipality.claims.items():
            for other in others:
                if best.rank != REGION and disagree(best, other):
                    conflicts[best.sheet.sheet_id, other.sheet.path].append(
                        (f"{municipality.area.name} {warning}", best)
                    )
    for (sheet_id, other_path), cases in conflicts.items():
        first = cases[0][1]
        message = phrase("sheets_disagree", path=other_path, criteria=listing(name for name, _ in cases))
        yield Finding(
            "warning", "sheets_disagree", message, first.criterion.sources[0].place, sheet_id, first.sheet.path
        )
