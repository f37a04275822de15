from collections import Counter
from contextlib import suppress

from builders import reprints
from builders.pages import as_text
from builders.sheets import municipal
from helpers import Output, reading, sample, write_files
from hypothesis import given
from hypothesis import strategies as st

from jma_criteria._model.errors import UnreadableError

GOOD = as_text(municipal())


def test_what_a_truncated_sheet_lacks_is_missing_and_its_last_number_is_not_trusted(command, tmp_path):
    write_files(tmp_path / "raw", {"a.txt": GOOD[: GOOD.index("実効湿度") - 1]})
    status, _, errors = command("extract")
    assert (status, "truncated" in errors) == (1, True)
    out = Output(tmp_path / "normalized")
    assert [out.criterion("青葉市", name) for name in ("乾燥注意報", "霜注意報")] == ["missing()"] * 2


TEXTS = [GOOD, sample("r8-iwate"), sample("r8-shakotan"), sample("r5-kamikawa-rumoi")[:5000]]
TOWN = municipal(scheme="R5")
TEXTS += [as_text(shape(TOWN)) for shape in reprints.SHAPES]
TEXTS += [as_text(shape([TOWN, municipal("緑町", "R5")])) for shape in reprints.SHAPES_FOR_TOWNS]


PIECES = [
    "",
    "\t",
    "\n",
    "|",
    '"',
    ",",
    "警報",
    "市町村等",
    "府県予報区",
    "(別表1)大雨警報基準",
    "*1",
    "暴風",
    "海上",
    "同上",
    "同左",
    "緑町",
    "種類",
    "—",
]


@st.composite
def mangled_sheet(draw):
    lines = draw(st.sampled_from(TEXTS)).split("\n")
    for _ in range(draw(st.integers(1, 4))):
        at = draw(st.integers(0, len(lines) - 1))
        line = draw(st.sampled_from([lines[at], lines[at], *lines[::5]]))
        cut = draw(st.integers(0, len(line)))
        edited = line[:cut] + draw(st.sampled_from(PIECES)) + line[cut + draw(st.sampled_from([0, 1, 5, 999])) :]
        lines[at : at + draw(st.sampled_from([0, 1, 1, 3]))] = [edited]
    return "\n".join(lines)[: draw(st.sampled_from([None, None, 150, 700]))]


def test_a_mangled_sheet_is_read_or_refused_but_never_crashes():
    outcomes = Counter()

    @given(mangled_sheet())
    def attempt(text):
        outcomes["tried"] += 1
        with suppress(UnreadableError):
            assert any(criteria for _, criteria, _ in reading(text))
            outcomes["read"] += 1

    attempt()
    assert 2 * outcomes["read"] > outcomes["tried"]
