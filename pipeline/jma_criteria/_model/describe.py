"""Terms and clauses in words, for people: mean wind speed ≥ 20 m/s, or 平均風速 20m/s以上."""

import re
from collections import defaultdict
from collections.abc import Iterable

from .catalogue import METRICS
from .messages import all_messages, say
from .terms import Term

_ANOMALY_OF = {metric.anomaly: name for name, metric in METRICS.items() if metric.anomaly}
_SPELL = re.compile(r"(?P<noun>(?:日|状態|期間)[がの])|(?:数日|数時間|長時間)?間?(?:以上)?(?:継続|持続|続)")
"""How words begin that only say for how long the comparison before them holds: 日が継続, 数日続く."""
_ADVERBIAL_ENDINGS = ("に", "をもって", "を除き")
_CONJUNCTION = re.compile("又は|または|あるいは|かつ")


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
    return say(language, "term_at", subject=words, place=place) if place else words


def describe_term(term: Term, language: str) -> str:
    if term.status != "defined":
        words = term.text if term.status == "unparsed" else term.metric and metric_name(term.metric, language)
        return (
            say(language, f"status_{term.status}_of", words=words) if words else say(language, f"status_{term.status}")
        )
    if term.metric == "qualitative":
        text = term.text or ""
        return text if language == "ja" and not _CONJUNCTION.search(text) else f"「{text}」"
    if term.appendix:
        words = _pointer(term, language)
    else:
        words = subject(term, language) if term.value is None else _comparison(term, language)
    if not term.duration_hours:
        return words
    return say(
        language, "lasting", term=_before_noun(words) if language == "ja" else words, hours=number(term.duration_hours)
    )


def _pointer(term: Term, language: str) -> str:
    place = term.appendix
    if term.appendix_level:
        place = say(language, "at_level", appendix=term.appendix, level=term.appendix_level)
    key = "see" if term.metric == "see_appendix" else "kept_in"
    return say(language, key, subject=subject(term, language), appendix=place)


def _comparison(term: Term, language: str) -> str:
    """A metric may have wording of its own for a comparator."""
    values = [value for value in (term.value, term.value_to) if value is not None]
    key = next(key for key in (f"op_{term.op}_{term.metric}", f"op_{term.op}") if key in all_messages())
    if language == "ja" and term.metric in _ANOMALY_OF and (side := _side_of_normal(term.op, values)):
        key, term, values = side, term._replace(metric=_ANOMALY_OF[term.metric]), list(map(abs, values))
    start, *end = map(number, values)
    figure = say(language, "range", start=start, end=end[0]) if end else start
    words = say(language, key, subject=subject(term, language), amount=amount(figure, term.unit, language))
    return words.replace("） ", "）")


def _side_of_normal(op: str | None, values: list[float]) -> str | None:
    if op == "<=" and max(values) < 0:
        return "below_normal"
    return "above_normal" if op == ">=" and min(values) > 0 else None


def _before_noun(words: str) -> str:
    """14℃以下の状態, but 5℃以上低い状態."""
    return words if words.endswith(("低い", "高い", "る")) else f"{words}の"


def _describe_clause(terms: list[Term], language: str) -> str:
    parts = _japanese_parts(terms) if language == "ja" else [describe_term(term, language) for term in terms]
    words = say(language, "and").join(parts)
    if terms and (zones := terms[0].except_zones):
        return say(language, "clause_except", clause=words, zones=("、" if language == "ja" else ", ").join(zones))
    return words


def _japanese_parts(terms: list[Term]) -> list[str]:
    """Words that cannot stand alone are joined to their neighbour, and those that end a sentence come last."""
    parts: list[str] = []
    follows_figure = False
    for term in terms:
        words = describe_term(term, "ja")
        is_text = term.metric == "qualitative"
        if is_text and follows_figure and (spell := _SPELL.match(words)):
            parts[-1] = _before_noun(parts[-1]) + ("" if spell["noun"] else "状態が") + words
        elif is_text and parts and words.endswith("に限る"):
            parts[-1] += say("ja", "bracketed", clause=words)
        elif parts and parts[-1].endswith(_ADVERBIAL_ENDINGS):
            parts[-1] += f"、{words}"
        else:
            parts.append(words)
        follows_figure = term.value is not None and not term.duration_hours
    return sorted(parts, key=lambda words: words.endswith("場合"))


def describe_clauses(clauses: Iterable[Iterable[Term]], language: str) -> str:
    texts = [_describe_clause(list(clause), language) for clause in clauses]
    return say(language, "or").join(_bracketed(text, language) if len(texts) > 1 else text for text in texts)


def _bracketed(clause: str, language: str) -> str:
    """A clause of one term needs no brackets."""
    return say(language, "bracketed", clause=clause) if say(language, "and") in clause else clause


def describe_criterion(terms: Iterable[Term], language: str) -> str:
    """All that is said of one warning in one area, zone by zone and season by season."""
    scopes: defaultdict[str, defaultdict[int, list[Term]]] = defaultdict(lambda: defaultdict(list))
    for term in terms:
        if term.status != "none":
            scopes[" ".join(filter(None, (term.zone, term.season)))][term.clause].append(term)
    everywhere = list(scopes.pop("", {}).values())
    parts = [
        say(language, "scoped", scope=scope, clauses=describe_clauses(clauses.values(), language))
        for scope, clauses in scopes.items()
    ]
    if parts and any(not clause[0].except_zones for clause in everywhere):  # it holds in those zones too
        alternatives = [_bracketed(_describe_clause(clause, language), language) for clause in everywhere]
        return say(language, "or").join([*alternatives, *(say(language, "bracketed", clause=part) for part in parts)])
    if everywhere:
        parts.insert(0, describe_clauses(everywhere, language))
    return say(language, "next_scope").join(parts) or say(language, "status_none")
