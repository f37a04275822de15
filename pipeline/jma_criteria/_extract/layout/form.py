"""The sheet as a fixed form: whether a label or a cell can be a given phenomenon's, by what it means."""

import re

from jma_criteria._extract.conditions import parse
from jma_criteria._extract.conditions.headings import label_subject
from jma_criteria._model.catalogue import (
    FORMS,
    LABELS,
    METRICS,
    PHENOMENA,
    SCHEMES,
    TIERS,
    WARNINGS,
    Label,
    phenomenon_id,
)
from jma_criteria._model.data import toml
from jma_criteria._model.lexicon import foreign_word, tier_ending
from jma_criteria._model.memory import remembered

USUAL_ZONES = frozenset(zone for zones in toml("warnings")["zones"]["usual"] for zone in zones)
_QUANTITIES = {
    (phenomenon, scheme): frozenset(
        metric for name in names if phenomenon_id(name) == phenomenon for metric in WARNINGS[name].quantities
    )
    for phenomenon in PHENOMENA
    for scheme, names in SCHEMES.items()
}


def without_level(name: str) -> str:
    return re.sub(r"^レベル\d", "", name)


_BY_NAME = {without_level(kind.label): phenomenon_id(name) for name, kind in WARNINGS.items()}


@remembered(1 << 10)
def phenomenon_of_name(name: str) -> str | None:
    """With or without its level and its tier."""
    return _BY_NAME.get(without_level(name.removesuffix(tier_ending(name))))


@remembered(1 << 10)
def warning_at(phenomenon: str | None, tier: str, scheme: str) -> str | None:
    """The scheme's warning of that phenomenon and tier, if it has one."""
    own = (name for name in SCHEMES[scheme] if phenomenon_id(name) == phenomenon)
    return next((name for name in own if WARNINGS[name].tier == TIERS[tier]), None)


def quantities_of(label: Label) -> set[str]:
    subject = label_subject(label)
    return {quantity.metric for quantity in subject.quantities} if subject else set()


_LABELLED = {metric for label in LABELS.values() for metric in quantities_of(label)}


@remembered(1 << 10)
def is_foreign_label(label: Label | None, phenomenon: str | None, scheme: str) -> bool:
    if not label or not label.subject or not phenomenon:
        return False
    own = _QUANTITIES[phenomenon, scheme] or FORMS[phenomenon].quantities
    return phenomenon not in label.phenomena or not quantities_of(label) <= own


@remembered(1 << 14)
def is_foreign_text(text: str, label: Label | None, phenomenon: str | None, scheme: str) -> bool:
    """It has another phenomenon's words or quantities, or figures that make sense only as another's."""
    if not phenomenon:
        return False
    if foreign_word(text, phenomenon):
        return True
    allowed = _QUANTITIES[phenomenon, scheme] or FORMS[phenomenon].quantities
    own = _metrics(text, None if is_foreign_label(label, phenomenon, scheme) else label, phenomenon)
    if own is not None:
        return not own <= allowed
    readings = ((other, _metrics(text, None, other)) for other in PHENOMENA if not foreign_word(text, other))
    return any(theirs and theirs <= _QUANTITIES[other, scheme] and not theirs <= allowed for other, theirs in readings)


def _metrics(text: str, label: Label | None, phenomenon: str) -> set[str] | None:
    """None unless it is understood, with plausible values, in that phenomenon's row."""
    clauses, problem = parse(text, PHENOMENA[phenomenon], label)
    terms = [term for clause in clauses for term in clause.terms if term.metric]
    for term in terms:
        bounds = METRICS[str(term.metric)].plausible
        if bounds and term.value is not None and not bounds[0] <= term.value <= bounds[1]:
            return None
    return None if problem else {str(term.metric) for term in terms}


def is_understood(text: str, label: Label | None, phenomenon: str | None) -> bool:
    return not parse(text, PHENOMENA.get(phenomenon or ""), label).problem


@remembered(1 << 13)
def is_of_another_label(text: str, label: Label, phenomenon: str) -> bool:
    """As a composite's pairs are, under 流域雨量指数基準."""
    if (own := _metrics(text, label, phenomenon)) is None:
        return bool(_metrics(text, None, phenomenon))
    return not label.paired and not own.isdisjoint(_LABELLED - quantities_of(label))
