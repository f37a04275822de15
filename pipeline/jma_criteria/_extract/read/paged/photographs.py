"""A page as it was read, with its picture, for people to compare the two."""

from collections.abc import Iterable, Iterator
from contextlib import closing
from typing import NamedTuple

from PIL import Image

from jma_criteria._extract.read.page.page import Page
from jma_criteria._model.errors import UnreadableError

from .source import Source

_PIXELS_PER_POINT = 2.5
_LONGEST_SIDE = 5000


class Photograph(NamedTuple):
    page: Page
    picture: Image.Image
    """Upright."""
    scale: float
    """Its pixels to a unit of the page's boxes."""


def photographs(data: bytes, engine: str, numbers: Iterable[int] | None = None) -> Iterator[Photograph]:
    """Pages that cannot be read are passed over."""
    with closing(Source(data, engine, [])) as source:
        for number in range(1, len(source) + 1) if numbers is None else numbers:
            try:
                page = source.read_by_any_means(number)
            except UnreadableError:
                continue
            if page is None:
                continue
            with closing(source.document[number - 1]) as original:
                if number in source.scanned:
                    from jma_criteria._extract.read.ocr.reader import straightened

                    if scan := straightened(original):
                        yield Photograph(page, Image.fromarray(255 - scan.ink).convert("RGB"), 1)
                else:
                    scale = min(_PIXELS_PER_POINT, _LONGEST_SIDE / max(original.get_size()))
                    original.set_rotation(90 * page.frame.turns)
                    yield Photograph(page, original.render(scale=scale).to_pil().convert("RGB"), scale)
