"""A page's glyphs to runs, without furigana and without what is only printed again."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from jma_criteria._extract.read.page.content import PageContent
from jma_criteria._extract.read.page.geometry import EMS, Box, Indices, fast_maker
from jma_criteria._model.lexicon import is_connective
from jma_criteria._model.memory import remembered
from jma_criteria._model.messages import phrase

from .runs import Run, Runs

_KANA = re.compile(r"[ぁ-ゖァ-ヺーｦ-ﾟ・ ]+")
_KANJI = re.compile(r"[⺀-⿕々〆ヶ㐀-鿿豈-﫿𠀀-𯿿]")
# Shares of the type's size.
_WIDEST_GAP, _DEEPEST_KERN, _WIDEST_SPACE = 0.6 * EMS.space, 0.6, 0.7  # inside a run
_SAME_BASELINE, _SAME_HEIGHT = 0.15, 0.25
_SMALL, _LARGEST_FURIGANA, _FURIGANA_REACH = 0.9, 0.76, 0.8
_SAME_PLACE = 0.4
_OVERPRINT_REACH = 40  # runs, in the order of drawing
_box, _run = fast_maker(Box), fast_maker(Run)


@dataclass(slots=True)
class PlacedRun:
    """A run while it is still a part of its page, and may move to another slot."""

    text: str
    box: Box
    first: int
    last: int  # indices of its glyphs
    slot: int


def find_runs(content: PageContent, slots: Indices) -> list[PlacedRun]:
    """Spaces at the ends are left out, so that a run's box is that of its ink."""
    (left, top, right, bottom), spaces = content.boxes.T, content.spaces
    height, width = bottom - top, right - left
    taller, gap = np.maximum(height[1:], height[:-1]), left[1:] - right[:-1]
    goes_on = (
        (slots[1:] == slots[:-1])
        & (gap < _WIDEST_GAP * taller)
        & (gap > -_DEEPEST_KERN * np.minimum(width[1:], width[:-1]))
        & (np.abs(bottom[1:] - bottom[:-1]) < _SAME_BASELINE * taller)
        & (np.abs(height[1:] - height[:-1]) < _SAME_HEIGHT * taller)
    )
    blank = spaces.copy()
    blank[1:-1] &= ~(goes_on[1:] & goes_on[:-1] & ~spaces[2:] & ~spaces[:-2] & (width < _WIDEST_SPACE * height)[1:-1])
    starts = np.flatnonzero(np.concatenate([[True], ~goes_on | blank[1:] | blank[:-1]]))
    corners = [np.minimum.reduceat(edge, starts) for edge in (left, top)]
    corners += [np.maximum.reduceat(edge, starts) for edge in (right, bottom)]
    inked, ends = ~blank[starts], np.append(starts[1:], len(slots))
    firsts, lasts, owners, *edges = (column[inked].tolist() for column in (starts, ends - 1, slots[starts], *corners))
    texts = [content.text[first : last + 1] for first, last in zip(firsts, lasts, strict=True)]
    return list(map(PlacedRun, texts, map(_box, zip(*edges, strict=True)), firsts, lasts, owners))


def runs_by_slot(placed: list[PlacedRun], content: PageContent) -> dict[int, Runs]:
    """Taken off their page. A run that is alone in its slot needs no more than its text and its box."""
    by_slot: defaultdict[int, list[PlacedRun]] = defaultdict(list)
    for run in placed:
        by_slot[run.slot].append(run)
    alone = {slot: own[0] for slot, own in by_slot.items() if len(own) == 1}
    found: dict[int, Runs] = {slot: (_run((run.text, run.box, 0, 0, 0, "", None)),) for slot, run in alone.items()}
    shared = {slot: _without_overprint(own, content) for slot, own in by_slot.items() if len(own) > 1}
    sizes = iter(content.details.sizes([run.first for own in shared.values() for run in own]))
    return found | {slot: tuple(_lifted(own, sizes, content)) for slot, own in shared.items()}


def _lifted(placed: list[PlacedRun], sizes: Iterator[tuple[float, float]], content: PageContent) -> Iterator[Run]:
    for order, (run, (size, baseline)) in enumerate(zip(placed, sizes, strict=False)):
        spaces, space_end = "", None
        if content.text[run.first - 1].isspace():
            between = content.text[placed[order - 1].last + 1 : run.first] if order else ""
            spaces, space_end = between if between.isspace() else "", float(content.boxes[run.first - 1, 2])
        yield _run((run.text, run.box, order, size, baseline, spaces, space_end))


def _without_overprint(runs: list[PlacedRun], content: PageContent) -> list[PlacedRun]:
    return _rejoined(_printed_once(runs, content)) if _has_overprint(tuple([run.box for run in runs])) else runs


def _overprinted(boxes: Sequence[Box]) -> Iterator[tuple[Box, Box]]:
    for index, a in enumerate(boxes):
        for b in boxes[index + 1 : index + _OVERPRINT_REACH]:
            height = min(a.height, b.height)
            if a.shared_width(b) > EMS.space * height and abs(a.top - b.top) < EMS.snap * height:
                yield a, b


@remembered(1 << 12)
def _has_overprint(boxes: tuple[Box, ...]) -> bool:
    return any(_overprinted(boxes))


def has_figures_on_figures(runs: Runs) -> bool:
    """As when a new value is typed over an old one that still shows."""
    figures = [run.box for run in runs if any(map(str.isdigit, run.text))]
    return any(a.shared_width(b) > _SAME_PLACE * a.height for a, b in _overprinted(figures))


def _printed_once(runs: list[PlacedRun], content: PageContent) -> Iterator[PlacedRun]:
    """Bold type is faked by printing each glyph again, a hair's breadth aside. The 1s of 11 stand side by side."""
    seen: dict[str, list[Box]] = {}
    for run in runs:
        for index in range(run.first, run.last + 1):
            letter, box = content.text[index], Box(*content.boxes[index].tolist())
            slack = _SAME_PLACE * min(box.width, box.height)
            if not any(box.is_near(other, slack) for other in seen.setdefault(letter, [])):
                seen[letter].append(box)
                yield PlacedRun(letter, box, index, index, run.slot)


def _rejoined(glyphs: Iterator[PlacedRun]) -> list[PlacedRun]:
    runs = [next(glyphs)]
    for glyph in glyphs:
        run, box = runs[-1], glyph.box
        is_level = abs(box.bottom - run.box.bottom) < _SAME_BASELINE * box.height
        if is_level and abs(box.left - run.box.right) < EMS.space * box.height:
            run.text, run.box, run.last = run.text + glyph.text, run.box._replace(right=box.right), glyph.last
        else:
            runs.append(glyph)
    return runs


def without_furigana(runs: list[PlacedRun], content: PageContent) -> tuple[list[PlacedRun], dict[int, str]]:
    """Readings in small kana over or beside a word are no part of the text. Also the doubts, by slot."""
    limit = _SMALL * content.em
    small = [run for run in runs if run.box.bottom - run.box.top < limit]
    if not (kana := _in_small_type([run for run in small if _KANA.fullmatch(run.text)], runs, content)):
        return runs, {}
    words = [run for run in runs if _KANJI.search(run.text)]
    prose = [run for run in small if not _KANA.fullmatch(run.text)]
    readings = [run for run in kana if _is_reading(run, words, prose)]
    dropped = {run.first for run in readings if not is_connective(run.text)}
    doubts: dict[int, str] = {run.slot: phrase("may_be_furigana") for run in readings if run.first not in dropped}
    return [run for run in runs if run.first not in dropped], doubts


def _in_small_type(low: list[PlacedRun], runs: list[PlacedRun], content: PageContent) -> list[PlacedRun]:
    """A box may be only as large as its ink, as for a letter that was built of two glyphs."""
    usual = (run for run in runs if abs(run.box.height - content.em) < EMS.touch / 2 * content.em)
    if not low or not (model := next(usual, None)):
        return low
    (usual_size, _), *sizes = content.details.sizes([run.first for run in (model, *low)])
    return [run for run, (size, _) in zip(low, sizes, strict=True) if size < _SMALL * usual_size]


def _is_reading(run: PlacedRun, words: list[PlacedRun], prose: list[PlacedRun]) -> bool:
    """It stands by a word, and in no line of small type."""
    box = run.box
    level = (other.box for other in prose if other.slot == run.slot)
    return any(_annotates(run, word) for word in words) and not any(
        abs(box.bottom - other.bottom) < box.height / 3 and box.shared_width(other) > -box.height for other in level
    )


def _annotates(reading: PlacedRun, word: PlacedRun) -> bool:
    a, b, size = reading.box, word.box, reading.box.height
    if size > _LARGEST_FURIGANA * b.height:
        return False
    if a.top < b.top and abs(b.top - a.bottom) < _FURIGANA_REACH * size:
        # Small type at the foot of the cell above is that cell's own, unless it is far too small to be text.
        is_near = reading.slot == word.slot or (size < 0.6 * b.height and b.top - a.bottom < EMS.snap * size)
        return is_near and a.shared_width(b) > -size
    is_upright = len(reading.text) == len(word.text) == 1 and reading.slot == word.slot
    return is_upright and abs(a.left - b.right) < size / 2 and a.shared_height(b) > -size
