"""The reports of a diff: JSON for programs, Markdown for a pull request, HTML to explore."""

import json
from contextlib import suppress
from pathlib import Path

from jma_criteria._store.atomic import replacing

from ..changes import Diff
from .grouping import entries
from .html import html_report
from .markdown import markdown_report
from .records import GENERATOR, as_dict
from .words import overview

NAMES = ("diff.md", "diff.json", "diff.html")
_MARK_WITHIN_BYTES = 1 << 10


def render(diff: Diff, language: str) -> dict[str, str]:
    top, grouped = overview(diff, language), entries(diff, language)
    texts = markdown_report(diff, top, grouped, language), _json_text(diff), html_report(diff, top, grouped, language)
    return dict(zip(NAMES, texts, strict=True))


def write_reports(reports: dict[str, str], folder: Path) -> tuple[Path, ...]:
    for name, text in reports.items():
        with replacing(folder / name) as temporary:
            temporary.write_bytes(text.encode())
    return tuple(folder / name for name in reports)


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
