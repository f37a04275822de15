import pytest
from builders.pages import as_text
from builders.sheets import municipal

from jma_criteria._query.terminal import width_of


@pytest.fixture
def show(command, samples):
    return lambda *arguments: command("show", *arguments, "--data", samples.folder)


def test_show_aligns_what_is_in_force(show):
    status, out, _ = show("0120400")
    lines = out.splitlines()
    assert (status, lines[0].split()[0]) == (0, "旭川市")
    [rain], [wind] = ([line for line in lines if line.startswith(name)] for name in ("大雨警報", "暴風警報"))
    assert width_of(rain.partition("surface rain index ≥ 16")[0]) == width_of(wind.partition("mean wind speed ≥ 16")[0])
    assert (rain.split()[-1], wind.split()[-2:]) == ("別表1", ["region", "上川中部"])


def test_show_marks_doubt_and_gives_the_source(show):
    assert "UNCERTAIN" in show("釜石市")[1]
    assert "MISSING" in show("富良野市")[1]
    assert "夕ヨロマ川" not in show("名寄市")[1] + show("士別市")[1]
    assert "夕ヨロマ川" in "".join(show("名寄市", "--source")[1].split() + show("士別市", "--source")[1].split())


def test_show_suggests_a_name_and_respects_a_date(show):
    status, _, errors = show("旭河市")
    assert (status, "旭川市" in errors) == (2, True)
    assert [show("高松", "--as-of", day)[0] for day in ("2026-05-27", "令和8年5月28日", "soon")] == [2, 0, 2]


def test_an_ambiguous_name_lists_the_candidates(extracted, command):
    out = extracted({name: as_text(municipal("府中市", prefecture=name)) for name in ("若葉県", "紅葉県")})
    status, _, errors = command("show", "府中市", "--data", out.folder)
    assert (status, errors.count("県 府中市")) == (2, 2)
    assert command("show", "紅葉県", "府中市", "--data", out.folder)[0] == 0
