import re
from itertools import chain

from hypothesis import example, given
from hypothesis import strategies as st
from notation import WORDINGS, canonical, is_exhaustive, of_text, parsed

from jma_criteria._extract.conditions import asides_in, parse
from jma_criteria._extract.conditions.footnotes import station_values
from jma_criteria._extract.conditions.tokens import GRAMMAR, METRIC_WORDS
from jma_criteria._model.catalogue import PHENOMENA
from jma_criteria._model.limits import MAX_CLAUSES


def test_every_wording():
    found = {(text, row, answer): of_text(text, row, label) for text, row, label, answer in WORDINGS}
    assert {wording: got for wording, got in found.items() if canonical(got) != canonical(wording[2])} == {}


def test_every_refusal_gives_its_reason_in_japanese():
    refused = [parsed(text, row, label).problem for text, row, label, answer in WORDINGS if answer == "unparsed"]
    refused += [parsed(text, "暴風").problem for text in ("陸上20m/sかつ海上25m/s", "20~", "表面雨量指数5m")]
    assert [problem for problem in refused if re.search(r"[a-z]{3}|: ", problem.japanese)] == []


def test_a_line_break_changes_nothing_unless_it_parts_a_number():
    """A PDF may wrap a cell at any character. `--hypothesis-profile fuzz` tries them all."""
    stride = 1 if is_exhaustive() else 17
    cuts = [(wording, cut) for wording in WORDINGS for cut in range(1, len(wording[0]))]
    wrong = []
    for (text, row, label, answer), cut in cuts[::stride]:
        found = of_text(f"{text[:cut]}\n{text[cut:]}", row, label)
        if canonical(found) != canonical(
            "unparsed" if re.fullmatch(r"\d[\d.]|[.*※]\d", text[cut - 1 : cut + 1]) else answer
        ):
            wrong.append((f"{text[:cut]}⏎{text[cut:]}", found))
    assert wrong == []


def test_an_aside_is_kept_apart_from_the_conditions():
    text = "最低気温2℃以下(早霜期は農作物の生育を考慮し実施する)"
    assert of_text(text, "霜") == "min_temperature<=2"
    assert asides_in(text) == ("早霜期は農作物の生育を考慮し実施する",)


QUANTITIES = [
    ("24時間降雪の深さ", "snowfall/24h", "cm"),
    ("日平均気温", "mean_temperature", "℃"),
    ("最高気温", "max_temperature", "℃"),
    ("日降水量", "rainfall/24h", "mm"),
    ("風速", "wind_speed", "m/s"),
    ("湿度", "humidity", "%"),
]


@st.composite
def comparison(draw, quantity):
    words, metric, unit = quantity
    value = draw(st.integers(1, 99))
    comparator, op = draw(st.sampled_from([("以上", ">="), ("以下", "<="), ("未満", "<")]))
    sign = draw(st.sampled_from(["", "-", "氷点下"])) if unit == "℃" else ""
    amount = f"{sign}{value}{unit}{comparator}"
    days = draw(st.sampled_from([0, 0, 0, 2, 3]))
    forms = [f"{words}{amount}", f"{words}が{amount}", f"{words} {amount}", f"{amount}の{words}"]
    text = draw(st.sampled_from(forms)) + f"が{days}日以上継続" * bool(days)
    return text, f"{metric}{op}{-value if sign else value}" + f" for {24 * days}h" * bool(days)


def comparisons(least, most):
    quantities = st.lists(st.sampled_from(QUANTITIES), min_size=least, max_size=most, unique=True)
    return quantities.flatmap(lambda chosen: st.tuples(*map(comparison, chosen)))


@st.composite
def conjunction(draw):
    texts, terms = zip(*draw(comparisons(1, 3)), strict=True)
    return draw(st.sampled_from(["で", "で、", "かつ", "、かつ、"])).join(texts), [" & ".join(terms)]


@st.composite
def premise_with_alternatives(draw):
    texts, terms = zip(*draw(comparisons(2, 3)), strict=True)
    either = draw(st.sampled_from(["又は", "または", "か", "あるいは"])).join(texts)
    form = draw(st.sampled_from(["あり、{}", "あって{}", "で、{}", "かつ({})"]))
    return "積雪の深さ50cm以上" + form.format(either), [f"snow_depth>=50 & {term}" for term in terms]


SENTENCES = conjunction() | premise_with_alternatives()


@given(
    st.lists(SENTENCES, min_size=2, max_size=3),
    st.sampled_from(["{circle}", "{n}. ", "({n})", "{n} "]),
    st.sampled_from(" \n"),
)
def test_a_printed_list_parses_back(items, marker, gap):
    text = gap.join(marker.format(n=n, circle=chr(0x245F + n)) + words for n, (words, _) in enumerate(items, 1))
    assert canonical(of_text(text)) == canonical(" | ".join(clause for _, clauses in items for clause in clauses))


@given(
    st.dictionaries(st.sampled_from(["夏期", "冬期", "5月~10月"]), SENTENCES, min_size=1),
    st.sampled_from(["", "山沿い", "沿岸部", "会津盆地"]),
)
def test_printed_seasons_and_zones_parse_back(seasons, zone):
    text = "\n".join(f"{season}:{zone and zone + 'で'}{words}" for season, (words, _) in seasons.items())
    expected = [f"{zone}/{season}: {clause}" for season, (_, clauses) in seasons.items() for clause in clauses]
    assert canonical(of_text(text)) == canonical(" | ".join(expected))


PIECES = sorted({*METRIC_WORDS, *GRAMMAR["units"], *GRAMMAR["comparators"], *chain(*GRAMMAR["tokens"].values())})
PIECES += [
    *"①②③~=. \n",
    "5",
    "30",
    "1.5",
    "-2",
    "24時間",
    "2日",
    "別紙1-1",
    "川流域=",
    "川[橋]",
    "夏期",
    "*1",
    "R1=",
] * 8


@st.composite
def mangled_wording(draw):
    text = draw(st.sampled_from(WORDINGS))[0]
    for _ in range(draw(st.integers(1, 3))):
        start = draw(st.integers(0, len(text)))
        text = text[:start] + draw(st.sampled_from(["", *PIECES])) + text[start + draw(st.integers(0, 4)) :]
    return text


def test_no_amount_is_left_out_of_any_text_that_is_read():
    read = []

    @given(
        mangled_wording() | st.lists(st.sampled_from(PIECES), max_size=12).map("".join),
        st.sampled_from(sorted(PHENOMENA)),
    )
    @example("(3時間雨量60mmつ 流域雨量指数 多摩川流域=25", "avalanche")
    @example("沿岸部で最低気温-5℃以下、内陸部で-and9℃以下", "avalanche")
    def check(text, phenomenon):
        clauses, problem = parse(text, PHENOMENA[phenomenon])
        station_values(text)
        if not problem:
            amounts = re.findall(r"(?<![\d.*※\s,])([1-9]\d?)(?:℃|%|mm|m/s)(?!の積雪)", re.sub(r"\[[^]]*]", "", text))
            values = {abs(v) for clause in clauses for term in clause.terms for v in (term.value, term.value_to) if v}
            assert set(map(float, amounts)) <= values
            read.extend(amounts)

    check()
    assert read


def test_too_many_clauses_are_refused():
    text = "かつ".join(["(気温5℃以上又は風速8m/s以上)"] * 40)
    assert f"{MAX_CLAUSES:,} clauses" in parse(text, PHENOMENA["avalanche"]).problem


def test_too_many_places_are_refused():
    assert "100 zones" in parse("平地で5cm、" * 101, PHENOMENA["heavy_snow"]).problem


def test_a_value_in_a_footnote_without_a_station_is_not_guessed():
    assert station_values("20m/sを目安とする。") is None
    assert station_values("気温は高松地方気象台の値。") == []
