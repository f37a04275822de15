"""The runs of one cell to its text, as it was typed before it was wrapped, raised or printed twice."""

import re
from functools import lru_cache
from itertools import pairwise

from ..markup import footnote_mark
from .content import PageContent
from .geometry import EMS, Box
from .runs import Run

_MARK = re.compile(r"[*＊∗※]+ ?\d{0,2}|[(（]?注?\d{1,2}[)）]?")
_UNBREAKABLE = re.compile(r"[!-~℃]+|.?.?", re.DOTALL)
_STARTS_NO_LINE = tuple(",，、)）.．%％℃")
_INSIDE_A_NUMBER = "0123456789０１２３４５６７８９.．-－−=＝(（~～〜*＊※"


def cell_text(runs: list[Run], cell: Box, content: PageContent) -> str:
    if len(runs) == 1:
        return _tidy(runs[0].text)
    runs = without_overprint(runs, content)
    if _is_vertical(runs):
        return _tidy("".join(run.text for run in runs))
    lines = into_lines(runs)
    texts = [line_text(line, content) for line in lines]
    pieces = texts[:1]
    for (above, before), (below, after) in pairwise(zip(lines, texts, strict=True)):
        pieces += ["" if _was_wrapped(above, below, before, after, cell) else "\n", after]
    return _tidy("".join(pieces))


@lru_cache(maxsize=1 << 12)
def _tidy(text: str) -> str:
    return re.sub(r" *\n *", "\n", re.sub(" {2,}", " ", text.replace("\0", ""))).strip()


def without_overprint(runs: list[Run], content: PageContent) -> list[Run]:
    """Bold type is faked by printing each glyph again, a hair's breadth aside. The 1s of 11 stand side by side."""
    if not any(_overlap(a.box, b.box) for i, a in enumerate(runs) for b in runs[i + 1 : i + 40]):
        return runs
    seen: dict[str, list[Box]] = {}
    kept: list[Run] = []
    for run in runs:
        for index in range(run.first, run.last + 1):
            letter, box = content.text[index], Box(*content.boxes[index].tolist())
            slack = 0.4 * min(box.right - box.left, box.bottom - box.top)
            if not any(box.holds(other, slack) and other.holds(box, slack) for other in seen.setdefault(letter, [])):
                seen[letter].append(box)
                kept.append(Run(letter, box, index, index, run.slot))
    joined: list[Run] = []
    for run in kept:
        last = joined[-1].box if joined else None
        height = run.box.bottom - run.box.top
        if (
            last
            and abs(run.box.left - last.right) < EMS.space * height
            and abs(run.box.bottom - last.bottom) < 0.15 * height
        ):
            joined[-1] = Run(
                joined[-1].text + run.text, last._replace(right=run.box.right), joined[-1].first, run.last, run.slot
            )
        else:
            joined.append(run)
    return joined


def _overlap(a: Box, b: Box) -> bool:
    height = min(a.bottom - a.top, b.bottom - b.top)
    return min(a.right, b.right) - max(a.left, b.left) > 0.2 * height and abs(a.top - b.top) < 0.3 * height


def _is_vertical(runs: list[Run]) -> bool:
    """Set from top to bottom, in one column or more. The order of drawing is the order of reading."""
    if any(run.box.right - run.box.left > 1.6 * (run.box.bottom - run.box.top) for run in runs):
        return False
    steps = [_is_next_in_column(a.box, b.box) for a, b in pairwise(runs)]
    # Two numbers, one above the other, must not become one.
    stacks_numbers = any(a.text[-1].isdigit() and b.text[0].isdigit() for a, b in pairwise(runs))
    return 2 * sum(steps) > len(steps) and not (stacks_numbers and all(run.text.isascii() for run in runs))


def _is_next_in_column(a: Box, b: Box) -> bool:
    """Below it, or at the head of the next column."""
    height = a.bottom - a.top
    drop = (b.top + b.bottom - a.top - a.bottom) / 2
    if a.left < b.right and b.left < a.right and drop > height / 4:
        return True
    return drop < height / 4 if b.right < a.left + height / 4 else drop < -0.8 * height


def into_lines(runs: list[Run]) -> list[list[Run]]:
    """By overlap, since fonts differ in baseline. The tallest go first, so that a raised mark finds its line."""
    lines: list[list[Run]] = []
    for run in sorted(runs, key=lambda run: run.box.top - run.box.bottom):
        _, top, _, bottom = run.box
        best, most = None, 0.42 * (bottom - top)
        for line in lines:
            if (shared := min(bottom, line[0].box.bottom) - max(top, line[0].box.top)) > most:
                best, most = line, shared
        if best is None:
            lines.append([run])
        else:
            best.append(run)
    lines.sort(key=lambda line: line[0].box.top)
    return [sorted(line, key=lambda run: run.box.left) for line in lines if any(run.text.strip() for run in line)]


def line_text(line: list[Run], content: PageContent) -> str:
    if len(line) == 1:
        return line[0].text
    body = max(line, key=lambda run: run.box.bottom - run.box.top)
    em = body.box.bottom - body.box.top
    pieces, raised, reach = [], "", line[0].box.left
    for run in line:
        if run is not body and _is_raised(run, body, content):
            raised += run.text
        else:
            pieces += [_raised_text(raised), " " if run.box.left - reach > EMS.space * em else "", run.text]
            raised = ""
        reach = max(reach, run.box.right)
    return "".join(pieces) + _raised_text(raised)


def _is_raised(run: Run, body: Run, content: PageContent) -> bool:
    if len(run.text) > 8 or run.box.bottom > body.box.bottom - 0.1 * (body.box.bottom - body.box.top):
        return False
    (size, baseline), (usual_size, usual_baseline) = map(content.details.size_and_baseline, (run.first, body.first))
    is_smaller = size < 0.85 * usual_size or run.text[0] in "*＊∗※"
    return is_smaller and usual_baseline - baseline > 0.18 * usual_size


def _raised_text(text: str) -> str:
    marks = re.split(r"[,、，]|(?<=\d)(?=[*＊※])", text.strip())
    return "".join(map(footnote_mark, marks)) if all(map(_MARK.fullmatch, marks)) else text


def _was_wrapped(above: list[Run], below: list[Run], before: str, after: str, cell: Box) -> bool:
    """The next word would not have fitted on the line above."""
    em = max(run.box.bottom - run.box.top for run in above)
    free = (cell.right - cell.left) - (above[-1].box.right - above[0].box.left) - 2 * EMS.padding * em
    if after[0].isdigit():
        if before[-1] not in _INSIDE_A_NUMBER:
            return False  # the break is harmless if it was a wrap, and may set off a list's number if it was not
        if before[-1].isdigit():
            return free < (1.6 if after[1:2] in _STARTS_NO_LINE else 0.5) * em
    word = match[0] if (match := _UNBREAKABLE.match(after)) else ""
    return free < sum(0.6 if letter.isascii() else 1.1 for letter in word) * em
