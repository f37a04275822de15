"""Find the input files, and tell by content what each is."""

import hashlib
import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from .._areas import is_area_list
from .._errors import CriteriaError
from .._folder import MANIFEST
from .._grids.layouts import is_grid_file
from .._limits import MAX_FILE_BYTES
from .._read import is_pdf
from .._read.encoding import detect

_SYSTEM_FILES = ("thumbs.db", "desktop.ini", "__macosx", MANIFEST)
_START_BYTES = 1 << 13


class Input(NamedTuple):
    path: Path
    name: str
    """As the tables and messages give it."""
    sha256: str = ""


@dataclass
class Inputs:
    sheets: list[Input] = field(default_factory=list)
    grids: list[Input] = field(default_factory=list)
    area_lists: list[Input] = field(default_factory=list)
    failures: list[tuple[str, str]] = field(default_factory=list)
    """Each file's name and the cause."""
    from_samples: bool = False


def find_inputs(paths: Sequence[Path], out: Path) -> Inputs:
    inputs = Inputs(from_samples=not paths and not Path("raw").is_dir())
    if inputs.from_samples:
        files = [Input(path, f"samples/{path.name}") for path in _packaged_samples()]
    else:
        found = {path.resolve(): path for root in paths or [Path("raw")] for path in _walk(root, out, inputs)}
        files = [Input(path, _name(path)) for path in found.values()]
    if not files and not inputs.failures:
        raise CriteriaError(f"no files in {', '.join(map(str, paths)) or 'raw'}")
    for file in sorted(files, key=lambda file: file.name):
        try:
            _sort_in(file, inputs)
        except OSError as error:
            inputs.failures.append((file.name, error.strerror or str(error)))
    return inputs


def _name(path: Path) -> str:
    """A name saved in another encoding than the system's is still shown, and is valid in Parquet."""
    name = os.fsencode(path.as_posix())
    try:
        return name.decode("utf-8")
    except UnicodeDecodeError:
        return name.decode("cp932", "replace")


def _packaged_samples() -> list[Path]:
    package = Path(__file__).parents[1]
    folder = package / "samples" if (package / "samples").is_dir() else package.parents[1] / "raw"
    return list(folder.glob("*.txt"))


def _walk(root: Path, out: Path, inputs: Inputs) -> Iterator[Path]:
    if not root.is_dir():
        yield root
        return
    seen = {out.resolve(), root.resolve()}

    def report(error: OSError) -> None:
        inputs.failures.append((_name(Path(error.filename)), error.strerror or str(error)))

    for folder, subfolders, names in os.walk(root, onerror=report, followlinks=True):
        real = {Path(folder, name).resolve(): name for name in sorted(subfolders) if not _is_litter(name)}
        subfolders[:] = [name for path, name in real.items() if path not in seen]
        seen.update(real)
        yield from (Path(folder, name) for name in names if not _is_litter(name))


def _is_litter(name: str) -> bool:
    return name.startswith((".", "~$")) or name.lower() in _SYSTEM_FILES


def _sort_in(file: Input, inputs: Inputs) -> None:
    if file.path.exists() and not file.path.is_file():
        inputs.failures.append((file.name, "not a regular file"))
        return
    with file.path.open("rb") as stream:
        start = stream.read(_START_BYTES)
        text = "" if is_pdf(start) else start.decode(detect(start[: _START_BYTES // 4]), "replace")
        if is_grid_file(text):
            inputs.grids.append(file)
        elif file.path.stat().st_size > MAX_FILE_BYTES:
            inputs.failures.append((file.name, f"over the limit of {MAX_FILE_BYTES >> 20} MB"))
        elif is_area_list(text):
            inputs.area_lists.append(file)
        else:
            inputs.sheets.append(file._replace(sha256=hashlib.sha256(start + stream.read()).hexdigest()))
