"""What a worker remembers of one file never changes what it makes of another."""

import os
import pickle
import subprocess
import sys
from dataclasses import replace

from builders.pages import RAISED
from builders.pdf import as_pdf
from builders.sheets import municipal, regional, three_regions
from hard_cases import FOLDER
from helpers import SAMPLES

from jma_criteria._extract.read import read
from jma_criteria._model.memory import remembered

# Gives each file's cells and rows, and whether a cell that is read again is the same object.
PROGRAM = """
import pickle, sys
from jma_criteria._extract.read import read
from jma_criteria._extract.run.sheet_rows import sheets_of

files = pickle.load(sys.stdin.buffer)
results = [(repr(document), repr(sheets_of(document))) for document in map(read, files)]
first, second = (read(files[0]).blocks[-2].rows[0][0] for _ in range(2))
pickle.dump((results, first is second), sys.stdout.buffer)
"""
SHEET = municipal(scheme="R5")


def with_waves(text):
    [page] = SHEET
    return [replace(page, grid=[[text if cell == "6.0m" else cell for cell in row] for row in page.grid])]


def drawn_over(draw):
    return as_pdf(SHEET, overlay=lambda page: draw(page.canvas, *page.place_of("6.0m")))


def whited_out(canvas, x, y):
    canvas.setFillGray(1)
    canvas.rect(x, y - 0.6, 0.5, 1.2, stroke=0, fill=1)


def near_twins():
    """Pages that differ in one thing each, so that a key which left it out would confuse them."""
    yield as_pdf(SHEET)
    for text in "8.0m", "60.m", "6 0m", f"6.0m{RAISED}1", "6.0m1", "6.0m ", "":
        yield as_pdf(with_waves(text))
    yield drawn_over(whited_out)
    yield drawn_over(lambda canvas, x, y: canvas.line(x, y, x + 2, y))
    yield drawn_over(lambda canvas, x, y: canvas.line(x + 1, y - 0.93, x + 1, y + 0.93))
    for style in {"clip": True}, {"underline": True}, {"overprint": True}, {"turn": 180}, {"breaks": (9,)}:
        yield as_pdf(SHEET, **style)
    yield as_pdf(SHEET + SHEET)
    yield as_pdf(municipal("緑町", "R5", date="令和4年5月26日"))
    yield as_pdf(municipal())
    yield as_pdf(municipal("緑町"))
    yield as_pdf(regional(three_regions()))


def test_results_are_the_same_with_the_memory_switched_off():
    files = [*near_twins(), *(path.read_bytes() for path in [*sorted(FOLDER.glob("page/*.pdf")), *SAMPLES])]

    def run(memory):
        environment = os.environ | {"JMA_CRITERIA_MEMORY": memory}
        command = [sys.executable, "-c", PROGRAM]
        return pickle.loads(subprocess.check_output(command, input=pickle.dumps(files), env=environment))

    (results, is_shared), (fresh, is_shared_when_off) = run("on"), run("off")
    assert (is_shared, is_shared_when_off) == (True, False)
    assert [number for number, result in enumerate(results) if result != fresh[number]] == []


def test_a_town_is_not_given_the_value_of_the_last_one():
    for text in "6.0m", "8.0m", "6.0m":
        assert {"6.0m", "8.0m"} & {cell.text for cell in read(as_pdf(with_waves(text))).cells} == {text}


def test_the_memory_is_bounded_in_entries_and_in_their_size():
    calls = []
    remembering = remembered(2, if_small=lambda text: len(text) < 3)(calls.append)
    for text in "a", "b", "a", "c", "b", "long", "long":
        remembering(text)
    assert calls == ["a", "b", "c", "b", "long", "long"]
