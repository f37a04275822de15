"""Readings in small kana over or beside a word, which are no part of the text."""

import re

from jma_criteria._extract.read.page.content import PageContent
from jma_criteria._model.lexicon import is_connective
from jma_criteria._model.messages import phrase

from .runs import Run

_KANA = re.compile(r"[ぁ-ゖァ-ヺーｦ-ﾟ・ ]+")
_KANJI = re.compile(r"[⺀-⿕々〆ヶ㐀-鿿豈-﫿𠀀-𯿿]")
_LARGEST = 0.76
"""Of the size of the word that it is the reading of."""


def without_furigana(runs: list[Run], content: PageContent, em: float) -> tuple[list[Run], dict[int, str]]:
    """The other runs, and the doubts by slot."""
    small = [run for run in runs if run.box.bottom - run.box.top < 0.9 * em]
    kana = [run for run in small if _KANA.fullmatch(run.text)]
    if kana and (usual := next((run for run in runs if abs(run.height - em) < 0.05 * em), None)):
        # A box may be only as large as its ink, as for a letter that was built of two glyphs.
        size = content.details.size_and_baseline
        kana = [run for run in kana if size(run.first)[0] < 0.9 * size(usual.first)[0]]
    if not kana:
        return runs, {}
    words = [run for run in runs if _KANJI.search(run.text)]
    prose = [run for run in small if not _KANA.fullmatch(run.text)]
    readings, doubts = set[int](), dict[int, str]()
    for run in kana:
        if any(_annotates(run, word) for word in words) and not any(_adjoins(run, other) for other in prose):
            if is_connective(run.text):
                doubts[run.slot] = phrase("may_be_furigana")
            else:
                readings.add(run.first)
    return [run for run in runs if run.first not in readings], doubts


def _annotates(reading: Run, word: Run) -> bool:
    a, b, size = reading.box, word.box, reading.height
    if size > _LARGEST * word.height:
        return False
    if a.top < b.top and -0.8 * size < b.top - a.bottom < 0.8 * size:
        # Small type at the foot of the cell above is that cell's own, unless it is far too small to be text.
        is_near = reading.slot == word.slot or (size < 0.6 * word.height and b.top - a.bottom < 0.3 * size)
        return is_near and a.left < b.right + size and b.left < a.right + size
    is_upright = len(reading.text) == len(word.text) == 1 and reading.slot == word.slot
    return is_upright and abs(a.left - b.right) < size / 2 and a.top < b.bottom + size and b.top < a.bottom + size


def _adjoins(run: Run, other: Run) -> bool:
    """In one line of small type."""
    a, b = run.box, other.box
    is_level = abs(a.bottom - b.bottom) < run.height / 3
    return is_level and run.slot == other.slot and max(a.left - b.right, b.left - a.right) < run.height
