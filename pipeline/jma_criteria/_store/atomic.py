"""Replace files in a folder all or nothing, and touch no other file.

New files are written to _STAGING, and one rename to _READY commits them. While they move in, _PREVIOUS keeps the files
that they replace. After a kill the next run or reader goes forward if _READY is there, and back if only _PREVIOUS is.
"""

import filecmp
import hashlib
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path

from jma_criteria._model.errors import CriteriaError
from jma_criteria._model.messages import phrase

MANIFEST = "manifest.jsonl"
"""What `fetch` keeps beside its downloads."""
_STAGING = ".jma-criteria-staging"
_READY = ".jma-criteria-ready"
_PREVIOUS = ".jma-criteria-previous"
_PARTIAL = ".partial"
_ABSENT = ".absent"
"""The suffix, in _PREVIOUS, of a name that the folder did not have."""


@contextmanager
def staged(folder: Path) -> Iterator[Path]:
    """Yields a folder to write into. It is absolute, or pyarrow would take `snap-09:00` for a URI."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with _lock(folder):
            _finish_or_roll_back(folder)
            staging = folder.absolute() / _STAGING
            shutil.rmtree(staging, ignore_errors=True)
            staging.mkdir()
            try:
                yield staging
                for path in staging.iterdir():
                    if (folder / path.name).is_dir():
                        raise CriteriaError(phrase("folder_in_the_way", path=folder / path.name))
                    with path.open("rb+") as file:
                        os.fsync(file.fileno())
                staging.rename(folder / _READY)
            finally:
                shutil.rmtree(staging, ignore_errors=True)
            _finish_or_roll_back(folder)
    except OSError as error:
        raise CriteriaError(phrase("folder_not_writable", folder=folder, cause=_cause(error))) from None


def finish_interrupted_write(folder: Path) -> None:
    if (folder / _READY).is_dir() or (folder / _PREVIOUS).is_dir():
        try:
            with _lock(folder):
                _finish_or_roll_back(folder)
        except OSError as error:
            raise CriteriaError(phrase("half_written", folder=folder, cause=_cause(error))) from None


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yields a hidden name beside `path`, which takes its place once it is written whole."""
    temporary = path.absolute().with_name(f".{path.name}.{os.getpid()}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield temporary
            temporary.replace(path)
        finally:
            temporary.unlink(missing_ok=True)
    except OSError as error:
        raise CriteriaError(phrase("file_not_writable", path=path, cause=_cause(error))) from None


def _cause(error: OSError) -> str:
    return error.strerror or str(error)


def _finish_or_roll_back(folder: Path) -> None:
    if (folder / _READY).is_dir():
        _move_in(folder)
    elif (folder / _PREVIOUS).is_dir():
        _roll_back(folder)


def _move_in(folder: Path) -> None:
    ready, previous = folder / _READY, folder / _PREVIOUS
    previous.mkdir(exist_ok=True)
    for path in sorted(ready.iterdir()):
        target = folder / path.name
        try:
            _back_up(target, previous)
            path.replace(target)
        except OSError as error:  # as on Windows, while another program has the file open
            ready.rename(folder / _STAGING)
            _roll_back(folder)
            raise CriteriaError(phrase("file_not_replaced", path=target, cause=_cause(error), folder=folder)) from None
    shutil.rmtree(previous)
    ready.rmdir()


def _back_up(file: Path, previous: Path) -> None:
    kept = previous / file.name
    if not file.exists():
        (previous / f"{file.name}{_ABSENT}").touch()
    elif not kept.exists():
        try:
            kept.hardlink_to(file)
        except OSError:  # not every file system has hard links
            shutil.copy2(file, previous / _PARTIAL)
            (previous / _PARTIAL).rename(kept)


def _roll_back(folder: Path) -> None:
    (folder / _PREVIOUS / _PARTIAL).unlink(missing_ok=True)
    for kept in list((folder / _PREVIOUS).iterdir()):
        target = folder / kept.name.removesuffix(_ABSENT)
        if kept.suffix == _ABSENT:
            target.unlink(missing_ok=True)
        elif not target.exists() or not filecmp.cmp(kept, target):
            kept.replace(target)
    for name in _PREVIOUS, _STAGING:
        shutil.rmtree(folder / name, ignore_errors=True)


def _lock(folder: Path) -> AbstractContextManager[object]:
    from filelock import FileLock

    name = hashlib.sha256(os.fsencode(folder.resolve()) + os.fsencode(Path.home())).hexdigest()[:16]
    return FileLock(Path(tempfile.gettempdir(), f"jma-criteria-{name}.lock"))
