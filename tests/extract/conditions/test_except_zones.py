import pytest

from jma_criteria._extract.conditions import parse
from jma_criteria._model.catalogue import PHENOMENA
from jma_criteria._model.describe import describe_clauses
from jma_criteria._model.meaning import comparable_terms, meaning


def terms_of(text, phenomenon="low_temperature"):
    clauses = parse(text, PHENOMENA[phenomenon]).clauses
    return tuple(term for number, clause in enumerate(clauses, 1) for term in clause.numbered(number, ()))


@pytest.mark.parametrize(
    ("phenomenon", "text", "scopes"),
    [
        ("low_temperature", "最低気温-4℃以下(山間部-6℃以下)", ["-山間部", "山間部"]),
        ("low_temperature", "冬期:最低気温-7℃以下、多摩西部は-9℃以下", ["-多摩西部", "多摩西部"]),
        ("low_temperature", "最低気温-4℃以下又は山間部で-8℃以下", ["-山間部", "山間部"]),
        ("low_temperature", "夏期:最低気温15℃以下 冬期:最低気温-4℃以下(山地-8℃以下)", ["", "-山地", "山地"]),
        ("wind", "20m/s ただし海上は25m/s、湖上は22m/s", ["-海上-湖上", "海上", "湖上"]),
        ("wind", "陸上 20m/s(佐渡は23m/s)", ["陸上", "佐渡"]),
        ("snowstorm", "13m/s(海上は15m/s) 雪を伴う", ["-海上", "海上"]),
        ("dry_air", "最小湿度30%(山地は35%)で実効湿度60%(平地は55%)", ["-山地-平地", "平地", "山地"]),
        ("avalanche", "①山沿いで24時間降雪の深さが40cm以上 ②積雪が50cm以上で、日平均気温5℃以上", ["山沿い", ""]),
        ("avalanche", "積雪100cm以上又は山沿いで降雪の深さ40cm以上", ["", "山沿い"]),
        ("avalanche", "降雪の深さ30cm以上又は積雪80cm以上、ただし山地は積雪120cm以上", ["", "-山地", "山地"]),
    ],
)
def test_a_default_lists_the_zones_that_replace_it(phenomenon, text, scopes):
    found = {t.clause: (t.zone or "") + "".join(f"-{z}" for z in t.except_zones) for t in terms_of(text, phenomenon)}
    assert list(found.values()) == scopes


def test_exceptions_count_unless_one_side_did_not_record_them():
    terms = terms_of("最低気温-4℃以下(山間部-6℃以下)")
    unrecorded, without = (tuple(term._replace(except_zones=zones) for term in terms) for zones in (None, ()))
    assert len(set(map(meaning, comparable_terms(terms, unrecorded)))) == 1
    assert len(set(map(meaning, comparable_terms(terms, without)))) == 2


def test_exceptions_are_described():
    default = terms_of("最低気温-4℃以下(山間部-6℃以下)")[:1]
    assert describe_clauses([default], "en") == "min temperature ≤ -4℃ (except in 山間部)"
    assert describe_clauses([default], "ja") == "最低気温 -4℃以下（山間部を除く）"
