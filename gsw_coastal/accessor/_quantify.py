"""Attach pint units to a dataset, reading ocean spellings as their authors meant them."""

from collections.abc import Hashable
from typing import Any

import xarray as xr

from .._boundary import spellings
from .._boundary.internals import registry_of, stored_data
from .._boundary.notices import warn
from .._boundary.units import fits, folded, is_quantity, pint_spelling
from .._discovery.arrays import declared_unit
from .._discovery.roles import KINDS
from .._discovery.vocabulary import recognise, scale_of
from ..exceptions import AssumptionWarning


def quantify(ds: xr.Dataset, unit_registry: Any = None) -> xr.Dataset:
    """A copy with units. A variable whose unit cannot be read for certain stays as it is."""
    import pint_xarray

    held = list(filter(is_quantity, map(stored_data, ds.variables.values())))
    registry = unit_registry or (registry_of(held[0]) if held else pint_xarray.unit_registry)
    ds = ds.copy()
    units: dict[Hashable, str] = {}
    unread: dict[Hashable, Any] = {}
    for name, variable in ds.variables.items():
        text = declared_unit(variable)
        if hasattr(text, "dimensionality"):
            continue
        match = recognise(str(name), variable.attrs, text)
        role, text = (match.role, match.unit) if match else (None, text)
        spelt = variable.attrs.pop("units", None)  # pint must not see the file's spelling
        measured = text is not None and variable.dtype.kind in "fiu" and " since " not in str(text)
        if measured and (unit := _spelling(str(text), role, registry)):
            units[name] = unit
            if variable.attrs.keys() & {"valid_min", "valid_max", "valid_range"}:
                variable.attrs["valid_range_units"] = unit  # the range does not follow .pint.to
            if role in ("t", "pt") and scale_of(str(name), variable.attrs, text) == "IPTS-68":
                variable.attrs["reference_scale"] = "IPTS-68"  # pint has no such unit
            continue
        if measured:
            warn(
                AssumptionWarning, f"quantify: {name!r} stays bare, as its unit {text!r} is unclear"
            )
        if spelt is not None:
            unread[name] = spelt
    result: xr.Dataset = ds.pint.quantify(units, unit_registry=registry)
    for name, spelt in unread.items():
        result.variables[name].attrs["units"] = spelt
    return result


def _spelling(text: str, role: str | None, registry: Any) -> str | None:
    """What pint should read, or None if it would fail or misread."""
    table = spellings.UNAMBIGUOUS
    if role in ("SA", "SR"):
        table = spellings.MASS_FRACTION
    elif role and fits(KINDS[role], text):
        table = table | dict(KINDS[role].spellings)
    elif text in spellings.MISREAD or text.lower() in spellings.MISREAD:
        return None
    spelling = pint_spelling(text, folded(table))
    try:
        registry.parse_units(spelling or "?")
    except Exception:  # pint's parser raises errors of many unrelated classes
        return None
    return spelling
