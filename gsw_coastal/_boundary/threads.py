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
from contextvars import copy_context
from typing import TypeAlias

Work: TypeAlias = Callable[[Iterator[int]], None]

SETTINGS: dict[str, int | None] = {"threads": None}

_FEWEST_BLOCKS = 4  # for fewer, a second thread is not worth starting
_RUN = 16  # blocks that a thread takes at once, so that two seldom write to one page of memory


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

    Successive blocks at one of the `places` go to one thread, so that it can reuse what depends
    on place alone. The error of the earliest block that fails is raised, as on a single thread.
    """
    job = _Job(work, _runs(places, threads))
    helpers: list[threading.Thread] = []
    try:
        for _ in range(threads - 1):
            helper = threading.Thread(target=copy_context().run, args=[job.take_part])
            try:
                helper.start()
            except RuntimeError:  # the system has none to give, or the interpreter is closing
                break
            helpers.append(helper)
        copy_context().run(job.take_part)
        for helper in helpers:
            helper.join()
    finally:
        job.last = -1  # after Ctrl-C, each finishes only the block that it has begun
        for helper in helpers:
            helper.join()
    if job.errors:
        raise job.errors.pop(min(job.errors))


def _runs(places: Sequence[Hashable], threads: int) -> list[range]:
    """Divide the blocks' numbers into runs, each of which one thread takes whole."""
    groups = [list(run) for _, run in itertools.groupby(range(len(places)), places.__getitem__)]
    if len(groups) == len(places):
        return _split(range(len(places)), min(math.ceil(len(places) / (8 * threads)), _RUN))
    runs = [range(group[0], group[-1] + 1) for group in groups]
    # The last few runs would leave some threads idle, so they are split, unless they are short.
    even = len(runs) - len(runs) % threads
    rest = [_split(run, max(math.ceil(len(run) / threads), _RUN)) for run in runs[even:]]
    return [*runs[:even], *itertools.chain(*rest)]


def _split(run: range, length: int) -> list[range]:
    return [run[start : start + length] for start in range(0, len(run), length)]


class _Job:
    """What the threads of one call share."""

    def __init__(self, work: Work, runs: Sequence[range]) -> None:
        self.work = work
        self.runs = deque(runs)
        self.last = runs[-1][-1]  # the last block that is still wanted
        self.errors: dict[int, BaseException] = {}

    def take_part(self) -> None:
        """Work on one run after another, until none is left or an earlier block has failed."""
        number = -1

        def numbers() -> Iterator[int]:
            nonlocal number
            while run := self._next_run():
                for number in run:
                    if number > self.last:
                        return
                    yield number

        try:
            self.work(numbers())
        except BaseException as error:
            failed = number if isinstance(error, Exception) else -1
            self.errors[failed], self.last = error, min(self.last, failed)

    def _next_run(self) -> range | None:
        try:
            return self.runs.popleft()
        except IndexError:
            return None
