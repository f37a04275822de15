from builders.grids import attachment, curve

import jma_criteria

TAKAMATSU, A, B = 3720100, 51332789, 51332799


def test_a_damaged_value_neither_went_nor_came(extracted):
    whole, damaged = (extracted({"a": attachment("1-1", [(TAKAMATSU, A, 40, 30, v, 10)])}).folder for v in (20, "2b"))
    for old, new in (whole, damaged), (damaged, whole):
        changes = [c for c in jma_criteria.diff(old, new)["values"] if c["warning"]]
        assert [(c["warning"], c["kind"], c["effect"]) for c in changes] == [
            ("レベル3大雨警報", "not_comparable", None)
        ]


def test_the_diff_sums_up_each_municipality_and_warning(extracted):
    def files(rows, start):
        return {"a": attachment("1-1", rows), "b": attachment("2-2", [(TAKAMATSU, "高松市", A, *curve(start))])}

    old = [(TAKAMATSU, A - cell, 40, 30, 20, 10) for cell in range(5)]
    new = [(*row[:4], value, 10) for row, value in zip(old, [21, 22, 15, 20, "－"], strict=True)]
    new.append((TAKAMATSU, B, "－", "－", 20, "－"))
    changes = jma_criteria.diff(extracted(files(old, 263)).folder, extracted(files(new, 265)).folder)["values"]
    assert [(c["warning"], list(c["cells"].values()), c["largest_move"]) for c in changes] == [
        ("レベル4土砂災害危険警報", [1, 0, 0, 0, 0], 2),
        ("レベル3大雨警報", [2, 1, 1, 1, 0], -5),
    ]
