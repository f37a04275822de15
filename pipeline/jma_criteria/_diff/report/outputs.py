"""Making the three reports and the lines for a terminal, and where the reports go."""

import json
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from jma_criteria._store.atomic import replacing
from jma_criteria._store.parquet import open_table
from jma_criteria._store.selection import Selection

from ..changes import Diff
from .edits import labelled, remarks
from .grouping import entries
from .html import html_report
from .markdown import markdown_report
from .records import GENERATOR, as_dict
from .town import town_sections
from .words import overview

NAMES = ("diff.md", "diff.json", "diff.html")
_MARK_WITHIN_BYTES = 1 << 10


def render(diff: Diff, language: str) -> dict[str, str]:
    top, grouped = overview(diff, language), entries(diff, language)
    texts = markdown_report(diff, top, grouped, language), _json_text(diff), html_report(diff, top, grouped, language)
    return dict(zip(NAMES, texts, strict=True))


def terminal_lines(diff: Diff, language: str) -> Iterator[str]:
    """None starts with a sheet's own text, which GitHub Actions could take for a command."""
    top = overview(diff, language)
    scores = remarks((labelled(name, count, language) for name, count in top.scores.items()), language)
    yield from filter(None, [top.sides, scores, top.verdict])
    for title, items in town_sections(diff, entries(diff, language), language) if diff.fates is not None else ():
        yield from ("", f"# {title}")
        for text, successors in items:
            yield from (f"- {text}", *(f"    → {successor}" for successor in successors))


def write_reports(reports: dict[str, str], folder: Path) -> tuple[Path, ...]:
    for name, text in reports.items():
        with replacing(folder / name) as temporary:
            temporary.write_bytes(text.encode())
    return tuple(folder / name for name in reports)


def default_folder(old: Selection, new: Selection, is_whole: bool) -> Path:
    """NEW's folder. Another view of one folder goes beside the reform report that `extract` wrote there."""
    is_same_folder = old.folder.resolve() == new.folder.resolve()
    is_reform_report = is_same_folder and is_whole and (old.scheme, new.scheme) == ("R5", "R8")
    goes_beside = (is_same_folder or not is_whole) and not is_reform_report and _holds_reform_report(new.folder)
    return new.folder / "changes" if goes_beside else new.folder


def _holds_reform_report(folder: Path) -> bool:
    """`extract` writes it wherever there are sheets of both schemes."""
    return len(open_table(folder, "sheets")["scheme"].unique()) > 1 and any(is_ours(folder / name) for name in NAMES)


def is_ours(path: Path) -> bool:
    """Every report names its generator near its start."""
    with suppress(OSError), path.open("rb") as file:
        return GENERATOR.encode() in file.read(_MARK_WITHIN_BYTES)
    return False


def _json_text(diff: Diff) -> str:
    """One change to a line, so that it reads well in a pull request and is quick to write."""
    encode = json.JSONEncoder(ensure_ascii=False).encode
    parts = [
        f"{encode(key)}: [\n  " + ",\n  ".join(map(encode, value)) + "\n ]"
        if isinstance(value, list) and value
        else f"{encode(key)}: {encode(value)}"
        for key, value in as_dict(diff).items()
    ]
    return "{\n " + ",\n ".join(parts) + "\n}\n"
