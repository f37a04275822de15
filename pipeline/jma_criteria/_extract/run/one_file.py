"""One file, in a worker: read it unless its document is at hand, and make its rows."""

import hashlib
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from jma_criteria._extract.repair.corrections import Corrections
from jma_criteria._extract.resolve.packing import pack, pack_document, unpack_document
from jma_criteria._extract.sources.archives import Input
from jma_criteria._model.errors import UnreadableError
from jma_criteria._model.findings import Finding, file_finding
from jma_criteria._model.messages import phrase
from jma_criteria._model.rows import SheetRows

from .options import Options

_SLOW_FORMS = ("pdf", "image")


class Job(NamedTuple):
    file: Input
    document: bytes | None = None
    """As an earlier run read it."""


class Outcome(NamedTuple):
    sheets: bytes | Finding
    """The file's packed rows, or why it has none."""
    document: bytes | None = None
    """If it was read now, and is worth keeping."""


def do_job(job: Job, options: Options) -> Outcome:
    file, kept = job.file, None
    try:
        make, kept = _reading(job, options)
        return Outcome(pack(_with_entries_of_their_dates(make, options.corrections)), kept)
    except (UnreadableError, OSError) as error:
        return Outcome(file_finding(file.name, error, file.sha256), kept)
    except Exception as error:  # one strange file must not cost the user all the others
        cause = phrase("internal_error", cause=f"{type(error).__name__}: {error}")
        return Outcome(file_finding(file.name, UnreadableError(cause), file.sha256), kept)


def _reading(job: Job, options: Options) -> tuple[Callable[[Corrections], list[SheetRows]], bytes | None]:
    """What makes the file's sheets, and its document if that is to be kept."""
    from jma_criteria._extract.layout.pages import may_hold_sheet
    from jma_criteria._extract.read import read
    from jma_criteria._extract.sources.forms import form_of

    from .sheet_rows import extract_sheets, sheets_of

    if job.document and (document := unpack_document(job.document)):
        return partial(sheets_of, document), None
    data = job.file.read_bytes()
    if hashlib.sha256(data).hexdigest() != job.file.sha256:
        raise UnreadableError(phrase("file_changed"))
    if form_of(data) not in _SLOW_FORMS:
        return lambda corrections: extract_sheets(data, replace(options, corrections=corrections)), None
    document = read(data, options.engine, options.verify, may_hold_sheet, options.progress)
    return partial(sheets_of, document), pack_document(document) if options.cache else None


def _with_entries_of_their_dates(
    make: Callable[[Corrections], list[SheetRows]], corrections: Corrections
) -> list[SheetRows]:
    """Names are mended before a sheet's date is known, so a sheet that took another edition's entry is made again."""
    sheets = make(corrections)
    for position, sheet in enumerate(sheets if corrections.names else ()):
        dates = {None, sheet.as_of, *(criterion.as_of for criterion in sheet.criteria)}
        foreign = [entry for entry in corrections.names if entry.as_of not in dates]
        if any(str(entry.origin) in sheet.corrections for entry in foreign):
            again = make(corrections._replace(names=tuple(e for e in corrections.names if e not in foreign)))
            if len(again) != len(sheets):
                return again
            sheets[position] = again[position]
    return sheets
