"""OCR damage, injected by kind."""

import re

from jma_criteria._model.data import toml

RIVERS = [
    *(
        "タヨロマ川",
        "オサラッペ川",
        "ヌッカクシ富良野川",
        "トヨマナイ川",
        "ペーパン川",
        "ウルベシ川",
        "エベオツ川",
        "ニセウ川",
    ),
    *("カムイ川", "サロベツ川", "パンケニコロ川", "チロロ川", "ポロト川", "シカリベツ川", "ベベルイ川", "ユーラップ川"),
    *(
        "二ツ森川",
        "夕張川",
        "一ノ瀬川",
        "八ケ川",
        "三ツ沢川",
        "川口川",
        "二俣川",
        "入力川",
        "大工川",
        "卜部川",
        "一庫川",
    ),
    *("夕日川", "力石川", "八田川", "千歳川", "江ノ口川", "二の沢川", "パンケ二の沢川", "下ノ加江川", "才川"),
]
_LOOKALIKES = ["力カ", "口ロ", "二ニ", "卜ト", "工エ", "一ー", "べベ", "夕タ", "八ハ"]
_SWAPS = {
    "look-alike": {a: b for pair in _LOOKALIKES for a, b in (pair, pair[::-1])},
    "old form": dict(zip("関気温湿発数対続実区県予", "關氣溫濕發數對續實區縣豫", strict=True)),
    "radical": dict(zip("雨風一山水高日西戸", "⾬⾵⼀⼭⽔⾼⽇⻄⼾", strict=True)),
}
_TERMS = re.compile("|".join(sorted(toml("repairs")["fixed_terms"], key=len, reverse=True)))
KINDS = [*_SWAPS, "stray space", "wrong character", "dropped character"]


def damaged(text, kind):
    """Every way to damage the text once."""
    if kind in _SWAPS:
        edits = [(at, _SWAPS[kind].get(letter, letter)) for at, letter in enumerate(text)]
    else:
        inside = [(at, at > term.start()) for term in _TERMS.finditer(text) for at in range(*term.span())]
        edits = {
            "stray space": [(at, " " + text[at]) for at, is_inner in inside if is_inner],
            "wrong character": [(at, "鬱") for at, _ in inside],
            "dropped character": [(at, "") for at, _ in inside],
        }[kind]
    return [text[:at] + new + text[at + 1 :] for at, new in edits if new != text[at]]
