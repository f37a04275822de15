"""One line of ink to characters, by the recognition model in rapidocr's wheel.

The model is run directly. rapidocr's own pipeline keeps only a mean confidence, allows Chinese forms of the kanji,
and downloads a model that it misses.
"""

import unicodedata
from collections import defaultdict
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

import cv2
import numpy as np
import onnxruntime

from jma_criteria._model.data import toml
from jma_criteria._model.errors import UnreadableError
from jma_criteria._model.memory import remembered
from jma_criteria._model.messages import phrase

from .picture import Pixels

_MODEL = "PP-OCRv6_rec_small.onnx"
"""The one for which the guards were tested. rapidocr downloads others into the same folder."""
_HEIGHT, _STRIDE = 48, 8
_MARGIN, _WIDEST_REMEMBERED = 8, 1024
_LAG = 0.15
"""Where in the frame that names it a letter's middle usually is."""
_LEAST_CHANCE = 1e-5
_RARE_KANJI = 0.02
"""The weight of a kanji outside JIS level 1. The model, which knows Chinese best, likes 奧 as well as 奥."""
_SIGNS = "℃~≧≦≤≥・、。「」【】〔〕※①②③④⑤⑥⑦⑧⑨々ー〆○●…—―−"
_NEVER = "\\^_`{}|$@#!?'\"丨丶丿"
_FORMS = {"〜": "~", "·": "・", "•": "・", "−": "-", "–": "-", ";": ":"} | dict(toml("page")["ocr"]["forms"])
_EASILY_LOST = frozenset("-.0123456789")


class Letter(NamedTuple):
    text: str
    x: float
    """Near its middle, in the line's pixels."""
    confidence: float
    rival: float = 0
    """The highest chance that the model gave to a digit, point or minus between this letter and the last."""
    chances: tuple[tuple[str, float], ...] = ()
    """Of all that it may be."""
    in_word: bool = False
    """It is part of a word of the sheets' vocabulary."""


class View(NamedTuple):
    """How a line is shown to the model. Readings of different views err differently."""

    em: float
    """The type's size, in the model's pixels."""
    stretch: float = 1
    blur: float = 0


class _Model(NamedTuple):
    session: Any
    letters: list[str | None]
    """For each output. None for one that no sheet has."""
    rare: frozenset[str]


@cache
def _model() -> _Model:
    spec = find_spec("rapidocr")
    if not spec or not spec.origin:
        raise UnreadableError(phrase("ocr_not_installed"))
    path = Path(spec.origin).parent / "models" / _MODEL
    if not path.is_file():
        raise UnreadableError(phrase("ocr_model_missing", model=_MODEL))
    options = onnxruntime.SessionOptions()
    options.log_severity_level = 3
    options.intra_op_num_threads = 1  # lines are read side by side, which scales better
    options.enable_mem_pattern = False
    session = onnxruntime.InferenceSession(path, options, providers=["CPUExecutionProvider"])
    characters = ["", *session.get_modelmeta().custom_metadata_map["character"].splitlines(), " "]
    letters = list(map(_as_japanese, characters))
    rare = (c for c in letters if c and "一" <= c <= "鿿" and c.encode("cp932") > "腕".encode("cp932"))
    return _Model(session, letters, frozenset(rare))


def _as_japanese(character: str) -> str | None:
    """Forms of one sign count together, and a space as nothing: the ink says where spaces are."""
    if character in ("", " "):
        return ""
    if "！" <= character <= "～":
        character = unicodedata.normalize("NFKC", character)
    character = _FORMS.get(character, character)
    if character in _NEVER:
        return None
    is_letter = "ぁ" <= character <= "ヶ" or ("一" <= character <= "鿿" and character.encode("cp932", "ignore"))
    return character if is_letter or character.isascii() or character in _SIGNS else None


def recognise(ink: Pixels, em: float, view: View) -> list[Letter]:
    zoom = min(view.em / em, (_HEIGHT - 2) / len(ink))
    size = max(1, round(ink.shape[1] * zoom * view.stretch)), max(1, round(len(ink) * zoom))
    scaled = cv2.resize(ink, size, interpolation=cv2.INTER_CUBIC if zoom > 1 else cv2.INTER_AREA)
    spare = _HEIGHT - size[1]
    padded = np.pad(scaled, ((spare // 2, spare - spare // 2), (_MARGIN, _MARGIN + -size[0] % _STRIDE)))
    if view.blur:
        padded = cv2.GaussianBlur(padded, (0, 0), view.blur)
    letters, step = _read(padded.astype(np.uint8, casting="safe").tobytes())
    return [letter._replace(x=((letter.x + _LAG) * step - _MARGIN) * ink.shape[1] / size[0]) for letter in letters]


@remembered(1 << 9, if_small=lambda pixels: len(pixels) <= _HEIGHT * _WIDEST_REMEMBERED)
def _read(pixels: bytes) -> tuple[tuple[Letter, ...], float]:
    """Also the width of a frame."""
    model, ink = _model(), np.frombuffer(pixels, np.uint8).reshape(_HEIGHT, -1)
    batch = np.broadcast_to(1 - ink.astype(np.float32) / 127.5, (1, 3, *ink.shape))
    outputs = model.session.run(None, {model.session.get_inputs()[0].name: np.ascontiguousarray(batch)})[0][0]
    return tuple(_letters(_chances(outputs, model))), ink.shape[1] / len(outputs)


def _chances(outputs: Pixels, model: _Model) -> list[dict[str, float]]:
    """For each frame, among the letters that are allowed."""
    frames: list[defaultdict[str, float]] = [defaultdict(float, {"": _LEAST_CHANCE}) for _ in outputs]
    likely = np.flatnonzero(outputs > _LEAST_CHANCE)
    for position, chance in zip(likely.tolist(), outputs.ravel()[likely].tolist(), strict=True):
        frame, index = divmod(position, len(model.letters))
        if (letter := model.letters[index]) is not None:
            frames[frame][letter] += chance * _RARE_KANJI if letter in model.rare else chance
    return [{letter: chance / total for letter, chance in f.items()} for f in frames if (total := sum(f.values()))]


def _letters(frames: list[dict[str, float]]) -> list[Letter]:
    """Placed by frame. A letter may fill several frames in a row."""
    best = [max(frame, key=frame.__getitem__) for frame in frames]
    letters: list[Letter] = []
    rival = 0.0
    for index, (text, frame) in enumerate(zip(best, frames, strict=True)):
        if not text:
            others = _EASILY_LOST.difference(best[max(0, index - 1) : index + 2])
            rival = max([rival, *(chance for letter, chance in frame.items() if letter in others)])
        elif not index or text != best[index - 1]:
            letters.append(Letter(text, index, frame[text], rival, tuple(frame.items())))
            rival = 0.0
        elif frame[text] > letters[-1].confidence:
            letters[-1] = letters[-1]._replace(confidence=frame[text], chances=tuple(frame.items()))
    if letters:
        letters[-1] = letters[-1]._replace(rival=max(rival, letters[-1].rival))
    return letters
