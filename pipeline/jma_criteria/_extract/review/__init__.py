"""`review`: one page on which a person checks the doubtful cells, and then each distinct wording."""

from pathlib import Path

from jma_criteria._model.memory import without_cycle_collection
from jma_criteria._model.pages import render_page
from jma_criteria._store.atomic import replacing
from jma_criteria._store.selection import Selection

from .cards import make_cards
from .exhibits import add_exhibits
from .stored import Stored
from .wordings import distinct_wordings


def write_review(selection: Selection, out: Path, language: str) -> tuple[int, int]:
    """Returns how many doubts and wordings the page has."""
    with without_cycle_collection():
        stored = Stored(selection)
        cards, wordings = make_cards(stored, language), distinct_wordings(stored, language)
    add_exhibits(cards, stored, language)
    page = render_page(
        Path(__file__).parent / "templates" / "review.html",
        language,
        generator="Written by jma-criteria review",
        folder=str(selection),
        sheets=len(stored.sheets),
        cards=cards,
        wordings=wordings,
    )
    with replacing(out) as temporary:
        temporary.write_bytes(page.encode())
    return len(cards), len(wordings)
