"""Which way up a page is: the way in which some of its lines read best."""

import cv2
import numpy as np

from .picture import INK, Picture, Pixels, blobs, brush
from .recogniser import View, recognise

_SAMPLES = 4
_SAMPLE_EMS = 8
_CLEARLY_READ = 0.9


def upright(picture: Picture) -> tuple[Picture, int]:
    """With the quarter turns counter-clockwise that it took."""
    scores = []
    for quarters in (0, 1):
        samples = _samples(picture.turned(quarters))
        for half in (0, 2):
            read = [recognise(np.rot90(sample, half).copy(), picture.em, View(34, 0.6)) for sample in samples]
            sure = sum(letter.confidence > _CLEARLY_READ and letter.text > "ぁ" for line in read for letter in line)
            scores.append((sure, -(quarters + half)))
            if not quarters + half and sure > 0.5 * _SAMPLES * _SAMPLE_EMS:
                return picture, 0
    best = -max(scores)[1]
    return picture.turned(best), best


def _samples(picture: Picture) -> list[Pixels]:
    """Found at half size, which is four times as fast."""
    em = picture.em / 2
    marks = (picture.ink[::2, ::2] > INK).view(np.uint8)
    for rule in brush(2 * em, 1), brush(1, 2 * em):
        marks = marks & ~cv2.dilate(cv2.morphologyEx(marks, cv2.MORPH_OPEN, rule), brush(3, 3))
    _, stats = blobs(cv2.morphologyEx(marks, cv2.MORPH_CLOSE, brush(0.5 * em, 1)) > 0)
    lines = [box for box in stats.tolist() if 0.7 * em < box[3] < 1.4 * em and box[2] > 2 * em]
    return [
        picture.ink[2 * top : 2 * (top + height), 2 * left : 2 * (left + min(width, round(_SAMPLE_EMS * em)))]
        for left, top, width, height, _ in sorted(lines, key=lambda box: -box[4])[:_SAMPLES]
    ]
