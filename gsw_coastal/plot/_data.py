"""The values that a figure needs, and the rules that keep different casts and places apart.

Samples are passed around as a DataFrame with the columns ``cast`` (a number from 0), ``depth``
and ``value``.
"""

import math
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from .._boundary import Floats
from .._boundary.notices import warn
from .._boundary.units import is_quantity
from .._io.times import as_times
from ..accessor._adapters import as_dataset, on_rows
from ..accessor._functions import is_offered
from ..accessor._labels import results_of
from ..accessor._plan import KEYWORDS, Request
from ..accessor._profiles import profiles
from ..exceptions import AssumptionWarning, InputError
from ._style import LOOKS, Look, as_numbers, look_of

_OVERTURN = 0.5  # kg/m³: more than the noise of a raw cast


class Data:
    """A Dataset or DataFrame with the accessor's keywords, split into profiles if `by` is given."""

    def __init__(self, data: Any, inputs: Mapping[str, Any], by: Any = None) -> None:
        if not isinstance(data, xr.Dataset | pd.DataFrame):
            raise TypeError(f"give a Dataset or a DataFrame to draw, not {type(data).__name__}")
        self._split = by is not None
        if self._split:
            splitting = {key: inputs[key] for key in (*KEYWORDS, "reversal") if key in inputs}
            data = profiles(*data.coastal._rows(by, splitting)).dataset
            inputs = {key: value for key, value in inputs.items() if key != "reversal"}
        self._index = data.index if isinstance(data, pd.DataFrame) else None
        self.ds: xr.Dataset = data if self._index is None else as_dataset(data)
        self.request = Request(self.ds, self._placed(inputs))

    def _placed(self, values: Mapping[str, Any]) -> Mapping[str, Any]:
        """The caller's values, with each Series laid along a DataFrame's rows."""
        for name, value in values.items():
            if self._split and np.ndim(value):
                raise InputError(f"with by=, put {name} in the table and give its name")
        return values if self._index is None else on_rows(self._index, values)

    def fetch(self, *wanted: Any) -> list[xr.DataArray]:
        """Results, variables or the caller's own arrays, in memory. They are computed together."""
        stored = [None if _is_result(each) else self._variable(each) for each in wanted]
        names = ["z" if each == "depth" else each for each in wanted if _is_result(each)]
        results = results_of(self.request.plan(names), located=False)
        if several := [name for name in names if name not in results]:
            raise InputError(f"{several[0]} has several results: call it, and give the one to draw")
        if "z" in results:
            results["depth"] = -results["z"]
        arrays = [
            _plain(results[e] if x is None else x) for e, x in zip(wanted, stored, strict=True)
        ]
        loaded = xr.Dataset({f"#{n}": each.variable for n, each in enumerate(arrays)}).compute()
        pairs = zip(arrays, loaded.variables.values(), strict=True)
        return [xr.DataArray(as_times(values), name=array.name) for array, values in pairs]

    def _variable(self, wanted: Any) -> xr.DataArray:
        variables = self.ds.variables
        if isinstance(wanted, xr.DataArray) and wanted.variable is variables.get(wanted.name):
            return wanted
        if isinstance(wanted, str):
            if wanted not in variables:
                names = ", ".join(map(str, variables))
                raise InputError(f"{wanted!r} is no result of .coastal, and no variable: {names}")
            stored = self.ds[wanted]
            if stored.dtype.kind not in "fiu" or " since " in str(stored.attrs.get("units")):
                return stored
            # Like any input, a measurement is read by its fills, flags, mask and units=.
            return self.request.find.argument("the variable", wanted, None, on_grid=False).fetch()
        array = self._placed({"the variable": wanted})["the variable"]
        if not isinstance(array, xr.DataArray):
            raise TypeError("give the name of a variable or a result, a DataArray or a Series")
        xr.align(self.ds, array, join="exact", copy=False)
        return array


def look(wanted: Any, array: xr.DataArray) -> Look:
    """How to show an array that :meth:`Data.fetch` gave for `wanted`."""
    return LOOKS[wanted] if _is_result(wanted) and wanted in LOOKS else look_of(array)


class Profiles:
    """Arrays of one dataset, rearranged so that each profile is a row."""

    def __init__(self, data: Data, sigma0: xr.DataArray, depth: xr.DataArray) -> None:
        self._vertical, self._sizes = data.request.dim("a figure of profiles"), sigma0.sizes
        self.across = {dim: n for dim, n in sigma0.sizes.items() if dim != self._vertical}
        self._ds, self._find, self._depth = data.ds, data.request.find, self.table(depth)
        self._left_out: Any = []
        self.sigma0 = self.samples(sigma0)
        if self.sigma0.empty:
            raise InputError("there is nothing to draw, as all values are missing")
        if (mixed := blended(self.sigma0)).size:
            problem = (
                f"{mixed.size} of {len(self._depth)} profiles hold several casts, or bad data, as "
                "their density jumps back and forth: give by= all that tells the casts apart, such "
                "as station and date, or 'cast_number', as for .coastal.profiles(by=...)"
            )
            if 2 * mixed.size >= self.sigma0.cast.nunique():
                raise InputError(problem)
            warn(AssumptionWarning, f"{problem}. They are not drawn")
            self._left_out = mixed
            self.sigma0 = self.samples(sigma0)

    def table(self, array: xr.DataArray) -> Floats:
        """Numbers of the shape (profiles, levels), or with one level less if they lie between."""
        if array.dtype.kind not in "fiubM":
            raise InputError(f"{array.name} does not hold numbers, so it cannot be drawn")
        own = [dim for dim in array.dims if dim not in self.across] or [self._vertical]
        if len(own) > 1:
            raise InputError(f"{array.name} has other dimensions than the profiles: {array.dims}")
        sizes = {**self.across, own[0]: {**self._sizes, **array.sizes}[own[0]]}
        shape = math.prod(self.across.values()), sizes[own[0]]
        return as_numbers(array.variable.set_dims(sizes).values).reshape(shape)

    def samples(self, array: xr.DataArray) -> pd.DataFrame:
        """The valid values, by cast and depth. Those between levels have a `top` and `bottom`."""
        values, depth = self.table(array), self._depth
        columns = {"cast": np.indices(values.shape)[0], "value": values, "depth": depth}
        if values.shape != depth.shape:
            top, bottom = np.sort([depth[:, 1:], depth[:, :-1]], axis=0)
            columns |= {"depth": (top + bottom) / 2, "top": top, "bottom": bottom}
        rows = pd.DataFrame({name: each.ravel() for name, each in columns.items()})
        rows = rows[~rows.cast.isin(self._left_out)].dropna().sort_values(["cast", "depth"])
        if "top" in rows and len(rows) < (len(self.sigma0) - len(depth)) / 2:
            advice = "needs two neighbouring levels, and most have none: bin with a larger step"
            warn(AssumptionWarning, f"{array.name} {advice}")
        return rows

    def half_way_down(self, array: xr.DataArray) -> Floats:
        """One value for each profile. A glider moves as it dives, and may drift at the top."""
        deepest = self.sigma0.groupby("cast").depth.max().reindex(range(len(self._depth)))
        values, off = self.table(array), abs(self._depth - deepest.to_numpy()[:, None] / 2)
        off = np.where(np.isnan(values), np.inf, np.nan_to_num(off, nan=1e5))
        return np.take_along_axis(values, off.argmin(axis=1, keepdims=True), axis=1)[:, 0]

    def times(self) -> Any:
        """The samples' times, as numbers, from the top down and grouped by cast. 0 if unknown."""
        time = self._find.time
        return self.samples(self._ds[time] if time else xr.DataArray(0)).groupby("cast").value

    def labels(self, name: Hashable | None) -> Any:
        """A variable's value for each profile, or None if it does not have one for each."""
        if name not in self._ds.variables or not set(self._ds[name].dims) <= set(self.across):
            return None
        return self._ds.variables[name].set_dims(self.across).values.ravel()


def blended(sigma0: pd.DataFrame) -> Any:
    """The numbers of those casts that are in truth several, sorted together by depth.

    Their density jumps back and forth. The jumps must fill a tenth of the depth, so that spikes
    and a sensor in air do not count. One or two may be bad bottles, unless their depth repeats.
    """
    levels = sigma0.groupby(["cast", "depth"]).value.agg(["min", "max"]).reset_index()
    casts = levels.groupby("cast")
    thickness = -casts.depth.diff(-1).fillna(-casts.depth.diff())
    share = thickness / thickness.groupby(levels.cast).transform("sum")
    # A jump is between two samples at one depth, or from a dense sample to a lighter one below.
    beside = levels["max"] - levels["min"] > _OVERTURN
    rises = (casts["max"].diff() > _OVERTURN) | (casts["min"].diff(-1).shift(-1) < -_OVERTURN)
    above = rises & (levels["max"] - casts["min"].shift(-1) > _OVERTURN)
    jumps = pd.DataFrame({"beside": share * beside, "above": share * above, "count": above})
    total = jumps.groupby(levels.cast).sum()
    return total.index[(total.beside > 0.1) | ((total.above > 0.1) & (total["count"] > 2))]


def revisits(places: Any) -> bool:
    """Whether casts at these places, in order of time, keep coming back to one that they left."""
    codes: Any = pd.Series(pd.factorize(places)[0])
    return bool((codes.duplicated() & (codes.diff() != 0)).mean() >= 1 / 3)


def _is_result(wanted: Any) -> bool:
    return isinstance(wanted, str) and (wanted == "depth" or is_offered(wanted))


def _plain(array: xr.DataArray) -> xr.DataArray:
    """The array with bare numbers, and with any pint unit as an attribute."""
    if is_quantity(array.data):
        units = format(array.data.units, "~P")
        array = array.copy(data=array.data.magnitude).assign_attrs(units=units)
    return array
