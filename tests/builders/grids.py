"""Grid files in JMA's layouts."""

from .sheets import R8_DATE

RAINS = ("レベル５大雨特別警報", "レベル４大雨危険警報", "レベル３大雨警報", "レベル２大雨注意報")
_KEYS = ["二次細分区域コード", "格子番号"]
_COMPOSITES = [f"{name}の複合基準における{index}雨量指数基準値" for name in RAINS[2:] for index in ("流域", "表面")]
_CURVE = ["二次細分区域コ－ド", "市町村等", "格子番号", *(f"60分雨量{mm}ミリの時の土壌雨量指数" for mm in range(151))]
HEADINGS = {
    "1-1": _KEYS + [f"{name}の表面雨量指数基準値" for name in RAINS],
    "1-2": [*_KEYS, "河川番号", "河川名", *(f"{name}の流域雨量指数基準値" for name in RAINS), *_COMPOSITES],
    "1-3": _KEYS,
    "1-4": [*_KEYS, "河川番号"],
    "2-1": _CURVE,
    "2-2": _CURVE,
    "2-3": _CURVE,
}


def _encoded(title, headings, lines):
    return "".join(",".join(map(str, line)) + "\r\n" for line in ([title], headings, *lines)).encode("cp932")


def attachment(number, lines, date=R8_DATE, headings=None, provisional=False):
    title = f"#件名:（別紙{number}）{'暫定' * provisional}基準値,更新日:{date}"
    return _encoded(title, headings or HEADINGS[number], lines)


def old_soil(lines, date):
    headings = ["市町村等をまとめた地域", "市町村等", "地域メッシュコード（１km格子対応）", "注意報基準", "警報基準"]
    return _encoded(f"（別添）大雨警報・注意報の土壌雨量指数基準値,,,,{date}現在", headings, lines)


def curve(start):
    return [max(start - mm * mm // 60, 0) for mm in range(151)]
