"""What the command tells its user."""

import itertools
import threading
import warnings
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import pandas as pd
import xarray as xr

from .._boundary.blocks import blocks
from ..exceptions import CoastalWarning
from ._messages import in_options

_DECIMALS = {"surface_tension": 6, "lon": 2, "SP": 3, "t": 2}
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


def as_text(table: pd.DataFrame, units: Sequence[str]) -> str:
    """A table with a row of units, and as many decimals as each result deserves."""
    text = pd.DataFrame([units], columns=table.columns, dtype=object)
    cells = {
        name: [
            f"{x:.{_DECIMALS.get(name, 4)}f}" if isinstance(x, float) else x for x in table[name]
        ]
        for name in table.columns
    }
    return pd.concat([text, pd.DataFrame(cells)]).to_string(index=False)


def summary(
    results: xr.Dataset, summaries: Mapping[str, Any], names: Mapping[str, str]
) -> list[str]:
    """A line for each result, under its name in the output."""
    lines = []
    for own, name in names.items():
        found, decimals = summaries[name], _DECIMALS.get(own, 4)
        line = f"{name:<24}{found.count:,} of {results[own].size:,} values"
        if found.count:
            unit = results[own].attrs["units"]
            line += f", {found.low:.{decimals}f} to {found.high:.{decimals}f} {unit}"
        lines.append(line)
    return lines


def first_rows(results: xr.Dataset) -> str:
    """The first points that have results, with their indices."""
    found: list[pd.DataFrame] = []
    sizes = dict(results.sizes) or {"row": 1}
    grid = results.drop_vars(list(results.coords))
    grid = (grid if results.sizes else grid.expand_dims(sizes)).assign_coords(
        {dim: pd.RangeIndex(n) for dim, n in sizes.items()}
    )
    for index in itertools.islice(blocks(tuple(sizes.values()), size=250_000), 8):
        part = grid.isel(dict(zip(sizes, index, strict=True))).compute()
        found.append(part.to_dataframe(list(sizes)).dropna(how="all").head(_SHOWN))
        if sum(map(len, found)) >= _SHOWN:
            break
    units = [""] * len(sizes) + [results[name].attrs["units"] for name in results]
    return as_text(pd.concat(found).head(_SHOWN).reset_index(), units)
