"""The report on the reform, one town's view of it, and the cities that it split."""

import json
import shutil

import pytest
from builders.grids import attachment
from builders.pages import as_text
from builders.sheets import R8_DATE, area_list, climate, municipal
from helpers import brief, edited, sample, write_files

import jma_criteria

OLD, NEW = as_text(municipal(scheme="R5")), edited(as_text(municipal()), "6.0m", "7.0m")
LATER = edited(as_text(municipal(date="令和8年10月1日")), "6.0m", "9.0m")
NEIGHBOUR = {"x": edited(as_text(municipal("緑町", "R5")), "144", "171"), "y": as_text(municipal("緑町"))}


def read(folder, name="diff.md"):
    return (folder / name).read_text(encoding="utf-8")


def test_sides_that_share_no_area_lead_with_the_schema(samples):
    text = read(samples.folder)
    assert "cover different places. The old side has 上川・留萌地方; the new side has 積丹町, 岩手県" in text
    assert next(line for line in text.splitlines() if line.startswith("## ")) == "## Warnings"
    for page in text, read(samples.folder, "diff.html"):
        assert not any(words in page for words in ("Areas lost", "Areas compared", "lacks criteria"))
    assert ("rows, as in" in text, "rows, as in" in read(samples.folder, "diff.html")) == (False, True)
    [grids] = [line for line in text.splitlines() if "grid_criteria" in line]
    assert "surge" not in grids


def test_later_changes_are_not_blamed_on_the_reform(extracted):
    earlier = edited(as_text(municipal(scheme="R5", date="令和4年5月26日")), "6.0m", "4.0m")
    folder = extracted({"a": earlier, "b": OLD, "c": NEW, "d": LATER}).folder
    report = json.loads(read(folder, "diff.json"))
    assert ("波浪警報", 6, 7) in brief(report, "warning", "old", "new")
    assert report == jma_criteria.diff(f"{folder}@R5", f"{folder}@R8")
    assert ("波浪警報", 6, 9) in brief(jma_criteria.diff(f"{folder}@R5", folder), "warning", "old", "new")


def test_each_area_keeps_its_old_values_but_markdown_names_a_warning_once(extracted):
    folder = extracted({"a": OLD, "b": NEW} | NEIGHBOUR).folder
    rows = brief(json.loads(read(folder, "diff.json")), "warning", "area_name", "old")
    assert {area: old[-3:] for name, area, old in rows if name == "大雨警報"} == {"青葉市": "144", "緑町": "171"}
    [row] = [line for line in read(folder).splitlines() if line.startswith("| 大雨警報 |")]
    assert "differs by area" in row


@pytest.mark.parametrize("arguments", [["normalized@2026-05-28", "normalized"], ["--area", "青葉市"]])
def test_another_view_of_the_folder_leaves_the_reform_report(extracted, command, tmp_path, arguments):
    folder = shutil.copytree(extracted({"a": OLD, "b": NEW, "c": LATER}).folder, tmp_path / "normalized")
    before = [read(folder, name) for name in ("diff.md", "diff.json", "diff.html")]
    assert "changes" in command("diff", *arguments)[1].splitlines()[-1]
    assert "7 m" in read(folder / "changes")
    assert command("diff")[0] == 0
    assert [read(folder, name) for name in ("diff.md", "diff.json", "diff.html")] == before


def test_one_town_across_the_reform(extracted, command):
    grid = attachment("1-1", [(9920100, 51332780 + cell, 40, 30, 18 + cell, 10) for cell in range(4)])
    files = {"a": OLD, "b": NEW, "c.csv": grid, "area.json": area_list({"9920100": "青葉市", "9930100": "緑町"})}
    folder = extracted(files | NEIGHBOUR).folder
    out = command("diff", f"{folder}@R5", f"{folder}@R8", "--area", "青葉")[1]
    sections = {part.splitlines()[0]: part.splitlines()[1:] for part in out.split("# 青葉市: ")[1:]}
    rain, heir, landslide = sections["replaced in the reform"][:3]
    assert rain == "- 大雨警報: surface rain index ≥ 16 OR soil water index ≥ 144"
    assert heir.endswith("its 1 km cells have a surface rain index of 18 to 21")
    assert "→ レベル3土砂災害警報" in landslide
    assert sections["changed, or not comparable"] == ["- 波浪警報: raised; wave height 6 m → 7 m (later)", ""]
    assert "- 波浪注意報: wave height ≥ 2.5 m" in sections["unchanged"]
    assert not any("緑町" in text for text in (out, read(folder / "changes"), read(folder / "changes", "diff.json")))


def test_a_town_with_only_its_old_sheet(samples, command, tmp_path):
    command("diff", f"{samples.folder}@R5", f"{samples.folder}@R8", "--area", "旭川市", "--out", tmp_path)
    criteria = {c["old"]["warning"]: c for c in json.loads(read(tmp_path, "diff.json"))["criteria"]}
    rain = criteria["大雨警報"]
    assert rain["old"]["criterion"] == "surface rain index ≥ 16 OR soil water index ≥ 139"
    assert [heir["warning"] for heir in rain["new"]] == ["レベル3大雨警報", "レベル3土砂災害警報"]
    assert criteria["暴風警報"]["kind"] == "kept_its_name"


@pytest.mark.parametrize("area", ["遠野地域", "釜石市"])
def test_the_public_function_takes_a_region_or_a_town(samples, area):
    report = jma_criteria.diff(samples.folder, samples.folder, area=area)
    assert (report["coverage"]["compared"], {c["kind"] for c in report["criteria"]}) == ([area], {"unchanged"})


def test_the_report_is_written_again_only_when_its_own_editions_change(tmp_path):
    def extracted_with(files):
        jma_criteria.extract(write_files(tmp_path / "raw", files), tmp_path / "out")
        waves = [row[1:] for row in brief(json.loads(read(tmp_path / "out", "diff.json")), "kind", "old", "new")]
        return (tmp_path / "out/diff.json").stat().st_mtime_ns, [new for old, new in waves if old == 6]

    first = extracted_with({"a": OLD, "b": NEW})
    assert extracted_with({"c": LATER}) == first
    assert extracted_with({"b": edited(NEW, "7.0m", "8.0m")})[1] == [8]
    (tmp_path / "out/diff.json").unlink()
    assert extracted_with({})[1] == [8]
    correction = '[[cell]]\narea = "青葉市"\nwarning = "波浪警報"\nwas = "8.0m"\nnow = "5.0m"\nreason = "misread"\n'
    assert extracted_with({"corrections.toml": correction})[1] == [5]


def test_a_later_regional_sheet_counts_only_where_it_is_an_areas_first(tmp_path):
    def iwate(day, waves="6.0m"):
        return edited(edited(sample("r8-iwate"), R8_DATE, day), "6.0m", waves)

    def report_with(files):
        jma_criteria.extract(write_files(tmp_path / "raw", files), tmp_path / "out")
        return (tmp_path / "out/diff.json").stat().st_mtime_ns, json.loads(read(tmp_path / "out", "diff.json"))

    first = report_with({"a": OLD, "b": NEW, "c": iwate(R8_DATE)})
    assert report_with({"d": iwate("令和8年10月1日", "7.0m")}) == first
    renamed = edited(iwate("令和8年11月1日"), "二戸地域", "新戸地域")
    written, report = report_with({"e": renamed})
    assert "新戸地域" in report["coverage"]["only_new"]
    assert report_with({"e": edited(renamed, "6.0m", "8.0m")})[0] != written


def test_an_area_that_neither_side_has_is_an_error(samples, command):
    status, _, errors = command("diff", samples.folder, samples.folder, "--area", "旭河市")
    assert (status, "旭川市" in errors) == (2, True)


def part(name, waves="6.0m"):
    return edited(as_text(municipal(name)), "6.0m", waves)


@pytest.mark.parametrize("is_kept", [False, True], ids=["replaced", "kept"])
@pytest.mark.parametrize(
    ("city", "parts", "codes"),
    [
        ("横浜市", ["横浜市北部", "横浜市南部"], []),
        ("神戸市", ["神戸市東灘区", "神戸市灘区"], ["2810000", "2810100", "2810200"]),
        ("長野市", ["長野", "鬼無里戸隠"], ["2020100", None, None]),
        ("青葉市", ["青葉", "奥谷"], [None, "9920111", "9920112"]),
        ("青葉市", ["里", "奥谷"], ["9920100", "9920111", "9920112"]),
    ],
)
def test_a_split_city_is_compared_part_by_part(compare, is_kept, city, parts, codes):
    names = [(code, name) for code, name in zip(codes, [city, *parts], strict=False) if code]
    lists = {"area.json": area_list(dict(names))} if names else {}
    old = {"a": as_text(municipal(city, "R5"))} | lists
    report = compare(old, (old if is_kept else lists) | {"b": part(parts[0]), "c": part(parts[1], "5.0m")})
    moved = [row for row in brief(report, "area_name", "kind", "old", "new") if row[1] != "not_comparable"]
    assert moved == [(parts[1], "lowered", 6, 5)]
    listed = {key: sorted(names) for key, names in report["coverage"].items() if names}
    assert listed == {"compared": sorted(parts), "split": sorted(parts)}


def test_a_part_without_a_coast_has_not_lost_its_wave_warning(compare):
    inland = as_text(municipal("青葉市山間部", cells=climate(coastal=False)))
    report = compare(part("青葉市"), {"a": part("青葉市平地"), "b": inland})
    assert set(brief(report, "area_name", "kind")) == {("青葉市山間部", "not_comparable")}


def test_one_part_alone_does_not_cover_its_city(compare):
    report = compare(part("青葉市"), part("青葉市北部", "5.0m"))
    assert (brief(report, "old", "new"), report["coverage"]["only_old"]) == ([(6, 5)], ["青葉市"])


def test_an_outlying_area_that_goes_while_its_city_stays_is_lost(compare):
    report = compare({"a": part("青葉市"), "b": part("青葉市湖南")}, part("青葉市"))
    assert report["coverage"]["only_old"] == ["青葉市湖南"]


def test_parts_that_were_joined_again(compare):
    report = compare({"a": part("青葉市北部"), "b": part("青葉市南部", "5.0m")}, part("青葉市"))
    assert (brief(report, "area_name", "old", "new"), report["coverage"]["only_old"]) == ([("青葉市南部", 5, 6)], [])


def test_a_split_citys_cells_are_compared_part_by_part(verdict):
    def file(codes, values):
        return {"a": attachment("1-1", [(c, 51332780 + n, 40, 30, values[n], 10) for n, c in enumerate(codes)])}

    old = file([9920100] * 2, [20, 20])
    assert verdict(old, file([9920111, 9920112], [20, 20]))[0] == 0
    _, report = verdict(old, file([9920111, 9920112], [20, 18]))
    assert (brief(report, "area_code", "old", "new"), report["coverage"]["grids_only_old"]) == (
        [("9920112", 20, 18)],
        [],
    )


def test_the_view_of_a_split_city_has_its_parts(extracted, command):
    folder = extracted({"a": OLD, "b": part("青葉市北部"), "c": part("青葉市南部", "5.0m")} | NEIGHBOUR).folder
    out = command("diff", f"{folder}@R5", f"{folder}@R8", "--area", "青葉市")[1]
    assert {line[2:].partition(":")[0] for line in out.splitlines() if line[:1] == "#"} == {"青葉市北部", "青葉市南部"}
