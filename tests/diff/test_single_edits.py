"""One number or one word of the five real sheets, edited. `--hypothesis-profile fuzz` tries every edit."""

import random
import re

import pytest
from helpers import SAMPLES, write_files
from hypothesis import settings

import jma_criteria

SWAPS = (
    "以上:以下 以下:未満 又は:かつ または:かつ かつ:又は あるいは:かつ 晩霜:早霜 早霜:晩霜 最低:最高 最小:最大 "
    "実効:平均 陸上:湖上 海上:外海 雪を伴う:雨を伴う 降雪:積雪 西南西:南西 旭川地方:名寄地方 高松地方:徳島地方 "
    "おおむね: 低い:高い 夏期:冬期 冬期:夏期 山沿い:山間部 平野部:平地 落雷:突風 継続:断続 台風:前線 中旬:下旬"
)
WORDS = dict(swap.split(":") for swap in SWAPS.split())
TOKEN = re.compile(r"(?<![*\d.])\d+(?:\.\d+)?|" + "|".join(WORDS))
# The issuing office's line has tabs too, but is a heading.
CRITERION_OR_NOTE = re.compile(r"^(?!発表官署).*\t|^\||^\W{0,3}\*\d")
TEXTS = {path.stem: path.read_text(encoding="utf-8") for path in SAMPLES}
WIDE = {code: code + 0xFEE0 for code in map(ord, "0123456789abcdefghijklmnopqrstuvwxyz%=")}


def edits(text):
    start = 0
    for line in text.splitlines(keepends=True):
        for match in TOKEN.finditer(line) if CRITERION_OR_NOTE.search(line) else ():
            word = match[0]
            yield (
                start + match.start(),
                word,
                WORDS.get(word, f"{word[:-1]}{int(word[-1]) % 9 + 1}" if word[0].isdigit() else ""),
            )
        start += len(line)


def chosen(name):
    everything = list(edits(TEXTS[name]))
    return everything if settings().max_examples > 1000 else random.Random(name).sample(everything, 8)


@pytest.fixture(scope="module")
def changes(tmp_path_factory):
    folder = tmp_path_factory.mktemp("edits")

    def run(name, text):
        for side, content in (name, TEXTS[name]), ("edited", text):
            if side == "edited" or not (folder / side).exists():
                jma_criteria.extract(write_files(folder, {"a.txt": content}) / "a.txt", folder / side, cache=False)
        report = jma_criteria.diff(folder / name, folder / "edited")
        return report["schema"] + report["values"]

    return run


@pytest.mark.parametrize("name", TEXTS)
def test_each_edit_is_found_and_shown(changes, name):
    text, missed, judged = TEXTS[name], [], []
    for at, word, other in chosen(name):
        found = changes(name, text[:at] + other + text[at + len(word) :])
        if not found or any(c["old"] == c["new"] and c["kind"] != "not_comparable" for c in found):
            missed.append(f"{text[max(0, at - 20) : at]}【{word}→{other}】{text[at + len(word) : at + 20]}")
        judged.append(any(c["kind"] != "not_comparable" for c in found))
    assert missed == []
    assert sum(judged) > len(judged) / 4, "to call every edit not comparable is no answer"


def widened(text, pick):
    return re.sub(r"\d+(?:\.\d+)?(?:m/s|cm|mm|%)", lambda m: m[0].translate(WIDE) if pick() < 0.5 else m[0], text)


def spaced(text, pick):
    return re.sub(r"(?<=m/s)|(?<=深さ)|(?<=[=℃])", lambda _: " " if pick() < 0.5 else "", text)


def reordered(text, pick):
    def shuffled(match):
        return ", ".join(sorted(re.split(", ?", match[0]), key=lambda _: pick()))

    river, zone = r"[^\s,=]+流域=[\d.]+", r"[陸海]上 ?\d+m(?:/s)?"
    return re.sub(rf"(?<=\t)(?:{river}(?:, ?{river})+|{zone}, ?{zone})(?=[\t\n])", shuffled, text)


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("name", TEXTS)
def test_widths_spaces_and_order_are_no_change(changes, name, seed):
    pick = random.Random(seed).random
    respelt = widened(spaced(reordered(TEXTS[name], pick), pick), pick)
    assert respelt != TEXTS[name]
    assert changes(name, respelt) == []
