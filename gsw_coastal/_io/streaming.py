"""What the writers share: computing results chunk by chunk, and what to store with them."""

import sys
from collections.abc import Hashable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from .._boundary.checks import finite_span
from .._boundary.threads import SETTINGS, cores
from .._discovery.position import as_attributes
from .names import legal_names
from .reading import LOCK
from .table import Table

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
    """Run dask on a few threads, to bound the memory, and wait for them when the block ends."""
    import dask
    from dask.diagnostics.progress import ProgressBar

    pool = ThreadPoolExecutor(SETTINGS["threads"] or min(cores(), 3))
    bar = ProgressBar(minimum=_QUIET_SECONDS, out=sys.stderr)
    is_watched = sys.stderr.isatty()
    try:
        with dask.config.set(scheduler="threads", pool=pool), bar if is_watched else nullcontext():
            yield
    finally:
        pool.shutdown(cancel_futures=True)


def stream(results: xr.Dataset, targets: Mapping[str, Any]) -> dict[str, Summary]:
    """Compute all results in one pass, and store those that have a target."""
    summaries = {str(name): Summary(targets.get(str(name))) for name in results}
    store([(results.variables[name], each) for name, each in summaries.items()])
    return summaries


def store(pairs: list[tuple[xr.Variable, Any]]) -> None:
    """Put each variable's values into its target. The lazy ones are computed in one pass."""
    lazy, targets = [], []
    for variable, target in pairs:
        if variable.chunks is None:
            target[...] = variable.values
        else:
            lazy.append(variable.data)
            targets.append(target)
    if lazy:
        import dask.array as da  # slow to import, and of no use for a table

        with workers():
            da.store(lazy, targets, lock=LOCK)


_COMPRESSION = ("zlib", "zstd", "bzip2", "szip", "blosc", "compressor", "compressors")


def is_compressed(variable: xr.Variable) -> bool:
    return any(variable.encoding.get(key) for key in _COMPRESSION)


def chunk_shape(variable: xr.Variable) -> tuple[int, ...] | None:
    """The shape of chunks on disk that matches the variable's dask chunks, if it has any."""
    return tuple(max(*each, 1) for each in variable.chunks) if variable.chunks else None


def raw_attributes(holder: Any) -> dict[str, Any]:
    """Attributes with text as its bytes, whatever their encoding."""
    values = {key: holder.getncattr(key, encoding="latin-1") for key in holder.ncattrs()}
    return {key: v.encode("latin-1") if isinstance(v, str) else v for key, v in values.items()}


def with_usable_fill(attrs: dict[str, Any], dtype: Any) -> dict[str, Any]:
    """Rename a fill value that an integer type cannot hold: 1e37, once cast, would mask data."""
    fill = np.asarray(attrs.get("_FillValue", 0))
    with np.errstate(invalid="ignore"):
        if dtype.kind not in "iu" or fill.dtype.kind != "f" or fill.astype(dtype) == fill:
            return attrs
    return {f"original_{key}" if key == "_FillValue" else key: v for key, v in attrs.items()}


def longer_history(earlier: Any, line: str) -> str:
    return "\n".join([*(str(each).rstrip("\n") for each in np.ravel(earlier) if each), line])


def labels_of(results: xr.Dataset) -> dict[Hashable, xr.Variable]:
    """The results' coordinates. That of a dimension gets no fill value, as CF forbids one."""
    return {
        name: xr.Variable(v.dims, v.data, v.attrs, {"_FillValue": None} if name in v.dims else {})
        for name, v in results.coords.variables.items()
    }


def from_table(table: Table) -> xr.Dataset:
    """A table as it is stored: under legal names, with its other lines as a comment."""
    attrs: dict[str, Any] = {"comment": "\n".join(table.remarks)} if table.remarks else {}
    attrs |= as_attributes(table.dataset.attrs)
    variables, new = {}, legal_names(table.dataset)
    for place, (name, column) in enumerate(table.dataset.variables.items()):
        variable = column.to_base_variable()
        if name in table.problems:
            variable = xr.Variable(variable.dims, table.rows.cells[place], variable.attrs)
        variable.attrs.setdefault("long_name", name)
        variables[new.get(name, name)] = variable
    return xr.Dataset(variables, attrs=attrs)
