"""`extract`: the stages in their order, from input files to an output folder."""

from collections import Counter
from collections.abc import Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace
from pathlib import Path

from jma_criteria._extract.resolve.entries import load_corrections
from jma_criteria._extract.sources.archives import close_archives
from jma_criteria._extract.sources.inputs import Inputs, find_inputs
from jma_criteria._model.areas import AreaList, packaged_areas, read_area_list
from jma_criteria._model.encoding import decode
from jma_criteria._model.errors import UnreadableError
from jma_criteria._model.findings import Finding, file_finding
from jma_criteria._model.memory import without_cycle_collection
from jma_criteria._model.messages import joined

from .cache import Cache, open_cache
from .files import sheets_of_files
from .options import Options
from .workers import Workers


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
    atlas: Path | None


def run_extract(paths: Sequence[Path], out: Path, options: Options) -> Summary:
    with without_cycle_collection(), ExitStack() as stack:
        stack.callback(close_archives)
        inputs = find_inputs(paths, out)
        area_list = _area_list(inputs)
        options = replace(options, corrections=load_corrections(inputs.corrections, area_list, inputs.failures))
        cache = stack.enter_context(open_cache(out)) if options.cache else Cache()
        workers = stack.enter_context(closing(Workers()))
        files = sheets_of_files(inputs.sheets, cache, workers, options, inputs.failures)

        from .assemble import assemble

        written = assemble(files, inputs, area_list, out, cache, workers, options.language)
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
        len(inputs.sheets) - len(files.read_now),
        inputs.from_samples,
        written.reports,
        tuple(joined(": ", [f.path or "", f.message]) for f in written.findings if f.rule == "pages_used"),
        written.atlas,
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
