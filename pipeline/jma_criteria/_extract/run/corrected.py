"""A user's corrections in a run: reading them, putting them in place of cells, and reporting the unused."""

from collections import defaultdict

from jma_criteria._extract.layout.labels import bare
from jma_criteria._extract.layout.sheet import Part, Sheet, Statement
from jma_criteria._extract.read.document import UNREAD
from jma_criteria._extract.repair import repair_text
from jma_criteria._extract.repair.corrections import CellCorrection, Corrections, read_corrections
from jma_criteria._extract.sources.archives import Input
from jma_criteria._model.areas import AreaList, local_gov_code
from jma_criteria._model.characters import repair_widths
from jma_criteria._model.encoding import decode
from jma_criteria._model.errors import UnreadableError
from jma_criteria._model.findings import Finding, Place, file_finding
from jma_criteria._model.messages import phrase
from jma_criteria._model.repairs import Change
from jma_criteria._model.text import excerpt, fold


def load_corrections(files: list[Input], area_list: AreaList, failures: list[Finding]) -> Corrections:
    found = Corrections()
    for file in files:
        try:
            names, cells = read_corrections(decode(file.read_bytes()), file.name)
        except (UnreadableError, OSError) as error:
            failures.append(file_finding(file.name, error))
        else:
            found = Corrections(found.names + names, found.cells + tuple(_by_name(c, area_list) for c in cells))
    return found


def _by_name(entry: CellCorrection, area_list: AreaList) -> CellCorrection:
    """A sheet prints no codes."""
    if not entry.area.isdigit():
        return entry
    area = area_list.by_code.get(entry.area) or area_list.by_code.get(entry.area.zfill(7))
    parts = [known for code, known in area_list.by_code.items() if local_gov_code(code) == entry.area]
    area = area or (parts[0] if len(parts) == 1 else None)
    return entry._replace(area=area.name, prefecture=area.prefecture) if area else entry


def correct_cells(sheet: Sheet, entries: tuple[CellCorrection, ...]) -> dict[int, list[tuple[Place, Change]]]:
    """Changes the sheet's statements. Gives, by each used entry's position, what it changed."""
    positions = defaultdict(list)
    for position, statement in enumerate(sheet.statements if entries else ()):
        positions[fold(statement.area.name), statement.warning].append(position)
    used = defaultdict(list)
    for number, entry in enumerate(entries):
        if entry.prefecture and sheet.prefecture and fold(entry.prefecture)[:2] != fold(sheet.prefecture)[:2]:
            continue
        own = positions[fold(entry.area), entry.warning]
        found = {p: new for p in own if (new := _corrected(sheet.statements[p], entry))}
        if len({sheet.statements[position].label for position in found}) > 1:
            continue  # which is meant would be a guess; the report of unused entries asks for `row`
        for position, statement in found.items():
            sheet.statements[position] = statement
            used[number].append((statement.parts[0].place, Change("cell", entry.was, entry.now, entry.reason)))
    return used


def _said(text: str) -> str:
    return bare(repair_widths(text)[0]).replace(UNREAD, "")


def _corrected(statement: Statement, entry: CellCorrection) -> Statement | None:
    """The raw text stays. `was` may be the whole of a criterion that is printed in several rows, or one of them."""
    parts, was, now = statement.parts, _said(entry.was), repair_text(entry.now)[0]
    if entry.row is not None and all(part.place.row != entry.row for part in parts):
        return None
    if _said(raw := "\n".join(part.raw for part in parts)) == was:
        return statement._replace(
            parts=(Part(now, raw, parts[0].place),), is_inferred=False, doubts=(), is_vouched=True
        )
    hits = [part for part in parts if _said(part.raw) == was and entry.row in (None, part.place.row)]
    if len(hits) != 1:
        return None
    return statement._replace(parts=tuple(Part(now, p.raw, p.place) if p is hits[0] else p for p in parts))


def unused_corrections(corrections: Corrections, used: set[str]) -> list[Finding]:
    """`used` holds the entries' keys, as `name 0` and `cell 2`."""
    entries = [
        *((f"name {n}", "correction", e.origin, ", ".join(e.wrong)) for n, e in enumerate(corrections.names)),
        *((f"cell {n}", "cell", e.origin, f"{e.area} {e.warning} {e.was}") for n, e in enumerate(corrections.cells)),
    ]
    return [
        Finding(
            "warning",
            "unused_correction",
            phrase(
                "correction_entry", kind=kind, number=origin[1], message=phrase(f"unused_{kind}", text=excerpt(text))
            ),
            path=origin[0],
        )
        for key, kind, origin, text in entries
        if origin and key not in used
    ]
