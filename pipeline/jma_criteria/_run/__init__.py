"""`extract`: the stages in their order, from input files to an output folder."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from .._areas import AreaList, packaged_areas, read_area_list
from .._choices import ENGINES
from .._errors import CriteriaError, UnreadableError
from .._findings import Finding
from .._memory import without_cycle_collection
from .._read.encoding import decode
from .._rows import SheetRows
from .cache import Cache
from .inputs import Inputs, find_inputs
from .packing import unpack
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


def run_extract(
    paths: Sequence[Path],
    out: Path,
    jobs: int | None,
    use_cache: bool,
    engine: str,
    verify: bool,
    progress: bool = False,
) -> Summary:
    if engine not in ENGINES:
        raise CriteriaError(f"there is no engine named {engine}; the engines are {', '.join(ENGINES)}")
    if jobs is not None and jobs < 1:
        raise CriteriaError("jobs must be 1 or more")
    with without_cycle_collection():
        inputs = find_inputs(paths, out)
        cache = Cache(out, f"{engine} {verify}") if use_cache else None
        area_list = _area_list(inputs)
        sheets, fresh, cached = _read_sheets(inputs, cache, jobs, engine, verify, progress)

        from .assemble import assemble

        written = assemble(sheets, inputs, area_list, out)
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
    )


def _failure(finding: Finding) -> str:
    return ": ".join(str(part) for part in (finding.path, finding.place, finding.message) if part)


def _area_list(inputs: Inputs) -> AreaList:
    """Of several lists, the last by name is used: `fetch` names editions in that order."""
    area_list = packaged_areas()
    for file in inputs.area_lists:
        try:
            area_list = read_area_list(decode(file.path.read_bytes()))
        except UnreadableError as error:
            inputs.failures.append((file.name, str(error)))
    return area_list


def _read_sheets(
    inputs: Inputs, cache: Cache | None, jobs: int | None, engine: str, verify: bool, progress: bool
) -> tuple[list[SheetRows], dict[str, bytes], int]:
    """The sheets, the entries that the cache lacked, and how many files it had."""
    stored = cache.load(file.sha256 for file in inputs.sheets) if cache else {}
    results = {file: unpack(stored[file.sha256]) for file in inputs.sheets if file.sha256 in stored}
    pending = [file for file in inputs.sheets if not results.get(file)]
    outcomes = read_files(pending, jobs, engine, verify)
    if progress and len(pending) > 1:
        from tqdm import tqdm

        outcomes = iter(tqdm(outcomes, total=len(pending), unit=" files", leave=False))
    fresh = {}
    for file, outcome in zip(pending, outcomes, strict=True):
        if isinstance(outcome, str):
            inputs.failures.append((file.name, outcome))
        else:
            results[file], fresh[file.sha256] = unpack(outcome), outcome
    sheets = []
    for file in inputs.sheets:
        for sheet in results.get(file) or []:
            sheet.path, sheet.sha256 = file.name, file.sha256
            sheets.append(sheet)
    return sheets, fresh, len(inputs.sheets) - len(pending)
