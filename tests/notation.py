"""Criteria in a short notation: `zone/season: metric[river:station]/12h>=30 for 48h & text | …`."""

from collections import defaultdict
from pathlib import Path

from hypothesis import settings

from jma_criteria._extract.conditions import parse
from jma_criteria._extract.repair import repair_text
from jma_criteria._model.catalogue import LABELS, WARNINGS

WORDINGS = [
    (text.replace("\\n", "\n"), *heading.partition("/")[::2], answer)
    for line in (Path(__file__).parent / "data/wordings.tsv").read_text(encoding="utf-8").splitlines()
    if line and not line.startswith("#")
    for heading, text, answer in [line.split("\t")]
]


def is_exhaustive():
    """Whether `--hypothesis-profile fuzz` was given."""
    return settings.default.max_examples > settings.get_profile("quick").max_examples


def term_notation(term):
    if term.get("status") in ("missing", "unparsed"):
        return f"{term['status']}({term['metric'] or ''})"
    if term["metric"] == "qualitative":
        return f"text for {term['duration_hours']:g}h" if term["duration_hours"] else "text"
    parts = [term["metric"]]
    if place := ":".join(name for name in (term["river"], term["station"]) if name):
        parts.append(f"[{place}]")
    op = "=" if term["op"] == "between" else term["op"]
    for field, form in ("window_hours", "/{:g}h"), ("value", f"{op}{{:g}}"), ("value_to", "..{:g}"):
        if term[field] is not None:
            parts.append(form.format(term[field]))
    if term["duration_hours"] is not None:
        parts.append(f" for {term['duration_hours']:g}h")
    return "".join(parts) + (f" @{term['appendix']}" if term["appendix"] else "")


def clause_notation(zone, season, terms):
    scope = f"{zone or ''}/{season}: " if season else f"{zone}: " if zone else ""
    return scope + " & ".join(sorted({term_notation(term) for term in terms}))


def canonical(notation):
    """The same criterion, with its clauses and terms sorted."""
    clauses = set()
    for clause in notation.split(" | "):
        scope, colon, terms = clause.rpartition(": ")
        clauses.add(scope + colon + " & ".join(sorted(set(terms.split(" & ")))))
    return " | ".join(sorted(clauses))


def of_rows(rows):
    """The rows of one area and warning."""
    clauses = defaultdict(list)
    for row in rows:
        if row["status"] != "none":
            clauses[row["sheet_id"], row["clause"], row["zone"], row["season"]].append(row)
    return " | ".join(sorted({clause_notation(*key[2:], terms) for key, terms in clauses.items()})) or "none"


def parsed(text, row, label=None):
    """One cell, repaired and parsed as in the named row of a sheet."""
    phenomenon = next(kind.phenomenon for kind in WARNINGS.values() if kind.label == row)
    return parse(repair_text(text)[0], phenomenon, LABELS.get(label))


def of_text(text, row="なだれ", label=None):
    """`-山地: …` holds everywhere but in 山地."""
    clauses, problem = parsed(text, row, label)
    if problem:
        return "unparsed"
    found = {
        clause_notation(c.zone or "".join(f"-{z}" for z in c.except_zones), c.season, [t._asdict() for t in c.terms])
        for c in clauses
    }
    return " | ".join(sorted(found)) or "none"
