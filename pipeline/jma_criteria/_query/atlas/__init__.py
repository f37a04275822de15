"""`atlas`: one page with a map and a ranking of each warning, and all that is known of each town."""

import base64
import gzip
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from jma_criteria._model.areas import KnownArea
from jma_criteria._model.catalogue import TIERS, warning_kind, warning_order
from jma_criteria._model.memory import without_cycle_collection
from jma_criteria._model.messages import all_messages, say
from jma_criteria._model.pages import render_page
from jma_criteria._store.distinct import distinct
from jma_criteria._store.in_force import load_in_force
from jma_criteria._store.parquet import open_table
from jma_criteria._store.selection import Selection
from jma_criteria._store.tables import select_table

from ..warning_names import english_name
from .grids import Grids
from .pieces import Piece, as_json, id_of, town_pieces
from .shapes import shapes_piece
from .towns import TOWN

GENERATOR = "jma-criteria atlas"
_TEMPLATE = Path(__file__).parent / "templates" / "atlas.html"
_SCRIPT_WORDS = "atlas_page_"
_TIER_ORDER = ("warning", "advisory", *TIERS.values(), None)
"""Those with figures come first."""
_MOST_PLAIN_BYTES = 4_000_000
"""More data than this is compressed."""


Kept = Callable[[object, Callable[[], Piece]], Piece]


class Atlas(NamedTuple):
    page: str
    has_outlines: bool


def make_atlas(
    selection: Selection, language: str, towns: list[Piece] | None = None, kept: Kept = lambda _, make: make()
) -> Atlas:
    """The page does not name the day on which it was made, so the same tables give the same bytes.

    `extract` has the `towns` already. The other pieces come through `kept`, with what they depend on besides the grids.
    """
    grids = Grids(selection)
    with without_cycle_collection():
        towns = sorted(_read_towns(selection, language) if towns is None else towns, key=lambda piece: piece.data)
        pieces = [kept("grids", lambda: grids.piece(language)), *towns]
        listed = (KnownArea(c, name, TOWN, None, None, p) for piece in pieces for c, name, p in piece.about["areas"])
        areas = sorted({area.key: area for area in listed}.values(), key=id_of)
        shapes = kept(areas, lambda: shapes_piece(areas, selection.folder, grids.positions))

    def gathered(name: str) -> list[str]:
        return sorted({item for piece in pieces for item in piece.about[name]})

    coming = [] if selection.given_date else gathered("coming")
    frame = {
        "warnings": _warnings(gathered("warnings"), language),
        "stale_on": min(coming, default=None),
        "words": _script_words(language),
    }
    page = render_page(
        _TEMPLATE,
        language,
        generator=GENERATOR,
        scope=_scope(len(areas), gathered("dates"), selection, language),
        is_empty=not areas,
        has_map=shapes.about["has_map"],
        map_note=_map_note(shapes.about, language),
        data=_packed([as_json(frame), shapes.data, *(piece.data for piece in pieces)]),
    )
    return Atlas(page, shapes.about["has_outlines"])


def _read_towns(selection: Selection, language: str) -> list[Piece]:
    thresholds = select_table(selection, "thresholds")
    _, towns = distinct(thresholds, ["area_code", "area_name", "prefecture"])  # to name them spares the regions' rows
    in_force = load_in_force(selection, [KnownArea(c, name, TOWN, None, None, p) for c, name, p in towns])
    return town_pieces(
        in_force, lambda name: thresholds if name == "thresholds" else open_table(selection.folder, name), language
    )


def _warnings(names: list[str], language: str) -> list[dict[str, Any]]:
    kinds = sorted(map(warning_kind, names), key=lambda kind: (_TIER_ORDER.index(kind.tier), warning_order(kind.name)))
    records = []
    for kind in kinds:
        english = language == "en" and english_name(kind.name)
        tier = say(language, f"atlas_tier_{kind.tier or 'information'}")
        # The page opens on the warning that differs most from place to place.
        is_first = kind.tier == "warning" and bool(kind.phenomenon and kind.phenomenon.id == "heavy_snow")
        records.append({"name": kind.name, "tier": tier, "english": english, "is_first": is_first})
    return records


def _script_words(language: str) -> dict[str, str]:
    keys = [key for key in all_messages() if key.startswith(_SCRIPT_WORDS)]
    return {key.removeprefix(_SCRIPT_WORDS): all_messages()[key][language] for key in (*keys, "and", "or", "bracketed")}


def _scope(count: int, days: list[str], selection: Selection, language: str) -> str:
    if not count:
        return say(language, "atlas_empty")
    dates = say(language, "atlas_dates", first=days[0], last=days[-1]) if len(days) > 1 else "".join(days)
    scope = say(language, "atlas_scope", count=count, dates=dates or say(language, "atlas_page_undated"))
    as_of = say(language, "atlas_as_of", day=selection.given_date) if selection.given_date else ""
    return scope + as_of + say(language, "atlas_not_warnings")


def _map_note(shapes: dict[str, bool], language: str) -> str:
    keys = {
        "atlas_from_outlines": shapes["has_outlines"],
        "atlas_from_cells": shapes["has_cells"],
        "atlas_how_to_get_outlines": not shapes["has_outlines"],
    }
    return (" " if language == "en" else "").join(say(language, key) for key in keys if keys[key]).replace("`", "")


def _packed(parts: list[bytes]) -> str:
    """A JSON list, in which no text can end the script element that holds it."""
    text = b"[" + b",".join(parts) + b"]"
    if len(text) > _MOST_PLAIN_BYTES:
        return f'"{base64.b64encode(gzip.compress(text, compresslevel=2, mtime=0)).decode()}"'
    return text.decode().replace("<", "\\u003c")
