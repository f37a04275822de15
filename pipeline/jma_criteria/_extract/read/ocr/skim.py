"""What a few lines tell before a page is read: which way up it is, and whether it is worth reading."""

from collections.abc import Callable, Sequence
from itertools import chain, zip_longest

import cv2
import numpy as np

from jma_criteria._extract.read.page.geometry import Box

from .lines import Line
from .picture import INK, Picture, Pixels, blobs, brush
from .recogniser import View, recognise
from .word_list import spelled

_VIEW = View(34, 0.6)
_SAMPLES, _SAMPLE_EMS = 4, 8
_CLEARLY_READ = 0.9
_CLEARLY_UPRIGHT = 0.5  # the share of the sampled letters that are clearly read
_LETTER_GAP, _LOWEST_LINE, _TALLEST_LINE, _SHORTEST_LINE, _SHORTEST_RULE = 0.5, 0.7, 1.4, 2, 2  # in ems
_HEADING_EMS, _SKIMMED_EMS = 32, 1200  # of a line, and of a page
_LEAST_EMS = 8  # a shorter line costs about as much
_MOST_TABLES = 4


def has_headings(lines: list[Line], tables: Sequence[Box], may_hold_sheet: Callable[[str], bool]) -> bool:
    """Reads once, and in turn, from the top of the page and from the top and the left of its largest tables."""
    downwards = sorted(range(len(lines)), key=lambda index: (lines[index].top, lines[index].left))
    orders = [downwards]
    for box in sorted(tables, key=lambda box: -box.width * box.height)[:_MOST_TABLES]:
        own = [i for i in downwards if box.left <= lines[i].left < box.right and box.top <= lines[i].top < box.bottom]
        orders += [own, sorted(own, key=lambda index: lines[index].left)]
    texts: dict[int, str] = {}
    ems = 0.0
    for index in dict.fromkeys(i for i in chain.from_iterable(zip_longest(*orders)) if i is not None):
        line = lines[index]
        ink = line.ink[:, : round(_HEADING_EMS * line.em)]
        texts[index] = "".join(letter.text for letter in spelled(recognise(ink, line.em, _VIEW), True))
        if may_hold_sheet("".join(texts[own] for own in sorted(texts))):  # a wrapped heading's lines come together
            return True
        if (ems := ems + max(ink.shape[1] / line.em, _LEAST_EMS)) > _SKIMMED_EMS:
            break
    return False


def upright(picture: Picture) -> Picture:
    """The way in which some of its lines read best."""
    scores = []
    for quarters in (0, 1):
        samples = _samples(picture.turned(quarters))
        for half in (0, 2):
            read = [recognise(np.rot90(sample, half).copy(), picture.em, _VIEW) for sample in samples]
            sure = sum(letter.confidence > _CLEARLY_READ and letter.text > "ぁ" for line in read for letter in line)
            scores.append((sure, -(quarters + half)))
            if not quarters + half and sure > _CLEARLY_UPRIGHT * _SAMPLES * _SAMPLE_EMS:
                return picture
    return picture.turned(-max(scores)[1])


def _samples(picture: Picture) -> list[Pixels]:
    """Found at half size, which is four times as fast."""
    em = picture.em / 2
    marks = (picture.ink[::2, ::2] > INK).view(np.uint8)
    for rule in brush(_SHORTEST_RULE * em, 1), brush(1, _SHORTEST_RULE * em):
        marks = marks & ~cv2.dilate(cv2.morphologyEx(marks, cv2.MORPH_OPEN, rule), brush(3, 3))
    _, stats = blobs(cv2.morphologyEx(marks, cv2.MORPH_CLOSE, brush(_LETTER_GAP * em, 1)) > 0)
    widths, heights = stats[:, 2], stats[:, 3]
    lines = stats[
        (_LOWEST_LINE * em < heights) & (heights < _TALLEST_LINE * em) & (widths > _SHORTEST_LINE * em)
    ].tolist()
    return [
        picture.ink[2 * top : 2 * (top + height), 2 * left : 2 * (left + min(width, round(_SAMPLE_EMS * em)))]
        for left, top, width, height, _ in sorted(lines, key=lambda box: -box[4])[:_SAMPLES]
    ]
