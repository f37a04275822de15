"""PNG, JPEG and TIFF. Each page becomes a page of a PDF, without loss, and is then a scan like any other."""

import io
import warnings
from contextlib import closing, suppress

import pypdfium2
from PIL import ExifTags, Image, ImageOps

from jma_criteria._model.errors import UnreadableError
from jma_criteria._model.limits import MAX_FILE_BYTES, MAX_PICTURE_FRAMES, MAX_PICTURE_PIXELS
from jma_criteria._model.messages import phrase

_POINTS_PER_PIXEL = 72 / 300
_MOST_OBLONG = 4.5  # a fax's pixels are up to four times as high as wide; more is a wrong tag
_PREVIEW_OR_MASK = 0b101  # bits of a TIFF frame's NewSubfileType
_ON_ITS_SIDE = (5, 6, 7, 8)  # EXIF orientations


def as_pdf(data: bytes) -> bytes:
    """Only one page is held decoded at a time."""
    with closing(pypdfium2.PdfDocument.new()) as document:
        size = 0
        try:
            with warnings.catch_warnings(action="ignore"), Image.open(io.BytesIO(data)) as source:
                for frame in _pages(source):
                    source.seek(frame)
                    size += len(packed := _as_page(source))
                    if size > MAX_FILE_BYTES:
                        raise UnreadableError(phrase("too_large", megabytes=MAX_FILE_BYTES >> 20))
                    with closing(pypdfium2.PdfDocument(packed)) as page:
                        document.import_pages(page)
        except UnreadableError:
            raise
        except Exception as error:  # each of Pillow's decoders has errors of its own
            raise UnreadableError(phrase("damaged_picture", cause=str(error).partition(" <")[0])) from None
        return _saved(document)


def _pages(source: Image.Image) -> list[int]:
    """The frames that are pages, counted and measured before any is decoded.

    Only a TIFF has several. The further frames of a camera's JPEG are previews, and those of a PNG an animation.
    """
    pages = []
    with suppress(EOFError):
        for frame in range(MAX_PICTURE_FRAMES + 1 if source.format == "TIFF" else 1):
            source.seek(frame)
            if frame == MAX_PICTURE_FRAMES:
                raise UnreadableError(phrase("pdf_many_pages", limit=MAX_PICTURE_FRAMES))
            if source.width * source.height > MAX_PICTURE_PIXELS:
                raise UnreadableError(phrase("too_many_pixels", limit=MAX_PICTURE_PIXELS))
            if not getattr(source, "tag_v2", {}).get(ExifTags.Base.NewSubfileType, 0) & _PREVIEW_OR_MASK:
                pages.append(frame)
    return pages or [0]


def _as_page(frame: Image.Image) -> bytes:
    """Oblong pixels are placed so, and not resampled, which would hide how coarse they are."""
    tallness, picture = _pixel_tallness(frame), _grey(frame)
    width, height = picture.width * _POINTS_PER_PIXEL, picture.height * tallness * _POINTS_PER_PIXEL
    with closing(pypdfium2.PdfDocument.new()) as document:
        image = pypdfium2.PdfImage.new(document)
        with closing(pypdfium2.PdfBitmap.from_pil(picture)) as bitmap:
            image.set_bitmap(bitmap)
        image.set_matrix(pypdfium2.PdfMatrix().scale(width, height))
        with closing(document.new_page(width, height)) as page:
            page.insert_obj(image)
            page.gen_content()
        return _saved(document)


def _pixel_tallness(frame: Image.Image) -> float:
    """A pixel's height over its width, in the upright picture."""
    if tags := getattr(frame, "tag_v2", None):  # `info` keeps an earlier frame's
        across, down = tags.get(ExifTags.Base.XResolution, 0), tags.get(ExifTags.Base.YResolution, 0)
    else:
        across, down = frame.info.get("dpi") or frame.info.get("aspect") or frame.info.get("jfif_density") or (0, 0)
    if frame.getexif().get(ExifTags.Base.Orientation) in _ON_ITS_SIDE:
        across, down = down, across
    tallness = float(across) / float(down) if float(down) else 1
    return tallness if 1 / _MOST_OBLONG < tallness < _MOST_OBLONG else 1


def _grey(frame: Image.Image) -> Image.Image:
    frame = ImageOps.exif_transpose(frame) or frame
    if frame.mode.startswith("I"):
        frame = frame.convert("I").point(lambda value: value / 256)
    elif frame.has_transparency_data:
        frame = Image.alpha_composite(Image.new("RGBA", frame.size, "white"), frame.convert("RGBA"))
    return frame.convert("L")


def _saved(document: pypdfium2.PdfDocument) -> bytes:
    saved = io.BytesIO()
    document.save(saved)
    return saved.getvalue()
