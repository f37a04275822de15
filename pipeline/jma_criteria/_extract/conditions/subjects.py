"""What a number measures: 24時間降雪の深さ, 最高・最低気温のいずれか, 水位(…に限る)又は潮位."""

from typing import NamedTuple

from jma_criteria._model.catalogue import METRICS
from jma_criteria._model.messages import phrase

from .places import classify, has_cue
from .terms import NotUnderstoodError
from .times import read_window
from .tokens import METRIC_WORDS, Cursor, spelled

_MOST_QUANTITIES = 6
_BEFORE_A_PHRASE = ("end", "comma", "or", "and", "colon", "item", "label", "particle")
_READ_ON_ITS_OWN = ("number", "season", "metric", "normal", "departure")


class Quantity(NamedTuple):
    metric: str
    window_hours: float | None = None
    station: str | None = None
    proviso: str | None = None
    implied_unit: str | None = None


class Subject(NamedTuple):
    quantities: tuple[Quantity, ...]
    all_hold: bool | None = False
    """None where the words do not say whether one quantity is enough."""
    text: str = ""

    @property
    def metrics(self) -> list[str]:
        return [quantity.metric for quantity in self.quantities]

    def over(self, window: float | None) -> "Subject":
        return self._replace(
            quantities=tuple(q._replace(window_hours=window or q.window_hours) for q in self.quantities)
        )

    def accepts(self, units: set[str | None]) -> bool:
        return all(METRICS[q.metric].unit in units or (q.implied_unit and None in units) for q in self.quantities)


def read_subject(cursor: Cursor, most: int = _MOST_QUANTITIES) -> Subject | None:
    """One quantity, or a list of them. The cursor moves only on success."""
    ahead = cursor.fork()
    quantities: list[Quantity] = []
    statistics: list[str] = []
    joiners: set[str] = set()
    end = cursor.at
    for _ in range(most):
        if statistic := ahead.take("statistic"):
            statistics.append(statistic.text)
        elif found := _read_quantity(ahead):
            word, quantity = found
            base = word.removeprefix("日")[2:]
            if any(prefix + base not in METRIC_WORDS for prefix in statistics):
                break
            quantities += [quantity._replace(metric=METRIC_WORDS[prefix + base][0]) for prefix in statistics]
            quantities.append(quantity)
            statistics, end = [], ahead.at
        else:
            break
        if not (joiner := ahead.take("dot", "comma", "or", "と", "及び", "および")):
            break
        joiners.add(joiner.kind)
    if not quantities:
        return None
    start, cursor.at = cursor.at, end
    all_hold = _read_quantifier(cursor, joiners) if len(quantities) > 1 else False
    return Subject(tuple(quantities), all_hold, cursor.since(start))


def _read_quantifier(cursor: Cursor, joiners: set[str]) -> bool | None:
    ahead = cursor.fork()
    ahead.skip({"particle"})
    if quantifier := ahead.take("any", "all"):
        cursor.at = ahead.at
        return quantifier.kind == "all"
    if "or" in joiners:
        return False
    return True if joiners & {"and", "particle"} else None


def _read_quantity(cursor: Cursor) -> tuple[str, Quantity] | None:
    if symbol := cursor.take("rain_symbol"):
        hours = None if symbol.text == "RT" else float(symbol.text[1:])
        return "雨量", Quantity("rainfall", hours, implied_unit="mm")
    ahead = cursor.fork()
    window = read_window(ahead)
    if (ahead.peek().text, ahead.peek(1).text) == ("時間", "雨量") and ahead.peek(-1).kind in _BEFORE_A_PHRASE:
        window, ahead.at = 1.0, ahead.at + 1
    if not (word := ahead.take("metric")):
        return None
    named = ahead.fork()
    named.take("の", "が")
    if named.take("threshold") and named.peek().kind in ("number", "colon", "particle"):
        ahead = named
    cursor.at = ahead.at
    metric, implied_window = METRIC_WORDS[word.text]
    if window and implied_window and window != implied_window:
        raise NotUnderstoodError(phrase("cell_two_windows", text=word.text))
    return word.text, _read_aside(cursor, Quantity(metric, window or implied_window))


def _read_aside(cursor: Cursor, quantity: Quantity) -> Quantity:
    """A bracket after the quantity may hold its window, its station or a proviso."""
    if not (inside := cursor.bracket(most=30)):
        return quantity
    words, inner = spelled(inside), Cursor(inside)
    place = classify(words)
    if (window := read_window(inner)) and inner.peek().kind == "end":
        quantity = quantity._replace(window_hours=window)
    elif [token.kind for token in inside] == ["unit"]:
        quantity = quantity._replace(implied_unit=words)
    elif place == "zone" or any(token.kind in _READ_ON_ITS_OWN for token in inside):
        return quantity
    elif place:
        quantity = quantity._replace(station=words)
    elif has_cue(words):
        quantity = quantity._replace(proviso=words)
    else:
        return quantity
    cursor.at += len(inside) + 2
    return quantity


def narrows(metric: str, general: str) -> bool:
    """Whether it is the same quantity, or a kind of it: 最低気温 of 気温."""
    return metric == general or (metric.endswith(general) and metric.startswith(("min_", "max_", "mean_")))
