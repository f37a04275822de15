"""`show --history`: what changed in an area at each edition."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from jma_criteria._model.areas import KnownArea
from jma_criteria._model.catalogue import warning_order
from jma_criteria._model.describe import describe_criterion
from jma_criteria._model.messages import say
from jma_criteria._store.in_force import Entry, InForce
from jma_criteria._store.selection import Selection
from jma_criteria._store.succession import load_sheets

from ..caveats import caveats
from ..gazetteer import Gazetteer
from ..lookup import Match, in_force_for, sheet_areas
from ..terminal import paragraph, table
from ..warning_names import only_warnings
from .area import title_of
from .grids import grid_ranges
from .lines import has_own_figures


class _Subject(NamedTuple):
    warning: str
    source: str = "sheet"
    """Or `provisional`, or `grid`."""


_Value = Entry | str
"""A grid's range is in words."""


class _Edition(NamedTuple):
    day: date
    scheme: str
    area: KnownArea
    """The whole town, before a part of it became an area."""
    values: dict[_Subject, _Value]


class History:
    def __init__(self, selection: Selection, wanted: set[str] | None, language: str, width: int) -> None:
        self._selection, self._wanted, self._language, self._width = selection, wanted, language, width

    def parts(self, match: Match) -> Iterator[str]:
        """Of a prefecture, its regions'. A date that the user gave ends the history."""
        regions = [area for area in match.areas if area.level == "region" and match.kind == "prefecture"]
        gazetteer = Gazetteer(sheet_areas(self._selection), self._selection)
        lineages = [[area, *filter(None, [gazetteer.undivided(area)])] for area in regions or match.areas]
        everywhere = Match("parts", list(dict.fromkeys(area for lineage in lineages for area in lineage)))
        last = self._selection.given_date or date.max
        days = [day for day in load_sheets(self._selection.folder).editions(self._selection) if day <= last]
        states = {day: in_force_for(everywhere, self._selection._replace(until=day, is_implied=False)) for day in days}
        today = only_warnings(in_force_for(everywhere, self._selection), self._wanted)
        for lineage in lineages:
            editions = [own for day, state in states.items() if (own := self._edition(day, lineage, state))]
            yield from self._of_area(lineage[0], editions, today)

    def _edition(self, day: date, lineage: list[KnownArea], state: InForce) -> _Edition | None:
        """None unless something took effect in the area on that day."""
        area = next((area for area in lineage if area in state.areas), lineage[0])
        entries, provisional = state.areas.get(area, {}), state.set_aside.get(area, {})
        ranges = grid_ranges(area, state, self._language, self._wanted)
        starts = {entry.edition for entry in (*entries.values(), *provisional.values())} | ranges.editions
        if day not in starts:
            return None
        values: dict[_Subject, _Value] = {_Subject(warning): entry for warning, entry in entries.items()}
        values |= {_Subject(warning, "provisional"): entry for warning, entry in provisional.items()}
        values |= {_Subject(w, "grid"): say(self._language, "next_scope").join(own) for w, own in ranges.lines.items()}
        values = {key: value for key, value in values.items() if self._wanted is None or key.warning in self._wanted}
        return _Edition(day, state.schemes.get(area.key, ""), area, values)

    def _of_area(self, area: KnownArea, editions: list[_Edition], today: InForce) -> Iterator[str]:
        entries = today.areas.get(area, {})
        if not entries and not any(edition.values for edition in editions):
            return
        notices = list(caveats(entries))
        if any(not own.edition for entry in entries.values() for own in (entry, *entry.rivals)):
            notices.append(self._say("history_undated"))
        yield "\n".join([title_of(area), *map(self._paragraph, notices)])
        for earlier, edition in zip([None, *editions], editions, strict=False):
            yield "\n".join(self._changes(earlier, edition) if earlier else self._first(edition))
        if len(editions) == 1:
            yield self._say("history_only")

    def _first(self, edition: _Edition) -> Iterator[str]:
        yield self._heading("history_first", edition, len({subject.warning for subject in edition.values}))
        if self._wanted is not None and edition.values:
            rows = [[self._name(key), self._words(edition.values[key])] for key in _in_order(edition.values)]
            yield table([[self._say("show_warning"), self._say("show_criterion")], *rows], self._width)

    def _changes(self, old: _Edition, new: _Edition) -> Iterator[str]:
        subjects = _in_order(old.values | new.values)
        changed = [key for key in subjects if not _is_same(old.values.get(key), new.values.get(key))]
        unsure = [key for key in subjects if key not in changed and _may_differ(old.values[key], new.values[key])]
        yield self._heading("history_changed" if changed else "history_unchanged", new, len(changed))
        if unsure:
            yield self._paragraph(self._say("history_unsure", count=len(unsure)))
        if old.area != new.area:
            yield self._paragraph(self._say("history_split", name=old.area.name))
        if changed or unsure:
            yield from self._side_by_side([*changed, *unsure], old, new)

    def _side_by_side(self, subjects: list[_Subject], old: _Edition, new: _Edition) -> Iterator[str]:
        """The reform's many new warnings are only named, unless they were asked for."""
        is_reform = bool(old.scheme) and old.scheme != new.scheme
        only_named = [key for key in subjects if is_reform and self._wanted is None and key not in old.values]
        if rows := [self._row(key, old, new) for key in subjects if key not in only_named]:
            header = [self._say(key) for key in ("show_warning", "history_before", "history_after")]
            yield table([header, *rows], self._width)
        if only_named:
            names = self._say("list_separator").join(sorted({key.warning for key in only_named}, key=warning_order))
            yield self._paragraph(self._say("history_added", names=names))
        if is_reform:
            yield self._paragraph(self._say("history_reform", area=new.area.code or new.area.name))

    def _row(self, subject: _Subject, old: _Edition, new: _Edition) -> list[str]:
        before, after = old.values.get(subject), new.values.get(subject)
        if isinstance(after, Entry) and after.left_out:
            return [self._name(subject), self._words(before), self._say("history_left_out")]
        with_notes = isinstance(before, Entry) and isinstance(after, Entry) and before.footnotes != after.footnotes
        return [self._name(subject), self._words(before, with_notes), self._words(after, with_notes)]

    def _words(self, value: _Value | None, with_notes: bool = False) -> str:
        if not isinstance(value, Entry):
            return value or self._say("show_not_listed")
        words = describe_criterion(value.terms, self._language)
        for rival in value.rivals:
            words = self._say("summary_disputed", summary=words, rival=describe_criterion(rival.terms, self._language))
        if with_notes:
            for note in dict.fromkeys(f"{own.mark} {own.text}" for own in value.footnotes):
                words = self._say("show_with_note", words=words, note=note)
        if value.provisional:
            words = self._say("grid_provisional", words=words)
        return self._say("wide_marked", mark=self._say("wide_doubt"), text=words) if value.doubt else words

    def _heading(self, key: str, edition: _Edition, count: int) -> str:
        scheme = self._say(f"show_scheme_{edition.scheme}" if edition.scheme else "show_from_grid")
        sentence = self._say(key, day=edition.day, scheme=scheme, count=count)
        is_coming = edition.day > (self._selection.until or date.max)
        return self._say("history_coming", sentence=sentence) if is_coming else sentence

    def _name(self, subject: _Subject) -> str:
        is_plain = subject.source == "sheet"
        return subject.warning if is_plain else self._say(f"history_{subject.source}", warning=subject.warning)

    def _paragraph(self, text: str) -> str:
        return paragraph(text, self._language, self._width)

    def _say(self, key: str, **fields: object) -> str:
        return say(self._language, key, **fields)


def _in_order(values: dict[_Subject, _Value]) -> list[_Subject]:
    def position(subject: _Subject) -> tuple[bool, tuple[int, str]]:
        value = values[subject]
        return isinstance(value, Entry) and not has_own_figures(subject.warning, value), warning_order(subject.warning)

    return sorted(values, key=position)


def _is_same(old: _Value | None, new: _Value | None) -> bool:
    if not isinstance(old, Entry) or not isinstance(new, Entry):
        return old == new
    if old.sheet_id == new.sheet_id:
        return old.left_out == new.left_out
    return old.reading.says_the_same(new.reading)


def _may_differ(old: _Value, new: _Value) -> bool:
    """A doubt on either side may hide a change."""
    if not isinstance(old, Entry) or not isinstance(new, Entry):
        return False
    return old.sheet_id != new.sheet_id and bool(old.doubt or new.doubt)
