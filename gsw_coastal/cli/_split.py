"""The rows of the input as profiles, and the way back."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import xarray as xr

from .._boundary.labels import midway
from .._discovery.grid import profile_index
from .._discovery.vocabulary import recognise
from .._io.table import Table
from .._io.times import as_times
from ..accessor._plan import Request
from ..accessor._profiles import DIMS, LEVEL, PROFILE, profiles
from ._options import variable


@dataclass
class Split:
    """The input as profiles. Results are computed on those, and go back beside its rows."""

    dataset: xr.Dataset  # on (profile, level)
    rows: Hashable  # the input's dimension
    layout: Any  # for each profile and level, the row that is there, or -1
    keys: list[str]  # the variables that tell profiles apart
    own: Hashable | None  # a ragged array's dimension, if these are its profiles

    def __str__(self) -> str:
        how = ", ".join(map(repr, self.keys)) if self.keys and not self.own else "the ragged array"
        return f"{how}: {len(self.layout):,} profiles of up to {self.layout.shape[1]:,} levels"

    def on_rows(self, result: xr.Variable) -> xr.Variable:
        """A value for each level or each profile, as one for each row."""
        filled = self.layout >= 0
        profile, level = np.empty((2, filled.sum()), np.intp)
        profile[self.layout[filled]], level[self.layout[filled]] = filled.nonzero()
        spread = result.set_dims(dict(zip(DIMS, filled.shape, strict=True))).transpose(*DIMS)
        return xr.Variable([self.rows], spread.values[profile, level], result.attrs)

    def numbers(self) -> xr.Variable:
        """The place of each profile."""
        attrs = {"long_name": "number of the profile, from 0"}
        return xr.Variable(PROFILE, np.arange(len(self.layout), dtype="i4"), attrs)

    def count(self, result: xr.Variable) -> int:
        """How many values a result has, padding aside."""
        for top, dim in enumerate((LEVEL, midway(LEVEL))):
            if set(result.dims) == {PROFILE, dim}:
                return int((self.layout[:, top:] >= 0).sum())
        return result.size

    def labels(self, coords: Mapping[Hashable, xr.Variable]) -> list[Hashable]:
        """Those of some coordinates that name a profile, or say where and when it was taken."""

        def is_place(name: Hashable, each: xr.Variable) -> bool:
            match = recognise(str(name), each.attrs)
            return each.dtype.kind == "M" or bool(match and match.role in ("lon", "lat"))

        own = {name: each for name, each in coords.items() if each.dims == (PROFILE,)}
        return [*self.keys, *(name for name, each in own.items() if is_place(name, each))]

    def table(self, table: Table) -> Table:
        """The table on (profile, level), with the place that each row had."""
        variables = dict(self.dataset.variables)
        for place, name in enumerate(table.dataset.variables):
            is_numeric = name in variables and variables[name].dtype.kind in "fiu"
            if is_numeric and name in table.problems:  # its cells are kept as text
                cells = np.append(table.cells[place].to_numpy(), "")[self.layout]
                variables[name] = xr.Variable(DIMS, cells, variables[name].attrs)
        attrs = {"long_name": "row of the input, from 0", "_FillValue": np.int32(-1)}
        variables[self.rows] = xr.Variable(DIMS, self.layout.astype("i4"), attrs)
        return replace(table, dataset=xr.Dataset(variables, attrs=table.dataset.attrs), problems={})


def splits_itself(request: Request) -> bool:
    """Whether the input is rows, and says in CF's way which of them make a profile."""
    ds, dims = request.find.ds, tuple(request.find.sizes)
    marked = (each for each in ds.variables.values() if each.attrs.get("cf_role") == "profile_id")
    return len(dims) == 1 and bool(profile_index(ds, *dims) or any(x.dims == dims for x in marked))


def split(ds: xr.Dataset, by: Sequence[str], inputs: Mapping[str, Any]) -> Split:
    """Split by these variables or, if there are none, as the file says."""
    padded, rows, layout, keys = profiles(_with_times(ds), keys_after_by(by, ds), inputs)
    own = None
    if not keys and (owners := profile_index(ds, rows)):
        own = owners[0] if ds.sizes[owners[0]] == len(layout) else None  # a sample may have none
        keys = [name for name, each in ds.variables.items() if "cf_role" in each.attrs]
    return Split(padded, rows, layout, list(map(str, keys)), own)


def keys_after_by(by: Sequence[str], ds: xr.Dataset) -> list[str] | None:
    """The names after --by, which may also have commas between them."""
    parts = ([text] if variable(text, ds) in ds.variables else text.split(",") for text in by)
    return [variable(name, ds) for names in parts for name in names] or None


def _with_times(ds: xr.Dataset) -> xr.Dataset:
    """With columns of times as dates, from which each profile takes its time."""
    times = {k: as_times(x, iso_only=True) for k, x in ds.variables.items() if x.ndim == 1}
    return ds.assign({name: each for name, each in times.items() if each is not ds.variables[name]})
