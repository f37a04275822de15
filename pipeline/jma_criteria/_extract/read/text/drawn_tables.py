"""The tables that pandoc draws in its own Markdown, by lining characters up, as HTML tables."""

import re
from html import escape
from itertools import pairwise
from unicodedata import combining, east_asian_width

_GRID_BORDER = re.compile(r"\+(?:[-=:]{2,}\+)+")
_INNER_BORDER = re.compile(r"\+[-=:]{2,}")
_COLUMN_DASHES = re.compile(r" *-{2,}(?: +-{2,})+")
_FULL_DASHES = re.compile(r" {2}-{8,}")
_OUTSIDE_A_GRID = re.compile(r"(?![+|]).*")
_BLANK = re.compile("")
_TALLEST_ROW = 8


class MisalignedError(Exception):
    """Its lines were edited, or its characters are not as wide as pandoc takes them to be."""


def drawn_table(lines: list[str], start: int) -> tuple[str, int] | None:
    """The table that starts at this line, if one does, and the line after it."""
    line, following = lines[start].rstrip(), lines[start + 1].rstrip() if start + 1 < len(lines) else ""
    if _GRID_BORDER.fullmatch(line):
        end = _next_line(lines, start, _OUTSIDE_A_GRID, len(lines))
        own = lines[start:end]
        if len(own) > _TALLEST_ROW and sum(bool(_INNER_BORDER.search(line)) for line in own) <= 3:
            return None  # as a database prints a table: only its heading is ruled off, and each line is a row
        return _grid([_by_column(line.rstrip()) for line in own]), end
    if _FULL_DASHES.fullmatch(line) and following:
        end = _next_line(lines, start, _FULL_DASHES, start)
        return _columns(lines[start + 1 : end], is_multiline=True, end=end + 1)
    if not line.startswith("  "):
        return None
    if _COLUMN_DASHES.fullmatch(line):  # with no heading, it ends as it starts
        end = _next_line(lines, start, _COLUMN_DASHES, start)
        return _columns(lines[start:end], is_multiline=not all(map(str.strip, lines[start:end])), end=end + 1)
    if _COLUMN_DASHES.fullmatch(following):
        end = _next_line(lines, start, _BLANK, len(lines))
        return _columns(lines[start:end], is_multiline=False, end=end + 1)
    return None


def _next_line(lines: list[str], start: int, pattern: re.Pattern[str], default: int) -> int:
    return next((n for n in range(start + 1, len(lines)) if pattern.fullmatch(lines[n].rstrip())), default)


def _by_column(line: str) -> list[str]:
    """A wide character takes two columns."""
    columns: list[str] = []
    for character in line:
        if combining(character) and columns:
            columns[-1] += character
        else:
            columns += [character, ""] if east_asian_width(character) in "WF" else [character]
    return columns


def _grid(lines: list[list[str]]) -> str:
    if len({len(line) for line in lines}) > 1 or not _GRID_BORDER.fullmatch("".join(lines[-1])):
        raise MisalignedError
    tops = [y for y, line in enumerate(lines) if _INNER_BORDER.search("".join(line))]
    lefts = sorted({x for y in tops for x in range(len(lines[y])) if lines[y][x] == "+"})
    taken: set[tuple[int, int]] = set()
    html = []
    for row, top in enumerate(tops[:-1]):
        html.append("<tr>")
        for column, left in enumerate(lefts[:-1]):
            if (row, column) not in taken:
                below, after = _far_corner(lines, tops, lefts, row, column)
                taken.update((y, x) for y in range(row, below) for x in range(column, after))
                words = ["".join(line[left + 1 : lefts[after]]) for line in lines[top + 1 : tops[below]]]
                html.append(f"<td rowspan={below - row} colspan={after - column}>{_cell(words)}")
    return f"<table>{''.join(html)}</table>"


def _far_corner(lines: list[list[str]], tops: list[int], lefts: list[int], row: int, column: int) -> tuple[int, int]:
    first_line, left = lines[tops[row] + 1], lefts[column]
    below = (n for n in range(row + 1, len(tops)) if _INNER_BORDER.match("".join(lines[tops[n]][left : left + 3])))
    after = (n for n in range(column + 1, len(lefts)) if first_line[lefts[n]] == "|")
    try:
        return next(below), next(after)
    except StopIteration:
        raise MisalignedError from None


def _columns(lines: list[str], is_multiline: bool, end: int) -> tuple[str, int] | None:
    """A line of dashes shows where the columns start. In a multiline table a blank line ends each row."""
    dashes = next((line for line in lines if _COLUMN_DASHES.fullmatch(line.rstrip())), None)
    if dashes is None:
        return None
    lefts = [match.start() for match in re.finditer("-+", dashes)]
    rows: list[list[list[str]]] = [[]]
    for line in lines:
        if line.strip() and line != dashes:
            rows[-1].append(columns := _by_column(line))
            if any(columns[left - 1 : left] not in ([], [" "]) for left in lefts if left):
                raise MisalignedError
        if not is_multiline or not line.strip() or line == dashes:
            rows.append([])
    spans = list(pairwise([*lefts, None]))
    cells = ([_cell(["".join(line[left:right]) for line in row]) for left, right in spans] for row in rows if row)
    return "<table>" + "".join("<tr><td>" + "<td>".join(row) for row in cells) + "</table>", end


def _cell(lines: list[str]) -> str:
    """A line ends where it has a backslash or a blank line follows; the rest is wrapping. `---` is pandoc's dash."""
    words = escape("\n".join(line.strip() for line in lines).strip())
    return re.sub(r"\\\n|\n\n", "<br>", words).replace("---", "—").replace("--", "–")
