"""`watch`: fetch, compare with the last release seen, keep what is new, and say so."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from jma_criteria._model.errors import CriteriaError
from jma_criteria._model.messages import phrase

from .check import Outcome, Settings, check
from .github import Repository
from .releases import Releases


def watch(settings: Settings, use_github: bool) -> Outcome:
    with _alone_in(settings.folder):
        releases = Releases(settings.folder)
        repository = Repository(settings.language) if use_github else None
        if repository:
            repository.download(releases)
        releases.restore_downloads()
        outcome = check(settings, releases)
        if repository:
            repository.publish(releases, outcome)
        return outcome


@contextmanager
def _alone_in(folder: Path) -> Iterator[None]:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with FileLock(folder / ".lock", timeout=0):
            yield
    except Timeout:
        raise CriteriaError(phrase("watch_running", folder=folder)) from None
    except OSError as error:
        raise CriteriaError(phrase("folder_not_writable", folder=folder, cause=error.strerror or error)) from None
