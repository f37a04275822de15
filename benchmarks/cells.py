"""That repair and the grammar take time in step with a cell's length, whatever it repeats."""

import time

from jma_criteria._extract.conditions import parse
from jma_criteria._extract.conditions.footnotes import station_values
from jma_criteria._extract.read.text.markup import unmarked
from jma_criteria._extract.repair import repair_text
from jma_criteria._model.catalogue import PHENOMENA
from jma_criteria._model.limits import MAX_CELL_CHARACTERS

_UNITS = (
    *"1あ川(①ア夕 *、・[<",
    *("1 ", "1.", "(1)", "積雪", "陸上", "5月", "気温5℃以上", "気温5℃以上又は", "平地20cm ", "川流域=", "川流域=1,"),
    *("次の①", "1気温", "降雪の深", "^{", "**", "別紙1-1の", "東の風", "ア イ", "最高・", "山地の"),
)


def _seconds(text: str) -> float:
    start = time.perf_counter()
    repaired = repair_text(unmarked(text).text)[0]
    parse(repaired, PHENOMENA["avalanche"])
    station_values(repaired)
    return time.perf_counter() - start


def _best_seconds(unit: str, end: str, length: int) -> float:
    """Each try has another length, since results are cached."""
    return min(_seconds(unit * (length // len(unit) - less) + end) for less in (5, 6, 7))


def run() -> None:
    cases = [(unit, end) for unit in _UNITS for end in ("", "=5", "5cm以上")]
    times = {case: [_best_seconds(*case, MAX_CELL_CHARACTERS // n) for n in (4, 1)] for case in cases}
    slowest = max(times, key=lambda case: times[case][1])
    steepest = max(times, key=lambda case: times[case][1] / max(times[case][0], 0.005))
    print(
        f"  {len(cases)} cells of {MAX_CELL_CHARACTERS:,} characters; the slowest, {slowest}, {times[slowest][1]:.2f} s"
    )
    print(
        f"  four times the length takes at most {times[steepest][1] / times[steepest][0]:.1f} times as long: {steepest}"
    )
