"""The coordinates of a result: the dataset's, and the position, time and pressure behind it."""

from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from .._boundary.declarations import metadata
from .._boundary.labels import Frame, at_midpoints
from .._discovery.vocabulary import KINDS
from ..exceptions import InputError, UnitError

if TYPE_CHECKING:
    from ._chain import Chain

_OURS = "where a result by gsw_coastal was computed"
# A result cannot join its dataset if one of its coordinates is named as a data variable is.
_NAMES = {
    "lon": ("lon", "longitude"),
    "lat": ("lat", "latitude"),
    "p": ("p", "sea_pressure"),
    "time": ("time", "date_time"),
}
_ATTRS = {
    "lon": metadata(KINDS["lon"]) | {"units": "degrees_east"},
    "lat": metadata(KINDS["lat"]) | {"units": "degrees_north"},
    "p": metadata(KINDS["p"]),
    "time": {"standard_name": "time"},
}


class Place(NamedTuple):
    """One of lon, lat, p and time."""

    role: str
    values: xr.Variable
    origin: Hashable | None  # the dataset's variable
    is_constant: bool = False  # a single value that was given or assumed


def places_of(chain: "Chain", name: str) -> list[Place]:
    """Where a quantity was computed. A pressure that it does not depend on is left out."""
    find, places = chain.find, []
    for role in ("lon", "lat"):
        with suppress(InputError, UnitError):  # this result may need no position
            if source := chain.source(role):
                stored = find.ds.variables.get(source.variable)
                if stored is not None and set(stored.dims) <= set(find.sizes):
                    # As stored, so that results agree on it whatever their masks and flags.
                    places.append(_place(role, stored, source.variable, stored.attrs))
                else:
                    place = _place(role, chain[role].variable, source.variable)
                    places.append(place._replace(is_constant=role in find.given and _one(place)))
    if "p" in chain.needs(name) and (source := chain.source("vertical")):
        stored = find.ds.variables.get(source.variable)
        stands_in = stored is None or chain["vertical"].ndim <= stored.ndim  # no sigma level does
        place = _place("p", chain["p"].variable, source.variable if stands_in else None)
        places.append(place._replace(is_constant=_one(place)))
    if time := find.time:
        places.append(_place("time", find.ds.variables[time], time))
    return places


def _one(place: Place) -> bool:
    return place.origin is None and not place.values.ndim and place.values.chunks is None


def _place(
    role: str, variable: xr.Variable, origin: Hashable | None, own: Mapping[Any, Any] = {}
) -> Place:
    kept = {key: own[key] for key in ("units", "long_name") if key in own}
    values = variable.to_base_variable().copy(deep=False)
    values.attrs = _ATTRS[role] | kept | {"source": _OURS}
    return Place(role, values, origin)


def coordinates(
    chain: "Chain",
    name: str,
    array: xr.DataArray,
    own: Sequence[Hashable],
    places: Collection[Place],
) -> xr.Coordinates:
    """All that fit `array`, a result of the step to `name`, whose dimensions are `own`."""
    ds, origins = chain.find.ds, {each.origin for each in places}
    variables = {
        key: each
        for key, each in ds.coords.variables.items()
        if key in origins or each.attrs.get("source") != _OURS  # an earlier result's may be stale
    }
    indexes: dict[Hashable, Any] = dict(ds.xindexes)
    for value in chain.find.given.values():
        for dim in value.xindexes if isinstance(value, xr.DataArray) else ():
            if dim in own and dim not in indexes:
                variables[dim], indexes[dim] = value.coords.variables[dim], value.xindexes[dim]

    profile = chain.profile(name)
    gone = chain.dim(name) if profile and profile.result == "reduced" else None
    for role, values, key, _ in places:
        if key not in variables or not set(variables[key].dims) <= set(chain.find.sizes):
            key = _free(role, [*ds.data_vars, *ds.dims, *variables, *chain.asked])
            variables[key] = _in_order(values, own)
        if role != "p" and gone in values.dims:
            variables[f"{key}_profile"] = _first(values, gone)
    if profile and profile.onto:
        old = chain.dim(name)
        variables = {key: each for key, each in variables.items() if old not in each.dims}
        variables |= array.coords.variables
        indexes = {key: each for key, each in indexes.items() if key != old}
        indexes |= array.xindexes.items()
    if not (profile and profile.result == "midpoints"):
        return _on(own, variables, indexes)

    dims = [dim if dim in ds.dims else str(dim).removesuffix("_mid") for dim in own]
    axis = next(i for i, dim in enumerate(dims) if dim != own[i])
    if profile.coordinates != ("lon", "lat"):  # so p_mid is in dbar, whatever the dataset's p is
        pressure = _in_order(chain["p"].variable, dims).astype(float)
        variables["p"] = _place("p", pressure, None).values
        indexes.pop("p", None)
    frame = at_midpoints(Frame(dims=tuple(dims), coords=_on(dims, variables, indexes)), axis)
    coords: xr.Coordinates = frame.coords
    return coords


def _in_order(variable: xr.Variable, dims: Iterable[Hashable]) -> xr.Variable:
    return variable if variable.ndim < 2 else variable.transpose(*dims, ..., missing_dims="ignore")


def _on(
    dims: Iterable[Hashable],
    variables: Mapping[Hashable, xr.Variable],
    indexes: Mapping[Hashable, Any],
) -> xr.Coordinates:
    dims = set(dims)
    kept = {key: each for key, each in variables.items() if dims.issuperset(each.dims)}
    return xr.Coordinates(kept, {key: each for key, each in indexes.items() if key in kept})


def _free(role: str, taken: Iterable[Hashable]) -> str:
    folded = {str(each).casefold() for each in taken}
    name = next((each for each in _NAMES[role] if each not in folded), role)
    while name in folded:
        name += "_coastal"
    return name


def _first(variable: xr.Variable, dim: Hashable) -> xr.Variable:
    """The first value along a dimension that is not missing."""
    result: xr.Variable = xr.apply_ufunc(
        _first_of_last_axis,
        variable if variable.chunks is None else variable.chunk({dim: -1}),
        input_core_dims=[[dim]],
        dask="parallelized",
        output_dtypes=[variable.dtype],
        keep_attrs=True,
    )
    return result


def _first_of_last_axis(values: Any) -> Any:
    place = pd.notna(values).argmax(axis=-1)[..., np.newaxis]
    return np.take_along_axis(values, place, axis=-1)[..., 0]
