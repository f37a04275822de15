"""What a reader must know before relying on an area's entries."""

from collections.abc import Iterable, Iterator
from datetime import date

from jma_criteria._model.areas import KnownArea
from jma_criteria._model.catalogue import warning_kind
from jma_criteria._model.data import toml
from jma_criteria._model.dates import REFORM
from jma_criteria._model.messages import phrase, say
from jma_criteria._model.terms import Term
from jma_criteria._model.text import listing
from jma_criteria._store.grids import Holding
from jma_criteria._store.in_force import Entries, Entry, InForce
from jma_criteria._store.selection import Selection
from jma_criteria._store.succession import load_sheets


def may_not_apply(warning: str, entry: Entry, term: Term) -> bool:
    """A region's row for the sea is given to all its municipalities, since no sheet says which have a coast."""
    if not entry.inherited_from or term.status == "none":
        return False
    phenomenon = warning_kind(warning).phenomenon
    is_water = any(word in (term.zone or "") for word in toml("places")["sea_words"])
    return is_water or term.metric == "water_temperature" or bool(phenomenon and phenomenon.needs_sea)


def caveats(entries: Entries) -> Iterator[str]:
    """Whole sentences, as phrases."""
    superseded = {warning: entry for warning, entry in entries.items() if entry.superseded}
    if ends := [entry.superseded for entry in superseded.values() if entry.superseded]:
        which = phrase("these_criteria") if len(superseded) == len(entries) else listing(superseded)
        if min(ends) < REFORM or any(entry.scheme != "R5" for entry in superseded.values()):
            yield phrase("superseded_by_edition", which=which, day=min(ends))
        if REFORM in ends:
            yield phrase("superseded_by_reform", which=which, day=REFORM)
    for cause in "conflicting", "undated":
        if disputed := [warning for warning, entry in entries.items() if entry.dispute == cause]:
            yield phrase(f"caveat_{cause}", warnings=listing(disputed))
    if any(entry.corrected for entry in entries.values()):
        yield phrase("caveat_corrected")
    if any(entry.is_scanned for entry in entries.values()):
        yield phrase("caveat_scanned")


def edition_notices(in_force: InForce, area: KnownArea, of_grids: Iterable[date] = ()) -> Iterator[str]:
    """That the area's criteria are not yet in force, or that others are coming. `of_grids` are its grids' dates."""
    coming = sorted({*in_force.coming.get(area, ()), *of_grids})
    shown = {entry.edition for entry in in_force.areas.get(area, {}).values()}
    return (phrase("edition_early" if day in shown else "edition_coming", day=day) for day in coming)


def edition_notices_of_folder(selection: Selection, message: str = "edition_coming") -> list[str]:
    """Of the editions to come, unless the user gave a date."""
    coming = [] if selection.given_date else load_sheets(selection.folder).coming(selection)
    return [phrase(message, day=day) for day in coming]


def scoped(scope: str | None, words: str, language: str) -> str:
    """A criterion after the zone or season to which it is limited, if it is."""
    return say(language, "scoped", scope=scope, clauses=words) if scope else words


def with_standing(words: str, holding: Holding, day: date, language: str) -> str:
    """Grid values, marked unless they are plainly in force on that day."""
    if holding.provisional:
        words = say(language, "grid_provisional", words=words)
    if holding.superseded:
        return say(language, "grid_superseded", words=words, day=holding.superseded)
    return say(language, "grid_early", words=words) if (holding.as_of or day) > day else words
