"""Find the input files, and tell by content what each is."""

import hashlib
import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from jma_criteria._extract.grids.layouts import is_grid_file
from jma_criteria._model.areas import is_area_list
from jma_criteria._model.data import PACKAGE
from jma_criteria._model.encoding import detect, is_pdf
from jma_criteria._model.errors import CriteriaError, UnreadableError
from jma_criteria._model.findings import Finding, file_finding
from jma_criteria._model.limits import MAX_FILE_BYTES
from jma_criteria._store.atomic import MANIFEST

_SYSTEM_FILES = ("thumbs.db", "desktop.ini", "__macosx", MANIFEST)
_START_BYTES = 1 << 13
_CORRECTIONS_HEADER = re.compile(r"^[ \t]*\[\[[ \t]*(?:cell|correction)[ \t]*\]\]", re.MULTILINE)


class Input(NamedTuple):
    path: Path
    name: str
    """As the tables and messages give it."""
    sha256: str = ""

    def read_bytes(self) -> bytes:
        return self.path.read_bytes()


@dataclass
class Inputs:
    sheets: list[Input] = field(default_factory=list)
    grids: list[Input] = field(default_factory=list)
    area_lists: list[Input] = field(default_factory=list)
    corrections: list[Input] = field(default_factory=list)
    manifests: list[Path] = field(default_factory=list)
    """Those that `fetch` wrote in or above the inputs' folders."""
    failures: list[Finding] = field(default_factory=list)
    from_samples: bool = False


def find_inputs(paths: Sequence[Path], out: Path) -> Inputs:
    inputs = Inputs(from_samples=not paths and not Path("raw").is_dir())
    if inputs.from_samples:
        files = [Input(path, f"samples/{path.name}") for path in _packaged_samples()]
    else:
        found = {path.resolve(): path for root in paths or [Path("raw")] for path in _walk(root, out, inputs)}
        files = [Input(path, _name(path)) for path in found.values()]
        inputs.manifests = _manifests([*found, *(path.parent.resolve() / path.name for path in found.values())])
    if not files and not inputs.failures:
        raise CriteriaError(f"no files in {', '.join(map(str, paths)) or 'raw'}")
    for file in sorted(files, key=lambda file: file.name):
        try:
            _sort_in(file, inputs)
        except (UnreadableError, OSError) as error:
            inputs.failures.append(file_finding(file.name, error))
    return inputs


def _name(path: Path) -> str:
    """A name saved in another encoding than the system's is still shown, and is valid in Parquet."""
    name = os.fsencode(path.as_posix())
    try:
        return name.decode("utf-8")
    except UnicodeDecodeError:
        return name.decode("cp932", "replace")


def _manifests(files: list[Path]) -> list[Path]:
    folders = {folder for parent in {file.parent for file in files} for folder in (parent, *parent.parents)}
    return sorted(folder / MANIFEST for folder in folders if os.path.isfile(folder / MANIFEST))  # noqa: PTH113 (never raises)


def _packaged_samples() -> list[Path]:
    folder = PACKAGE / "samples" if (PACKAGE / "samples").is_dir() else PACKAGE.parents[1] / "raw"
    return list(folder.glob("*.txt"))


def _walk(root: Path, out: Path, inputs: Inputs) -> Iterator[Path]:
    if not root.is_dir():
        yield root
        return
    seen = {out.resolve(), root.resolve()}

    def report(error: OSError) -> None:
        inputs.failures.append(file_finding(_name(Path(error.filename)), error))

    for folder, subfolders, names in os.walk(root, onerror=report, followlinks=True):
        real = {Path(folder, name).resolve(): name for name in sorted(subfolders) if not _is_litter(name)}
        subfolders[:] = [name for path, name in real.items() if path not in seen]
        seen.update(real)
        yield from (Path(folder, name) for name in names if not _is_litter(name))


def _is_litter(name: str) -> bool:
    return name.startswith((".", "~$")) or name.lower() in _SYSTEM_FILES


def _sort_in(file: Input, inputs: Inputs) -> None:
    if file.path.exists() and not file.path.is_file():
        raise UnreadableError("not a regular file")
    with file.path.open("rb") as stream:
        start = stream.read(_START_BYTES)
        text = "" if is_pdf(start) else start.decode(detect(start[: _START_BYTES // 4]), "replace")
        if is_grid_file(text):
            inputs.grids.append(file)
        elif file.path.stat().st_size > MAX_FILE_BYTES:
            raise UnreadableError(f"over the limit of {MAX_FILE_BYTES >> 20:,} MB")
        elif _CORRECTIONS_HEADER.search(text):
            inputs.corrections.append(file)
        elif is_area_list(text):
            inputs.area_lists.append(file)
        else:
            inputs.sheets.append(file._replace(sha256=hashlib.sha256(start + stream.read()).hexdigest()))
