"""Glyphs that are printed several times over."""

from jma_criteria._extract.read.page.content import PageContent
from jma_criteria._extract.read.page.geometry import EMS, Box

from .runs import Run


def without_overprint(runs: list[Run], content: PageContent) -> list[Run]:
    """Bold type is faked by printing each glyph again, a hair's breadth aside. The 1s of 11 stand side by side."""
    if not any(_overlap(a.box, b.box) for i, a in enumerate(runs) for b in runs[i + 1 : i + 40]):
        return runs
    seen: dict[str, list[Box]] = {}
    kept: list[Run] = []
    for run in runs:
        for index in range(run.first, run.last + 1):
            letter, box = content.text[index], Box(*content.boxes[index].tolist())
            slack = 0.4 * min(box.right - box.left, box.bottom - box.top)
            if not any(box.holds(other, slack) and other.holds(box, slack) for other in seen.setdefault(letter, [])):
                seen[letter].append(box)
                kept.append(Run(letter, box, index, index, run.slot))
    joined: list[Run] = []
    for run in kept:
        last = joined[-1].box if joined else None
        height = run.box.bottom - run.box.top
        if (
            last
            and abs(run.box.left - last.right) < EMS.space * height
            and abs(run.box.bottom - last.bottom) < 0.15 * height
        ):
            joined[-1] = Run(
                joined[-1].text + run.text, last._replace(right=run.box.right), joined[-1].first, run.last, run.slot
            )
        else:
            joined.append(run)
    return joined


def _overlap(a: Box, b: Box) -> bool:
    height = min(a.bottom - a.top, b.bottom - b.top)
    return min(a.right, b.right) - max(a.left, b.left) > 0.2 * height and abs(a.top - b.top) < 0.3 * height


def has_figures_on_figures(runs: list[Run]) -> bool:
    """As when a new value is typed over an old one that still shows."""
    if len(runs) < 2:
        return False
    figures = [run.box for run in runs if any(map(str.isdigit, run.text))]
    return any(
        _overlap(a, b) and min(a.right, b.right) - max(a.left, b.left) > 0.4 * (a.bottom - a.top)
        for index, a in enumerate(figures)
        for b in figures[index + 1 : index + 40]
    )
