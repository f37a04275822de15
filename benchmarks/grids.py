"""A nation's grid files to Parquet, beside pandas.read_csv and to_parquet on each file."""

import random
from pathlib import Path

from tests.builders.grids import attachment, curve

from .timing import product, python, report

_OFFICES, _CELLS = 56, 380_000


def run(scratch: Path, scale: float) -> None:
    (raw := scratch / "raw").mkdir()
    for office in range(max(1, int(_OFFICES * scale))):
        for number, content in _office(office).items():
            (raw / f"{number}_{office}.csv").write_bytes(content)
    size = sum(path.stat().st_size for path in raw.iterdir()) / 2**20
    pandas = python("-m", "benchmarks.rivals", "pandas", raw)
    report(f"pandas, {size:,.0f} MB of CSV", pandas)
    ours = product("extract", raw, "--out", scratch / "out")
    report("extract", ours, f"{ours.seconds / pandas.seconds:.2f} × pandas")


def _office(office: int) -> dict[str, bytes]:
    pick = random.Random(office).randint
    cells = [
        (
            f"{office + 1:02}2{n // 220:02}00",
            f"{50 + office // 8}{32 + office % 8 + 8 * (n // 6400)}{n // 100 % 64:02o}{n % 100:02}",
        )
        for n in range(_CELLS // _OFFICES)
    ]
    rivers = [(*cell, f"8{n // 40:04}{n % 3:03}", f"第{n // 40}川" if n % 3 else "－") for n, cell in enumerate(cells)]
    curves = {start: ",".join(map(str, curve(start))) for start in range(100, 400)}
    lines = {
        "1-1": [(*cell, pick(30, 45), pick(22, 29), pick(14, 21), pick(6, 13)) for cell in cells],
        "1-2": [
            (*river, *(pick(20, 400) / 10 for _ in range(4)), "－", "－", pick(20, 90) / 10, 6) for river in rivers
        ],
        "1-3": cells[::3],
        "1-4": [river[:3] for river in rivers[::4]],
    }
    for number in "2-1", "2-2", "2-3":
        lines[number] = [(code, f"第{code[3:5]}町", mesh, curves[pick(100, 399)]) for code, mesh in cells]
    return {number: attachment(number, rows) for number, rows in lines.items()}
