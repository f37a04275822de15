"""PNG, JPEG and TIFF. Each frame becomes a page of a PDF, without loss, and is then a scan like any other."""

import io
import warnings
from contextlib import closing

import pypdfium2
from PIL import Image, ImageOps, ImageSequence

from jma_criteria._model.errors import UnreadableError
from jma_criteria._model.limits import MAX_PICTURE_FRAMES, MAX_PICTURE_PIXELS
from jma_criteria._model.messages import phrase

_POINTS_PER_PIXEL = 72 / 300


def as_pdf(data: bytes) -> bytes:
    with closing(pypdfium2.PdfDocument.new()) as document:
        try:
            with warnings.catch_warnings(action="ignore"), Image.open(io.BytesIO(data)) as source:
                for number, frame in enumerate(ImageSequence.Iterator(source), 1):
                    if number > MAX_PICTURE_FRAMES:
                        raise UnreadableError(phrase("pdf_many_pages", limit=MAX_PICTURE_FRAMES))
                    if frame.width * frame.height > MAX_PICTURE_PIXELS:
                        raise UnreadableError(phrase("too_many_pixels", limit=MAX_PICTURE_PIXELS))
                    _add_page(document, _grey(frame))
        except UnreadableError:
            raise
        except Exception as error:  # each of Pillow's decoders has errors of its own
            raise UnreadableError(phrase("damaged_picture", cause=str(error).partition(" <")[0])) from None
        saved = io.BytesIO()
        document.save(saved)
        return saved.getvalue()


def _grey(frame: Image.Image) -> Image.Image:
    across, down = (float(dots) for dots in frame.info.get("dpi", (1, 1)))
    if across and down and 1.2 < across / down < 3:  # a fax's pixels are twice as high as wide
        frame = frame.resize((frame.width, round(frame.height * across / down)))
    frame = ImageOps.exif_transpose(frame) or frame
    if frame.mode.startswith("I"):
        frame = frame.convert("I").point(lambda value: value / 256)
    elif frame.has_transparency_data:
        frame = Image.alpha_composite(Image.new("RGBA", frame.size, "white"), frame.convert("RGBA"))
    return frame.convert("L")


def _add_page(document: pypdfium2.PdfDocument, picture: Image.Image) -> None:
    width, height = (side * _POINTS_PER_PIXEL for side in picture.size)
    image = pypdfium2.PdfImage.new(document)
    image.set_bitmap(pypdfium2.PdfBitmap.from_pil(picture))
    image.set_matrix(pypdfium2.PdfMatrix().scale(width, height))
    with closing(document.new_page(width, height)) as page:
        page.insert_obj(image)
        page.gen_content()
