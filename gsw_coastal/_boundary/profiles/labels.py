"""The labels of results that are not on the levels of the input."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ..containers import Operand, is_lazy
from ..labels import Frame, shared_coords
from ..units import unit_text

_STILL_TRUE = ("standard_name", "long_name", "units", "positive", "axis")


def reduced(frame: Frame, axis: int) -> Frame:
    """The frame without this dimension, and without the coordinates along it."""
    if frame.dims is None:
        return replace(frame, index=None)
    dim = frame.dims[axis]
    coords = frame.coords.to_dataset().drop_dims(dim, errors="ignore").coords
    return replace(frame, dims=tuple(each for each in frame.dims if each != dim), coords=coords)


def only(frame: Frame, axis: int) -> Frame:
    """The frame with this dimension alone."""
    for other in reversed(range(len(frame.dims or ()))):
        if other != axis:
            frame = reduced(frame, other)
    return frame


def at_midpoints(frame: Frame, axis: int) -> Frame:
    """The frame between the levels. The dimension and its coordinates gain the suffix _mid."""
    if frame.index is not None:
        index = frame.index
        if isinstance(index, pd.RangeIndex) or index.dtype.kind not in "fiuMm":
            return replace(frame, index=pd.RangeIndex(max(len(index) - 1, 0)))
        name = None if index.name is None else f"{index.name}_mid"
        index = index.astype(float) if index.dtype.kind in "iu" else index
        return replace(frame, index=(index[:-1] + (index[1:] - index[:-1]) / 2).rename(name))
    if frame.dims is None:
        return frame
    dim = frame.dims[axis]
    # Integers are more likely flags or names than measurements, unless they label the dimension.
    middles = {
        f"{name}_mid": _middle(name, variable, dim)
        for name, variable in frame.coords.variables.items()
        if dim in variable.dims and variable.dtype.kind in ("fiuMm" if name == dim else "fMm")
    }
    return _with_dimension(frame, axis, f"{dim}_mid", middles)


def _middle(name: Hashable, variable: xr.Variable, dim: Hashable) -> xr.Variable:
    attrs = {key: variable.attrs[key] for key in _STILL_TRUE if key in variable.attrs}
    variable = variable.to_base_variable()
    if variable.dtype.kind in "iu":
        variable = variable.astype(float)
    first = variable.isel({dim: slice(None, -1)})
    step = variable.isel({dim: slice(1, None)}) - first
    words = f"{attrs.get('standard_name')} {attrs.get('units')}".lower()
    if {"lon", "long", "longitude", "east"} & set(
        f"{name} {words}".lower().replace("_", " ").split()
    ):
        step = step - 360 * (step / 360).round()  # the short way, across the date line too
    dims = [f"{dim}_mid" if each == dim else each for each in variable.dims]
    return xr.Variable(dims, (first + step / 2).data, attrs)


def at_new_levels(frame: Frame, axis: int, name: str, levels: Operand, units: str) -> Frame:
    """The frame on the levels that the argument `name` gives, whose bare unit is `units`."""
    labels, values = levels.labels, levels.data
    listed = values.ndim <= 1 and not is_lazy(values)
    values = np.atleast_1d(np.asarray(values)) if listed else values
    if frame.index is not None:
        index = labels.index if isinstance(labels, pd.Series) else pd.Index(values, name=name)
        return replace(frame, index=index)
    if frame.dims is None:
        return frame
    attrs = {"units": units if levels.unit is None else unit_text(levels.unit)}
    if not isinstance(labels, xr.DataArray) or not labels.ndim:
        return _with_dimension(frame, axis, name, {name: (name, values, attrs)} if listed else {})

    others = reduced(frame, axis)
    dim = next(dim for dim in labels.dims if dim not in (others.dims or ()))
    sizes = [n for each, n in enumerate(frame.shape or ()) if each != axis]
    profiles = xr.DataArray(np.broadcast_to(0, sizes), others.coords, others.dims)
    # What is left of a selection would say that all results are at that place.
    labels = labels.drop_vars([key for key, each in labels.coords.items() if not each.ndim])
    coords = shared_coords({"the profiles": profiles, name: labels})
    if listed and dim not in coords:
        coords = coords.assign({name: (dim, values, attrs)})
    return replace(frame, dims=(*frame.dims[:axis], dim, *frame.dims[axis + 1 :]), coords=coords)


def _with_dimension(frame: Frame, axis: int, dim: Hashable, coords: dict[str, Any]) -> Frame:
    """The frame with another dimension at `axis`, which has these coordinates."""
    others = reduced(frame, axis)
    dims = list(others.dims or ())
    dims.insert(axis, dim)
    return replace(frame, dims=tuple(dims), coords=others.coords.assign(coords))
