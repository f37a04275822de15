"""Read many files, in worker processes where that pays."""

import gc
import hashlib
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from functools import partial

from jma_criteria._extract.resolve.packing import pack
from jma_criteria._extract.sources.archives import Input
from jma_criteria._model.errors import UnreadableError
from jma_criteria._model.findings import Finding, file_finding
from jma_criteria._model.messages import phrase

from .options import Options

Outcome = bytes | Finding
"""The file's packed rows, or why it has none."""

_FILES_WORTH_A_PROCESS = 8
_LARGEST_CHUNK = 8
_MOST_WORKERS = 61
"""Windows allows no more."""


def read_file(file: Input, options: Options) -> Outcome:
    from .sheet_rows import extract_sheets

    try:
        data = file.read_bytes()
        if hashlib.sha256(data).hexdigest() != file.sha256:
            raise UnreadableError(phrase("file_changed"))
        return pack(extract_sheets(data, options))
    except (UnreadableError, OSError) as error:
        return file_finding(file.name, error, file.sha256)
    except Exception as error:  # one strange file must not cost the user all the others
        cause = phrase("internal_error", cause=f"{type(error).__name__}: {error}")
        return file_finding(file.name, UnreadableError(cause))


def read_files(files: list[Input], options: Options) -> Iterator[Outcome]:
    """In the order given."""
    work = partial(read_file, options=options)
    files_for_each = 1 if options.verify or options.jobs else _FILES_WORTH_A_PROCESS
    workers = min(options.jobs or _cores(), len(files) // files_for_each, _MOST_WORKERS)
    if workers <= 1:
        yield from map(work, files)
        return
    done = 0
    while done < len(files):
        try:
            for outcome in _in_processes(work, files[done:], workers):
                done += 1
                yield outcome
        except BrokenProcessPool:  # a library crashed; try the next files one by one, to name the one that did it
            for file in files[done : done + _LARGEST_CHUNK]:
                done += 1
                try:
                    yield from _in_processes(work, [file], 1)
                except BrokenProcessPool:
                    yield file_finding(file.name, UnreadableError(phrase("reader_crashed")))


def _in_processes(work: Callable[[Input], Outcome], files: list[Input], workers: int) -> Iterator[Outcome]:
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), initializer=_start_worker)
    try:
        yield from pool.map(work, files, chunksize=max(1, min(_LARGEST_CHUNK, len(files) // (workers * 8))))
    finally:
        pool.shutdown(cancel_futures=True)


def _start_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(100_000)
    threading.Thread(target=_exit_with_parent, daemon=True).start()


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
