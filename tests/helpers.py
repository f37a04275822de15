"""Running the pipeline in a test, and looking at what it wrote."""

from collections import defaultdict
from pathlib import Path

import pyarrow.parquet as pq
from notation import of_rows

from jma_criteria._extract.run.options import Options
from jma_criteria._extract.run.sheet_rows import extract_sheets

ROOT = Path(__file__).parents[1]
SAMPLES = sorted((ROOT / "raw").glob("r[58]-*.txt"))


def sample(name):
    return (ROOT / "raw" / f"{name}.txt").read_text(encoding="utf-8")


def as_bytes(content):
    return content.encode() if isinstance(content, str) else content


def write_files(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(as_bytes(content))
    return folder


class Output:
    def __init__(self, folder):
        self.folder = folder

    def rows(self, table="criteria", **where):
        rows = pq.read_table(self.folder / f"{table}.parquet").to_pylist()
        return [row for row in rows if all(row[name] == value for name, value in where.items())]

    def criterion(self, area, warning, table="criteria"):
        return of_rows(self.rows(table, area_name=area, warning=warning))

    def criteria(self):
        groups = defaultdict(list)
        for row in self.rows():
            groups[row["area_name"], row["warning"]].append(row)
        return {key: of_rows(rows) for key, rows in groups.items()}

    def problems(self):
        """The rules of the findings that are more than information."""
        return sorted(row["rule"] for row in self.rows("findings") if row["severity"] != "info")


def reading(content, engine="pdfium"):
    """One file's terms and notes, without what depends on its form."""
    return [
        (
            (sheet.scheme, sheet.as_of, sheet.office, sheet.prefecture),
            {(sheet.areas[c.area].name, c.warning, c.source_table): c.terms for c in sheet.criteria},
            [note._replace(text="".join(note.text.split())) for note in sheet.notes],
        )
        for sheet in extract_sheets(as_bytes(content), Options(engine=engine))
    ]


def findings_of(content, engine="pdfium", verify=False):
    return [
        finding
        for sheet in extract_sheets(as_bytes(content), Options(engine=engine, verify=verify))
        for finding in sheet.all_findings()
    ]


def brief(report, *fields):
    return [tuple(change[name] for name in fields) for change in report["values"]]


def edited(text, before, after):
    """As `replace`, which would let a test pass on an edit that was never made."""
    assert before in text
    return text.replace(before, after)


def doubted(output):
    """The areas and warnings whose rows say that they are in doubt."""
    rows = (r for r in output.rows() if r["placement"] == "uncertain" or r["status"] in ("missing", "unparsed"))
    return {(row["area_name"], row["warning"]) for row in rows}


def silently_different(output, clean):
    """The criteria that are not those of the clean twin, and do not say so."""
    ours, theirs = output.criteria(), clean.criteria()
    return {
        key: ours.get(key) for key in ours.keys() | theirs.keys() if ours.get(key) != theirs.get(key)
    }.keys() - doubted(output)
