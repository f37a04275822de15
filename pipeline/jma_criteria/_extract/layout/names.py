"""Which warning each printed name stands for. A tier's label may be lost or sit anywhere, so the names tell too."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby
from typing import NamedTuple

from jma_criteria._extract.read.document import Cell
from jma_criteria._model.catalogue import SCHEMES, TIERS, WARNINGS, Label, phenomenon_id, warning_order
from jma_criteria._model.doubt import Doubt, Doubts
from jma_criteria._model.findings import Finding
from jma_criteria._model.lexicon import TIER_NAMES, almost_alike, bare, tier_ending
from jma_criteria._model.memory import remembered
from jma_criteria._model.messages import phrase
from jma_criteria._model.text import excerpt

from .form import is_foreign_label, is_foreign_text, phenomenon_of_name, warning_at, without_level
from .paths import END, START, Step, cheapest
from .stub import Line, Name

# What speaks against a run of names being one tier's.
_NOT_OF_THE_TIER = _TWICE_IN_A_TIER = _UNLABELLED_STEP_UP = 8.0
_UNDER_ANOTHER_LABEL = _UNLABELLED = 2.0
_LABEL_NOT_AT_THE_TOP = 1.0
_OUT_OF_ORDER = 0.5
_MARGIN = 1.0
_MOST_NAMES_IN_A_TIER = 60


@dataclass
class Heading:
    """A warning's name, and the lines on which it is printed."""

    cell: Cell | None
    """None for a warning that the form has here, and the table does not name."""
    warnings: tuple[str, ...]
    first: int
    last: int
    label: Label | None = None
    tier: str | None = None
    doubts: Doubts = ()

    @property
    def phenomenon(self) -> str | None:
        return phenomenon_id(self.warnings[0])


@remembered(1 << 8)
def scheme_of(names: frozenset[str]) -> str | None:
    """By the names and tiers that only one scheme has."""
    if any(without_level(name) != name or "危険警報" in name for name in names):
        return "R8"
    older = {WARNINGS[name].label for name in SCHEMES["R5"] if name not in SCHEMES["R8"]}
    return "R5" if any(name.removesuffix(tier_ending(name)) in older for name in names) else None


def read_names(lines: list[Line], scheme: str, has_tier_columns: bool, findings: list[Finding]) -> list[Heading]:
    tiered = [line.has_inner_tier for line in lines if line.tier and line.names]
    if has_tier_columns or 2 * sum(tiered) > len(tiered):
        _name_by_phenomenon(lines, scheme, has_tier_columns)
    headings = _printed_headings(lines)
    has_levels = any(without_level(name) != name for heading in headings for name in heading.warnings)
    _add_tiers(headings, scheme, needs_levels=scheme == "R8" and not has_levels)
    _mend_lookalikes(headings, lines, scheme, findings)
    headings = _without_repeats(headings)
    _doubt_odd_names(headings)
    return headings


def _without_repeats(headings: list[Heading]) -> list[Heading]:
    """Some converters print a merged name on each of its rows."""
    merged: list[Heading] = []
    for _, run in groupby(headings, lambda own: (own.warnings, own.cell and own.cell.text, own.doubts)):
        first, *others = run
        merged.append(replace(first, last=others[-1].last) if others else first)
    return merged


def _name_by_phenomenon(lines: list[Line], scheme: str, has_tier_columns: bool) -> None:
    """暴風・強風 heads the rows or columns of all its tiers. Over columns, its mildest warning stands for them."""
    above: list[Name] = []
    for line in lines:
        above = line.names or above
        if line.tier and not has_tier_columns:
            line.names = above
        tiers = [line.tier] if line.tier and not has_tier_columns else list(reversed(TIER_NAMES))
        line.names = [
            name._replace(names=tuple(dict.fromkeys(_at_first_tier(own, tiers, scheme) for own in name.names)))
            for name in line.names
        ]


def _at_first_tier(name: str, tiers: list[str], scheme: str) -> str:
    if name in WARNINGS:
        return name
    tiers = [tier_ending(name)] if tier_ending(name) else tiers
    found = (warning_at(phenomenon_of_name(name), tier, scheme) for tier in tiers)
    return next(filter(None, found), name)


def _printed_headings(lines: list[Line]) -> list[Heading]:
    headings: list[Heading] = []
    tier = None
    for index, line in enumerate(lines):
        tier = line.tier or tier
        for name in line.names:
            if headings and (headings[-1].cell, headings[-1].warnings) == (name.cell, name.names):
                headings[-1].last = index
            else:
                headings.append(Heading(name.cell, name.names, index, index, name.label))
            headings[-1].tier, tier = headings[-1].tier or tier, None
    return headings


def _add_tiers(headings: list[Heading], scheme: str, needs_levels: bool) -> None:
    open_ones = [heading for heading in headings if not heading.warnings[0].endswith("報")]
    printed = tuple((heading.warnings[0], heading.tier) for heading in open_ones)
    for heading, (tier, rival) in zip(open_ones, _tiers(printed, scheme, needs_levels), strict=True):
        if rival and heading.cell and phenomenon_of_name(heading.warnings[0]):
            message = phrase("tier_in_doubt", name=heading.warnings[0], first=tier, second=rival)
            heading.doubts += (Doubt("uncertain_placement", message, heading.cell.place),)
        heading.warnings = tuple(name + tier for name in heading.warnings)
    for heading in headings if needs_levels else ():
        heading.warnings = tuple(map(_with_level, heading.warnings))


def _with_level(warning: str) -> str:
    return next((name for name in SCHEMES["R8"] if without_level(name) == warning), warning)


class _Run(NamedTuple):
    start: int
    end: int
    tier: str


_Printed = tuple[tuple[str, str | None], ...]
"""Each name, with the tier that is printed beside it."""


@remembered(1 << 8)
def _tiers(printed: _Printed, scheme: str, needs_levels: bool) -> list[tuple[str, str | None]]:
    """Each name's tier, and another if that is nearly as likely."""
    if not printed:
        return []
    steps: list[Step[_Run]] = []
    for start in range(len(printed)):
        for tier in TIER_NAMES:
            for end, cost, is_labelled in _runs(printed, start, tier, scheme, needs_levels):
                target = END if end == len(printed) else (end, tier)
                for above in [other for other in TIER_NAMES if other != tier] if start else [None]:
                    is_step_up = above is not None and TIER_NAMES.index(above) > TIER_NAMES.index(tier)
                    extra = 0 if is_labelled else _UNLABELLED_STEP_UP if is_step_up else _UNLABELLED
                    steps.append(Step((start, above) if start else START, target, cost + extra, _Run(start, end, tier)))
    best, near = cheapest(steps, _MARGIN)
    tiers = [run.tier for run in best for _ in range(run.start, run.end)]
    rivals = {index: run.tier for run in near for index in range(run.start, run.end) if run.tier != tiers[index]}
    return [(tier, rivals.get(index)) for index, tier in enumerate(tiers)]


def _runs(
    printed: _Printed, start: int, tier: str, scheme: str, needs_levels: bool
) -> Iterator[tuple[int, float, bool]]:
    """Where a run of that tier may end, what it then costs, and whether it has the tier's label."""
    in_scheme = any(WARNINGS[name].tier == TIERS[tier] for name in SCHEMES[scheme])
    cost, is_labelled, seen = 0.0, False, list[str]()
    for index, (name, label) in enumerate(printed[start : start + _MOST_NAMES_IN_A_TIER], start):
        warning = _with_level(name + tier) if needs_levels else name + tier
        if label == tier and not is_labelled:
            cost, is_labelled = cost + _LABEL_NOT_AT_THE_TOP * (index > start), True
        elif label and label != tier:
            cost += _UNDER_ANOTHER_LABEL
        if phenomenon_of_name(name) and seen[-1:] != [warning]:
            if warning in seen:
                cost += _TWICE_IN_A_TIER
            elif warning not in SCHEMES[scheme]:
                cost += _NOT_OF_THE_TIER * (in_scheme or not is_labelled)
            elif seen and warning_order(warning) < warning_order(seen[-1]):
                cost += _OUT_OF_ORDER
            seen.append(warning)
        yield index + 1, cost, is_labelled


def unnamed_between(headings: list[Heading], position: int, scheme: str) -> list[str]:
    """The warnings that the form has before the heading at that position, and that the table does not name."""
    form = SCHEMES[scheme]
    named = {name for heading in headings for name in heading.warnings}
    before = headings[position - 1].warnings[-1] if position else None
    after = headings[position].warnings[0] if position < len(headings) else None
    if not {before, after} <= {*form, None}:
        return []
    between = form[form.index(before) + 1 if before else 0 : form.index(after) if after else None]
    return [name for name in between if name not in named]


def _mend_lookalikes(headings: list[Heading], lines: list[Line], scheme: str, findings: list[Finding]) -> None:
    """A name that cannot be right is taken for the one that the form lacks just there, if only one letter differs."""
    counts = Counter(heading.warnings for heading in headings)
    for position, heading in enumerate(headings):
        [printed, *others], line = heading.warnings, lines[heading.first]
        if others or not heading.cell or (printed in SCHEMES[scheme] and counts[heading.warnings] == 1):
            continue
        is_repeat = position > 0 and headings[position - 1].warnings == heading.warnings
        if is_repeat and _suits(line, printed, scheme):
            continue
        tier, rest = tier_ending(printed), headings[:position] + headings[position + 1 :]
        candidates = [
            name
            for name in unnamed_between(rest, position, scheme)
            if name != printed
            and tier_ending(name) == tier
            and almost_alike(name.removesuffix(tier), printed.removesuffix(tier), shortest=1)
            and _suits(line, name, scheme)
        ]
        if len(candidates) == 1:
            heading.warnings = (candidates[0],)
            message = phrase("name_mended", printed=bare(heading.cell.text), warning=candidates[0])
            if without_level(printed) == without_level(candidates[0]):  # a level is a number, and none is mended
                heading.doubts += (Doubt("name_mended", message, heading.cell.place),)
            else:
                findings.append(Finding("info", "name_mended", message, heading.cell.place))


def _suits(line: Line, warning: str, scheme: str) -> bool:
    phenomenon = phenomenon_id(warning)
    texts = (cell.text for cell in line.values)
    return not is_foreign_label(line.label, phenomenon, scheme) and not any(
        is_foreign_text(text, line.label, phenomenon, scheme) for text in texts
    )


def _doubt_odd_names(headings: list[Heading]) -> None:
    earlier: set[str] = set()
    for above, heading in zip([None, *headings], headings, strict=False):
        place = heading.cell.place if heading.cell else None
        for name in heading.warnings:
            if name not in WARNINGS:
                message = phrase("unknown_warning", name=excerpt(name))
                heading.doubts += (Doubt("unknown_warning", message, place, "unparsed"),)
            elif name in earlier and not (above and above.warnings == heading.warnings):
                heading.doubts += (Doubt("repeated_warning", phrase("repeated_warning", name=name), place),)
            earlier.add(name)
