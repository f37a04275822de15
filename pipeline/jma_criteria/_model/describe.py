"""Terms and clauses in words, for people: mean wind speed ≥ 20 m/s, or 平均風速 20m/s以上."""

from collections.abc import Iterable

from .catalogue import METRICS
from .messages import say
from .terms import Term


def number(value: float) -> str:
    return f"{value:.10g}"


def metric_name(metric: str, language: str) -> str:
    return METRICS[metric].japanese if language == "ja" and metric in METRICS else metric.replace("_", " ")


def amount(value: str, unit: str | None, language: str) -> str:
    if unit in ("h", "cells", "years"):
        return say(language, f"unit_{unit}", value=value)
    return f"{value}{' ' if language == 'en' and unit and unit not in '%℃' else ''}{unit or ''}"


def subject(term: Term, language: str) -> str:
    words = metric_name(term.metric or "", language)
    if term.window_hours:
        words = say(language, "window", hours=number(term.window_hours), metric=words)
    place = " ".join(filter(None, (term.river, term.station)))
    return f"{words} [{place}]" if place else words


def describe_term(term: Term, language: str) -> str:
    if term.status != "defined":
        words = term.text if term.status == "unparsed" else term.metric and metric_name(term.metric, language)
        return say(language, f"status_{term.status}") + (f": {words}" if words else "")
    if term.metric == "qualitative":
        return f"「{term.text}」"
    words = subject(term, language)
    if term.appendix:
        place = (
            say(language, "at_level", appendix=term.appendix, level=term.appendix_level)
            if term.appendix_level
            else term.appendix
        )
        words = say(language, "see" if term.metric == "see_appendix" else "kept_in", subject=words, appendix=place)
    elif term.value is not None:
        value = number(term.value)
        if term.value_to is not None:
            value = say(language, "range", start=value, end=number(term.value_to))
        words = say(language, f"op_{term.op}", subject=words, amount=amount(value, term.unit, language))
    return say(language, "lasting", term=words, hours=number(term.duration_hours)) if term.duration_hours else words


def _describe_clause(terms: list[Term], language: str) -> str:
    words = say(language, "and").join(describe_term(term, language) for term in terms)
    if terms and (zones := terms[0].except_zones):
        return say(language, "clause_except", clause=words, zones=("、" if language == "ja" else ", ").join(zones))
    return words


def describe_clauses(clauses: Iterable[Iterable[Term]], language: str) -> str:
    lists = [list(clause) for clause in clauses]
    joined = [_describe_clause(terms, language) for terms in lists]
    bracketed = (
        f"({text})" if len(lists) > 1 and len(terms) > 1 else text for text, terms in zip(joined, lists, strict=True)
    )
    return say(language, "or").join(bracketed)
