"""Run a formula on each chunk of dask arrays, or on each partition of dask Series."""

import sys
from collections.abc import Callable, Container, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from .blocks import on_part
from .containers import is_lazy_series
from .internals import empty_chunk
from .kernel import Kernel
from .profiles import ProfileKernel


def lazily(task: "Task", arrays: Sequence[Any]) -> list[Any]:
    """The results of the task's kernel, as dask arrays."""
    import dask.array as da
    from dask.base import tokenize

    kernel, arrays = task.kernel, [da.asanyarray(array) for array in arrays]
    # Axes count from the last, as in broadcasting.
    indices = [list(range(array.ndim))[::-1] for array in arrays]
    ndim = max(array.ndim for array in arrays)
    out, new_axes = list(range(ndim))[::-1], {}
    if isinstance(kernel, ProfileKernel):
        # Each array has the profile whole, on an axis of its own, since their lengths may differ.
        arrays = [array.rechunk({kernel.axis: -1}) for array in arrays]
        for number, index in enumerate(indices, start=ndim + 1):
            index[kernel.axis] = number
        new_axes[out[kernel.axis]] = kernel.length
    else:
        kernel(*[np.empty(0)] * len(arrays))  # a bad option fails now, not at compute time
    if stacked := kernel.n_outputs > 1:  # several results share one new first axis
        out, new_axes[ndim] = [ndim, *out], kernel.n_outputs
    masked = any(isinstance(empty_chunk(array), np.ma.MaskedArray) for array in arrays)
    result = da.blockwise(
        partial(on_part, task) if any(array.npartitions > 1 for array in arrays) else task,
        out,
        *[item for pair in zip(arrays, indices, strict=True) for item in pair],
        new_axes=new_axes,
        concatenate=True,
        name=f"{kernel.name}-{tokenize(task, *arrays)}",
        meta=(np.ma if masked else np).empty((0,) * len(out)),
    )
    return list(result) if stacked else [result]


@dataclass
class Task:
    """A kernel as a dask task. A task has one result, so several are stacked."""

    kernel: Kernel
    public: Callable[..., Any] | None  # the decorated function, if it can be imported
    options: Mapping[str, Any]

    def __reduce__(self) -> tuple[Any, ...]:
        # pickle finds functions by name, and the formula's name now leads to its wrapper.
        if self.public is None:
            return Task, (self.kernel, None, self.options)
        return _restored, (replace(self.kernel, formula=self.public, ranges=()), self.options)

    def __call__(self, *arrays: Any) -> Any:
        results = self.kernel(*arrays)
        if len(results) == 1:
            return results[0]
        return (np.ma if np.ma.isMaskedArray(results[0]) else np).stack(results)


def _restored(kernel: Kernel, options: Mapping[str, Any]) -> Task:
    public, formula = kernel.formula, vars(kernel.formula)["_formula"]
    kernel = replace(kernel, formula=formula.function, ranges=formula.ranges(options))
    return Task(kernel, public, options)


def partitioned_alike(arguments: Mapping[str, Any], names: Container[str]) -> dict[str, Any]:
    """The dask Series among the `names`, if they share partitions and the rest are scalars."""
    if "dask.dataframe" not in sys.modules:
        return {}
    series = {n: value for n, value in arguments.items() if n in names and is_lazy_series(value)}
    if len({each.divisions for each in series.values()}) != 1:
        return {}
    rest = [value for n, value in arguments.items() if n in names and n not in series]
    return {} if any(isinstance(v, Sequence) or np.ndim(v) for v in rest) else series


def by_partition(
    function: Callable[..., Any], series: Mapping[str, Any], arguments: Mapping[str, Any]
) -> Any:
    """The lazy result, or results, of a function of pandas Series and further arguments."""
    import dask.dataframe as dd

    others = {name: value for name, value in arguments.items() if name not in series}
    # A wrong unit or option fails now, not at compute time.
    empty = function(**{name: empty_chunk(each) for name, each in series.items()}, **others)
    several = isinstance(empty, tuple)
    results = tuple(
        dd.map_partitions(
            _Partition(function, tuple(series), others, number if several else None),
            *series.values(),
            meta=meta,
            enforce_metadata=False,
        )
        for number, meta in enumerate(empty if several else [empty])
    )
    return results if several else results[0]


@dataclass(frozen=True)
class _Partition:
    """A function as a dask task on partitions. Of several results, it gives that of `number`."""

    function: Callable[..., Any]
    names: tuple[str, ...]
    others: Mapping[str, Any]
    number: int | None

    def __call__(self, *series: Any) -> Any:
        arguments = {**dict(zip(self.names, series, strict=True)), **self.others}
        result = on_part(partial(self.function, **arguments))
        return result if self.number is None else result[self.number]
