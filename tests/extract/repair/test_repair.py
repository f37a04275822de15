import re
import unicodedata
from collections import Counter

import pytest
from builders.glitches import KINDS, RIVERS, damaged
from helpers import sample
from hypothesis import example, given
from hypothesis import strategies as st
from notation import WORDINGS, canonical, is_exhaustive, of_text

from jma_criteria._extract.repair import repair_text
from jma_criteria._extract.repair.names import names_with
from jma_criteria._model.data import toml

CLEAN = [wording[:3] for wording in WORDINGS if wording[3] != "unparsed"]
CLEAN += [(f"{river}流域=5.9", "洪水", "") for river in RIVERS]
PROSE = [
    "組み合わせによる基準値",
    "被害が考えられる場合",
    "雪を伴わない",
    "予想されず",
    "まとまった雨",
    "いずれも",
    "同じ条件下",
    "市町村ごとの基準",
    "市町村役場",
    "融雪に伴う浸水",
    "視程障害を伴う",
]


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("①２４時間　ﾍﾟｰﾊﾟﾝ川 ４月～６月", "①24時間 ペーパン川 4月~6月"),
        ("ー５℃、−3°C", "-5℃、-3℃"),
        ("⻑⻄⻘⼾", "長西青戸"),
        ("關係", "関係"),
        ("青葉巿", "青葉市"),
        ("夕ヨロマ川流域=5, 夕張川流域=30", "タヨロマ川流域=5, 夕張川流域=30"),
        ("ニツ森川流域=4", "二ツ森川流域=4"),
        ("30個以上とまって出現", "30個以上まとまって出現"),
        ("表面雨量指教基準", "表面雨量指数基準"),
        ("積雪 の深さ", "積雪の深さ"),
        (unicodedata.normalize("NFD", "なだれ"), "なだれ"),
    ],
)
def test_a_repair_is_made_and_logged(before, after):
    text, changes = repair_text(before)
    assert text == after
    assert changes
    assert all(change.reason and change.before != change.after for change in changes)


def test_clean_text_is_never_changed():
    assert [text for text in PROSE + [text for text, *_ in CLEAN] if repair_text(text) != (text, ())] == []


@pytest.mark.parametrize("kind", KINDS)
def test_injected_glitches_are_repaired_or_flagged(kind):
    """`pytest -s` prints the counts. Only `--hypothesis-profile fuzz` repeats a glitch between the same neighbours."""
    tally, tried = Counter(), set()
    for text, row, label in CLEAN:
        for broken in damaged(text, kind):
            at = next(at for at, letter in enumerate(text) if broken[at : at + 1] != letter)
            if (glitch := (text[at], broken[max(0, at - 2) : at + 3])) in tried and not is_exhaustive():
                continue
            tried.add(glitch)
            if repair_text(broken)[0] == text:
                tally["repaired"] += 1
            elif (found := of_text(broken, row, label)) == "unparsed":
                tally["flagged"] += 1
            else:
                answer = of_text(text, row, label)
                assert without_words(found) == without_words(answer), broken
                tally["same terms" if found == answer else "a name or words stay damaged"] += 1
    print(f"\n{kind}: {dict(tally)}")
    assert tally["repaired"] + tally["same terms"] > 0.8 * tally.total()


def without_words(notation):
    return canonical(re.sub(r"\[[^]]*]| & text|[^ |]*: ", "", notation))


ALPHABET = "0159１５①.,-ー一二〇Ol 　\n力カ口ロ夕タヨツ川べベ゛ｶﾞ氣雨⾬量指数とまって降雪の深さ以上土別紙流域=cm℃"


@given(
    st.text(ALPHABET, max_size=30) | st.sampled_from([b for t, *_ in CLEAN[:40] for k in KINDS for b in damaged(t, k)])
)
@example("ロ夕")
def test_no_digit_changes_and_a_second_pass_changes_nothing(text):
    def digits(words):
        return [unicodedata.digit(letter) for letter in words if letter.isdigit()]

    repaired = repair_text(text)[0]
    assert digits(repaired) == digits(text)
    assert repair_text(repaired) == (repaired, ())


@pytest.mark.parametrize("entry", toml("corrections")["correction"], ids=lambda entry: entry["wrong"][0])
def test_a_correction_applies_in_its_scope_only(entry):
    assert entry["reason"]
    for wrong in entry["wrong"]:
        text = f"{wrong}流域=5"
        assert names_with(()).repair(text, set(entry["scope"][:1]))[0] == f"{entry['right']}流域=5"
        assert (names_with(()).repair(text, {"青葉市"})[0] == text) == bool(entry["scope"])
        assert names_with(()).repair(f"大{text}", set(entry["scope"]))[0] == f"大{text}"


def test_two_spellings_of_a_river_without_a_correction_are_a_finding(extracted):
    out = extracted({"a.txt": sample("r5-kamikawa-rumoi").replace("ウルベシ川", "ウルペシ川", 1)})
    [finding] = out.rows("findings", rule="similar_names")
    assert "ウルペシ川" in finding["message"]
    assert "ウルベシ川" in finding["message"]


@pytest.mark.parametrize("text", ["20m/s 雨を伴う", "50年に一度の降雪深", "1.積雪30cm 2.気温5℃", "青葉川流域=(7.5.12)"])
def test_text_that_has_a_meaning_stays_as_printed(text):
    assert repair_text(text) == (text, ())


@pytest.mark.parametrize(
    ("read", "meant"),
    [
        ("青葉川流域=17.緑川流域=8.4.小川流域=3", "青葉川流域=17,緑川流域=8.4,小川流域=3"),
        ("青葉川流域=(9.23.8).小川流域=(6.15)", "青葉川流域=(9,23.8),小川流域=(6,15)"),
        ("陸上11m/5 海上15m/S", "陸上11m/s 海上15m/s"),
        ("気温-6C以下", "気温-6℃以下"),
        ("気温20C以下", "気温20C以下"),
        ("①最小湿度45%\n2最小湿度27%", "①最小湿度45%\n②最小湿度27%"),
        ("①最低気温-5℃以下が\n2日以上継続", "①最低気温-5℃以下が\n2日以上継続"),
    ],
)
def test_signs_that_ocr_confuses(read, meant):
    assert repair_text(read)[0] == meant
