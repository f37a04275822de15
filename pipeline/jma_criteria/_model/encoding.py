"""Bytes to text, in the encodings that Japanese software saves."""

import codecs
import re

from .errors import UnreadableError

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE_BYTES = 1 << 16
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f]")
# Kana and everyday table words: a wrong decoding yields almost none of them.
_COMMON = re.compile(r"[ぁ-んァ-ヶ年月日市町村区域報基準表数量大上\t\n]")


def is_pdf(data: bytes) -> bool:
    return b"%PDF-" in data[:1024]


def detect(data: bytes) -> str:
    """The encoding of a file, judged by its start."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    sample = data[:_SAMPLE_BYTES]
    if b"\x1b$B" in sample:
        return "iso2022_jp_ext"
    candidates = ("utf-16-le", "utf-16-be") if b"\0" in sample else ("utf-8", "cp932", "euc_jp", "euc_jis_2004")

    def fit(encoding: str) -> int:
        text = codecs.getincrementaldecoder(encoding)("replace").decode(sample)
        return len(_COMMON.findall(text)) - text.count("\ufffd")

    return max(candidates, key=fit)


def decode(data: bytes) -> str:
    encoding = detect(data)
    lenient = data.decode(encoding, "replace")
    if not lenient.strip():
        raise UnreadableError("the file is empty")
    sample = lenient[:_SAMPLE_BYTES]
    # Almost any bytes pass for UTF-16.
    is_noise = encoding in ("utf-16-le", "utf-16-be") and len(_COMMON.findall(sample)) < len(sample) / 30
    if is_noise or len(_CONTROL.findall(sample)) + sample.count("\ufffd") > max(2, len(sample) // 50):
        raise UnreadableError("a binary file: neither text, PDF nor .xlsx")
    if control := _CONTROL.search(lenient):
        line = lenient.count("\n", 0, control.start()) + 1
        raise UnreadableError(f"line {line}: binary data inside the text")
    try:
        return data.decode(encoding).rstrip("\x1a")
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        if error.end >= len(error.object):
            raise UnreadableError(f"line {line}: truncated in the middle of a character") from None
        raise UnreadableError(f"line {line}: damaged bytes, not valid as {encoding}") from None
