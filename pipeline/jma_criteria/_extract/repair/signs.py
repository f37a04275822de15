"""Signs that OCR confuses, mended only where the notation leaves one reading."""

import regex

from jma_criteria._model.repairs import Change, Edit, Repaired, apply

# A pair's first number is whole, its second has at most one decimal, and a river's name follows a comma.
_POINT_FOR_COMMA = regex.compile(
    r"""(?<==\s?\(\d{1,2}) \. (?=\s?\d{1,3}(?:\.\d)?\))
      | (?<==\s?(?:\d{1,3}(?:\.\d)?|\([\d.,\s]+\))) \. (?=\s?[^\d\s=,.][^=,.]{0,24}=)""",
    regex.VERBOSE,
)
_FIVE_FOR_S = regex.compile(r"(?<=\dm/)[5S](?!\d)")


def repair_signs(text: str) -> Repaired:
    changes: list[Change] = []
    if "=" in text:
        edits = (Edit(*match.span(), ",") for match in _POINT_FOR_COMMA.finditer(text))
        text, changes = apply(text, edits, "sign", "a point where the notation has a comma")
    if "m/" in text:
        edits = (Edit(*match.span(), "s") for match in _FIVE_FOR_S.finditer(text))
        text, made = apply(text, edits, "sign", "a look-alike in the unit m/s")
        changes += made
    return text, changes
