"""Helpers for the values of variables, which stay lazy if they are dask's."""

import math
from collections.abc import Callable
from functools import partial
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from .._boundary.containers import is_lazy, unwrap
from .._boundary.internals import quick_variable, stored_data
from .._boundary.labels import spread
from .._boundary.units import is_quantity, unit_attribute, unit_text


def declared_unit(variable: xr.Variable) -> Any:
    """A variable's unit or None, found without reading its values from disk."""
    data = stored_data(variable)
    # A column of pint-pandas keeps its unit in its dtype.
    unit = data.units if is_quantity(data) else getattr(data.dtype, "units", None)
    unit = unit_attribute(variable.attrs) if unit is None else unit
    return unit if unit is not None and unit_text(unit) else None


def bare(variable: xr.Variable) -> xr.Variable:
    """A variable of any type, without its attributes or its pint unit."""
    data = variable.data
    return xr.Variable(variable.dims, data.magnitude if is_quantity(data) else data)


def numbers(label: str, variable: xr.Variable) -> xr.Variable:
    """A variable whose data is a bare array of real numbers. Bins give their midpoints."""
    data = stored_data(variable)
    packed = "scale_factor" in variable.attrs or "add_offset" in variable.attrs
    if type(data) is np.ndarray and data.dtype.kind in "fiu" and not packed:
        return variable
    if isinstance(data.dtype, pd.IntervalDtype) or _holds_intervals(variable):
        return xr.Variable(variable.dims, pd.IntervalIndex(list(variable.values)).mid.to_numpy())
    return xr.Variable(variable.dims, unwrap(label, variable).data)


def _holds_intervals(variable: xr.Variable) -> bool:
    """Whether these are the bins that an older xarray's groupby_bins leaves, as objects."""
    if variable.dtype != object or variable.ndim != 1 or variable.chunks or not variable.size:
        return False
    return isinstance(variable[:1].values[0], pd.Interval)


def thinned(variable: xr.Variable, most: int = 20_000) -> Any:
    """Evenly spaced numbers from all over a variable. None if it is lazy, or is not numbers."""
    if variable.chunks is not None:
        return None
    if variable.size > most:
        step = math.ceil((variable.size / most) ** (1 / sum(n > 1 for n in variable.shape)))
        variable = variable[(slice(None, None, step),) * variable.ndim]
    try:
        data = numbers("", variable).data
    except (TypeError, ValueError):  # the error is raised later, if the variable is used
        return None
    return None if is_lazy(data) else data


def sample(variable: xr.Variable, most: int = 20_000) -> Any:
    """The `thinned` numbers that are not NaN, as evidence. None if there are none."""
    data = thinned(variable, most)
    known = () if data is None else data[~np.isnan(data)]
    return known if len(known) else None


def pointwise(function: Callable[..., Any], dtype: Any, *variables: xr.Variable) -> xr.Variable:
    """Apply a function to variables, broadcast by name. `dtype` is that of a lazy result.

    Unlike ``xarray.apply_ufunc``, this costs a few microseconds, or one task for each chunk.
    """
    dims = tuple({dim: None for each in variables for dim in each.dims})
    axes = tuple(tuple(map(dims.index, each.dims)) for each in variables)
    arrays = [each.data for each in variables]
    if not any(map(is_lazy, arrays)):
        return quick_variable(dims, _lined_up(function, axes, None, *arrays))
    import dask.array as da

    result = da.blockwise(
        partial(_lined_up, function, axes, dtype),
        range(len(dims)),
        *chain.from_iterable(zip(map(da.asarray, arrays), axes, strict=True)),
        token="input",
        meta=np.empty((0,) * len(dims), dtype),
    )
    return xr.Variable(dims, result)


def _lined_up(
    function: Callable[..., Any], axes: tuple[tuple[int, ...], ...], dtype: Any, *arrays: Any
) -> Any:
    """Call a function with each array's axes at their places in the result."""
    places = sorted({axis for own in axes for axis in own})
    views = [
        spread(np.asanyarray(each), own, places) for each, own in zip(arrays, axes, strict=True)
    ]
    return np.asarray(function(*views), dtype)
