"""What the command tells its user."""

import itertools
import threading
import warnings
from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import pandas as pd
import xarray as xr

from .._boundary.blocks import blocks
from .._io.streaming import Summary
from .._io.times import as_times
from .._io.to_csv import as_text as plain
from ..accessor._plan import RESULTS
from ..exceptions import CoastalWarning
from ._job import Job
from ._messages import in_options

_DECIMALS = dict.fromkeys(RESULTS, 4) | {"surface_tension": 6}
_SHOWN = 10  # rows


class Notes:
    """The package's warnings, with the counts of all chunks added up."""

    def __init__(self) -> None:
        self._first: dict[Any, Any] = {}
        self._counts: Counter[Any] = Counter()
        self._lock = threading.Lock()

    @contextmanager
    def listening(self) -> Iterator[None]:
        with warnings.catch_warnings(action="ignore"):
            warnings.simplefilter("always", CoastalWarning)
            warnings.showwarning = self._add
            yield

    def _add(self, message: Any, *_: Any, **__: Any) -> None:
        tally = getattr(message, "tally", None)
        # What is in brackets is an example, and may differ from chunk to chunk.
        key = (tally.subject, tally.detail.split("(")[0]) if tally else str(message)
        with self._lock:
            self._first.setdefault(key, tally or key)
            self._counts[key] += tally.number if tally else 0

    def lines(self) -> list[str]:
        return [
            in_options(note if isinstance(note, str) else note._replace(number=self._counts[key]))
            for key, note in sorted(self._first.items(), key=lambda item: str(item[0]))
        ]


def _number(name: str, value: float) -> str:
    """With as many digits as the result deserves."""
    return f"{value:.{_DECIMALS[name]}f}" if name in _DECIMALS else f"{value:.7g}"


def as_text(table: pd.DataFrame, units: Sequence[str]) -> str:
    """A table with a row of units."""
    text = pd.DataFrame([units], columns=table.columns, dtype=object)
    cells = {
        name: [_number(name, x) if isinstance(x, float) else plain(x) for x in table[name]]
        for name in table.columns
    }
    return pd.concat([text, pd.DataFrame(cells)]).to_string(index=False)


def summary(job: Job, summaries: Mapping[str, Summary]) -> list[str]:
    """A line for each result, under its name in the output."""
    lines, width = [], max(24, *(len(name) + 1 for name in job.names.values()))
    for own, name in job.names.items():
        found, result = summaries[name], job.results[own]
        size = job.split.count(result.variable) if job.split else result.size
        line = f"{name:<{width}}{found.count:,} of {size:,} values"
        if found.count:
            line += f", {_number(own, found.low)} to {_number(own, found.high)} {_unit(result)}"
        lines.append(line.rstrip())
    return lines


def first_rows(job: Job) -> str:
    """The first points that have results: a table for those at levels, between them, and so on."""
    groups: dict[frozenset[Hashable], dict[str, xr.DataArray]] = {}
    for name, result in job.results.items():
        off_grid = not set(result.dims) <= set(job.plan.find.sizes) or job.is_reduced(name)
        groups.setdefault(frozenset(result.dims if off_grid else [None]), {})[name] = result
    return "\n\n".join(_table(job, group) for group in groups.values())


def _table(job: Job, results: Mapping[str, xr.DataArray]) -> str:
    coords = {key: each for x in results.values() for key, each in x.coords.variables.items()}
    wanted = [*(job.split.labels(coords) if job.split else ()), "p_mid", "p_i"]
    if "scans_binned" in job.source.dataset.attrs:
        wanted[:0] = "direction", "time", "lon", "lat", "p"
    shown = {
        key: as_times(coords[key], iso_only=True)
        for key in wanted
        if key in coords and key not in results
    }
    columns = shown | {name: result.variable for name, result in results.items()}
    sizes = {dim: n for result in results.values() for dim, n in result.sizes.items()}
    # A dimension may be called what a result is.
    grid = xr.Dataset(
        {place: each.to_base_variable() for place, each in enumerate(columns.values())}
    )
    grid = grid if sizes else grid.expand_dims(sizes := {"row": 1})
    grid = grid.assign_coords({dim: pd.RangeIndex(n) for dim, n in sizes.items()})

    found: list[pd.DataFrame] = []
    for index in itertools.islice(blocks(tuple(sizes.values()), size=250_000), 8):
        part = grid.isel(dict(zip(sizes, index, strict=True))).compute().to_dataframe(list(sizes))
        found.append(part.dropna(how="all", subset=part.columns[len(shown) :]).head(_SHOWN))
        if sum(map(len, found)) >= _SHOWN:
            break
    table = pd.concat(found).head(_SHOWN).set_axis(list(map(str, columns)), axis=1)
    indices = [str(dim) for dim in sizes if dim not in columns]
    units = [""] * len(indices) + list(map(_unit, columns.values()))
    return as_text(table.reset_index(indices), units)


def _unit(array: xr.DataArray | xr.Variable) -> str:
    unit = str(array.attrs.get("units", ""))
    return "" if unit == "1" else unit
