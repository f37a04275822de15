"""Look-alikes: letters, judged by the script of their neighbours, and signs, where the notation leaves one reading."""

import regex

from jma_criteria._model.data import toml
from jma_criteria._model.repairs import Change, Edit, Repaired, apply
from jma_criteria._model.text import any_of

_DATA = toml("repairs")["lookalikes"]
_HIRAGANA, _KATAKANA = "へべぺり", "ヘベペリ"
_TO_KATAKANA = dict(zip(_DATA["kanji"] + _HIRAGANA, _DATA["katakana"] + _KATAKANA, strict=True))
_FROM_KATAKANA = {kana: other for other, kana in _TO_KATAKANA.items()}

_CLASSES = {
    "kana": r"[\p{Katakana}ー]",
    "han": r"[\p{Han}々]",
    "letter": r"[\p{Han}\p{Hiragana}\p{Katakana}ー]",
    "alike": f"[{_DATA['kanji']}]",
    "numeral": f"[{_DATA['numerals']}]",
    "plain": f"(?![{_DATA['numerals']}])[{_DATA['kanji']}]",
    "joiner": f"[{_DATA['joiners']}]",
}
_SHOULD_BE_KATAKANA = r"""
    (?<={kana}) {alike} (?={kana}) (?!{joiner}(?!{kana}))             # inside a katakana word
  | (?<={kana}{kana}) {alike} (?={joiner}川)
  | (?<={kana}) (?<!{han}{joiner}) {alike} (?=川|(?!{letter}|\d))      # at its end
  | (?<={kana}{kana}) {plain} (?!{kana})
  | (?<!{han}|{kana}) (?!一|三|千){alike} (?={kana}) (?!{joiner}(?!{kana}))  # at its start
  | (?!一){alike} (?=[ンャュョァィゥェォー]|ッ{kana})                   # before what cannot start a word
  | (?<={kana}) [へべぺり] (?={kana}|川)
  | (?<!{letter}) [へべぺり] (?={kana}{kana})
  | (?<={han}|{kana}) [べぺ] (?={kana})
"""
_SHOULD_NOT_BE_KATAKANA = r"""
    (?<!{kana}|{kana}{alike}) [ロニタエハト] (?={han}) (?!{alike}{kana})  # alone among kanji
  | (?<!{kana}|{kana}{alike}|[\d一二三四五六七八九十数何]) カ (?={han}) (?!{alike}{kana})
  | (?<={han}[ノツケヶ]) ロ (?=川)
  | (?<!{kana}) [ニハ] (?=の{han})
  | (?<={han}) (?<!{kana}{alike}) [ロタ] (?!{kana})
  | (?<={han}) (?<!{kana}{alike}) カ (?!{letter})
  | (?<!{kana}|\p{{Hiragana}}) (?<!{kana}{alike}) ー (?={han}|{joiner}{han})
  | (?<=に) ー (?={han})
  | (?<!{kana}) [ニハ] (?=[ツッノケヶ](?!川){han})                      # a numeral before a joiner
  | (?<={han}) ベ (?!{kana}|{han})
  | (?<=\p{{Hiragana}}) [ヘベペリ] (?!{kana}|川)                        # alone among hiragana
"""
_LOOKALIKE = regex.compile(
    f"(?=[{''.join(_TO_KATAKANA)}{''.join(_FROM_KATAKANA)}])"
    f"(?:(?!{any_of(_DATA['kept'])})(?P<to_katakana>{_SHOULD_BE_KATAKANA.format(**_CLASSES)})"
    f"|{_SHOULD_NOT_BE_KATAKANA.format(**_CLASSES)})",
    regex.VERBOSE,
)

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
_SIGNS = (
    # The text that it needs, the pattern, what is meant, and the reason.
    ("=", _POINT_FOR_COMMA, ",", "a point where the notation has a comma"),
    ("m/", regex.compile(r"(?<=\dm/)[5S](?!\d)"), "s", "a look-alike in the unit m/s"),
    ("C", _BARE_CELSIUS, "℃", "the unit ℃ without its ring"),
    ("①", _BARE_SECOND_ITEM, "②", "a list's ② without its ring"),
)


def repair_lookalikes(text: str) -> Repaired:
    to_katakana = {match.start(): bool(match["to_katakana"]) for match in _LOOKALIKE.finditer(text)}
    edits = (
        Edit(at, at + 1, (_TO_KATAKANA if way else _FROM_KATAKANA)[text[at]])
        for at, way in to_katakana.items()
        # Neighbours that would trade scripts (ロ夕) are each other's only evidence.
        if to_katakana.get(at - 1, way) == way == to_katakana.get(at + 1, way)
    )
    return apply(text, edits, "lookalike", "a look-alike from another script than its neighbours", in_word=True)


def repair_signs(text: str) -> Repaired:
    changes: list[Change] = []
    for needed, pattern, meant, reason in _SIGNS:
        if needed in text:
            text, made = apply(text, (Edit(*match.span(), meant) for match in pattern.finditer(text)), "sign", reason)
            changes += made
    return text, changes
