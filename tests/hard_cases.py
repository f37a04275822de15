"""Hard inputs beside their clean twins, from tests/data/cases. Their values are invented, or the samples' altered.

A line of `KIND.tsv` is `file, twins, must, what`. Where `must` is `read`, the file gives its twins' criteria and dates.
Where it is `flag`, a criterion may differ if its own rows say that it is in doubt.
"""

import tempfile
from collections import Counter, defaultdict
from functools import cache
from pathlib import Path
from typing import NamedTuple

import pytest
from helpers import ROOT, Output
from notation import of_rows

import jma_criteria
from jma_criteria._model.text import fold

FOLDER = ROOT / "tests/data/cases"


class Case(NamedTuple):
    path: Path
    twins: list[Path]
    must: str


class Reading(NamedTuple):
    criteria: dict
    doubted: set
    problems: Counter


def cases(*kinds):
    lines = [line for kind in kinds for line in (FOLDER / f"{kind}.tsv").read_text(encoding="utf-8").splitlines()]
    return [
        pytest.param(Case(FOLDER / name, [FOLDER / twin for twin in twins.split()], must), id=name)
        for name, twins, must, _ in (line.split("\t") for line in lines)
    ]


def _is_doubted(row):
    return row["placement"] == "uncertain" or row["status"] in ("unparsed", "missing") or not row["as_of"]


@cache
def read(path, *other_inputs):
    with tempfile.TemporaryDirectory() as out:
        jma_criteria.extract([path, *other_inputs], out, cache=False)
        output = Output(Path(out))
        rows, problems = output.rows(), Counter(output.problems())
    groups = defaultdict(list)
    for row in rows:
        groups[row["as_of"], fold(row["area_name"]), row["warning"]].append(row)
    doubted = {key for key, own in groups.items() if any(map(_is_doubted, own))}
    return Reading({key: of_rows(own) for key, own in groups.items()}, doubted, problems)


def assert_holds(case, *other_inputs):
    got, twins = read(case.path, *other_inputs), [read(twin, *other_inputs) for twin in case.twins]
    want = {key: criterion for twin in twins for key, criterion in twin.criteria.items()}
    if case.must == "read":
        assert got.criteria == want
        return
    found, expected = ({warning for _, _, warning in keys} for keys in (got.criteria, want))
    assert 2 * len(found & expected) > len(expected), "most warnings are lost"
    unmarked = {key: criterion for key, criterion in got.criteria.items() if key not in got.doubted}
    assert unmarked == {key: want.get(key) for key in unmarked}
    if want.keys() - got.criteria.keys():
        assert got.problems - sum((twin.problems for twin in twins), Counter()), "criteria are lost without a finding"
