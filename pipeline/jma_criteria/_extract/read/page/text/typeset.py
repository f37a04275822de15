"""The runs of one cell to its text, as it was typed before it was wrapped, raised, spread or set side by side."""

import re
from functools import lru_cache
from itertools import pairwise
from statistics import median_low

from jma_criteria._extract.read.document import footnote_mark
from jma_criteria._extract.read.page.content import PageContent
from jma_criteria._extract.read.page.geometry import EMS, Box
from jma_criteria._model.lexicon import holds_value
from jma_criteria._model.messages import phrase

from .alignment import into_columns, is_letter_spaced, line_boxes, pairings
from .runs import Line, Run, bounds, into_lines, letters, typed_spaces
from .vertical import vertical_text

_MARK = re.compile(r"[*＊∗※]+ ?\d{0,2}|[(（]?注?\d{1,2}[)）]?")
_UNBREAKABLE = re.compile(r"[!-~℃]+|.?.?", re.DOTALL)
_STARTS_NO_LINE = tuple(",，、)）.．%％℃")
_INSIDE_A_NUMBER = "0123456789０１２３４５６７８９.．-－−=＝(（~～〜*＊※"


def cell_text(runs: list[Run], cell: Box, content: PageContent) -> tuple[str, str | None]:
    """The text, and any doubt about its order."""
    if len(runs) < 2:
        return _tidy(runs[0].text) if runs else "", None
    lines = into_lines(runs)
    if text := vertical_text(runs, lines, cell):
        return _tidy(text), None
    text, is_clear = _side_by_side(lines, cell, content)
    return _tidy(text), None if is_clear else phrase("lines_unaligned")


@lru_cache(maxsize=1 << 12)
def _tidy(text: str) -> str:
    return re.sub(r" *\n *", "\n", re.sub(" {2,}", " ", text.replace("\0", ""))).strip()


def _side_by_side(lines: list[Line], cell: Box, content: PageContent) -> tuple[str, bool]:
    """A word that stands beside several lines comes before them all. Also whether it is clear which they are."""
    runs = [run for line in lines for run in line]
    em = max(run.height for run in runs)
    if len(lines) == 1 or len(columns := into_columns(runs, em)) == 1 or any(map(_is_spread, lines)):
        return paragraph(lines, cell, content), True
    heads, rest = into_lines(columns[0]), into_lines([run for column in columns[1:] for run in column])
    if bounds(columns[0]).bottom < bounds(rest[0]).top + em / 4 and len(heads) == 1:  # a heading over an indented text
        return paragraph(lines, cell, content), True
    ways = pairings(line_boxes(heads), line_boxes(rest), em)
    values = [holds_value(letters(head)) for head in heads]
    if not ways or (len(ways) > 1 and _is_indented_by_spaces(lines, columns[0], content)):
        # Whole lines of one text can have a gap in one place by chance.
        is_level = len(lines) == max(len(heads), len(rest)) and lines[0][0] in columns[0]
        return paragraph(lines, cell, content), is_level
    if any(values) and len(lines) == len(heads) and lines[0][-1] not in columns[0]:
        return paragraph(lines, cell, content), True
    texts, is_clear = [], len(ways) == 1
    body = cell._replace(left=bounds(columns[1]).left - EMS.padding * em / 2)
    for block in ways[0]:
        own = heads[block.heads.start : block.heads.stop]
        head = paragraph(own, cell._replace(right=body.left), content)
        text, is_plain = _side_by_side(rest[block.lines.start : block.lines.stop], body, content)
        is_clear &= is_plain and sum(values[index] for index in block.heads) < 2
        texts.append(f"{head} {text}")
    return "\n".join(texts), is_clear


def _is_spread(line: Line) -> bool:
    return len(line) > 2 and is_letter_spaced(line)


def _is_indented_by_spaces(lines: list[Line], heads: list[Run], content: PageContent) -> bool:
    return all(line[0] in heads or content.text[line[0].first - 1].isspace() for line in lines)


def paragraph(lines: list[Line], cell: Box, content: PageContent) -> str:
    texts = [line_text(line, content, cell) for line in lines]
    pieces = texts[:1]
    for (above, before), (below, after) in pairwise(zip(lines, texts, strict=True)):
        is_one = was_wrapped(above, before, after, cell)
        pieces += [typed_spaces(above[-1], below[0], content)[:1] if is_one else "\n", after]
    return "".join(pieces)


def line_text(line: Line, content: PageContent, cell: Box | None = None) -> str:
    if len(line) == 1:
        return line[0].text
    body = max(line, key=lambda run: run.height)
    tracking = _tracking(line, content, cell)
    pieces, raised, last = [], "", line[0]
    for run in line:
        if run is not body and _is_raised(run, body, content):
            raised += run.text
        else:
            is_apart = run.box.left - last.box.right > tracking + EMS.space * body.height
            pieces += [_raised_text(raised), typed_spaces(last, run, content) or " " * is_apart, run.text]
            raised = ""
        last = run if run.box.right > last.box.right else last
    return "".join(pieces) + _raised_text(raised)


def _tracking(line: Line, content: PageContent, cell: Box | None) -> float:
    """The room that was added after every letter. Digits far apart are one number only if they fill their cell."""
    gaps = [b.box.left - a.box.right for a, b in pairwise(line) if not typed_spaces(a, b, content)]
    if not gaps or not is_letter_spaced(line):
        return 0
    gap, em = median_low(gaps), line[0].height
    if any(a.text[-1].isdigit() and b.text[0].isdigit() and len(a.text + b.text) > 2 for a, b in pairwise(line)):
        return 0
    fills_cell = cell and max(line[0].box.left - cell.left, cell.right - line[-1].box.right) <= 1.5 * em
    if letters(line).isdigit() and gap > em / 2 and not fills_cell:
        return 0
    return 1.1 * max(gap, 0)


def _is_raised(run: Run, body: Run, content: PageContent) -> bool:
    if len(run.text) > 8 or run.box.bottom > body.box.bottom - 0.1 * (body.box.bottom - body.box.top):
        return False
    (size, baseline), (usual_size, usual_baseline) = map(content.details.size_and_baseline, (run.first, body.first))
    is_smaller = size < 0.85 * usual_size or run.text[0] in "*＊∗※"
    return is_smaller and usual_baseline - baseline > 0.18 * usual_size


def _raised_text(text: str) -> str:
    marks = re.split(r"[,、，]|(?<=\d)(?=[*＊※])", text.strip())
    return "".join(map(footnote_mark, marks)) if all(map(_MARK.fullmatch, marks)) else text


def was_wrapped(above: Line, before: str, after: str, cell: Box) -> bool:
    """The next word would not have fitted on the line above."""
    em = max(run.box.bottom - run.box.top for run in above)
    used = above[-1].box.right - above[0].box.left
    if is_letter_spaced(above):
        used = sum(run.box.right - run.box.left for run in above)
    free = (cell.right - cell.left) - used - 2 * EMS.padding * em
    if not before or not after:
        return False
    if after[0].isdigit():
        if before[-1] not in _INSIDE_A_NUMBER:
            return False  # the break is harmless if it was a wrap, and may set off a list's number if it was not
        if before[-1].isdigit():
            return free < (1.6 if after[1:2] in _STARTS_NO_LINE else 0.5) * em
    word = match[0] if (match := _UNBREAKABLE.match(after)) else ""
    return free < sum(0.6 if letter.isascii() else 1.1 for letter in word) * em
