"""Criteria sheets in JMA's layouts, for invented places."""

import json
import random
from dataclasses import replace

from .pages import LEFT, RAISED, UP, Page

R5_DATE, R8_DATE = "令和5年6月8日", "令和8年5月28日"
_TITLES = {"R5": "警報・注意報発表基準一覧表", "R8": "特別警報の指標及び危険警報・警報・注意報発表基準一覧表"}
_REACHED = "の基準値に到達することが予想される場合"
_STORM = "中心気圧930hPa以下又は最大風速50m/s以上の台風や同程度の温帯低気圧により{}と予想される場合"
_CLUSTER = "の基準値以上となる1km格子がおおむね{}個以上まとまって出現し、さらに激しい雨が降り続くと予想される場合"
_SURFACE, _BASIN, _COMPOSITE = "表面雨量指数基準", "流域雨量指数基準", f"複合基準{RAISED}*1"
_CURVE, _TIDE = "60分雨量及び土壌雨量指数基準", "水位(高潮予報区間に限る)又は潮位"
_NOTE = "*1 (表面雨量指数, 流域雨量指数)の組み合わせによる基準値を表しています。"
_FLOODS = "レベル5氾濫特別警報・レベル4氾濫危険警報・レベル3氾濫警報・レベル2氾濫注意報"
_LABELS = {"暴風": "平均風速", "暴風雪": "平均風速", "強風": "平均風速", "風雪": "平均風速"}
_LABELS |= {"大雪": "降雪の深さ", "波浪": "有義波高", "濃霧": "視程"}


def climate(seed=0, coastal=True):
    """The cells that both schemes share, by tier and row."""
    pick = random.Random(seed).randint
    land, sea, snow = pick(10, 13), pick(14, 16), pick(5, 30)

    def wind(more, suffix=""):
        return (f"陸上 {land + more}m/s, 海上 {sea + more}m/s" if coastal else f"{land + more}m/s") + suffix

    warnings = {"暴風": wind(8), "暴風雪": wind(8, " 雪を伴う"), "大雪": f"12時間降雪の深さ{2 * snow}cm"}
    return {
        "警報": warnings | {"波浪": "6.0m" * coastal},
        "注意報": {
            "強風": wind(0),
            "風雪": wind(0, " 雪を伴う"),
            "大雪": f"12時間降雪の深さ{snow}cm",
            "波浪": "2.5m" * coastal,
            "雷": "落雷等により被害が予想される場合",
            "融雪": "",
            "濃霧": "陸上 100m, 海上 500m" if coastal else "100m",
            "乾燥": f"最小湿度{pick(25, 45)}%で実効湿度{pick(50, 70)}%",
            "なだれ": f"①24時間降雪の深さ{pick(20, 45)}cm以上\n②積雪の深さ{pick(50, 110)}cm以上で、日平均気温5℃以上",
            "低温": f"5月~10月:(平均気温)平年より5℃以上低い日が2日以上継続\n11月~4月:最低気温-{pick(3, 11)}℃以下",
            "霜": "晩霜期 最低気温3℃以下",
            "着氷": "",
            "着雪": f"24時間降雪の深さ:{pick(10, 30)}cm以上\n気温:-1℃~2℃",
        },
    }


def _levelled(level, name):
    surge = f"別紙4のレベル4高潮危険警報{_REACHED}(おおむね{6 * (5 - level)}時間前までに発表)"
    rain = [(_SURFACE, f"別紙1-1の{name}{_REACHED}"), (_BASIN, f"別紙1-2の{name}{_REACHED}")]
    rain += [(_COMPOSITE, f"別紙1-2の{name}{_REACHED}")] * (level < 4)
    slide = f"別紙2-{3 if level == 2 else 2}{_REACHED}"
    rows = [(f"レベル{level}大雨", *pair) for pair in rain]
    return [*rows, (f"レベル{level}土砂災害", _CURVE, slide), (f"レベル{level}高潮", _TIDE, surge)]


def _r8_rows(shared):
    emergency = [
        ("レベル5大雨", _SURFACE, "別紙1-1のレベル5大雨特別警報" + _CLUSTER.format(30)),
        ("レベル5大雨", _BASIN, "別紙1-2のレベル5大雨特別警報" + _CLUSTER.format(20)),
        ("レベル5土砂災害", _CURVE, "別紙2-1" + _CLUSTER.format(10)),
        ("レベル5高潮", _TIDE, f"別紙4のレベル5高潮特別警報{_REACHED}"),
        ("暴風", "", _STORM.format("暴風が吹く")),
        ("暴風雪", "", _STORM.format("雪を伴う暴風が吹く")),
        ("大雪", "", "府県程度の広がりをもって50年に一度の積雪深となり、かつ、その後も降雪が続くと予想される場合"),
        ("波浪", "", _STORM.format("高波になる")),
    ]
    return {
        "特別警報": emergency,
        "危険警報": _levelled(4, "レベル4大雨危険警報"),
        "警報": _levelled(3, "レベル3大雨警報") + shared["警報"],
        "注意報": _levelled(2, "レベル2大雨注意報") + shared["注意報"],
    }


def _r5_rows(shared):
    def own(index, basin, tide):
        rain = [("大雨", _SURFACE, str(index)), ("大雨", "土壌雨量指数基準", str(index * 9))]
        floods = [
            ("洪水", _BASIN, f"青葉川流域={basin}, 二ツ森川流域=11"),
            ("洪水", _COMPOSITE, f"青葉川流域=(6, {basin - 1})"),
            ("洪水", "指定河川洪水予報による基準", "大河川[上橋・下橋]"),
        ]
        return rain + floods, [("高潮", "潮位", tide)]

    (severe, surge), (mild, low_surge) = own(16, 14.5, "1.8m"), own(10, 10.5, "1.2m")
    advisories = shared["注意報"]
    return {"警報": severe + shared["警報"] + surge, "注意報": mild + advisories[:4] + low_surge + advisories[4:]}


def _above(scheme, date):
    return [_TITLES[scheme], f"{date or (R5_DATE if scheme == 'R5' else R8_DATE)}現在"]


def municipal(name="青葉市", scheme="R8", cells=None, date=None, prefecture="若葉県", region="中央地域"):
    cells = cells or climate()
    shared = {tier: [(row, _LABELS.get(row, ""), text) for row, text in rows.items()] for tier, rows in cells.items()}
    grid = [[name, "府県予報区", prefecture, LEFT], [UP, "一次細分区域", "北部", LEFT]]
    grid.append([UP, "市町村等をまとめた地域", region, LEFT])
    for tier, rows in (_r5_rows if scheme == "R5" else _r8_rows)(shared).items():
        for index, (row, label, text) in enumerate(rows):
            stub = [UP if index else tier, UP if index and rows[index - 1][0] == row else row]
            grid.append([*stub, label, text] if label else [*stub, text, LEFT])
    if scheme == "R5":
        grid.append(["記録的短時間大雨情報", LEFT, "1時間雨量", "100mm"])
    else:
        grid.append([f"{_FLOODS}の発表対象となる河川予報区名及び基準観測所名", LEFT, LEFT, "別紙3"])
    return [Page(grid, [5, 12, 13, 38], [*_above(scheme, date), "発表官署 若葉地方気象台"], [_NOTE])]


def regional(regions, date=None, prefecture="若葉県"):
    """A 令和5 sheet with its 別表. `regions` gives each region's climate and municipalities."""
    names, rest = list(regions), [LEFT] * (len(regions) - 1)
    grid = [
        ["発表官署", LEFT, "若葉地方気象台", *rest],
        ["府県予報区", LEFT, prefecture, *rest],
        ["一次細分区域", LEFT, "北部", *rest],
        ["市町村等をまとめた地域", LEFT, *names],
    ]
    for tier, rain in ("警報", 1), ("注意報", 3):
        rows = [(row, [cells[tier][row] for cells, _ in regions.values()]) for row in climate()[tier]]
        for position, row, table in (0, "大雨", rain), (1, "洪水", rain + 1), (6, "高潮", 5):
            rows.insert(
                position, (row, [f"区域内の市町村で別表{table}の基準に到達することが予想される場合"] * len(names))
            )
        rows[6] = "高潮", [text * bool(waves) for text, waves in zip(rows[6][1], rows[5][1], strict=True)]
        for index, (row, texts) in enumerate(rows):
            merged = [LEFT if i and text == texts[i - 1] else text for i, text in enumerate(texts)]
            grid.append([UP if index else tier, f"{row}({_LABELS[row]})" if row in _LABELS else row, *merged])
    grid.append(["記録的短時間大雨情報(1時間雨量)", LEFT, "100mm", *rest])
    return [Page(grid, [5, 11] + [17] * len(names), _above("R5", date)), *_appendices(regions, date)]


def _appendices(regions, date):
    def rain(size):
        return lambda n: [str(size + n % 5), str(9 * size + n)]

    def flood(size):
        return lambda n: [f"青葉川流域={size + n % 7}.5, 小川流域=4", f"青葉川流域=(6, {size})", "大河川[上橋]"]

    rains, floods = [_SURFACE, "土壌雨量指数基準"], [_BASIN, _COMPOSITE, "指定河川洪水予報による基準"]
    tables = [
        ("大雨警報", [rains], rain(16)),
        ("洪水警報", [floods], flood(14)),
        ("大雨注意報", [rains], rain(10)),
        ("洪水注意報", [floods], flood(10)),
        ("高潮警報・注意報", [["潮位", LEFT], ["警報", "注意報"]], lambda n: ["—"] * 2 if n % 2 else ["1.8m", "1.2m"]),
    ]
    for number, (title, header, values) in enumerate(tables, 1):
        grid = [["市町村等をまとめた地域", "市町村等", *header[0]], *([UP, UP, *line] for line in header[1:])]
        for region, (cells, towns) in regions.items():
            is_dry = number == 5 and not cells["警報"]["波浪"]
            grid += [[UP if n else region, town, *values(1 if is_dry else n)] for n, town in enumerate(towns)]
        above = [f"(別表{number}){title}基準", _above("R5", date)[1]]
        yield Page(grid, [12, 8] + [16] * len(header[0]), above, [_NOTE] * (header[0] is floods))


def three_regions():
    coast = climate(1)
    return {
        "山手地域": (climate(2, coastal=False), ["山手市", "森町"]),
        "中央地域": (coast, ["青葉市", "緑町", "浜村"]),
        "海岸地域": (coast, ["岬市"]),
    }


def area_list(towns):
    """JMA's area.json for 若葉県, with the given names by code."""
    return json.dumps(
        {
            "offices": {"990000": {"name": "若葉県"}},
            "class10s": {"990010": {"name": "北部", "parent": "990000"}},
            "class15s": {"990011": {"name": "中央地域", "parent": "990010"}},
            "class20s": {code: {"name": name, "parent": "990011"} for code, name in towns.items()},
        }
    )


def with_zone_rows(pages):
    """A municipal sheet with a column for the zones, and a row for each."""
    grid = []
    for *stub, value in pages[0].grid:
        zones = [zone.split(" ", 1) for zone in value.split(", ")] if value.startswith(("陸上", "平地")) else []
        grid += [[*([UP] * len(stub) if index else stub), *zone] for index, zone in enumerate(zones)]
        grid += [] if zones else [[*stub, value, LEFT]]
    return [replace(pages[0], grid=grid, widths=[*pages[0].widths[:-1], 6, 32])]


def snowy(cells):
    """The climate, with two zones for snow."""
    for tier, (low, high) in ("警報", (30, 45)), ("注意報", (10, 20)):
        cells[tier]["大雪"] = f"平地 12時間降雪の深さ{low}cm, 山地 12時間降雪の深さ{high}cm"
    return cells
