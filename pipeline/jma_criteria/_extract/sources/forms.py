"""What a file is, told by its content and never by its name."""

import io
import zipfile
from typing import IO

from jma_criteria._model.encoding import is_pdf
from jma_criteria._model.errors import UnreadableError
from jma_criteria._model.messages import phrase

_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_COMPOUND = b"\xd0\xcf\x11\xe0"
_PICTURES = (b"\x89PNG\r\n", b"\xff\xd8\xff", b"II*\0", b"MM\0*")
_STREAMS = {
    "WordDocument": (".doc", ".docx"),
    "Workbook": (".xls", ".xlsx"),
    "DocumentText": ("一太郎", ".docx / PDF"),
    "JSRV_": ("一太郎", ".docx / PDF"),
    "PowerPoint": (".ppt", "PDF"),
    "Book": (".xls", ".xlsx"),
}
"""The name of a stream in a compound file: the form that has it, and the forms to save it as."""
_SIGNATURES = {
    b"{\\rtf": (".rtf", ".docx"),
    b"DOC\0": ("一太郎", ".docx / PDF"),
    b"7z\xbc\xaf": (".7z", "zip"),
    b"Rar!\x1a": (".rar", "zip"),
    b"\x1f\x8b": (".gz", "zip"),
    b"GIF8": (".gif", "PNG"),
    b"\x60\x0e\x82\x01": ("DocuWorks", "PDF"),
    b"MIME-Version:": (".mht", "HTML"),
    b"From: <Saved by": (".mht", "HTML"),
}
_PACKAGES = {"xl/workbook.bin": (".xlsb", ".xlsx"), "ppt/presentation.xml": (".pptx", "PDF")}
_OPEN_DOCUMENTS = {b"spreadsheet": (".ods", ".xlsx"), b"text": (".odt", ".docx")}


def form_of(data: bytes) -> str:
    """`pdf`, `image`, `xlsx`, `docx`, `zip` or `text`. A form that stays unread is an error that names it."""
    if is_pdf(data):
        return "pdf"
    if data.startswith(_PICTURES):
        return "image"
    if is_zip(data):
        return zip_form(io.BytesIO(data))
    if data.startswith(_COMPOUND):
        if "EncryptedPackage".encode("utf-16-le") in data:
            raise UnreadableError(phrase("locked_office_file"))
        found = (form for stream, form in _STREAMS.items() if stream.encode("utf-16-le") in data)
        raise _unread(*next(found, (".xls / .doc / 一太郎", ".xlsx / .docx / PDF")))
    for signature, form in _SIGNATURES.items():
        if data.startswith(signature):
            raise _unread(*form)
    return "text"


def is_zip(start: bytes) -> bool:
    return start.startswith(_ZIP)


def is_binary(start: bytes) -> bool:
    return is_pdf(start) or start.startswith((*_ZIP, *_PICTURES, _COMPOUND))


def zip_form(stream: IO[bytes]) -> str:
    try:
        with zipfile.ZipFile(stream) as archive:
            names = set(archive.namelist())
            media_type = archive.open("mimetype").read(100) if "mimetype" in names else b""
    except Exception:  # zipfile passes on the errors of each decompressor
        raise UnreadableError(phrase("damaged_zip")) from None
    if b"opendocument" in media_type:
        raise _unread(*_OPEN_DOCUMENTS.get(media_type.rpartition(b".")[2], ("OpenDocument", "PDF")))
    if "[Content_Types].xml" not in names:
        return "zip"
    for part, form in _PACKAGES.items():
        if part in names:
            raise _unread(*form)
    return "docx" if any(name.startswith("word/") for name in names) else "xlsx"


def _unread(form: str, wanted: str) -> UnreadableError:
    return UnreadableError(phrase("unread_archive" if wanted == "zip" else "unread_form", form=form, wanted=wanted))
