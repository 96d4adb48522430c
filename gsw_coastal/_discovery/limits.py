"""What a variable's attributes and packing say about which of its values are data."""

from math import inf
from typing import Any

import numpy as np
import xarray as xr

from .._boundary import QuantityKind

UNLIMITED = -inf, inf
_LIMITS = ("valid_range", 0, 0), ("valid_range", 1, 1), ("valid_min", 0, 0), ("valid_max", 1, 0)


def declared_missing(variable: xr.Variable) -> tuple[float, ...]:
    """The values that stand for missing data, where xarray has not masked them."""
    attrs = variable.attrs
    keys = [key for key in ("_FillValue", "missing_value") if key in attrs]
    return tuple(value for key in keys for value in _numbers(attrs[key]).tolist())


def packing(variable: xr.Variable) -> tuple[float, float] | None:
    """The scale and offset with which the variable was stored, if it was packed."""
    encoding = variable.encoding
    found = float(encoding.get("scale_factor", 1)), float(encoding.get("add_offset", 0))
    return None if found == (1, 0) else found


def unwritten(variable: xr.Variable) -> tuple[float, float] | None:
    """The span that netCDF's default fill unpacks to, if the variable has no fill of its own."""
    encoding = variable.encoding
    if not (packed := packing(variable)) or "_Unsigned" in encoding:
        return None
    stored = np.dtype(encoding.get("dtype", float))
    if encoding.get("_FillValue") is not None or stored.kind not in "iu" or stored.itemsize == 1:
        return None
    fill = np.iinfo(stored).min + 1 if stored.kind == "i" else np.iinfo(stored).max
    scale, offset = packed
    return fill * scale + offset - abs(scale) / 2, fill * scale + offset + abs(scale) / 2


def valid_range(variable: xr.Variable, kind: QuantityKind) -> tuple[float, float] | None:
    """The limits that a variable declares, for its decoded values.

    None if they are those of a packing that has been forgotten, as it is after ``where``.
    """
    limits = list(UNLIMITED)
    for key, side, place in _LIMITS:
        if key not in variable.attrs or (numbers := _numbers(variable.attrs[key])).size <= place:
            continue
        outward, limit = 2 * side - 1, float(numbers[place])
        dtype = np.asarray(variable.attrs[key]).dtype
        if dtype.kind in "iu" and _has_lost_its_packing(variable, dtype, limit, kind):
            return None
        if dtype.kind == "i" and limit < 0 and _is_unsigned(variable):
            limit += 2 ** (8 * np.dtype(variable.encoding.get("dtype", dtype)).itemsize)
        # CF gives the limits of packed data as packed integers. Those given as floats are not.
        if dtype.kind in "iu" and (packed := packing(variable)):
            scale, offset = packed
            limits[side if scale > 0 else 1 - side] = (limit + outward / 2) * scale + offset
        else:
            limits[side] = limit + outward * abs(limit) * 1e-7  # a float32 at the limit is inside
    return limits[0], limits[1]


def _is_unsigned(variable: xr.Variable) -> bool:
    return str(variable.encoding.get("_Unsigned")).lower() == "true"


def _has_lost_its_packing(
    variable: xr.Variable, dtype: np.dtype[Any], limit: float, kind: QuantityKind
) -> bool:
    """Whether an integer limit is on floats that no longer say how they were stored."""
    if variable.dtype.kind != "f" or "dtype" in variable.encoding or packing(variable):
        return False
    widest = max(map(abs, kind.possible))
    return dtype.itemsize <= 2 or (dtype.itemsize == 4 and abs(limit) > 2 * widest)


def _numbers(attribute: object) -> Any:
    """The numbers in an attribute, which some files write as text."""
    try:
        if isinstance(attribute, str):
            attribute = attribute.strip("[]() ").replace(",", " ").split()
        numbers = np.ravel(np.asarray([] if attribute is None else attribute, dtype=float))
    except (TypeError, ValueError):
        return np.empty(0)
    return numbers[~np.isnan(numbers)]
