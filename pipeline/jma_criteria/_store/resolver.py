"""What is in force in one area: the one rule for sheets, 別表 and grid files alike."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from datetime import date
from typing import Generic, NamedTuple, Protocol, TypeVar

from .selection import Selection


class Version(Protocol):
    """What one edition says of one subject: a warning, or a series of grid cells."""

    @property
    def scheme(self) -> str: ...
    @property
    def edition(self) -> date | None: ...
    @property
    def provisional(self) -> bool: ...


S = TypeVar("S", bound=Hashable)
V = TypeVar("V", bound=Version)


class Standing(NamedTuple, Generic[S, V]):
    newest: dict[S, V]
    undated: dict[S, list[V]]
    """Versions without a date beside a dated one. They may be the newer."""


class Resolution(NamedTuple, Generic[S, V]):
    in_force: Standing[S, V]
    set_aside: Standing[S, V]
    """Provisional versions stand beside the normal ones, and are in force only where there is none."""
    coming: tuple[date, ...]
    """The later editions, if the user gave no date."""


Edition = tuple[str, date | None]
"""A scheme and a date."""


class Choice(NamedTuple):
    editions: set[Edition]
    admits_undated: bool
    """Otherwise an undated edition counts only against a dated one."""
    coming: tuple[date, ...]


def choose(editions: Iterable[Edition], selection: Selection) -> Choice:
    """Those of an area's editions that count: its newest scheme's, up to the day."""
    own = {edition for edition in editions if selection.scheme in (None, edition[0])}
    days = sorted({day for _, day in own if day})
    coming = tuple(day for day in days if selection.is_implied and selection.until and day > selection.until)
    if coming and not any(selection.admits(*edition) for edition in own):
        selection = selection.on(coming[0])
    newest = max((scheme for scheme, day in own if selection.admits(scheme, day)), default="")
    counted = {(scheme, day) for scheme, day in own if scheme == newest and (not day or selection.admits(scheme, day))}
    return Choice(counted, selection.admits(newest, None), coming)


def resolve(versions: Sequence[tuple[S, V]], selection: Selection) -> Resolution[S, V]:
    """Each subject's newest version among the editions that count. Of two of one edition, the first."""
    choice = choose({(version.scheme, version.edition) for _, version in versions}, selection)
    counted = [(subject, v) for subject, v in versions if (v.scheme, v.edition) in choice.editions]
    normal, provisional = (
        _standing([pair for pair in counted if pair[1].provisional == flag], choice.admits_undated)
        for flag in (False, True)
    )
    if not normal.newest:
        return Resolution(provisional, normal, choice.coming)
    return Resolution(normal, provisional, choice.coming)


def _standing(versions: list[tuple[S, V]], admits_undated: bool) -> Standing[S, V]:
    newest: dict[S, V] = {}
    undated: defaultdict[S, list[V]] = defaultdict(list)
    for subject, version in versions:
        if not version.edition:
            undated[subject].append(version)
        elif subject not in newest or (newest[subject].edition or date.min) < version.edition:
            newest[subject] = version
    beside = {subject: own for subject, own in undated.items() if subject in newest}
    if admits_undated:
        newest |= {subject: own[0] for subject, own in undated.items() if subject not in beside}
    return Standing(newest, beside)
