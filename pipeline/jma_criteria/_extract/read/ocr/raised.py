"""Footnote marks in small raised type. Read with their line, the star is lost and the digit joins a number."""

from collections import Counter
from dataclasses import replace
from itertools import groupby

import numpy as np

from .figures import NARROWEST_BUT_ONE
from .lines import Line, Stroke
from .picture import INK
from .recogniser import Letter, View, recognise

_VIEWS = View(20), View(26, 1.2), View(32, 1, 0.8)
# Shares of the line's height.
_LOWEST_FOOT, _LOWEST_HEAD, _LOWEST_STAR = 0.66, 0.2, 0.32
# In ems.
_LOWEST_LINE, _THINNEST_STROKE = 0.75, 0.1
_NARROWEST_STAR, _WIDEST_STAR = 0.15, 0.55
_NARROWEST_MARK, _LOWEST_MARK = 0.33, 0.3  # a star with its number

_TALLEST_STAR = 0.8  # of its figure's height


def without_raised_marks(line: Line) -> tuple[Line, list[Letter]]:
    strokes = line.strokes
    height = max((stroke.bottom for stroke in strokes), default=0)
    if height < _LOWEST_LINE:
        return line, []

    def is_raised(stroke: Stroke) -> bool:
        is_high = stroke.bottom < _LOWEST_FOOT * height and stroke.top < _LOWEST_STAR * height
        return is_high and stroke.height > _THINNEST_STROKE

    ink, letters = line.ink.copy(), list[Letter]()
    for raised, group in groupby(strokes, is_raised):
        run = list(group)
        if not raised or min(stroke.top for stroke in run) > _LOWEST_HEAD * height:
            continue
        left, right = round(run[0].left * line.em), round(run[-1].right * line.em)
        is_star = run[0] is strokes[0] and len(run) == 1 and _NARROWEST_STAR < run[0].width < _WIDEST_STAR
        if number := "" if is_star or run[-1].right - run[0].left < _NARROWEST_MARK else _number(line, run):
            text = f" *{number} "
        elif is_star:
            text = "*"
        else:
            continue
        ink[:, max(0, left - 1) : right + 1] = 0
        letters += [Letter(c, left + (right - left) * (n + 0.5) / len(text), 1) for n, c in enumerate(text)]
    if letters and (inked := np.flatnonzero((ink > INK).any(axis=0))).size:
        ink = ink[:, : inked[-1] + 2]  # the model would read a letter into the blank that a mark leaves at the end
    return replace(line, ink=ink), letters


def _number(line: Line, run: list[Stroke]) -> str:
    """Empty if the ink is no mark, such as the ring of ℃ or the voicing of a kana."""
    top, bottom = min(stroke.top for stroke in run), max(stroke.bottom for stroke in run)
    left, right, top, bottom = (round(edge * line.em) for edge in (run[0].left, run[-1].right, top, bottom))
    if bottom - top < _LOWEST_MARK * line.em:
        return ""
    if (
        len(run) == 2
        and run[0].height < _TALLEST_STAR * run[1].height
        and run[1].width < NARROWEST_BUT_ONE * run[1].height
    ):
        return "1"  # no other figure is so narrow, and the model reads a lone one badly
    ink = line.ink[top:bottom, left:right]
    readings = Counter("".join(c.text for c in recognise(ink, len(ink), view) if c.text.isdigit()) for view in _VIEWS)
    del readings[""]
    return next(iter(readings)) if len(readings) == 1 and readings.total() > 1 else ""
