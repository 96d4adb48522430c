"""Compute results chunk by chunk, storing and summing up each chunk as it comes."""

import sys
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from .._boundary.kernel import finite_span
from .._boundary.threads import SETTINGS, cores
from .reading import LOCK

_QUIET_SECONDS = 0.5  # a shorter run needs no progress bar


@dataclass
class Summary:
    """A place for dask to store a result: it keeps count, and passes chunks on to `target`."""

    target: Any = None
    count: int = 0
    low: float = np.nan
    high: float = np.nan

    def __setitem__(self, index: Any, chunk: Any) -> None:
        if self.target is not None:
            self.target[index] = chunk
        if np.size(chunk):
            self.count += int(np.count_nonzero(~np.isnan(chunk)))
            low, high = finite_span(chunk)
            self.low, self.high = np.fmin(self.low, low), np.fmax(self.high, high)

    def __dask_tokenize__(self) -> int:
        return id(self)


@contextmanager
def workers() -> Iterator[None]:
    """A few threads, which bounds the memory. None outlives the block, even on an interrupt."""
    import dask
    from dask.diagnostics.progress import ProgressBar

    pool = ThreadPoolExecutor(SETTINGS["threads"] or min(cores(), 3))
    bar = (
        ProgressBar(minimum=_QUIET_SECONDS, out=sys.stderr)
        if sys.stderr.isatty()
        else nullcontext()
    )
    try:
        with dask.config.set(scheduler="threads", pool=pool), bar:
            yield
    finally:
        pool.shutdown(cancel_futures=True)


def stream(results: xr.Dataset, targets: Mapping[str, Any]) -> dict[str, Summary]:
    """Compute all results in one pass, and store those that have a target."""
    summaries = {str(name): Summary(targets.get(str(name))) for name in results}
    lazy = [name for name in summaries if results[name].chunks is not None]
    for name in summaries.keys() - lazy:
        summaries[name][...] = results[name].values
    if lazy:
        import dask.array as da  # slow to import, and of no use for a table

        sinks: list[Any] = [summaries[name] for name in lazy]
        with workers():
            da.store([results[name].data for name in lazy], sinks, lock=LOCK)
    return summaries
