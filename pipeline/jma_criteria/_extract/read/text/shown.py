"""What a cell shows, from its runs of styled text. Markup, web pages, Word files and workbooks all decide it here."""

import re
from collections.abc import Iterable
from itertools import groupby
from typing import NamedTuple

from jma_criteria._extract.read.document import footnote_mark
from jma_criteria._model.doubt import Effect
from jma_criteria._model.messages import phrase

Reason = tuple[str, Effect]
"""The arguments of `Cell.doubted`."""

STRUCK: Reason = phrase("struck_text"), "untrusted"
"""What is left may be a draft, or half a number."""
UNSEEN: Reason = phrase("unseen_text"), "uncertain"
"""Styles are not followed in full, so the text may show after all."""
MAYBE_UNSEEN: Reason = phrase("maybe_unseen"), "uncertain"
SHIFTED: Reason = phrase("shifted_figure"), "uncertain"
PICTURE: Reason = phrase("picture_in_cell"), "untrusted"

STRUCK_TAGS = {"s", "strike", "del"}
MAY_BE_A_MARK = re.compile(r"\s*\d{1,2}\)?\s*")
"""Set off its line, such text may be a footnote's number."""

_FIGURE = re.compile(r"[-−－\d]")
_MARKS = re.compile(r"(?:[\s,，、*＊※注()（）\[\]]|\d{1,2}(?!\d))+")
_SPACES = re.compile("[ \t\xa0]+")


class Shown(NamedTuple):
    """A cell or a line that has no place yet."""

    text: str = ""
    reasons: tuple[Reason, ...] = ()


class Run(NamedTuple):
    """A stretch of text in one style."""

    text: str = ""
    is_raised: bool = False
    is_left_out: bool = False
    reasons: tuple[Reason, ...] = ()

    def doubted(self, reason: Reason) -> "Run":
        return self if reason in self.reasons else self._replace(reasons=(*self.reasons, reason))

    def left_out(self, reason: Reason) -> "Run":
        return self.doubted(reason)._replace(is_left_out=True)


def not_understood(what: str) -> Reason:
    return phrase("markup_not_understood", what=what), "untrusted"


def shown_by(runs: Iterable[Run]) -> Shown:
    """White space raises no doubt, whatever its style. A run with no text at all stands for what was not read."""
    runs = list(runs)
    reasons = [reason for run in runs if not run.text.isspace() for reason in run.reasons]
    kept = [run for run in runs if not run.is_left_out]
    has_base = any(run.text.strip() and not run.is_raised for run in kept)
    pieces = []
    for is_raised, group in groupby(kept, lambda run: run.is_raised):
        text = "".join(run.text for run in group)
        if is_raised and _FIGURE.search(text) and not _is_mark(text, has_base):
            reasons.append(SHIFTED)  # it may be a value that was only made small
        elif is_raised and text.strip():
            text = footnote_mark(text)
        pieces.append(text)
    return Shown("".join(pieces), tuple(dict.fromkeys(reasons)))


def _is_mark(raised: str, has_base: bool) -> bool:
    return bool(_MARKS.fullmatch(raised)) and (has_base or not raised.strip().isdigit())


def joined(parts: list[Shown], separator: str) -> Shown:
    reasons = (reason for part in parts for reason in part.reasons)
    return Shown(separator.join(part.text for part in parts), tuple(dict.fromkeys(reasons)))


def tidied(text: str) -> str:
    lines = (line.strip() for line in _SPACES.sub(" ", text).split("\n"))
    return "\n".join(filter(None, lines))
