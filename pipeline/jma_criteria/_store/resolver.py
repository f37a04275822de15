"""What is in force in one area: the one rule for sheets, 別表 and grid files alike."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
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


def resolve(versions: Sequence[tuple[S, V]], selection: Selection) -> Resolution[S, V]:
    """The area's newest scheme, and in it each subject's newest edition. Of two of one edition, the first."""
    editions = {(v.scheme, v.edition) for _, v in versions if selection.scheme in (None, v.scheme)}
    days = sorted({day for _, day in editions if day})
    coming = tuple(day for day in days if selection.is_implied and selection.until and day > selection.until)
    if selection.is_implied and days and not any(selection.admits(*edition) for edition in editions):
        selection = selection.on(days[0])
    admitted = {edition for edition in editions if selection.admits(*edition)}
    scheme = max((scheme for scheme, _ in admitted), default=None)
    counted = [(s, v) for s, v in versions if v.scheme == scheme and (not v.edition or (scheme, v.edition) in admitted)]
    normal, provisional = (
        _standing([pair for pair in counted if pair[1].provisional == flag], (scheme, None) in admitted)
        for flag in (False, True)
    )
    return Resolution(normal, provisional, coming) if normal.newest else Resolution(provisional, normal, coming)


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
