"""What the command prints: its report on a file, and its example."""

import itertools
import threading
import warnings
from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import gsw
import numpy as np
import pandas as pd
import xarray as xr

from .. import datasets
from .._boundary.blocks import blocks
from .._boundary.notices import Tally
from .._discovery import Choices
from .._io.streaming import Summary
from .._io.times import as_times
from .._io.to_csv import as_text
from ..accessor._plan import RESULTS
from ..density import rho_estuary
from ..eos80 import rho_chen, rho_eos80
from ..estuary import CHANGJIANG
from ..exceptions import CoastalWarning
from ..salinity import SA_from_SP
from ..surface import _METHODS
from ._job import Job
from ._messages import in_options

_DECIMALS = dict.fromkeys(RESULTS, 4) | {"surface_tension": 6}
_SHOWN = 10  # rows


class Notes:
    """The package's warnings, with the counts of all chunks added up."""

    def __init__(self) -> None:
        self._notes: dict[Any, Any] = {}
        self._lock = threading.Lock()

    @contextmanager
    def listening(self) -> Iterator[None]:
        """Take over the warnings of the whole process, as dask's threads give them too."""
        with warnings.catch_warnings(action="ignore"):
            warnings.simplefilter("always", CoastalWarning)
            warnings.showwarning = self._add
            yield

    def _add(self, message: Any, *_: Any, **__: Any) -> None:
        tally = getattr(message, "tally", None)
        # What is in brackets is an example, and may differ from chunk to chunk.
        key = (tally.subject, tally.detail.split("(")[0]) if tally else str(message)
        with self._lock:
            if tally and (first := self._notes.get(key)):
                tally = first._replace(number=first.number + tally.number)
            self._notes[key] = tally or key

    def all(self) -> list[str | Tally]:
        return [self._notes[key] for key in sorted(self._notes, key=str)]


def _number(name: str, value: float) -> str:
    """With as many digits as the result deserves."""
    return f"{value:.{_DECIMALS[name]}f}" if name in _DECIMALS else f"{value:.7g}"


def _with_units(table: pd.DataFrame, units: Sequence[str]) -> str:
    """A table as text, with a row of units."""
    text = pd.DataFrame([units], columns=table.columns, dtype=object)
    cells = {
        name: [_number(name, x) if isinstance(x, float) else as_text(x) for x in table[name]]
        for name in table.columns
    }
    return pd.concat([text, pd.DataFrame(cells)]).to_string(index=False)


def findings(
    job: Job, choices: Choices, summaries: Mapping[str, Summary], notes: Notes
) -> list[str]:
    """The lines that tell which inputs were used, what came of them, and what to beware of."""
    inputs = [f"{key:<8}{in_options(each)}" for key, each in choices.items()]
    sections = {
        "Inputs": [*inputs, f"{'by':<8}{job.split}"] if job.split else inputs,
        "Results": _summary(job, summaries),
        "Notes": [*map(in_options, notes.all()), *job.remarks]
        or ["nothing masked or extrapolated"],
    }
    lines = []
    for heading, own in sections.items():
        lines += [heading, *(f"  {line}" for line in own)]
    return lines


def _summary(job: Job, summaries: Mapping[str, Summary]) -> list[str]:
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
    """The first rows of results on one grid, looked for in its first two million points."""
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
    # The columns are numbered for now, as a dimension may be called what a result is.
    grid = xr.Dataset({n: each.to_base_variable() for n, each in enumerate(columns.values())})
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
    return _with_units(table.reset_index(indices), units)


def _unit(array: xr.DataArray | xr.Variable) -> str:
    unit = str(array.attrs.get("units", ""))
    return "" if unit == "1" else unit


# The output of --example

_MOUTH = 122.5, 32.0  # the samples' anomaly in gsw's atlas hardly varies along the section


def example() -> str:
    """The 1988 section, and the error of each density model."""
    section = datasets.changjiang_section()
    results = section.coastal.derive(outside="ignore")
    columns = [section[name] for name in ("season", "station", "lon", "SP", "t")]
    columns += [results[name] for name in ("SA", "rho", "density_excess", "surface_tension")]
    stations = pd.DataFrame({column.name: column.values for column in columns})
    for name, decimals in (("lon", 2), ("SP", 3), ("t", 2)):  # as they were published
        stations[name] = [f"{value:.{decimals}f}" for value in stations[name]]
    units = ["", "", "degE", "", "degC", *(column.attrs["units"] for column in columns[5:])]
    cold = int((section.t < _METHODS["chen"].valid.bounds["t"][0]).sum())

    data = datasets.changjiang_density()
    SP, t = data.SP.values, data.t.values
    models = {
        "EOS-80": rho_eos80(SP, t),
        "gsw: SA_from_SP, rho_t_exact": gsw.rho_t_exact(gsw.SA_from_SP(SP, 0, *_MOUTH), t, 0),
        "rho_chen (20 coefficients)": rho_chen(SP, t, outside="ignore"),
        "gsw_coastal.SA_from_SP, rho_t_exact": gsw.rho_t_exact(SA_from_SP(SP, 0, *_MOUTH), t, 0),
        "rho_estuary (2 coefficients)": rho_estuary(SP, t),
    }
    errors = [
        f"  {name:<38}{np.sqrt(np.mean((rho - data.rho.values) ** 2)):.4f}"
        for name, rho in models.items()
    ]
    return "\n".join(
        [
            "Surface water along 32 N off the Changjiang, May and August 1988\n",
            _with_units(stations, units),
            f"\nSurface tension is extrapolated at the {cold} stations colder than its data.\n",
            f"RMS error against the {SP.size} measured densities, kg/m^3\n",
            *errors,
            f"\nThe last three were fitted to these same data.\nEstuary {CHANGJIANG}",
            f"\nData: {section.attrs['references']}",
        ]
    )
