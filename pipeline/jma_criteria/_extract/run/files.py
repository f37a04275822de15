"""Each input file's sheets: from the cache, from its cached document, or from the file itself."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from jma_criteria._extract.repair.corrections import Corrections
from jma_criteria._extract.resolve.entries import narrowed
from jma_criteria._extract.resolve.packing import PackedSheet, unpack
from jma_criteria._extract.sources.archives import Input
from jma_criteria._model.findings import Finding

from .cache import Cache, key_of
from .one_file import Job, Outcome
from .options import Options
from .workers import Workers


@dataclass
class FileSheets:
    corrections: Corrections
    """As they were applied in the end."""
    by_file: dict[Input, list[PackedSheet]] = field(default_factory=dict)
    keys: dict[str, str] = field(default_factory=dict)
    """By a file's name, all that its sheets depend on."""
    failures: dict[Input, Finding] = field(default_factory=dict)
    read_now: set[Input] = field(default_factory=set)

    @property
    def sheets(self) -> list[PackedSheet]:
        return [sheet for own in self.by_file.values() for sheet in own]


def sheets_of_files(
    files: list[Input], cache: Cache, workers: Workers, options: Options, findings: list[Finding]
) -> FileSheets:
    found = FileSheets(options.corrections, {file: [] for file in files})
    _make(files, cache, workers, options, found)
    found.corrections = narrowed(options.corrections, [sheet.outline for sheet in found.sheets], findings)
    if changed := {str(entry.origin) for entry in set(options.corrections.entries) - set(found.corrections.entries)}:
        again = [file for file in files if any(changed & set(s.outline.corrections) for s in found.by_file[file])]
        _make(again, cache, workers, replace(options, corrections=found.corrections), found)
    findings += found.failures.values()
    return found


def _make(files: list[Input], cache: Cache, workers: Workers, options: Options, found: FileSheets) -> None:
    reading = key_of(options.engine, options.verify)
    making = key_of(reading, options.corrections.names, options.corrections.cells)

    def take(file: Input, sheets: list[PackedSheet]) -> None:
        found.by_file[file] = sheets
        for sheet in sheets:
            sheet.outline.path, sheet.outline.sha256 = file.name, file.sha256

    jobs = []
    for file in files:
        found.keys[file.name] = making
        stored = cache.get("sheets", making + file.sha256)
        take(file, unpack(stored) if stored else [])
        if not found.by_file[file]:
            jobs.append(Job(file, cache.get("documents", reading + file.sha256)))
    for (file, document), outcome in zip(jobs, _with_progress(jobs, workers, options), strict=True):
        if document is None:
            found.read_now.add(file)
        if outcome.document:
            cache.put("documents", reading + file.sha256, outcome.document)
        if isinstance(outcome.sheets, Finding):
            found.failures[file] = outcome.sheets
        else:
            cache.put("sheets", making + file.sha256, outcome.sheets)
            take(file, unpack(outcome.sheets))
    cache.commit()


def _with_progress(jobs: list[Job], workers: Workers, options: Options) -> Iterator[Outcome]:
    outcomes = workers.read(jobs, options)
    if not options.progress or len(jobs) < 2:
        return outcomes
    from tqdm import tqdm

    return iter(tqdm(outcomes, total=len(jobs), unit=" files", leave=False))
