"""Worker processes, for the files and then the prefectures, where they pay."""

import gc
import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from functools import partial
from typing import TypeVar

from jma_criteria._model.errors import UnreadableError
from jma_criteria._model.findings import file_finding
from jma_criteria._model.messages import phrase

from .one_file import Job, Outcome, do_job
from .options import Options

T = TypeVar("T")
R = TypeVar("R")

_FILES_WORTH_A_PROCESS = 8
_LARGEST_CHUNK = 8
_CHUNKS_FOR_EACH = 8
_MOST_WAITING = 8
_MOST_WORKERS = 61
"""Windows allows no more."""


def worker_count(files: int, options: Options) -> int:
    files_for_each = 1 if options.verify or options.jobs else _FILES_WORTH_A_PROCESS
    return min(options.jobs or _cores(), files // files_for_each, _MOST_WORKERS)


class Workers:
    """The processes start with the first work that is worth them, and stay until `close`."""

    def __init__(self) -> None:
        self._pool: ProcessPoolExecutor | None = None
        self._count = 0

    def close(self) -> None:
        if self._pool:
            self._pool.shutdown(cancel_futures=True)
        self._pool, self._count = None, 0

    def read(self, jobs: list[Job], options: Options) -> Iterator[Outcome]:
        """In the order given."""
        work, count = partial(do_job, options=options), worker_count(len(jobs), options)
        if count <= 1:
            yield from map(work, jobs)
            return
        done = 0
        while done < len(jobs):
            chunk = max(1, min(_LARGEST_CHUNK, (len(jobs) - done) // (count * _CHUNKS_FOR_EACH)))
            try:
                for outcome in self._started(count).map(work, jobs[done:], chunksize=chunk):
                    done += 1
                    yield outcome
            except BrokenProcessPool:  # a library crashed; try the next files one by one, to name the one that did it
                for job in jobs[done : done + _LARGEST_CHUNK]:
                    done += 1
                    yield self._alone(work, job)

    def map(self, work: Callable[[T], R], items: list[T]) -> Iterator[R]:
        """In order, in the processes if they are running. Only a few results wait at a time, since they are large."""
        waiting: deque[Future[R]] = deque()
        done = 0
        with suppress(BrokenProcessPool):
            while self._pool and done < len(items):
                ahead = items[done + len(waiting) : done + min(2 * self._count, _MOST_WAITING)]
                waiting.extend(self._pool.submit(work, item) for item in ahead)
                yield waiting.popleft().result()
                done += 1
        yield from map(work, items[done:])

    def _started(self, count: int) -> ProcessPoolExecutor:
        if not self._pool:
            self._pool = ProcessPoolExecutor(count, multiprocessing.get_context("spawn"), initializer=_start_worker)
            self._count = count
        return self._pool

    def _alone(self, work: Callable[[Job], Outcome], job: Job) -> Outcome:
        self.close()
        try:
            return self._started(1).submit(work, job).result()
        except BrokenProcessPool:
            return Outcome(file_finding(job.file.name, UnreadableError(phrase("reader_crashed")), job.file.sha256))
        finally:
            self.close()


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
