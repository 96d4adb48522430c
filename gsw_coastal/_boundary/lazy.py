"""Run a kernel on each chunk of dask arrays."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from .blocks import on_part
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
    masked = any(isinstance(array._meta, np.ma.MaskedArray) for array in arrays)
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
    """A kernel as a dask task, which has one result."""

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
