"""Take the numbers out of any container."""

import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from .internals import units_outside
from .units import is_quantity, unit_attribute

_PLAIN = (np.ndarray, float, int, np.float64)


@dataclass
class Operand:
    """An argument taken apart."""

    data: Any  # a NumPy, masked or dask array
    unit: Any = None  # a spelling or a pint Unit
    attrs: Mapping[Any, Any] = field(default_factory=dict)
    labels: Any = None  # the DataArray or Series that it came in
    quantity: Any = None  # the Quantity class of the caller's registry

    @property
    def name(self) -> Any:
        """The name of the DataArray or Series, if it came in one."""
        return None if self.labels is None else self.labels.name


def quantity_of(operands: Mapping[str, Operand]) -> Any:
    """The caller's Quantity class, if any argument was a Quantity."""
    return next((each.quantity for each in operands.values() if each.quantity), None)


def is_lazy(data: Any) -> bool:
    """Whether this is a dask collection, or a Quantity or an xarray object that holds one."""
    return hasattr(data, "__dask_graph__") and data.__dask_graph__() is not None


def is_lazy_series(value: object) -> bool:
    """Whether this is a dask Series, found out without importing dask."""
    return isinstance(value, getattr(sys.modules.get("dask.dataframe"), "Series", ()))


def unwrap(label: str, value: Any) -> Operand:
    """Take an argument apart, without copying or computing its numbers."""
    if type(value) in _PLAIN and (data := np.asarray(value)).dtype.kind in "fiu":
        return Operand(data)
    if is_lazy_series(value):  # one that cannot be taken partition by partition
        value = value.compute()
    operand = Operand(value)
    if isinstance(value, xr.Variable):
        value = xr.DataArray(value)
    if isinstance(value, xr.DataArray | pd.Series):
        attrs = value.attrs
        operand = Operand(_array_in(value), unit_attribute(attrs), attrs, value)
        if attrs.get("scale_factor", 1) != 1 or attrs.get("add_offset", 0) != 0:
            raise ValueError(
                f"{label} is still packed (it has a scale_factor or add_offset attribute): "
                "decode it with xarray.decode_cf"
            )
    elif isinstance(value, xr.Dataset | pd.DataFrame):
        raise TypeError(f"{label} is a {type(value).__name__}: pass one of its variables")
    elif isinstance(value, list | tuple):
        operand.data = _stacked(label, value)
    elif not is_quantity(value) and hasattr(value, "ncattrs"):  # a variable of netCDF4
        attrs = {key: value.getncattr(key) for key in value.ncattrs()}
        operand = Operand(value[...], unit_attribute(attrs), attrs)

    if type(operand.data) is np.ndarray and operand.data.dtype.kind in "fiu":
        return operand
    if isinstance(operand.data, pd.api.extensions.ExtensionArray):
        operand.data = getattr(operand.data, "quantity", operand.data)  # pint-pandas
    elif _holds_quantities(operand.data):
        operand.data = _stacked(label, operand.data.ravel().tolist()).reshape(operand.data.shape)
    operand.data = units_outside(operand.data)
    if is_quantity(operand.data):
        operand.quantity, operand.unit = type(operand.data), operand.data.units
        operand.data = operand.data.magnitude
    operand.data = _numbers(label, operand.data)
    return operand


def _array_in(value: "xr.DataArray | pd.Series[Any]") -> Any:
    """The array, out of what pandas or an older xarray wraps around it."""
    if isinstance(value, pd.Series):
        return value.to_numpy() if isinstance(value.dtype, np.dtype) else value.array
    data = value.data
    # Asked for an attribute that it lacks, a Quantity prints all of itself into the error.
    plain = isinstance(data, np.ndarray) or is_quantity(data)
    return data if plain else getattr(data, "array", data)


def _holds_quantities(data: Any) -> bool:
    """Whether this is an array of Quantities, as some versions of xarray make of pint-pandas."""
    return (
        isinstance(data, np.ndarray) and data.dtype == object and any(map(is_quantity, data.flat))
    )


def _stacked(label: str, items: Sequence[Any]) -> Any:
    """A list as one array, with the units and masks that NumPy would drop."""
    if all(isinstance(item, int | float | np.number | None) for item in items):
        return items
    parts = [unwrap(label, np.nan if item is None else item) for item in items]
    first = next((part for part in parts if part.quantity), parts[0])
    for part in parts:
        if first.quantity and not part.quantity and np.isnan(part.data).all():
            part.quantity, part.unit = first.quantity, first.unit  # a gap needs no unit
    if any(part.data.shape != first.data.shape for part in parts):
        raise ValueError(f"{label} is a list of rows that differ in length: pad them with NaN")
    if all(part.quantity for part in parts):
        unit = first.unit
        return first.quantity(
            np.stack([p.quantity(p.data, p.unit).m_as(unit) for p in parts]), unit
        )
    if any(part.unit is not None for part in parts):
        raise TypeError(f"{label} is a list of things with units: join them into one array first")
    masked = any(isinstance(part.data, np.ma.MaskedArray) for part in parts)
    return (np.ma if masked else np).stack([part.data for part in parts])


def _numbers(label: str, data: Any) -> Any:
    if data is None:
        raise TypeError(f"{label} is None: give a number or an array")
    if (hasattr(data, "unit") or hasattr(data, "units")) and not isinstance(
        data, pd.api.extensions.ExtensionArray
    ):
        raise TypeError(f"{label} has a unit that is not pint's: use pint, or bare numbers")
    if isinstance(data, pd.api.extensions.ExtensionArray) and data.dtype.kind in "fiu":
        return data.to_numpy(dtype=np.float64, na_value=np.nan)
    if not is_lazy(data) and not isinstance(data, np.ma.MaskedArray):
        data = np.asarray(data)
        if data.dtype == object:
            try:
                data = np.where(pd.isna(data), np.nan, data).astype(np.float64)
            except (TypeError, ValueError) as error:
                raise TypeError(
                    f"{label} must hold real numbers only ({error}): correct such values, or make "
                    "them NaN with pandas.to_numeric(..., errors='coerce')"
                ) from None
    if data.dtype.kind not in "fiu":
        raise TypeError(f"{label} must hold real numbers, not {data.dtype}: convert it first")
    return data
