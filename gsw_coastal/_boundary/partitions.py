"""Apply a point-by-point function to dask Series, partition by partition."""

import sys
from collections.abc import Callable, Container, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from .blocks import on_part


def is_lazy_series(value: object) -> bool:
    """Whether this is a dask Series, found out without importing dask."""
    return isinstance(value, getattr(sys.modules.get("dask.dataframe"), "Series", ()))


def partitioned_alike(arguments: Mapping[str, Any], names: Container[str]) -> dict[str, Any]:
    """The dask Series with these names, if partitioned alike and beside single values only."""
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
    empty = function(**{name: each._meta for name, each in series.items()}, **others)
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
    """A function as a dask task, which has one result."""

    function: Callable[..., Any]
    names: tuple[str, ...]
    others: Mapping[str, Any]
    number: int | None

    def __call__(self, *series: Any) -> Any:
        arguments = {**dict(zip(self.names, series, strict=True)), **self.others}
        result = on_part(partial(self.function, **arguments))
        return result if self.number is None else result[self.number]
