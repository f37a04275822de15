"""The manual says what the code does."""

import re
import runpy
import shutil

import pytest
from builders.boundaries import outlines, square
from helpers import ROOT, SAMPLES, write_files

import jma_criteria
from jma_criteria._model import limits

PAGES = [*ROOT.glob("README*.md"), *sorted((ROOT / "docs").glob("*.md"))]


def text_of(name):
    return (ROOT / name).read_text(encoding="utf-8")


EXAMPLES = [
    pytest.param(*example, id=f"{page.stem}-{number}")
    for page in PAGES
    for number, example in enumerate(re.findall(r"```python\n(.*?)```\s+```text\n(.*?)```", text_of(page), re.S), 1)
]


@pytest.mark.parametrize(("code", "printed"), EXAMPLES)
def test_an_example_prints_what_the_page_shows(code, printed, samples, tmp_path, monkeypatch, capsys):
    shutil.copytree(samples.folder, tmp_path / "normalized")
    (tmp_path / "raw").mkdir()
    for sheet in SAMPLES:
        shutil.copy(sheet, tmp_path / "raw")
    monkeypatch.chdir(tmp_path)
    exec(code, {})
    assert capsys.readouterr().out.split() == printed.split()


def test_the_map_recipe_draws_the_towns_that_have_outlines(tmp_path, monkeypatch):
    [code] = re.findall(r"```python\n(.*?)```", text_of("docs/atlas.md"), re.S)
    write_files(tmp_path, {"outlines.json": outlines({"3720100": square(134, 34), "4142500": square(130, 33)})})
    jma_criteria.extract([*SAMPLES[-2:], tmp_path / "outlines.json"], tmp_path / "normalized", cache=False)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "Agg")
    exec(code, {})
    from matplotlib import pyplot

    assert sorted(pyplot.gcf().axes[0].collections[0].get_array()) == [10, 15]


def test_every_python_example_is_run():
    """All but the map print their result."""
    assert len(EXAMPLES) + 1 == sum(text_of(page).count("```python") for page in PAGES) > 1


def test_the_data_dictionary_is_current():
    generated = runpy.run_path(str(ROOT / "docs/build_dictionary.py"))["dictionary"]()
    assert text_of("docs/data-dictionary.md") == generated, "run `make docs`"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"]\((?!https?:)([^)#]+)#?([^)]*)\)", re.sub("`[^`\n]+`", "", text_of(page))):
        assert (page.parent / path).exists(), path
        assert not anchor or f"# {anchor.replace('-', ' ')}\n" in text_of(page.parent / path).lower(), anchor


def test_the_limits_are_as_stated():
    stated = re.findall(r"\| ([\d,]+)( MB)? \|", text_of("docs/inputs.md"))
    declared = [value for name, value in vars(limits).items() if name.startswith("MAX_")]
    assert [int(number.replace(",", "")) << 20 * bool(unit) for number, unit in stated] == declared


def test_every_rule_of_a_finding_is_explained():
    source = "".join(text_of(path) for path in (ROOT / "pipeline").rglob("*.py"))
    rules = set(re.findall(r'(?:Finding|Doubt|_report)\(\s*(?:"(?:info|warning|error)",\s*)?+"(\w+)",', source))
    assert rules - set(re.findall(r"`(\w+)`", text_of("docs/findings.md"))) == set() != rules
