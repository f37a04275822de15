"""`atlas`: one page with a map and a ranking of each warning, and all that is known of each town."""

import base64
import gzip
import json
from pathlib import Path
from typing import Any, NamedTuple

from jma_criteria._model.memory import without_cycle_collection
from jma_criteria._model.messages import all_messages, say
from jma_criteria._model.pages import render_page
from jma_criteria._store.boundaries import read_boundaries
from jma_criteria._store.selection import Selection

from .content import Content
from .shapes import Map, draw

GENERATOR = "jma-criteria atlas"
TEMPLATES = Path(__file__).parent / "templates"
_SCRIPT_WORDS = "atlas_page_"
_MOST_PLAIN_BYTES = 4_000_000
"""More data than this is compressed."""


class Atlas(NamedTuple):
    page: str
    has_outlines: bool


def make_atlas(selection: Selection, language: str) -> Atlas:
    """The page does not name the day on which it was made, so the same tables give the same bytes."""
    with without_cycle_collection():
        content, boundaries = Content(selection, language), read_boundaries(selection.folder)
        drawing = draw(content.areas, boundaries, content.grids.positions)
        numbers = {code: number for number, code in enumerate(boundaries.codes)} if boundaries else {}
        data = content.as_data()
        for area, record in zip(content.areas, data["areas"], strict=True):
            record |= drawing.areas[area]._asdict() if area in drawing.areas else {}
            if boundaries and area.code in numbers:
                record["english"] = boundaries.english_names[numbers[area.code]]
                if area.name == area.code:  # only a grid file knows it
                    record["name"] = boundaries.names[numbers[area.code]] or area.name
        words = {k.removeprefix(_SCRIPT_WORDS): m[language] for k, m in all_messages().items() if _SCRIPT_WORDS in k}
        words |= {key: all_messages()[key][language] for key in ("and", "or", "bracketed")}
        page = render_page(
            TEMPLATES / "atlas.html",
            language,
            generator=GENERATOR,
            scope=_scope(content, selection, language),
            is_empty=not content.areas,
            has_map=bool(drawing.areas),
            map_note=_map_note(drawing, language),
            data=_packed(data | {"land": drawing.land, "words": words}),
        )
    return Atlas(page, drawing.has_outlines)


def _scope(content: Content, selection: Selection, language: str) -> str:
    if not content.areas:
        return say(language, "atlas_empty")
    days = content.dates()
    dates = say(language, "atlas_dates", first=days[0], last=days[-1]) if len(days) > 1 else "".join(map(str, days))
    scope = say(language, "atlas_scope", count=len(content.areas), dates=dates or say(language, "atlas_page_undated"))
    as_of = say(language, "atlas_as_of", day=selection.given_date) if selection.given_date else ""
    return scope + as_of + say(language, "atlas_not_warnings")


def _map_note(drawing: Map, language: str) -> str:
    keys = {
        "atlas_from_outlines": drawing.has_outlines,
        "atlas_from_cells": drawing.has_cells,
        "atlas_how_to_get_outlines": not drawing.has_outlines,
    }
    return (" " if language == "en" else "").join(say(language, key) for key in keys if keys[key]).replace("`", "")


def _packed(data: dict[str, Any]) -> str:
    """JSON in which no text can end the script element that holds it."""
    text = json.dumps(data, ensure_ascii=False, separators=(",", ":"))
    if len(encoded := text.encode()) > _MOST_PLAIN_BYTES:
        return json.dumps(base64.b64encode(gzip.compress(encoded, compresslevel=3, mtime=0)).decode())
    return text.replace("<", "\\u003c")
