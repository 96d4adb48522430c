"""Inputs that the user named or gave, whose word outranks the file's."""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from .._boundary.containers import Operand, unwrap
from .._boundary.labels import conflict, series_as_labels
from ..exceptions import InputError
from .candidates import Candidate, declared_unit, disinherited, is_axis
from .vocabulary import BY_STANDARD_NAME, Match, is_akin, recognise, refine, says


def listing(ds: xr.Dataset) -> str:
    names = [repr(str(name)) for name in ds.variables]
    return f"The variables are {', '.join(names[:40])}{', ...' if names[40:] else ''}"


def named(ds: xr.Dataset, argument: str, name: str) -> xr.Variable:
    if name not in ds.variables:
        raise InputError(f"{argument}={name!r} names no variable. {listing(ds)}")
    return ds.variables[name]


def on_dimensions(
    ds: xr.Dataset, argument: str, value: Any, sizes: Mapping[Hashable, int]
) -> xr.Variable:
    """A value on the dataset's dimensions. One without labels lies along the last of `sizes`."""
    if isinstance(value, pd.Series) and sizes:
        labels = series_as_labels(value.index, [*ds.dims, list(sizes)[-1]])
        operand = unwrap(argument, value)
        value = xr.DataArray(
            operand.data, labels.coords, labels.dims, value.name, _attributes(operand)
        )
    if isinstance(value, xr.Variable):
        value = xr.DataArray(value)
    if isinstance(value, xr.DataArray):
        try:
            xr.align(ds, value, join="exact", copy=False)
            for name, own in value.coords.variables.items():
                if (
                    name in ds.coords
                    and name not in value.xindexes
                    and conflict(ds.variables[name], own)
                ):
                    raise ValueError(f"{name!r} differs")
        except ValueError as error:
            raise InputError(
                f"the coordinates of {argument} do not match the dataset's: select or "
                f"interpolate it onto the same points first ({error})"
            ) from None
        return value.variable
    operand = unwrap(argument, np.multiply(value, 1) if argument == "mask" else value)
    shape = operand.data.shape
    dims = list(sizes)[len(sizes) - len(shape) :]
    if shape != tuple(sizes[dim] for dim in dims):
        raise InputError(
            f"{argument} has the shape {shape}, against {dict(sizes)}: give a DataArray"
        )
    return xr.Variable(dims, operand.data, _attributes(operand))


def _attributes(operand: Operand) -> dict[Any, Any]:
    return {**operand.attrs, **({} if operand.unit is None else {"units": operand.unit})}


def as_candidate(
    ds: xr.Dataset, role: str, value: Any, sizes: Mapping[Hashable, int], units: Mapping[str, str]
) -> Candidate:
    """The user's word stands. Only t= is general: it may be a variable that says it is pt or CT."""
    name = value if isinstance(value, str) else ""
    variable = named(ds, role, name) if name else on_dimensions(ds, role, value, sizes)
    own_name = name or str(getattr(value, "name", None) or "")
    unit = units.get(name, declared_unit(variable))
    why = "named" if name else "given"
    if not name and not variable.ndim and variable.chunks is None:
        why = f"given as {unwrap(role, variable).data}"

    # With its name or its unit on the user's side, a variable's description is another's.
    itself = recognise(own_name, variable.attrs, declared_unit(variable))
    described = itself and (itself.rival or itself)
    is_backed = role in units or name in units or (name and itself and itself.role == role)
    if described and is_backed and not is_akin(described.role, role):
        variable = disinherited(variable)
        itself = recognise(own_name, {}, None)
    elif itself and itself.rival:
        itself = itself.rival

    match = Match(role, BY_STANDARD_NAME, why)
    narrowed = refine(match, own_name if name or itself else "", variable.attrs, unit)
    if role == "t" and itself and itself.role in ("pt", "CT"):
        match = replace(narrowed, role=itself.role, why=f"{why}; {itself.role} by its {itself.why}")
    else:
        match = narrowed if role == "t" else replace(match, unit=narrowed.unit)
    labelled = bool(name) or isinstance(value, xr.DataArray | pd.Series)
    axis = bool(name) and is_axis(ds, name)
    found = Candidate(name, variable, match, True, labelled, own_name, axis)
    if role == "z" and says("shape", "datum", own_name):
        return found.warning(
            f"{own_name!r} is read as height above the sea surface: if it is from a model's datum, "
            "as ROMS's is, subtract the height of the surface"
        )
    return found
