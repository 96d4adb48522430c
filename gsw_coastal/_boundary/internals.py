"""The only module that touches private parts of xarray, pint and dask.

If a new release of one of them breaks the package, look here first.
"""

from collections.abc import Hashable, Mapping, Sequence
from operator import methodcaller
from typing import Any

import xarray as xr


def stored_data(variable: xr.Variable) -> Any:
    """What a variable holds. Unlike ``.data``, this does not read values from disk."""
    return units_outside(variable._data)


def units_outside(data: Any) -> Any:
    """A dask array of Quantities, which ``.chunk()`` can make, as a Quantity of a dask array."""
    if not type(data).__module__.startswith("dask.") or not hasattr(data._meta, "magnitude"):
        return data
    meta = data._meta
    numbers = data.map_blocks(methodcaller("m_as", format(meta.units, "D")), meta=meta.magnitude)
    return type(meta)(numbers, meta.units)


def is_unedited(variable: xr.Variable) -> bool:
    """Whether a variable still reads from its file. ``*=``, ``.values =`` and ``load`` end that."""
    return type(variable._data).__name__ == "MemoryCachedArray"


def registry_of(unit_or_quantity: Any) -> Any:
    """The pint registry that a unit or a Quantity belongs to."""
    return unit_or_quantity._REGISTRY


def empty_chunk(lazy: Any) -> Any:
    """An empty array or Series of the type that a dask collection's chunks have."""
    return lazy._meta


def show_chunks(quantity: Any) -> None:
    """Let xarray see that a Quantity is lazy. From Python 3.12 on, it misses what pint forwards."""
    vars(quantity)["chunks"] = quantity.chunks


def quick_variable(dims: Sequence[Hashable], data: Any, attrs: Any = None) -> xr.Variable:
    """A Variable of a NumPy or dask array, without the checks that make the constructor slow."""
    return xr.Variable(dims, data, attrs, fastpath=True)


def quick_array(variable: xr.Variable, coords: Any, name: Hashable) -> xr.DataArray:
    """A DataArray that shares the values of these coordinates. The constructor would copy them."""
    shared: Mapping[Any, Any] = {k: each.copy(deep=False) for k, each in coords.variables.items()}
    return xr.DataArray(variable, shared, name=name, indexes=dict(coords.xindexes), fastpath=True)
