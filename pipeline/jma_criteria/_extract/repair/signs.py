"""Signs that OCR confuses, mended only where the notation leaves one reading."""

import regex

from jma_criteria._model.data import toml
from jma_criteria._model.repairs import Change, Edit, Repaired, apply

# A pair's first number is whole, its second has at most one decimal, and a river's name follows a comma.
_POINT_FOR_COMMA = regex.compile(
    r"""(?<==\s?\(\d{1,2}) \. (?=\s?\d{1,3}(?:\.\d)?\))
      | (?<==\s?(?:\d{1,3}(?:\.\d)?|\([\d.,\s]+\))) \. (?=\s?[^\d\s=,.][^=,.]{0,24}=)""",
    regex.VERBOSE,
)
# 2日平均気温 may be a window, so a quantity that starts like a unit of time does not count.
_QUANTITIES = [word for entry in toml("metrics").values() for word in entry.get("words", []) if word[0] not in "日時"]
_BARE_SECOND_ITEM = regex.compile(r"(?<=^①[^②\n]*[^\d.,~\n-]\n)2(?=\L<words>[^②]*$)", words=_QUANTITIES)
# After one figure only: the 0 of 20C may be the ring.
_BARE_CELSIUS = regex.compile(r"(?<=(?<![\d.])\d)C(?=以[上下]|未満|~)")
_RULES = (
    # The text that it needs, the pattern, what is meant, and the reason.
    ("=", _POINT_FOR_COMMA, ",", "a point where the notation has a comma"),
    ("m/", regex.compile(r"(?<=\dm/)[5S](?!\d)"), "s", "a look-alike in the unit m/s"),
    ("C", _BARE_CELSIUS, "℃", "the unit ℃ without its ring"),
    ("①", _BARE_SECOND_ITEM, "②", "a list's ② without its ring"),
)


def repair_signs(text: str) -> Repaired:
    changes: list[Change] = []
    for needed, pattern, meant, reason in _RULES:
        if needed in text:
            text, made = apply(text, (Edit(*match.span(), meant) for match in pattern.finditer(text)), "sign", reason)
            changes += made
    return text, changes
