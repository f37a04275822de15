"""A table's cells while they may still be divided."""

from dataclasses import dataclass, field, replace
from functools import cached_property

from jma_criteria._extract.read.page.geometry import Box
from jma_criteria._extract.read.page.text.runs import Line, Run, into_lines


@dataclass(eq=False)
class Draft:
    box: Box
    runs: list[Run] = field(default_factory=list)
    walled: bool = True
    open_sides: str = ""
    doubt: str | None = None

    @cached_property
    def lines(self) -> list[Line]:
        return into_lines(self.runs)

    def part(self, box: Box, runs: list[Run]) -> "Draft":
        kept = (side for side, new, old in zip("ltrb", box, self.box, strict=True) if new == old)
        return replace(self, box=box, runs=runs, open_sides="".join(side for side in kept if side in self.open_sides))
