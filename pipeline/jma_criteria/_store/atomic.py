"""Replace files in a folder all or nothing, and touch no other file."""

import hashlib
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path

from jma_criteria._model.errors import CriteriaError

MANIFEST = "manifest.jsonl"
"""What `fetch` keeps beside its downloads."""
_STAGING = ".jma-criteria-staging"
_READY = ".jma-criteria-ready"


@contextmanager
def staged(folder: Path) -> Iterator[Path]:
    """Yields a folder to write into. One rename commits it; after that a killed run is finished by the next."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with _lock(folder):
            _move_in(folder)
            staging = folder / _STAGING
            shutil.rmtree(staging, ignore_errors=True)
            staging.mkdir()
            try:
                yield staging
                for path in staging.iterdir():
                    if (folder / path.name).is_dir():
                        raise CriteriaError(f"{folder / path.name}: a folder stands where this file belongs")
                    with path.open("rb+") as file:
                        os.fsync(file.fileno())
                staging.rename(folder / _READY)
            finally:
                shutil.rmtree(staging, ignore_errors=True)
            _move_in(folder)
    except OSError as error:
        raise CriteriaError(f"{folder}: cannot write there ({error.strerror or error}); nothing was lost") from None


def finish_interrupted_write(folder: Path) -> None:
    if (folder / _READY).is_dir():
        with _lock(folder):
            _move_in(folder)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yields a hidden name beside `path`, which takes its place once it is written whole."""
    temporary = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield temporary
            temporary.replace(path)
        finally:
            temporary.unlink(missing_ok=True)
    except OSError as error:
        raise CriteriaError(f"{path}: cannot be written ({error.strerror or error})") from None


def _move_in(folder: Path) -> None:
    if (ready := folder / _READY).is_dir():
        for path in list(ready.iterdir()):
            path.replace(folder / path.name)
        ready.rmdir()


def _lock(folder: Path) -> AbstractContextManager[object]:
    from filelock import FileLock

    name = hashlib.sha256(os.fsencode(folder.resolve()) + os.fsencode(Path.home())).hexdigest()[:16]
    return FileLock(Path(tempfile.gettempdir(), f"jma-criteria-{name}.lock"))
