"""Call the formula of one step."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import xarray as xr

from .._boundary import Formula
from .._boundary.declarations import VERTICAL
from .._boundary.labels import spread
from .._discovery.candidates import named, on_dimensions
from .._discovery.finder import Finder
from ._steps import Step

if TYPE_CHECKING:
    from ._chain import Chain

_COORDINATES = ("p_mid", "mid_lon", "mid_lat")  # results of gsw's that are labels here


def call(chain: "Chain", step: Step, arrays: Mapping[str, xr.DataArray]) -> list[xr.DataArray]:
    """The results, with their attributes. `arrays` are clean, and in the formula's units."""
    formula: Formula = step.by._formula
    options = {key: chain.options[key] for key in step.free if key in chain.options}
    for key in step.free:
        if key not in options and key not in formula.defaults:
            raise TypeError(f"{step.makes} needs {key}=: give a value, or a variable's name")
    extras = {
        key: _extra(chain.find, formula, key, options.pop(key))
        for key in formula.kinds
        if key in options
    }
    options |= step.fixed
    outside = options.pop("outside", chain.options.get("outside"))
    if not (extras or formula.profile):
        return _pointwise(formula, arrays, options, outside)
    if (profile := formula.profile) and (profile.section or profile.coordinates == VERTICAL):
        options["dim"] = chain.dim(step.makes)
    elif profile:
        options["dim"] = chain.options.get("dim")
    results = formula({**arrays, **extras, **options}, outside)
    results = results if isinstance(results, tuple) else (results,)
    return [each for each in results if each.name not in _COORDINATES]


def _extra(find: Finder, formula: Formula, key: str, value: Any) -> Any:
    """An argument that the user has to give, as a value or by a variable's name."""
    if isinstance(value, str):
        return xr.DataArray(named(find.ds, key, value).to_base_variable(), name=value)
    if formula.profile and key == formula.profile.onto:
        return value
    variable = on_dimensions(find.ds, key, value, find.sizes)
    return xr.DataArray(variable, name=getattr(value, "name", None))


def _pointwise(
    formula: Formula, arrays: Mapping[str, xr.DataArray], options: Mapping[str, Any], outside: Any
) -> list[xr.DataArray]:
    """The short way, past the checks of units and labels that discovery has made already."""
    dims = tuple({dim: None for array in arrays.values() for dim in array.dims})
    bare = {
        key: array.data
        if array.dims == dims or not array.ndim
        else spread(array.data, array.dims, dims)
        for key, array in arrays.items()
    }
    results = formula.on_arrays({**bare, **options}, outside)
    described = zip(results, formula.returns, formula.attrs(options), strict=True)
    return [
        xr.DataArray(data, dims=dims, name=kind.name, attrs=attrs)
        for data, kind, attrs in described
    ]
