"""Where a sheet ends inside a longer document, and the lines that belong to the document alone."""

import re
from collections import defaultdict
from itertools import groupby

from jma_criteria._model.lexicon import MARK, bare, ends_as_zone, is_dash, is_hazard, metric_label, row_name, tier_name
from jma_criteria._model.text import squeeze

from .headings import is_heading, is_title
from .rows import Row, filled, header_key

_MARGIN_LINES = 3
_MUNICIPALITY = re.compile(r".+[市町村区](?:\(.+\)|.{1,4})?")


def without_running_lines(rows: list[Row]) -> list[Row]:
    """Headers and footers: the same words at the head or the foot of several pages."""
    if not rows or rows[0].cells[0].place.page == rows[-1].cells[0].place.page:
        return rows
    seen: defaultdict[str, list[Row]] = defaultdict(list)
    headed = set()
    for page, group in groupby(rows, lambda row: row.cells[0].place.page):
        own = list(group)
        if not all(row.loose for row in own) and any(map(header_key, own)):
            headed.add(page)
        for margin in own[:_MARGIN_LINES], own[::-1][:_MARGIN_LINES]:
            for row in margin:
                words = squeeze(row.cells[0].text)
                if not row.loose or is_title(words) or MARK.match(words):
                    break
                seen[words if is_heading(words) else re.sub(r"\d+", "0", words)].append(row)
    running: set[int] = set()
    for words, same in seen.items():
        pages = {row.cells[0].place.page for row in same}
        # Each sheet of a set has the same date and office.
        if len(pages) > 1 and not (is_heading(words) and pages <= headed) and not words.endswith("。"):
            running.update(map(id, same))
    return [row for row in rows if id(row) not in running]


def goes_on_with_warnings(block: list[Row], body: list[Row]) -> bool:
    """Rows after an interruption: they start as a row of warnings may, or have warnings that the table still lacks."""
    first = filled(block[0])[0]
    is_known = row_name(first.text) or any(
        test(first.text) for test in (tier_name, metric_label, is_hazard, ends_as_zone)
    )
    if is_known or first is not block[0].cells[0] or first.status:
        return True
    return 2 * len(_names(block) - _names(body)) >= len(block)


def _names(rows: list[Row]) -> set[tuple[str, ...]]:
    return {name.names for row in rows for cell in filled(row)[:2] if (name := row_name(cell.text))}


def goes_on_with_municipalities(block: list[Row], header: list[Row]) -> bool:
    """Rows after an interruption: no heading row of their own, and a municipality or the rest of one."""
    cells = filled(block[0])
    has_value = any(is_dash(cell.text) or re.search(r"[\d\[]", cell.text) for cell in cells)
    has_name = any(_MUNICIPALITY.fullmatch(bare(cell.text)) for cell in cells[:2])
    if cells[0] is not block[0].cells[0] or cells[0].status:
        return True
    is_as_wide = not block[0].spans_known or len(block[0].cells) == max(len(row.cells) for row in header)
    return has_name and is_as_wide and (has_value or len(cells) <= 2)
