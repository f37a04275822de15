"""Read many files, in worker processes where that pays."""

import gc
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from functools import partial

from jma_criteria._model.errors import UnreadableError
from jma_criteria._model.findings import file_finding
from jma_criteria._model.messages import phrase

from .one_file import Job, Outcome, do_job
from .options import Options

_FILES_WORTH_A_PROCESS = 8
_LARGEST_CHUNK = 8
_MOST_WORKERS = 61
"""Windows allows no more."""


def worker_count(files: int, options: Options) -> int:
    files_for_each = 1 if options.verify or options.jobs else _FILES_WORTH_A_PROCESS
    return min(options.jobs or _cores(), files // files_for_each, _MOST_WORKERS)


def do_jobs(jobs: list[Job], options: Options) -> Iterator[Outcome]:
    """In the order given."""
    work = partial(do_job, options=options)
    workers = worker_count(len(jobs), options)
    if workers <= 1:
        yield from map(work, jobs)
        return
    done = 0
    while done < len(jobs):
        try:
            for outcome in _in_processes(work, jobs[done:], workers):
                done += 1
                yield outcome
        except BrokenProcessPool:  # a library crashed; try the next files one by one, to name the one that did it
            for job in jobs[done : done + _LARGEST_CHUNK]:
                done += 1
                try:
                    yield from _in_processes(work, [job], 1)
                except BrokenProcessPool:
                    yield Outcome(
                        file_finding(job.file.name, UnreadableError(phrase("reader_crashed")), job.file.sha256)
                    )


def _in_processes(work: Callable[[Job], Outcome], jobs: list[Job], workers: int) -> Iterator[Outcome]:
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), initializer=_start_worker)
    try:
        yield from pool.map(work, jobs, chunksize=max(1, min(_LARGEST_CHUNK, len(jobs) // (workers * 8))))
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
