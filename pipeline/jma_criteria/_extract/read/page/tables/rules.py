"""Paint to rules: the straight lines that a reader of the page would see."""

from itertools import compress
from typing import NamedTuple

import numpy as np

from jma_criteria._extract.read.page.content import Paint
from jma_criteria._extract.read.page.geometry import EMS, Boxes, Frame, Indices, clusters
from jma_criteria._model.errors import UnreadableError
from jma_criteria._model.limits import MAX_RULES
from jma_criteria._model.memory import remembered
from jma_criteria._model.messages import phrase

_THINNEST_LIMIT = 1.6  # points: a filled box this thin is a rule, however small the type
_SHORTEST = 0.8  # ems
_UNDERLINED_SHARE = 0.85
_MOST_PIECES_REMEMBERED, _MOST_CROSSINGS_REMEMBERED = 2000, 5000


class Rule(NamedTuple):
    position: float
    start: float
    end: float


Rules = tuple[Rule, ...]


@remembered(1 << 7, if_small=lambda paint, *_: len(paint) <= _MOST_PIECES_REMEMBERED)
def find_rules(paint: tuple[Paint, ...], frame: Frame, em: float) -> tuple[Rules, Rules]:
    """The horizontal rules and the vertical ones."""
    if not paint:
        return (), ()
    boxes = frame.upright(np.array([piece[:4] for piece in paint]))
    is_fill, is_stroke, is_white = np.array([(p.kind == "fill", p.kind == "stroke", p.white) for p in paint]).T
    width, height = boxes[:, 2] - boxes[:, 0], boxes[:, 3] - boxes[:, 1]
    thickest = np.where(is_stroke, EMS.snap * em, max(EMS.thickness * em, _THINNEST_LIMIT))
    is_thin = np.minimum(width, height) <= thickest
    found = []
    for along, across, oriented in (width, height, boxes), (height, width, boxes[:, [1, 0, 3, 2]]):
        # A dot may belong to a rule of either direction.
        is_line = (across <= thickest) & ((along >= across) | ~is_stroke)
        covers = (is_fill & ~is_thin) | (is_white & is_line & (along > em))
        found.append(_joined(_visible(oriented, np.flatnonzero(is_line & ~is_white), np.flatnonzero(covers), em), em))
    if len(found[0]) + len(found[1]) > MAX_RULES:
        raise UnreadableError(phrase("pdf_many_rules", limit=MAX_RULES))
    return found[0], found[1]


def are_few(horizontal: Rules, vertical: Rules, em: float) -> bool:
    return (len(horizontal) + 1) * (len(vertical) + 1) <= _MOST_CROSSINGS_REMEMBERED


@remembered(1 << 7, if_small=are_few)
def _loose_ended(horizontal: Rules, vertical: Rules, em: float) -> Rules:
    """Those that do not reach from wall to wall."""
    if not horizontal or not vertical:
        return ()
    x, top, bottom = np.array(vertical).T
    y, start, end = np.array(horizontal).T[:, :, None]
    passes = (top - EMS.dot_gap * em / 2 < y) & (y < bottom + EMS.dot_gap * em / 2)
    starts_at_wall, ends_at_wall = ((passes & (np.abs(x - tip) < EMS.touch * em)).any(axis=1) for tip in (start, end))
    return tuple(compress(horizontal, ~(starts_at_wall & ends_at_wall)))


def without_underlines(horizontal: Rules, vertical: Rules, glyphs: Boxes, em: float) -> Rules:
    """An underline, as of a link, runs just as far as the text above it."""

    def is_underline(rule: Rule) -> bool:
        above = glyphs[np.abs(glyphs[:, 3] - rule.position) < EMS.snap * em]
        above = above[(above[:, 2] > rule.start + EMS.space * em) & (above[:, 0] < rule.end - EMS.space * em)]
        if not len(above) or abs(above[:, 0].min() - rule.start) > EMS.space * em:
            return False
        return bool((above[:, 2] - above[:, 0]).sum() > _UNDERLINED_SHARE * (rule.end - rule.start))

    underlines = set(filter(is_underline, _loose_ended(horizontal, vertical, em)))
    return tuple(rule for rule in horizontal if rule not in underlines)


def _visible(boxes: Boxes, lines: Indices, covers: Indices, em: float) -> list[Rule]:
    """Spreadsheets draw the lines first, and then paint over those inside a merged cell."""
    start, position, end = boxes[lines, 0], (boxes[lines, 1] + boxes[lines, 3]) / 2, boxes[lines, 2]
    pieces = [[rule] for rule in map(Rule, position.tolist(), start.tolist(), end.tolist())]
    for cover in covers[covers > lines[0]] if len(lines) else ():
        left, top, right, bottom = boxes[cover].tolist()
        margin = EMS.snap * em if bottom - top > 2 * EMS.snap * em else -0.1
        hidden = (lines < cover) & (position > top + margin) & (position < bottom - margin)
        for index in np.flatnonzero(hidden & (start < right) & (end > left)):
            parts = [(r._replace(end=min(r.end, left)), r._replace(start=max(r.start, right))) for r in pieces[index]]
            pieces[index] = [part for pair in parts for part in pair if part.end > part.start]
    return [rule for parts in pieces for rule in parts]


def into_bands(rules: list[Rule], gap: float, chained: bool = True) -> list[list[Rule]]:
    """Those that lie in one line, or nearly."""
    return clusters(rules, lambda rule: (rule.position, rule.position), gap, chained)


def _joined(pieces: list[Rule], em: float) -> Rules:
    """Dots, dashes and double lines become one rule. Long pieces place it, since stray dots lie everywhere."""
    lines = into_bands(pieces, EMS.touch * em, chained=False)
    long = [r for line in lines for r in _over_gaps(line, line[0].position, em) if r.end - r.start >= _SHORTEST * em]
    bands = into_bands(long, EMS.snap * em)
    return tuple(rule for band in bands for rule in _over_gaps(band, (band[0].position + band[-1].position) / 2, em))


def _over_gaps(pieces: list[Rule], position: float, em: float) -> list[Rule]:
    chains = clusters(pieces, lambda piece: (piece.start, piece.end), EMS.dot_gap * em)
    return [Rule(position, chain[0].start, max(piece.end for piece in chain)) for chain in chains]
