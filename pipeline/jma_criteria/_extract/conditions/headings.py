"""What the heading of a row or column says of its cells. Every word of it counts, as every number of a cell does."""

from jma_criteria._model.catalogue import Label, Phenomenon
from jma_criteria._model.memory import remembered
from jma_criteria._model.messages import phrase

from .elements import Marker
from .places import read_name
from .subjects import Quantity, Subject, narrows, read_subject
from .terms import Clause, NotUnderstoodError
from .times import read_window
from .tokens import Cursor, tokenize


@remembered(1 << 8)
def label_subject(label: Label) -> Subject | None:
    """The quantities that the catalogue gives the heading."""
    return read_subject(Cursor(tokenize(label.subject)))


def read_heading(label: Label, phenomenon: Phenomenon | None) -> tuple[Subject | None, list[Marker]]:
    """The quantities that it names, and the zone and season that it confines the row to."""
    subject, cursor = label_subject(label), Cursor(tokenize(label.aside))
    scopes: list[Marker] = []
    window = None
    while cursor.peek().kind != "end":
        if cursor.take("particle", "comma", "dot", "colon", "open", "close", "threshold"):
            continue
        if named := read_subject(cursor):
            if subject and not any(narrows(a, b) for a in named.metrics for b in subject.metrics):
                raise NotUnderstoodError(phrase("cell_heading_two_quantities", text=label.aside))
            subject = named
        elif not window and (window := read_window(cursor)):
            continue
        elif season := cursor.take("season"):
            scopes.append(Marker("season", season.text))
        elif (place := read_name(cursor)) and place[0] == "zone":
            scopes.append(Marker(*place))
        else:
            raise NotUnderstoodError(phrase("cell_heading_unknown_words", text=label.aside))
    return _summed(subject, window, label, phenomenon) if window else subject, scopes


def _summed(subject: Subject | None, window: float, label: Label, phenomenon: Phenomenon | None) -> Subject:
    if not subject and phenomenon and phenomenon.metric:
        subject = Subject((Quantity(phenomenon.metric),))
    if not subject or any(quantity.window_hours not in (None, window) for quantity in subject.quantities):
        raise NotUnderstoodError(phrase("cell_heading_window", text=label.aside))
    return subject.over(window)


def check_window(subject: Subject, clauses: list[Clause], label: Label) -> None:
    """A cell may add other windows to its heading's, but must not lack that one."""
    for metric, window in ((q.metric, q.window_hours) for q in subject.quantities if q.window_hours):
        own = [term for clause in clauses for term in clause.terms if term.metric == metric]
        if own and all(term.window_hours != window for term in own):
            raise NotUnderstoodError(phrase("cell_heading_differs", heading=label.aside, cell=own[0].text))


def within(clause: Clause, scopes: list[Marker]) -> Clause:
    for scope in scopes:
        if getattr(clause, scope.kind) not in (None, scope.name):
            raise NotUnderstoodError(
                phrase("cell_heading_differs", heading=scope.name, cell=getattr(clause, scope.kind))
            )
        clause = clause.within(scope.name) if scope.kind == "zone" else clause._replace(season=scope.name)
    return clause
