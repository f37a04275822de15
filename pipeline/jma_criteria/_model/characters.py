"""Widths and variant forms. Blanket NFKC would turn ①24時間 into 124時間, so each conversion is named."""

import unicodedata

import jaconv
import regex

from .data import toml
from .repairs import Change, Edit, Repaired, apply
from .text import any_of

_DATA = toml("repairs")
_FORMS = {form: sign for sign, forms in _DATA["forms"].items() for form in forms}
_FORM = regex.compile(any_of(_FORMS))
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_ODD_SPACE = regex.compile(r"[^\S \n]")
_HALF_WIDTH_KANA = regex.compile(r"[\uff61-\uff9f]+")
_SPACING_VOICE_MARK = regex.compile(r"(?<=[\p{Hiragana}\p{Katakana}])[゛゜ﾞﾟ]")
_VARIATION_SELECTOR = regex.compile(r"\p{Variation_Selector}")
# A long dash or ー is a minus sign only before a digit; 一 only between the digits of an appendix's number.
_DASH_AS_MINUS = regex.compile(r"(?:[—―─]|(?<![\p{Katakana}ー])ー)(?=\d)|(?<=別紙\d)一(?=\d)")

_RADICALS = {chr(code): unicodedata.normalize("NFKC", chr(code)) for code in range(0x2F00, 0x2FD6)}
_RADICALS.update(zip(_DATA["radicals"]["from"], _DATA["radicals"]["to"], strict=True))
_OLD_FORMS = dict(zip(_DATA["old_forms"]["from"], _DATA["old_forms"]["to"], strict=True))
_VARIANTS = _OLD_FORMS | {radical: _OLD_FORMS.get(kanji, kanji) for radical, kanji in _RADICALS.items()}
_VARIANT = regex.compile(f"(?:{any_of(_DATA['old_forms']['kept_in'])})(*SKIP)(*FAIL)|[{''.join(_VARIANTS)}]")


def repair_widths(text: str) -> Repaired:
    after = _ODD_SPACE.sub(" ", _VARIATION_SELECTOR.sub("", text)).translate(_FULL_WIDTH)
    after = _FORM.sub(lambda match: _FORMS[match[0]], after)
    after = _SPACING_VOICE_MARK.sub(lambda match: "\u3099" if match[0] in "゛ﾞ" else "\u309a", after)
    after = _HALF_WIDTH_KANA.sub(lambda match: jaconv.h2z(match[0]), after)
    after = _DASH_AS_MINUS.sub("-", unicodedata.normalize("NFC", after)).strip()
    if after == text:
        return text, []
    return after, [Change("width", text, after, "one form for each letter, digit and sign")]


def repair_variants(text: str) -> Repaired:
    edits = (Edit(*match.span(), _VARIANTS[match[0]]) for match in _VARIANT.finditer(text))
    return apply(text, edits, "variant", "an old form or a radical in place of today's kanji", in_word=True)
