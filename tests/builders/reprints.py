"""A municipal sheet as towns retype it. Each shape takes JMA's pages and gives the town's."""

import re
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from .pages import LEFT, RAISED, UP, Page

_FIRST_NAMES = {"強風": "暴風", "風雪": "暴風雪"}


class Entry(NamedTuple):
    tier: str
    name: str
    lines: list[tuple[str, str]]
    """Each with its label."""

    @property
    def warning(self):
        return self.name + self.tier

    @property
    def text(self):
        return "\n".join(f"{label} {value}".strip() for label, value in self.lines if value)

    @property
    def phenomenon(self):
        return _FIRST_NAMES.get(self.name, re.sub(r"レベル\d", "", self.name))


def entries(pages):
    """Of a sheet from `municipal`."""
    found, tier = [], ""
    for first, name, label, value in pages[0].grid[3:]:
        tier = tier if first == UP else first
        line = (label.replace(RAISED, ""), value) if value != LEFT else ("", label)
        if name == LEFT:
            found.append(Entry("", first, [line if label != LEFT else ("", value)]))
        elif name == UP:
            found[-1].lines.append(line)
        else:
            found.append(Entry(tier, name, [line]))
    return found


def _page(pages, grid, title="{}の警報・注意報発表基準", widths=None):
    [page] = pages
    above = [title.format(page.grid[0][0]), page.above[1]]
    return Page(grid, widths or [16] * (len(grid[0]) - 1) + [34], above, page.below)


def _merged_down(grid, columns):
    def repeats(r, c):
        return r and c < columns and grid[r][: c + 1] == grid[r - 1][: c + 1]

    return [[UP if repeats(r, c) else text for c, text in enumerate(row)] for r, row in enumerate(grid)]


def _families(pages):
    families = {}
    for entry in entries(pages):
        families.setdefault(entry.phenomenon, []).append(entry)
    return families


def two_columns(pages):
    return [_page(pages, [["種類", "発表基準"], *([e.warning, e.text] for e in entries(pages))])]


def values_first(pages):
    return [_page(pages, [["発表基準", "種類"], *([e.text, e.warning] for e in entries(pages))], widths=[34, 16])]


def in_its_own_order(pages):
    """The advisories first, and no head."""
    own = sorted(entries(pages), key=lambda entry: (entry.tier != "注意報", entry.tier, entry.name))
    grid = [[e.tier, e.name, e.text] if e.tier else [e.name, LEFT, e.text] for e in own]
    return [_page(pages, _merged_down(grid, 1), "表3-2 気象警報・注意報の発表基準(若葉県{})")]


def with_other_columns(pages):
    """A plan's category, a description and remarks."""
    grid = [["区分", "警報・注意報の種類", "概要", "基準値", "備考"]]
    for entry in entries(pages):
        about = f"{entry.name[:6]}により災害が発生するおそれがあるときに発表"
        grid.append(
            ["一般の利用に適合するもの", entry.warning, about, entry.text, "気象台が判断" * (entry.name == "雷")]
        )
    return [_page(pages, _merged_down(grid, 1), "【{}における警報等の基準】", [7, 12, 14, 30, 7])]


def a_table_for_each_tier(pages):
    made = []
    for number, (tier, own) in enumerate(groupby(entries(pages)[:-1], lambda entry: entry.tier), 1):
        page = _page(pages, [["名称", "基準"], *([entry.name, entry.text] for entry in own)])
        made.append(replace(page, above=[*page.above * (number == 1), f"({number}) {tier}"], below=[]))
    last = entries(pages)[-1]
    return [*made[:-1], replace(made[-1], grid=[*made[-1].grid, [last.name, last.text]], below=pages[0].below)]


def tier_after_name(pages):
    grid = [["現象", "種別", "要素", "基準"]]
    for name, family in _families(pages).items():
        for entry in family:
            heading = "風" if name == "暴風" else name
            grid += [[heading, entry.tier or LEFT, label, value] for label, value in entry.lines]
    return [_page(pages, _merged_down(grid, 2), widths=[12, 7, 13, 34])]


def tiers_in_columns(pages):
    tiers = list(dict.fromkeys(entry.tier for entry in entries(pages) if entry.tier))[::-1]
    grid = [["", *tiers]]
    for name, family in _families(pages).items():
        texts = {entry.tier: entry.text for entry in family}
        heading = {"暴風": "強風(暴風)", "暴風雪": "風雪/暴風雪"}.get(name, name)
        across = [texts[""], *[LEFT] * (len(tiers) - 1)] if "" in texts else [texts.get(tier, "—") for tier in tiers]
        grid.append([heading, *across])
    return [_page(pages, grid, widths=[12] + [56 / len(tiers)] * len(tiers))]


def side_by_side(pages):
    advisories = [[e.warning, e.text] for e in entries(pages) if e.tier == "注意報"]
    others = [[e.warning, e.text] for e in entries(pages) if e.tier != "注意報"]
    count = max(len(advisories), len(others))
    left, right = ([*rows, *[["", ""]] * (count - len(rows))] for rows in (others, advisories))
    grid = [["警報の種類", "基準", "注意報の種類", "基準"], *(a + b for a, b in zip(left, right, strict=True))]
    return [_page(pages, grid, widths=[11, 24, 11, 24])]


def units_in_a_column(pages):
    grid = [["種類", "指標", "単位", "基準値"]]
    for entry in entries(pages):
        for label, value in entry.lines:
            unit = match[1] if label and (match := re.search(r"\d(m/s|[cm]?m)\b", value, re.ASCII)) else ""
            grid.append([entry.warning, label, unit, value.replace(unit, "") if unit else value])
    return [_page(pages, _merged_down(grid, 1), widths=[14, 14, 5, 34])]


def areas_in_a_table_above(pages):
    town, _, prefecture = pages[0].grid[0][:3]
    keys = [
        ["府県予報区", "一次細分区域", "市町村等をまとめた地域", "二次細分区域"],
        [prefecture, "北部", "中央地域", town],
    ]
    [criteria] = two_columns(pages)
    return [replace(_page(pages, keys, "警報・注意報の基準", [14] * 4), below=[]), replace(criteria, above=[])]


def in_a_plan(pages):
    """It calls the town 本市, and has other tables that name warnings."""
    [criteria] = two_columns(pages)
    names = [entry.warning for entry in entries(pages)[:6]]
    terms = [
        ["種類", "概要"],
        *([name, "重大な災害が発生するおそれがあると予想されたときに発表される。"] for name in names),
    ]
    staff = [
        ["警報", "基準"],
        ["大雨警報", "1時間雨量50mm"],
        ["暴風警報", "平均風速30m/s"],
        ["大雪警報", "積雪の深さ80cm"],
    ]
    return [
        Page(terms, [14, 34], [f"{pages[0].grid[0][0]}地域防災計画", "第2節 警報・注意報の種類と発表基準"]),
        replace(criteria, above=[f"本市の警報・注意報発表基準({criteria.above[1]})"]),
        Page(staff, [14, 34], ["職員の配備基準"]),
    ]


SHAPES = [
    two_columns, in_its_own_order, with_other_columns, a_table_for_each_tier, tier_after_name, tiers_in_columns,
    side_by_side, units_in_a_column, areas_in_a_table_above, in_a_plan, values_first,
]  # fmt: skip


def _with_dittos(texts, word):
    return [word if index and text and text == texts[index - 1] else text for index, text in enumerate(texts)]


def a_column_for_each_town(sheets):
    grid = [["種類", *(pages[0].grid[0][0] for pages in sheets)]]
    for own in zip(*map(entries, sheets), strict=True):
        grid.append([own[0].warning, *_with_dittos([entry.text or "—" for entry in own], "同左")])
    return [_page(sheets[0], grid, "警報・注意報の発表基準", [12] + [19] * len(sheets))]


def a_row_for_each_town(sheets):
    """Under three rows of heads: tier, name and label."""
    heads = [(e.tier or e.name, e.name if e.tier else UP, label) for e in entries(sheets[0]) for label, _ in e.lines]
    merged = [
        [LEFT if index and head[: depth + 1] == heads[index - 1][: depth + 1] else head[depth] for depth in range(3)]
        for index, head in enumerate(heads)
    ]
    values = [[value or "—" for entry in entries(pages) for _, value in entry.lines] for pages in sheets]
    columns = [["市町村名", UP, UP, *(pages[0].grid[0][0] for pages in sheets)]]
    columns += [[*head, *_with_dittos(own, "同上")] for head, *own in zip(merged, *values, strict=True)]
    return [_page(sheets[0], [list(row) for row in zip(*columns, strict=True)], "警報・注意報の発表基準")]


def one_town_below_another(sheets):
    grid = [["市町村", "種類", "発表基準"]]
    grid += [[pages[0].grid[0][0], entry.warning, entry.text] for pages in sheets for entry in entries(pages)]
    return [_page(sheets[0], _merged_down(grid, 1), "警報・注意報の発表基準")]


SHAPES_FOR_TOWNS = [a_column_for_each_town, a_row_for_each_town, one_town_below_another]
