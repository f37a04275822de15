"""Ink to the rules of its tables, solid, dotted or faded, and the ink that is left without them."""

from itertools import pairwise
from typing import NamedTuple

import cv2
import numpy as np

from jma_criteria._extract.read.page.tables.rules import Rule, Rules, into_bands
from jma_criteria._model.errors import UnreadableError
from jma_criteria._model.limits import MAX_RULES
from jma_criteria._model.messages import phrase

from .picture import FAINT, INK, Picture, Pixels, blobs, brush, stretches

# In ems.
_SHORTEST_FLOOR, _SHORTEST_WALL = 2.0, 1.25
_THICKEST_DOT, _LONGEST_DASH, _DOT_GAP = 0.25, 0.55, 0.5
_IN_LINE, _SNAP, _REACH = 0.13, 0.35, 0.3
_BEYOND_ANY_WORD = 8.0
_NARROWEST_CELL = 0.9
_THICKEST_RULE, _LONGEST_BREAK = 0.55, 0.8
_MOST_TYPE_ACROSS, _BESIDE_TYPE, _LONG_TRACE = 0.3, 0.3, 1.5


_RULE_INK = 70
_FEWEST_DOTS = 4
_TRACED_SHARE = 0.5  # of a rule too short for a long trace
_FLAT, _NARROW, _GLYPH = 1, 2, 4  # what a blob may be: a dot of a floor, a dot of a wall, or type


class Ruling(NamedTuple):
    horizontal: Rules
    vertical: Rules
    text: Pixels  # the ink without the rules


class _Marks(NamedTuple):
    """What may be part of a rule of one direction. For vertical rules the masks are transposed."""

    solid: Pixels
    dots: Pixels
    glyphs: Pixels
    em: float


def find_ruling(picture: Picture) -> Ruling:
    ink, em = picture.ink, picture.em
    marks = (ink > _RULE_INK).view(np.uint8)
    floors = cv2.morphologyEx(marks, cv2.MORPH_OPEN, brush(_SHORTEST_FLOOR * em, 1))
    walls = cv2.morphologyEx(marks, cv2.MORPH_OPEN, brush(1, _SHORTEST_WALL * em))
    if not floors.any() or not walls.any():
        return Ruling((), (), ink)
    labels, stats = blobs((ink > FAINT) & (cv2.dilate(floors | walls, brush(3, 3)) == 0))
    width, height = stats[:, 2] / em, stats[:, 3] / em
    is_flat, is_narrow = height <= _THICKEST_DOT, (width <= _THICKEST_DOT) & (height <= _LONGEST_DASH)
    is_glyph = np.minimum(width, height) > _THICKEST_DOT
    kinds = np.append(0, _FLAT * is_flat + _NARROW * is_narrow + _GLYPH * is_glyph).astype(np.uint8)[labels]

    def mask(kind: int) -> Pixels:
        return (kinds & kind > 0).view(np.uint8)

    across = _Marks(floors, mask(_FLAT), mask(_GLYPH) & (ink > INK), em)
    horizontal = _candidates(across, _SHORTEST_FLOOR)
    for rule in horizontal:  # a dotted floor must not lengthen a column of strokes into a wall
        if rule.end - rule.start > _BEYOND_ANY_WORD * em:
            kinds[_band(rule, _IN_LINE * em)] &= _FLAT | _GLYPH
    down = _Marks(cv2.transpose(walls), cv2.transpose(mask(_NARROW)), cv2.transpose(across.glyphs), em)
    vertical = _candidates(down, _SHORTEST_WALL)
    if len(horizontal) + len(vertical) > MAX_RULES:
        raise UnreadableError(phrase("scan_too_many_rules", limit=MAX_RULES))
    horizontal = _mended(horizontal, _anchored(vertical, horizontal, em), across, _dotted_lines(across))
    vertical = _mended(_anchored(vertical, horizontal, em), horizontal, down, [])
    before = None
    while before != (horizontal, vertical):
        before = horizontal, vertical
        horizontal, vertical = _anchored(horizontal, vertical, em), _anchored(vertical, horizontal, em)
    text = ink.copy()
    _erase(text, horizontal, across)
    _erase(text.T, vertical, down)
    return Ruling(_snapped(horizontal, em), _snapped(vertical, em), text)


def _band(rule: Rule, reach: float) -> tuple[slice, slice]:
    rows = slice(max(0, round(rule.position - reach)), round(rule.position + reach))
    return rows, slice(max(0, round(rule.start)), round(rule.end))


def _candidates(marks: _Marks, shortest: float) -> list[Rule]:
    em = marks.em
    pieces = marks.solid | cv2.dilate(marks.dots, brush(1, 3))
    chains = cv2.morphologyEx(pieces, cv2.MORPH_CLOSE, brush(_DOT_GAP * em, 1))
    chains = cv2.morphologyEx(chains, cv2.MORPH_OPEN, brush(shortest * em, 1))
    rules = []
    for outline in cv2.findContours(chains, cv2.RETR_LIST, cv2.CHAIN_APPROX_SIMPLE)[0]:
        left, top, width, height = cv2.boundingRect(outline)
        weights = chains[top : top + height, left : left + width].sum(axis=1)
        if weights.sum() < _THICKEST_RULE * em * width and width > 2 * height:
            rules.append(Rule(top + float(np.average(np.arange(height), weights=weights)) + 0.5, left, left + width))
    return _joined(rules, em)


def _joined(rules: list[Rule], em: float) -> list[Rule]:
    """Pieces in line with each other are one rule, if the gap is less than a row's height."""
    joined: list[Rule] = []
    for rule in sorted(rules, key=lambda rule: rule.start):
        for index, other in enumerate(joined):
            if abs(other.position - rule.position) < _IN_LINE * em and rule.start - other.end < _LONGEST_BREAK * em:
                longer = max(rule, other, key=lambda piece: piece.end - piece.start)
                joined[index] = Rule(longer.position, other.start, max(other.end, rule.end))
                break
        else:
            joined.append(rule)
    return joined


def _crossings(position: float, crossing: list[Rule], em: float) -> list[float]:
    return sorted(at for at, start, end in crossing if start - _REACH * em < position < end + _REACH * em)


def _anchored(rules: list[Rule], crossing: list[Rule], em: float) -> list[Rule]:
    """A rule runs from one crossing rule to another, or is too long for strokes of the text."""
    kept = []
    for position, start, end in rules:
        if met := [at for at in _crossings(position, crossing, em) if start - _REACH * em < at < end + _REACH * em]:
            ends = [at for at, *span in crossing if span[0] - em < position < span[1] + em]
            # Only a table without its outer rule leaves an end in the open.
            first = start if met[0] - start > em and min(ends) >= met[0] else met[0]
            last = end if end - met[-1] > em and max(ends) <= met[-1] else met[-1]
            if met[-1] - met[0] > em or last - first > _BEYOND_ANY_WORD * em:
                kept.append(Rule(position, first, last))
    return kept


def _dotted_lines(marks: _Marks) -> list[float]:
    """Where dots that belong to no line of text fall in a row."""
    free = marks.dots & ~cv2.dilate(marks.glyphs, brush(2 * marks.em, 3))
    counts = (free[:, 1:] > free[:, :-1]).sum(axis=1)
    return [top + float(counts[top:end].argmax()) + 0.5 for top, end in stretches(counts >= _FEWEST_DOTS)]


def _mended(rules: list[Rule], crossing: list[Rule], marks: _Marks, more_lines: list[float]) -> list[Rule]:
    """A faded rule is drawn again from one crossing to the next, where traces remain and no text is in the way."""
    em, mended = marks.em, list(rules)
    for position in [rule.position for rule in sorted(rules, key=lambda rule: rule.start - rule.end)] + more_lines:
        near = [rule for rule in mended if abs(rule.position - position) < _NARROWEST_CELL * em]
        for start, end in pairwise(_crossings(position, crossing, em)):
            is_whole = any(r.start < start + _REACH * em and r.end > end - _REACH * em for r in near)
            if not is_whole and end - start > em and _has_traces(Rule(position, start, end), marks):
                mended.append(Rule(position, start, end))
    return _joined(mended, em)


def _has_traces(rule: Rule, marks: _Marks) -> bool:
    em = marks.em
    inner = Rule(rule.position, rule.start + _REACH * em, rule.end - _REACH * em)
    if marks.glyphs[_band(inner, 1)].any(axis=0).sum() > _MOST_TYPE_ACROSS * em:
        return False
    # Beside text, a stroke may be an underline, and a dot a comma.
    has_type = marks.glyphs[_band(inner, _BESIDE_TYPE * em)].max(axis=0, keepdims=True)
    by_text = cv2.dilate(has_type, brush(2 * em, 1))[0] > 0
    band = _band(inner, _IN_LINE * em)
    traces = (marks.solid[band] | marks.dots[band]).any(axis=0) & ~by_text
    is_long = bool(traces.sum() > min(_LONG_TRACE * em, _TRACED_SHARE * len(traces)))
    return is_long or len(stretches(traces)) >= _FEWEST_DOTS


def _snapped(rules: list[Rule], em: float) -> Rules:
    """Rules that are nearly in line get one position."""
    snapped: list[Rule] = []
    for band in into_bands(sorted(rules), _SNAP * em):
        middle = float(np.average([r.position for r in band], weights=[r.end - r.start for r in band]))
        snapped += [rule._replace(position=middle) for rule in band]
    return tuple(snapped)


def _erase(text: Pixels, rules: list[Rule], marks: _Marks) -> None:
    """Only the rule's own pixels and their fringe, since type often touches it."""
    reach = _SNAP * marks.em
    for position, start, end in rules:
        band = _band(Rule(position, start - reach, end + reach), reach)
        own = np.ascontiguousarray(marks.solid[band])
        is_near = np.abs(np.arange(len(own)) + band[0].start + 0.5 - position) < _IN_LINE * marks.em
        own = own | (marks.dots[band] & is_near[:, None] & ~own.any(axis=0))
        text[band][cv2.dilate(own, brush(3, 3)) > 0] = 0
