"""Work on the values of variables, now if they are in memory and lazily if they are dask's."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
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


def numbers(label: str, variable: xr.Variable) -> xr.Variable:
    """A variable whose data is a bare array of real numbers."""
    data = stored_data(variable)
    packed = "scale_factor" in variable.attrs or "add_offset" in variable.attrs
    if type(data) is np.ndarray and data.dtype.kind in "fiu" and not packed:
        return variable
    return xr.Variable(variable.dims, unwrap(label, variable).data)


def in_memory(label: str, variable: xr.Variable) -> Any:
    """The numbers of a variable, NaN aside. None if there are none, or they are lazy."""
    if variable.chunks is not None or is_lazy(data := numbers(label, variable).data):
        return None
    known = data[~np.isnan(data)]
    return known if known.size else None


def sample(variable: xr.Variable, most: int = 20_000) -> Any:
    """Numbers from all over a variable, as evidence. None if there are none to be had now."""
    if variable.chunks is not None:
        return None
    if variable.size > most:
        step = math.ceil((variable.size / most) ** (1 / sum(n > 1 for n in variable.shape)))
        variable = variable[(slice(None, None, step),) * variable.ndim]
    try:
        return in_memory("", variable)
    except (TypeError, ValueError):  # whoever reads it says what is wrong
        return None


def pointwise(function: Callable[..., Any], dtype: Any, *variables: xr.Variable) -> xr.Variable:
    """A function of arrays that broadcast. `dtype` is that of a lazy result.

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
        *[
            item
            for array, own in zip(arrays, axes, strict=True)
            for item in (da.asarray(array), own)
        ],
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
