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
from ..accessor._evaluate import Values
from ..accessor._plan import Request
from ..accessor._profiles import DIMS, is_ragged, profiles
from ._options import variable

PROFILE, LEVEL = DIMS
_ROW = "row of the input"  # a name that no column is likely to have


@dataclass
class Split:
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
    return len(dims) == 1 and (is_ragged(ds) or any(each.dims == dims for each in marked))


def split(request: Request, by: Sequence[str], inputs: Mapping[str, Any]) -> Split:
    """Split by these variables or, if there are none, as the file says."""
    ds = request.find.ds
    keys = [variable(name, ds) for text in by for name in _names(text, ds)]
    added = {
        name: dates for name, each in ds.variables.items() if (dates := _dates(each)) is not None
    }
    if "cast_number" in keys and "cast_number" not in ds.variables:
        added["cast_number"] = Values()[request.node("cast_number")].variable
    rows, size = next(iter(request.find.sizes.items()), (_ROW, 1))
    added[_ROW] = xr.Variable([rows], np.arange(size))
    padded = profiles(ds.assign(added), keys or None, inputs)

    sizes = {dim: padded.sizes[dim] for dim in DIMS}
    layout = padded.variables[_ROW].set_dims(sizes).transpose(*DIMS).fillna(-1).values
    own = None if keys or not (owners := profile_index(ds, rows)) else owners[0]
    own = own if ds.sizes.get(own) == sizes[PROFILE] else None  # some samples may have none
    keys = keys or [str(k) for k, each in ds.variables.items() if "cf_role" in each.attrs]
    return Split(padded.drop_vars(_ROW), rows, layout.astype(np.intp), keys, own)


def _names(text: str, ds: xr.Dataset) -> list[str]:
    return [text] if variable(text, ds) in ds.variables else text.split(",")


def _dates(each: xr.Variable) -> xr.Variable | None:
    """A column of times as dates, which each profile's time is taken from."""
    dates = as_times(each, iso_only=True) if each.ndim == 1 else each
    return None if dates is each else dates
