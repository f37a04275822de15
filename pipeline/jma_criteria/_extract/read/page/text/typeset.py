"""The runs of one cell to its text, as it was typed before it was wrapped, raised, spread or set side by side."""

import re
from itertools import pairwise
from statistics import median_low

from jma_criteria._extract.read.document import footnote_mark
from jma_criteria._extract.read.page.geometry import EMS, Box
from jma_criteria._model.lexicon import holds_value

from .alignment import fills_cell, into_columns, is_letter_spaced, line_boxes, pairings
from .runs import Line, Lines, Run, Runs, bounds, flat, into_lines, letters, tallest, typed_spaces
from .vertical import vertical_text

_MARK = re.compile(r"[*＊∗※]+ ?\d{0,2}|[(（]?注?\d{1,2}[)）]?")
_UNBREAKABLE = re.compile(r"[!-~℃]+|.?.?", re.DOTALL)
_STARTS_NO_LINE = tuple(",，、)）.．%％℃")
_INSIDE_A_NUMBER = "0123456789０１２３４５６７８９.．-－−=＝(（~～〜*＊※"
_LONGEST_MARK = 8
# In ems.
_MARK_SIZE, _MARK_RISE = 0.85, 0.18
_HALF_WIDTH, _FULL_WIDTH = 0.6, 1.1  # the room that a letter needs at most


def cell_text(runs: Runs, cell: Box) -> tuple[str, bool]:
    """The text, and whether its order is clear."""
    text, is_clear = letters(runs), True
    if len(runs) > 1:
        lines = into_lines(runs)
        text, is_clear = (down, True) if (down := vertical_text(runs, lines, cell)) else _side_by_side(lines, cell)
    return re.sub(r" *\n *", "\n", re.sub(" {2,}", " ", text.replace("\0", ""))).strip(), is_clear


def _side_by_side(lines: Lines, cell: Box) -> tuple[str, bool]:
    """A word that stands beside several lines comes before them all. Also whether it is clear which they are."""
    em = tallest(flat(lines)).box.height
    if len(lines) == 1 or len(columns := into_columns(flat(lines), em)) == 1 or any(map(_is_spread, lines)):
        return _paragraph(lines, cell), True
    heads, rest = into_lines(columns[0]), into_lines(flat(columns[1:]))
    if bounds(columns[0]).bottom < bounds(rest[0]).top + em / 4 and len(heads) == 1:  # a heading over an indented text
        return _paragraph(lines, cell), True
    ways = pairings(line_boxes(heads), line_boxes(rest), em)
    if not ways or (len(ways) > 1 and _is_indented_by_spaces(lines, columns[0])):
        # Whole lines of one text can have a gap in one place by chance.
        return _paragraph(lines, cell), len(lines) == max(len(heads), len(rest)) and lines[0][0] in columns[0]
    values = [holds_value(letters(head)) for head in heads]
    if any(values) and len(lines) == len(heads) and lines[0][-1] not in columns[0]:
        return _paragraph(lines, cell), True
    texts, is_clear = [], len(ways) == 1
    body = cell._replace(left=bounds(columns[1]).left - EMS.padding * em / 2)
    for own, beside in ways[0]:
        head = _paragraph(heads[own.start : own.stop], cell._replace(right=body.left))
        text, is_plain = _side_by_side(rest[beside.start : beside.stop], body)
        is_clear &= is_plain and sum(values[own.start : own.stop]) < 2
        texts.append(f"{head} {text}")
    return "\n".join(texts), is_clear


def _is_spread(line: Line) -> bool:
    return len(line) > 2 and is_letter_spaced(line)


def _is_indented_by_spaces(lines: Lines, heads: Runs) -> bool:
    return all(line[0] in heads or line[0].space_end is not None for line in lines)


def _paragraph(lines: Lines, cell: Box) -> str:
    texts = [line_text(line, cell) for line in lines]
    pieces = texts[:1]
    for (above, before), (below, after) in pairwise(zip(lines, texts, strict=True)):
        is_one = was_wrapped(above, before, after, cell)
        pieces += [typed_spaces(above[-1], below[0])[:1] if is_one else "\n", after]
    return "".join(pieces)


def line_text(line: Line, cell: Box | None = None) -> str:
    if len(line) == 1:
        return line[0].text
    body = tallest(line)
    tracking = _tracking(line, cell)
    pieces, raised, last = [], "", line[0]
    for run in line:
        if run is not body and _is_raised(run, body):
            raised += run.text
        else:
            is_apart = run.box.left - last.box.right > tracking + EMS.space * body.box.height
            pieces += [_raised_text(raised), typed_spaces(last, run) or " " * is_apart, run.text]
            raised = ""
        last = run if run.box.right > last.box.right else last
    return "".join(pieces) + _raised_text(raised)


def _tracking(line: Line, cell: Box | None) -> float:
    """The room that was added after every letter. Digits far apart are one number only if they fill their cell."""
    gaps = [b.box.left - a.box.right for a, b in pairwise(line) if not typed_spaces(a, b)]
    if not gaps or not is_letter_spaced(line):
        return 0
    gap, em = median_low(gaps), line[0].box.height
    if any(a.text[-1].isdigit() and b.text[0].isdigit() and len(a.text + b.text) > 2 for a, b in pairwise(line)):
        return 0
    if letters(line).isdigit() and gap > em / 2 and not (cell and fills_cell(line, cell, em)):
        return 0
    return 1.1 * max(gap, 0)


def _is_raised(run: Run, body: Run) -> bool:
    is_high = run.box.bottom <= body.box.bottom - EMS.touch * body.box.height
    is_smaller = run.size < _MARK_SIZE * body.size or run.text[0] in "*＊∗※"
    is_short = len(run.text) <= _LONGEST_MARK
    return is_high and is_smaller and is_short and body.baseline - run.baseline > _MARK_RISE * body.size


def _raised_text(text: str) -> str:
    marks = re.split(r"[,、，]|(?<=\d)(?=[*＊※])", text.strip())
    return "".join(map(footnote_mark, marks)) if all(map(_MARK.fullmatch, marks)) else text


def was_wrapped(above: Line, before: str, after: str, cell: Box) -> bool:
    """The next word would not have fitted on the line above."""
    em = tallest(above).box.height
    used = sum(run.box.width for run in above) if is_letter_spaced(above) else above[-1].box.right - above[0].box.left
    free = cell.width - used - 2 * EMS.padding * em
    if not before or not after:
        return False
    if after[0].isdigit():
        if before[-1] not in _INSIDE_A_NUMBER:
            return False  # the break is harmless if it was a wrap, and may set off a list's number if it was not
        if before[-1].isdigit():
            return free < (1 + _HALF_WIDTH if after[1:2] in _STARTS_NO_LINE else 0.5) * em
    word = match[0] if (match := _UNBREAKABLE.match(after)) else ""
    return free < sum(_HALF_WIDTH if letter.isascii() else _FULL_WIDTH for letter in word) * em
