"""The days on a calendar, in one page that needs no network."""

from pathlib import Path
from typing import Any

from jma_criteria._model.messages import translated
from jma_criteria._model.pages import render_page

from .evaluation import Evaluation
from .summary import Days, headings, introduction, line, name_of, never_settled, title


def write_page(evaluation: Evaluation, path: Path) -> None:
    language = evaluation.language
    days = [Days.of(track, evaluation.observations) for track in evaluation.tracks]
    settled = [own for own in days if own.is_settled_somewhere]
    page = render_page(
        Path(__file__).parent / "templates" / "calendar.html",
        language,
        generator="Written by jma-criteria evaluate",
        area=title(evaluation),
        sentences=[translated(sentence, language) for sentence in introduction(evaluation)],
        headings=headings(language),
        lines=[line(own, evaluation) for own in settled],
        never_settled=never_settled(days, language),
        data={"first": evaluation.observations.first_day, "tracks": [_packed(own) for own in settled]},
    )
    path.write_bytes(page.encode())


def _packed(days: Days) -> dict[str, Any]:
    """A digit for each day: 0 not observed, 1 not met, 2 unknown, 3 met."""
    ids = days.reason_ids.tolist()
    used = {old: new for new, old in enumerate(dict.fromkeys(ids))}
    return {
        "name": name_of(days),
        "criterion": days.track.criterion,
        "states": "".join(map(str, days.not_met + 2 * days.unknown + 3 * days.met)),
        "reasons": [days.track.reasons[index] if index >= 0 else "" for index in used],
        "ids": [used[index] for index in ids],
    }
