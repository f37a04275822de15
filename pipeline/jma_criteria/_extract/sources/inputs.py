"""Find the input files, and tell by content what each is."""

import hashlib
import io
import os
import re
import stat
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from jma_criteria._model.areas import is_area_list
from jma_criteria._model.boundaries import is_boundary_file
from jma_criteria._model.data import PACKAGE
from jma_criteria._model.encoding import decode_file_name, text_start
from jma_criteria._model.errors import CriteriaError, UnreadableError
from jma_criteria._model.findings import Finding, file_finding
from jma_criteria._model.limits import MAX_FILE_BYTES, MAX_ZIP_BYTES, MAX_ZIP_DEPTH, MAX_ZIP_MEMBERS
from jma_criteria._model.messages import phrase
from jma_criteria._store.atomic import MANIFEST

from .archives import Input
from .attachments import is_grid_file, is_river_list
from .forms import is_binary, is_zip, zip_form

_SYSTEM_FILES = ("thumbs.db", "desktop.ini", "__macosx", MANIFEST)
_START_BYTES = 1 << 13
_READ_AT_ONCE = 1 << 18
_CORRECTIONS_HEADER = re.compile(r"^[ \t]*\[\[[ \t]*(?:cell|correction|checked)[ \t]*\]\]", re.MULTILINE)


@dataclass
class Inputs:
    sheets: list[Input] = field(default_factory=list)
    grids: list[Input] = field(default_factory=list)
    area_lists: list[Input] = field(default_factory=list)
    boundaries: list[Input] = field(default_factory=list)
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
        found, folders = _distinct(path for root in paths or [Path("raw")] for path in _walk(root, out, inputs))
        files = [Input(path, _name(path)) for path in found]
        inputs.manifests = _manifests(folders)
    if not files and not inputs.failures:
        raise CriteriaError(phrase("no_files", folders=", ".join(map(str, paths)) or "raw"))
    for file in sorted(files, key=lambda file: file.name):
        _add_file(file, inputs, _ZipAllowance())
    return inputs


def _name(path: Path) -> str:
    """A name saved in another encoding than the system's is still shown, and is valid in Parquet."""
    return decode_file_name(os.fsencode(path.as_posix()))


def _distinct(paths: Iterable[Path]) -> tuple[list[Path], set[str]]:
    """One path to each file, and the real folders of the files and of the links to them."""
    real_folder = cache(os.path.realpath)
    found: dict[tuple[str, str], Path] = {}
    folders = set()
    for path in paths:
        folder, name = os.path.split(path)
        own = real_folder(folder), name
        target = os.path.split(os.path.realpath(path)) if os.path.islink(path) else own  # noqa: PTH114 (never raises)
        found[target] = path
        folders |= {own[0], target[0]}
    return list(found.values()), folders


def _manifests(parents: set[str]) -> list[Path]:
    folders = {folder for parent in map(Path, parents) for folder in (parent, *parent.parents)}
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
        real = {Path(folder, name).resolve(): name for name in sorted(subfolders) if not _is_system_file(name)}
        subfolders[:] = [name for path, name in real.items() if path not in seen]
        seen.update(real)
        yield from map(Path(folder).joinpath, (name for name in names if not _is_system_file(name)))


def _is_system_file(name: str) -> bool:
    return name.startswith((".", "~$")) or name.lower() in _SYSTEM_FILES


@dataclass
class _ZipAllowance:
    """What a zip and the zips inside it may still hold."""

    size: int = MAX_ZIP_BYTES
    members: int = MAX_ZIP_MEMBERS


def _add_file(file: Input, inputs: Inputs, allowance: _ZipAllowance) -> None:
    try:
        _classify(file, inputs, allowance)
    except (UnreadableError, OSError) as error:
        inputs.failures.append(file_finding(file.name, error))


def _classify(file: Input, inputs: Inputs, allowance: _ZipAllowance) -> None:
    size = _size(file)
    content = file.read_bytes(_READ_AT_ONCE)
    start = content[:_START_BYTES]
    text = "" if is_binary(start) else text_start(start)
    if is_grid_file(text) and not is_river_list(text):
        inputs.grids.append(file)
    elif size > MAX_FILE_BYTES and (file.members or not is_zip(start)):
        raise UnreadableError(phrase("too_large", megabytes=MAX_FILE_BYTES >> 20))
    elif is_zip(start) and _is_archive(file):
        for member in _members(file, allowance):
            _add_file(member, inputs, allowance)
    elif "[[" in text and _CORRECTIONS_HEADER.search(text):
        inputs.corrections.append(file)
    elif is_boundary_file(text):
        inputs.boundaries.append(file)
    elif is_area_list(text):
        inputs.area_lists.append(file)
    else:
        content = content if len(content) < _READ_AT_ONCE else file.read_bytes()
        inputs.sheets.append(file._replace(sha256=hashlib.sha256(content).hexdigest()))


def _size(file: Input) -> int:
    """Asked before it is opened, since opening a pipe would wait for ever."""
    if file.members:
        return file.size()
    status = file.path.stat()
    if not stat.S_ISREG(status.st_mode):
        raise UnreadableError(phrase("not_a_file"))
    return status.st_size


def _is_archive(file: Input) -> bool:
    """Workbooks and Word files are zips too."""
    with io.BytesIO(file.read_bytes()) if file.members else file.open() as stream:
        return zip_form(stream) == "zip"


def _members(archive: Input, allowance: _ZipAllowance) -> list[Input]:
    if len(archive.members) >= MAX_ZIP_DEPTH:
        raise UnreadableError(phrase("zips_too_deep", limit=MAX_ZIP_DEPTH))
    members = archive.contents()
    allowance.members -= len(members)
    allowance.size -= sum(member.size() for member in members)
    if allowance.members < 0:
        raise UnreadableError(phrase("too_many_members", limit=MAX_ZIP_MEMBERS))
    if allowance.size < 0:
        raise UnreadableError(phrase("too_large_unpacked", megabytes=MAX_ZIP_BYTES >> 20))
    wanted = [m for m in members if not any(map(_is_system_file, _folders_and_name(m.name.removeprefix(archive.name))))]
    if not wanted:
        raise UnreadableError(phrase("empty_zip"))
    return sorted(wanted, key=lambda member: member.name)


def _folders_and_name(member: str) -> list[str]:
    return [part for part in member.split("/") if part not in (".", "..")]
