"""Share the blocks of one call among threads.

The threads end with the call, so there is nothing for a fork or for the interpreter's exit to trip
over. Starting one takes less time than a block does.
"""

import itertools
import math
import os
import sys
import threading
import traceback
from collections import deque
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import suppress
from contextvars import copy_context
from typing import TypeAlias

Work: TypeAlias = Callable[[Iterator[int]], None]

SETTINGS: dict[str, int | None] = {"threads": None}

_FEWEST_BLOCKS = 4  # for fewer, a second thread is not worth starting
_RUN = 16  # so many blocks at one place stay together, or two threads would look that place up


def thread_count(blocks: int, room: int) -> int:
    """How many threads a call of so many blocks should use, with memory for `room` at once."""
    if blocks < _FEWEST_BLOCKS or _inside_parallel_work():
        return 1
    return min(SETTINGS["threads"] or cores(), max(room, 2))


def cores() -> int:
    """The cores that this process may use, or as many as OMP_NUM_THREADS allows."""
    found = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    limit = os.environ.get("OMP_NUM_THREADS", "").partition(",")[0].strip()
    return min(found or 1, int(limit)) if limit.isdecimal() and int(limit) else found or 1


def _inside_parallel_work() -> bool:
    """Whether this runs in a dask task or in one of our threads. The call stack tells."""
    frames = traceback.walk_stack(sys._getframe())
    return any(
        frame.f_code is _Job.take_part.__code__
        or str(frame.f_globals.get("__name__")).partition(".")[0] in ("dask", "distributed")
        for frame, _ in frames
    )


def share_out(work: Work, places: Sequence[Hashable], threads: int) -> None:
    """Let each thread `work` on the numbers of some blocks, until all are done.

    Each thread starts with a stretch of successive blocks, so that it can reuse what depends on
    their `places` alone. One that finishes early helps the others, from the far end of theirs.
    The error of the earliest block that fails is raised, as on a single thread.
    """
    job = _Job(work, places, threads)
    helpers: list[threading.Thread] = []
    try:
        for stretch in job.stretches[1:]:
            helper = threading.Thread(target=copy_context().run, args=[job.take_part, stretch])
            try:
                helper.start()
            except RuntimeError:  # the system has none to give, or the interpreter is closing
                break
            helpers.append(helper)
        copy_context().run(job.take_part, job.stretches[0])
        for helper in helpers:
            helper.join()
    finally:
        job.last = -1  # after Ctrl-C, each finishes only the block that it has begun
        for helper in helpers:
            helper.join()
    if job.errors:
        raise job.errors.pop(min(job.errors))


class _Job:
    """What the threads of one call share. A run is blocks that one thread takes together."""

    def __init__(self, work: Work, places: Sequence[Hashable], threads: int) -> None:
        runs: list[list[int]] = []
        for _, group in itertools.groupby(range(len(places)), places.__getitem__):
            run = list(group)
            runs += [run] if len(run) <= _RUN else [[number] for number in run]
        size = math.ceil(len(runs) / threads)
        self.stretches = [deque(runs[at : at + size]) for at in range(0, len(runs), size)]
        self.work = work
        self.last = len(places) - 1  # the last block that is still wanted
        self.errors: dict[int, BaseException] = {}

    def take_part(self, own: deque[list[int]]) -> None:
        """Work on one run after another, but on no block that follows one that has failed."""
        number = -1

        def numbers() -> Iterator[int]:
            nonlocal number
            while run := self._next_run(own):
                for number in run:
                    if number <= self.last:
                        yield number

        while self.last >= 0 and any(self.stretches):  # after an error, an earlier block may fail
            try:
                self.work(numbers())
            except BaseException as error:
                failed = number if isinstance(error, Exception) else -1
                self.errors[failed], self.last = error, min(self.last, failed)

    def _next_run(self, own: deque[list[int]]) -> list[int]:
        while longest := max(self.stretches, key=len):
            with suppress(IndexError):  # another thread has just taken it
                return own.popleft() if own else longest.pop()
        return []
