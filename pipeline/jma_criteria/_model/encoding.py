"""Bytes to text, in the encodings that Japanese software saves."""

import codecs
import re
from contextlib import suppress

from .errors import UnreadableError
from .messages import phrase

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
_KANA_OR_KANJI = re.compile("[ぁ-ヶ一-鿿]")
_HALF_WIDTH_KANA = re.compile("[｡-ﾟ]")
"""Almost any EUC-JP passes for cp932 with these in it."""
_JIS = "iso2022_jp_ext"
_JIS_KANJI = re.compile(rb"\x1b\$[B@]")
_JIS_SHIFT = re.compile(rb"(\x1b\$[B@]|\x1b\$\(D|\x1b\([BJI]|[\x0e\x0f])")
_BEYOND_ASCII = re.compile(rb"[\x80-\xff\x1b\0]")


def is_pdf(data: bytes) -> bool:
    """A zip may hold a PDF uncompressed."""
    return b"%PDF-" in data[:1024] and not data.startswith(b"PK\x03\x04")


def detect(data: bytes) -> str:
    """The encoding of a file, judged by its first stretch that is not plain ASCII."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    first = _BEYOND_ASCII.search(data)
    start = first.start() & ~1 if first else 0
    sample = data[start : start + _SAMPLE_BYTES]
    if _JIS_KANJI.search(sample) and b"\0" not in sample:
        return _JIS
    for encoding in () if b"\0" in sample else ("utf-8", "cp932"):  # weighing a wrong encoding is slow
        with suppress(UnicodeDecodeError):
            text = codecs.getincrementaldecoder(encoding)().decode(sample)
            if encoding == "utf-8" or (_KANA_OR_KANJI.search(text) and not _HALF_WIDTH_KANA.search(text)):
                return encoding
    candidates = ("utf-8", "cp932", *(("utf-16-le", "utf-16-be") if b"\0" in sample else ("euc_jp", "euc_jis_2004")))

    def fit(encoding: str) -> int:
        text = codecs.getincrementaldecoder(encoding)(_handler(encoding, "replace")).decode(sample)
        return len(_COMMON.findall(text)) - text.count("\ufffd")

    return max(candidates, key=fit)


def decode_as(data: bytes, encoding: str, errors: str = "strict") -> str:
    """As `bytes.decode`, with what Windows adds to ISO-2022-JP and EUC-JP."""
    if encoding == _JIS:
        return _decode_jis(data, errors)
    return data.decode(encoding, _handler(encoding, errors))


def _handler(encoding: str, errors: str) -> str:
    return f"windows_{errors}" if encoding == "euc_jp" else errors


def text_start(data: bytes) -> str:
    """The first bytes of a file as text, to tell what it is."""
    return decode_as(data, detect(data), "replace")


def decode_file_name(name: bytes) -> str:
    """Japanese Windows writes names in cp932, and other systems in UTF-8, both without saying so."""
    try:
        return name.decode("utf-8")
    except UnicodeDecodeError:
        return name.decode("cp932", "replace")


def decode(data: bytes) -> str:
    encoding = detect(data)
    lenient = decode_as(data, encoding, "replace")
    if not lenient.strip():
        raise UnreadableError(phrase("empty_file"))
    sample = lenient[:_SAMPLE_BYTES]
    # Almost any bytes pass for UTF-16.
    is_noise = encoding in ("utf-16-le", "utf-16-be") and len(_COMMON.findall(sample)) < len(sample) / 30
    if is_noise or len(_CONTROL.findall(sample)) + sample.count("\ufffd") > max(2, len(sample) // 50):
        raise UnreadableError(phrase("binary_file"))
    if control := _CONTROL.search(lenient):
        raise UnreadableError(phrase("binary_inside_text", line=lenient.count("\n", 0, control.start()) + 1))
    try:
        return decode_as(data, encoding).rstrip("\x1a")
    except UnicodeDecodeError as error:
        line = lenient.count("\n", 0, lenient.find("\ufffd")) + 1
        if error.end >= len(error.object) and "\ufffd" not in lenient[:-2]:
            raise UnreadableError(phrase("cut_in_character", line=line)) from None
        raise UnreadableError(phrase("damaged_bytes", line=line, encoding=encoding)) from None


def _decode_jis(data: bytes, errors: str) -> str:
    """Windows writes half-width kana in three ways: after ESC ( I, between SO and SI, and as 8-bit bytes."""
    parts = _JIS_SHIFT.split(data)
    texts, designated = [], b"\x1b(B"
    for shift, run in zip([designated, *parts[1::2]], parts[::2], strict=True):
        if shift not in (b"\x0e", b"\x0f"):
            designated = shift
        if shift == b"\x0e" or designated == b"\x1b(I":
            texts.append(bytes(byte | 0x80 if 0x20 < byte < 0x60 else byte for byte in run).decode("cp932", errors))
        elif designated.startswith(b"\x1b$"):
            texts.append((designated + run).decode(_JIS, f"windows_{errors}"))
        else:
            texts.append(run.decode("cp932", errors))
    return "".join(texts)


def _windows_character(error: UnicodeError) -> tuple[str, int]:
    """NEC's and IBM's characters, such as ① and 髙, stand in rows that JIS leaves empty. cp932 has the same rows."""
    assert isinstance(error, UnicodeDecodeError)
    pair = error.object[error.start : error.start + 2]
    lowest = 0xA1 if error.encoding == "euc_jp" else 0x21
    if len(pair) < 2 or not all(lowest <= byte < lowest + 94 for byte in pair):
        raise error
    lead, trail = divmod((pair[0] - lowest) * 94 + pair[1] - lowest, 188)
    try:
        character = bytes([lead + (0x81 if lead < 0x1F else 0xC1), trail + (0x40 if trail < 0x3F else 0x41)])
        return character.decode("cp932"), error.start + 2
    except UnicodeDecodeError:
        raise error from None


def _windows_character_or_mark(error: UnicodeError) -> tuple[str, int]:
    try:
        return _windows_character(error)
    except UnicodeDecodeError as damage:
        return "\ufffd", damage.end


codecs.register_error("windows_strict", _windows_character)
codecs.register_error("windows_replace", _windows_character_or_mark)
