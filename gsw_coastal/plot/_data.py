"""The values that a figure needs, from a Dataset or a DataFrame."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from .._boundary import Floats
from .._boundary.units import is_quantity
from ..accessor._frames import as_dataset, on_rows
from ..accessor._functions import is_offered
from ..exceptions import InputError
from ._style import LOOKS, Look, look_of


class Data:
    """A dataset with the accessor's keywords, split into profiles if there is a `by`."""

    def __init__(self, data: Any, inputs: Mapping[str, Any], by: Any = None) -> None:
        if not isinstance(data, xr.Dataset | pd.DataFrame):
            raise TypeError(f"give a Dataset or a DataFrame to draw, not {type(data).__name__}")
        self._split = by is not None
        if self._split:
            data = data.coastal.profiles(by=by, **inputs)
        self._index = data.index if isinstance(data, pd.DataFrame) else None
        self._inputs = self._placed(inputs)
        self.ds: xr.Dataset = data if self._index is None else as_dataset(data)

    def _placed(self, values: Mapping[str, Any]) -> Mapping[str, Any]:
        for name, value in values.items():
            if self._split and np.ndim(value):
                raise InputError(f"with by=, put {name} in the table and give its name")
        return values if self._index is None else on_rows(self._index, values)

    def result(self, name: str, **options: Any) -> xr.DataArray:
        if name == "depth":
            return -self.result("z")
        result = getattr(self.ds.coastal, name)(**self._inputs, **options)
        if isinstance(result, tuple):
            raise InputError(f"{name} has several results: call it, and give the one to draw")
        return _plain(result)

    def field(self, wanted: Any) -> tuple[xr.DataArray, Look]:
        """A result or a variable by its name, or values that the caller has, and their look."""
        if not isinstance(wanted, str):
            array = self._placed({"the variable": wanted})["the variable"]
            if not isinstance(array, xr.DataArray):
                raise TypeError("give the name of a variable or a result, a DataArray or a Series")
            xr.align(self.ds, array, join="exact", copy=False)
        elif wanted == "depth" or is_offered(wanted):
            array = self.result(wanted)
            return array, LOOKS.get(wanted) or look_of(array)
        elif wanted in self.ds.variables:
            array = self.ds[wanted]
        else:
            names = ", ".join(map(str, self.ds.variables))
            raise InputError(f"{wanted!r} is no result of .coastal, and no variable: {names}")
        array = _with_times(_plain(array))
        return array, look_of(array)


class Profiles:
    """Data as tables of the shape (profiles, levels)."""

    def __init__(self, data: Data, *, on_a_line: bool = False, **criterion: Any) -> None:
        self._like = data.result("sigma0")
        # This refuses what has not been split into profiles, and shows which way is down.
        layer = data.result("mixed_layer_depth", **criterion)
        if on_a_line and len(long := [dim for dim, n in layer.sizes.items() if n > 1]) > 1:
            raise InputError(f"these profiles lie along {long}: select one line of them, with isel")
        self.mixed_layer = layer.compute()
        (self._vertical,) = set(self._like.dims) - set(self.mixed_layer.dims)
        self.across: list[Hashable] = list(self.mixed_layer.dims)
        self.sigma0 = self.table(self._like)
        self._depth = self.table(data.result("depth"))
        if np.isnan(self.sigma0).all():
            raise InputError("there is nothing to draw, as all values are missing")

    def table(self, array: xr.DataArray) -> Floats:
        """Values on the levels or between them."""
        if array.dtype.kind not in "fiub":
            raise InputError(f"{array.name} does not hold numbers, so it cannot be drawn")
        own = [dim for dim in array.dims if dim not in self.across] or [self._vertical]
        if len(own) > 1:
            raise InputError(f"{array.name} has other dimensions than the profiles: {array.dims}")
        sizes = {**self.mixed_layer.sizes, own[0]: {**self._like.sizes, **array.sizes}[own[0]]}
        values = array.variable.set_dims(sizes).values
        return np.asarray(values, dtype=float).reshape(-1, values.shape[-1])

    def depth(self, table: Floats) -> Floats:
        """The depth of each value in a table."""
        between = table.shape != self._depth.shape
        return (self._depth[:, 1:] + self._depth[:, :-1]) / 2 if between else self._depth


def _with_times(array: xr.DataArray) -> xr.DataArray:
    """Text that is all ISO dates, as times."""
    if array.dtype.kind not in "OU":
        return array
    text = pd.Series(array.values.ravel()).replace("", None)
    if not text.dropna().astype(str).str.match(r"\d{4}-\d\d-\d\d").all():
        return array
    times = pd.to_datetime(text, format="ISO8601", utc=True, errors="coerce").dt.tz_localize(None)
    return array.copy(data=times.to_numpy().reshape(array.shape))


def _plain(array: xr.DataArray) -> xr.DataArray:
    """With any pint unit as an attribute."""
    if is_quantity(array.data):
        units = format(array.data.units, "~P")
        array = array.copy(data=array.data.magnitude).assign_attrs(units=units)
    return array
