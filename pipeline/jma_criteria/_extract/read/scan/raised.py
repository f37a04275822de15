"""Footnote marks in small raised type. Read with their line, the star is lost and the digit joins a number."""

from dataclasses import replace
from itertools import groupby

from .lines import Line, Stroke
from .recogniser import Letter, View, recognise

# Shares of the line's height.
_LOWEST_FOOT, _LOWEST_HEAD = 0.66, 0.2


def without_raised_marks(line: Line) -> tuple[Line, list[Letter]]:
    strokes = [] if line.stack else line.strokes()
    height = max((stroke.bottom for stroke in strokes), default=0)
    if height < 0.75:
        return line, []

    def is_raised(stroke: Stroke) -> bool:
        return (
            stroke.bottom < _LOWEST_FOOT * height and stroke.top < 1.6 * _LOWEST_HEAD * height and stroke.height > 0.17
        )

    ink, letters = line.ink.copy(), list[Letter]()
    for raised, group in groupby(strokes, is_raised):
        run = list(group)
        if not raised or min(stroke.top for stroke in run) > _LOWEST_HEAD * height:
            continue
        left, right = round(run[0].left * line.em), round(run[-1].right * line.em)
        is_star = run[0] is strokes[0] and len(run) == 1 and 0.25 < run[0].right - run[0].left < 0.55
        if number := "" if is_star or run[-1].right - run[0].left < 0.4 else _number(line, run):
            text = f" *{number} "
        elif is_star:
            text = "*"
        else:
            continue
        ink[:, left:right] = 0
        letters += [Letter(c, left + (right - left) * (n + 0.5) / len(text), 1) for n, c in enumerate(text)]
    return replace(line, ink=ink), letters


def _number(line: Line, run: list[Stroke]) -> str:
    """Empty if the ink is no mark, such as the ring of ℃ or the voicing of a kana."""
    top, bottom = min(stroke.top for stroke in run), max(stroke.bottom for stroke in run)
    left, right, top, bottom = (round(edge * line.em) for edge in (run[0].left, run[-1].right, top, bottom))
    if bottom - top < 0.3 * line.em:
        return ""
    ink = line.ink[top:bottom, left:right]
    readings = {"".join(c.text for c in recognise(ink, len(ink), View(size)) if c.text.isdigit()) for size in (22, 28)}
    return readings.pop() if len(readings) == 1 else ""
