"""diff.html: one page that needs no network."""

from functools import partial
from pathlib import Path
from typing import Any

from jma_criteria._model.messages import say

from ..changes import Diff, SourceCell
from .flow import lay_out_flow
from .grouping import Entry
from .records import GENERATOR, coverage_names
from .words import Overview, evidence_words, explanation, source_words


def html_report(diff: Diff, top: Overview, entries: list[Entry], language: str) -> str:
    import jinja2

    loader = jinja2.FileSystemLoader(Path(__file__).parent / "templates")
    pages = jinja2.Environment(
        loader=loader, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, keep_trailing_newline=True
    )
    pages.policies["json.dumps_kwargs"] = {"ensure_ascii": False, "separators": (",", ":")}
    return pages.get_template("diff.html").render(
        generator=GENERATOR,
        language=language,
        say=partial(say, language),
        top=top,
        flow=lay_out_flow(diff.schema),
        schema=[
            (change, explanation(change, language), [evidence_words(e, language) for e in change.evidence])
            for change in diff.schema
        ],
        coverage={key: names for key, names in coverage_names(diff.coverage).items() if names and key != "compared"},
        changes=_packed(entries, language),
    )


def _packed(entries: list[Entry], language: str) -> dict[str, Any]:
    """Each row as indices into one list of texts, since most texts recur."""
    texts: dict[str, int] = {}
    sources: dict[SourceCell | None, tuple[int, int]] = {}

    def index(text: str | None) -> int:
        return texts.setdefault(text or "", len(texts))

    def source(cell: SourceCell | None) -> tuple[int, int]:
        if cell not in sources:
            sources[cell] = index(source_words(cell, language)), index(cell.raw_text if cell else None)
        return sources[cell]

    rows = []
    for entry in entries:
        shared = [index(text) for text in (entry.warning, *entry.words, entry.changes[0].edit.effect)]
        for area, _, _, old, new in entry.changes:
            rows.append(
                [index(area.prefecture), index(area.name), index(area.code), *shared, *source(old), *source(new)]
            )
    return {"texts": list(texts), "rows": rows}
