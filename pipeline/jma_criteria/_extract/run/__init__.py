"""`extract`: the stages in their order, from input files to an output folder."""

from collections import Counter
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path

from jma_criteria._extract.resolve.packing import PackedSheet, unpack
from jma_criteria._extract.sources.archives import close_archives
from jma_criteria._extract.sources.inputs import Inputs, find_inputs
from jma_criteria._model.areas import AreaList, packaged_areas, read_area_list
from jma_criteria._model.encoding import decode
from jma_criteria._model.errors import UnreadableError
from jma_criteria._model.findings import Finding, file_finding
from jma_criteria._model.memory import without_cycle_collection
from jma_criteria._model.messages import joined

from .cache import Cache
from .corrected import load_corrections, unused_corrections
from .options import Options
from .workers import read_files


@dataclass(frozen=True)
class Summary:
    out: Path
    sheets: int
    rows: int
    grid_rows: int
    repairs: int
    findings: dict[str, int]
    """The count for each severity."""
    failures: tuple[str, ...]
    """Each file that could not be read whole, with the cause."""
    cached: int
    from_samples: bool
    reports: tuple[Path, ...]
    pages_used: tuple[str, ...]
    """For each longer document, the pages that hold criteria."""


def run_extract(paths: Sequence[Path], out: Path, options: Options) -> Summary:
    with without_cycle_collection(), ExitStack() as stack:
        stack.callback(close_archives)
        inputs = find_inputs(paths, out)
        area_list = _area_list(inputs)
        options = replace(options, corrections=load_corrections(inputs.corrections, area_list, inputs.failures))
        cache = Cache(out, options.cache_key) if options.cache else None
        sheets, fresh, cached = _read_sheets(inputs, cache, options)
        used = {key for sheet in sheets for key in sheet.outline.corrections}
        inputs.failures += unused_corrections(options.corrections, used)

        from .assemble import assemble

        written = assemble(sheets, inputs, area_list, out, options.language)
    if cache and fresh:
        cache.save(fresh)
    severities = Counter(finding.severity for finding in written.findings)
    failures = tuple(_failure(finding) for finding in written.findings if finding.severity == "error")
    counts = written.counts
    return Summary(
        out,
        counts["sheets"],
        counts["criteria"],
        counts["grid_criteria"] + counts["grid_curves"],
        counts["repairs"],
        {severity: severities[severity] for severity in ("error", "warning", "info")},
        failures,
        cached,
        inputs.from_samples,
        written.reports,
        tuple(joined(": ", [f.path or "", f.message]) for f in written.findings if f.rule == "pages_used"),
    )


def _failure(finding: Finding) -> str:
    return joined(": ", filter(None, (finding.path, finding.place and finding.place.words, finding.message)))


def _area_list(inputs: Inputs) -> AreaList:
    """Of several lists, the last by name is used: `fetch` names editions in that order."""
    area_list = packaged_areas()
    for file in inputs.area_lists:
        try:
            area_list = read_area_list(decode(file.read_bytes()))
        except UnreadableError as error:
            inputs.failures.append(file_finding(file.name, error))
    return area_list


def _read_sheets(
    inputs: Inputs, cache: Cache | None, options: Options
) -> tuple[list[PackedSheet], dict[str, bytes], int]:
    """The sheets, the entries that the cache lacked, and how many files it had."""
    stored = cache.load(file.sha256 for file in inputs.sheets) if cache else {}
    results = {file: unpack(stored[file.sha256]) for file in inputs.sheets if file.sha256 in stored}
    pending = [file for file in inputs.sheets if not results.get(file)]
    outcomes = read_files(pending, options)
    if options.progress and len(pending) > 1:
        from tqdm import tqdm

        outcomes = iter(tqdm(outcomes, total=len(pending), unit=" files", leave=False))
    fresh = {}
    for file, outcome in zip(pending, outcomes, strict=True):
        if isinstance(outcome, Finding):
            inputs.failures.append(outcome)
        else:
            results[file], fresh[file.sha256] = unpack(outcome), outcome
    sheets = []
    for file in inputs.sheets:
        for sheet in results.get(file) or []:
            sheet.outline.path, sheet.outline.sha256 = file.name, file.sha256
            sheets.append(sheet)
    return sheets, fresh, len(inputs.sheets) - len(pending)
