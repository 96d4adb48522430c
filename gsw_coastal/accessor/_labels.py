"""Give a result its name, its attributes, its coordinates and its container."""

from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from .._boundary.attributes import OURS, UNCHANGED
from .._boundary.declarations import metadata
from .._boundary.internals import stored_data
from .._boundary.labels import Form, at_midpoints, grid_mapping, midway, result_name
from .._boundary.spellings import MISREAD
from .._boundary.units import is_quantity
from .._discovery.roles import KINDS
from .._sources import joined
from ..exceptions import InputError, UnitError
from ._evaluate import Values
from ._plan import Node, Plan

# A result cannot join its dataset if one of its coordinates is named as a data variable is.
_NAMES = {
    "lon": ("lon", "longitude"),
    "lat": ("lat", "latitude"),
    "p": ("p", "sea_pressure"),
    "time": ("time", "date_time"),
}
PLACE_ATTRS = {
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


def results_of(
    plan: Plan, values: Values | None = None, *, located: bool = True
) -> dict[str, xr.DataArray]:
    """Compute the results of a plan, and label them. `located` adds position, pressure and time."""
    values = values or Values()
    nodes = plan.results.values()
    pressures = (each.needs["p"] for each in nodes if "p" in each.needs)  # for the coordinates
    values.compute([*nodes, *pressures])
    results: dict[str, xr.DataArray] = {}
    for name, node in plan.results.items():
        several = len(values.all(node)) > 1
        for number, array in enumerate(values.all(node)):
            key = str(array.name) if several else name
            key = f"{name}_{key}" if several and key in (*plan.results, *results) else key
            array = _credited(node, values, values.described(node, number))
            array.name = key
            results[key] = labelled(plan, node, values, array, located)
    plan.find.flags()  # it raises if qc= cannot be honoured
    return results


def references_of(nodes: Iterable[Node], values: Values) -> str:
    """What the formulas of these nodes cite, each thing once."""
    cited = (values.attrs(each)[0].get("references", "") for each in nodes if each.formula)
    return joined(*cited)


def _credited(node: Node, values: Values, array: xr.DataArray) -> xr.DataArray:
    """A result whose attributes also tell of the earlier steps: its SA, references and sediment."""
    attrs, needs = array.attrs, node.needs
    if attrs.get("source") == UNCHANGED:
        return array.astype(float, keep_attrs=True)

    def of(name: str) -> Mapping[str, str]:
        earlier = needs[name].real
        return values.attrs(earlier)[0] if earlier.formula else {"source": "the input"}

    if "SA" in needs and node.real is not needs["SA"].real and node.name != "surface_tension":
        attrs["source"] += f", with SA from {of('SA')['source']}"
    if references := references_of(node.lineage, values):
        attrs["references"] = references
    if "plain SA" in needs:
        attrs["source"] += f", against {of('plain SA')['source']}"
    if "sediment" in needs and "sediment" not in attrs.setdefault("long_name", node.name):
        attrs["long_name"] += " with suspended sediment"
    return array


def labelled(plan: Plan, node: Node, values: Values, array: xr.DataArray, located: bool) -> Any:
    """An array on the points of a node, with coordinates, in the salinity's order of dimensions."""
    find, attrs, variable = plan.find, dict(array.attrs), array.variable
    order = [each for dim in find.sizes for each in (dim, midway(dim)) if each in array.dims]
    if tuple(order) != variable.dims:
        variable = variable.transpose(*order, ...)

    places = _places(plan, node, values) if located else []
    # As coordinates, these would keep results for two pressures from sharing a Dataset.
    if constants := [each for each in places if each.is_constant]:
        attrs["computed_for"] = ", ".join(
            f"{each.role} = {float(each.values.data):.10g} {each.values.attrs['units']}"
            for each in constants
        )
    varying = [each for each in places if not each.is_constant]
    coords = _coordinates(plan, node, values, variable.dims, varying)
    tracer = find.source("salinity")
    stored: list[Any] = [find.ds.variables[tracer.variable]] if tracer and tracer.variable else []
    form = Form(
        _quantity(plan, node, attrs),
        dims=variable.dims,
        coords=coords,
        grid_mapping=grid_mapping(stored),
    )
    return form.wrap(variable.data, str(array.name), attrs)


def _quantity(plan: Plan, node: Node, attrs: Mapping[str, str]) -> Any:
    """The caller's Quantity class, unless the result has no unit that pint would read rightly."""
    quantity = plan.find.quantity if "units" in attrs else None
    if quantity and node.profile and node.profile.carried:  # a variable's own unit, such as NTU
        try:
            quantity(1, attrs["units"])
        except Exception:  # pint's parser raises errors of many unrelated classes
            return None
        if set(attrs["units"].split()) & set(MISREAD):
            return None
    return quantity


def _places(plan: Plan, node: Node, values: Values) -> list[Place]:
    """Where a node was computed. A pressure that it does not depend on is left out."""
    find, places = plan.find, []
    for role in ("lon", "lat"):
        with suppress(InputError, UnitError):  # this result may need no position
            if source := find.source(role):
                stored = find.ds.variables.get(source.variable)
                if stored is not None and set(stored.dims) <= set(find.sizes):
                    # As stored, so that results agree on it whatever their masks and flags.
                    places.append(_place(role, stored, source.variable, stored.attrs))
                else:
                    place = _place(role, values[plan.request.node(role)].variable, source.variable)
                    places.append(place._replace(is_constant=role in find.given and _one(place)))
    if "p" in node.needs and (source := node.needs["vertical"].source):
        stored = find.ds.variables.get(source.variable)
        # A sigma level has fewer dimensions than the depths that it gives, and is no pressure.
        stands_in = stored is None or values[node.needs["vertical"]].ndim <= stored.ndim
        origin = source.variable if stands_in else None
        place = _place("p", values[node.needs["p"]].variable, origin)
        places.append(place._replace(is_constant=_one(place)))
    if time := find.time:
        places.append(_place("time", find.ds.variables[time], time))
    return places


def _one(place: Place) -> bool:
    """Whether this is a single number in memory, and no variable of the dataset."""
    return place.origin is None and not place.values.ndim and place.values.chunks is None


def _place(
    role: str, variable: xr.Variable, origin: Hashable | None, own: Mapping[Any, Any] = {}
) -> Place:
    """A coordinate with our attributes, but for the unit and long name that are its `own`."""
    kept = {key: own[key] for key in ("units", "long_name") if key in own}
    values = variable.to_base_variable().copy(deep=False)
    values.attrs = PLACE_ATTRS[role] | kept | {"source": OURS}
    return Place(role, values, origin)


def _coordinates(
    plan: Plan, node: Node, values: Values, own: Sequence[Hashable], places: Collection[Place]
) -> xr.Coordinates:
    """All that fit a result of this node, whose dimensions are `own`."""
    find, ds, origins = plan.find, plan.find.ds, {each.origin for each in places}
    variables = {
        key: each
        for key, each in ds.coords.variables.items()
        if key in origins or each.attrs.get("source") != OURS  # an earlier result's may be stale
    }
    indexes: dict[Hashable, Any] = dict(ds.xindexes)
    for value in (*find.given.values(), *plan.request.options.values()):
        for dim in value.xindexes if isinstance(value, xr.DataArray) else ():
            if dim in own and dim not in indexes:
                variables[dim], indexes[dim] = value.coords.variables[dim], value.xindexes[dim]

    profile, along = node.profile, node.real.dim
    gone = along if profile and profile.result == "reduced" else None
    for role, place, key, _ in places:
        if key not in variables or not set(variables[key].dims) <= set(find.sizes):
            key = _free(role, [*ds.data_vars, *ds.dims, *variables, *plan.results])
            variables[key] = _in_order(place, own)
        if role != "p" and gone in place.dims:
            variables[f"{key}_profile"] = _first(place, gone)
    if profile and profile.onto:
        variables = {key: each for key, each in variables.items() if along not in each.dims}
        variables |= values[node].coords.variables
        indexes = {key: each for key, each in indexes.items() if key != along}
        indexes |= values[node].xindexes.items()
    if not (profile and profile.result == "midpoints"):
        return _on(own, variables, indexes)

    # Label the levels as the dataset does, and then move those labels to the midpoints.
    levels: dict[Hashable, Hashable] = {midway(dim): dim for dim in ds.dims if dim not in own}
    dims = [levels.get(dim, dim) for dim in own]
    axis = next(i for i, dim in enumerate(dims) if dim != own[i])
    if profile.coordinates != ("lon", "lat"):  # so p_mid is in dbar, whatever the dataset's p is
        pressure = _in_order(values[plan.request.node("p")].variable, dims).astype(float)
        variables["p"] = _place("p", pressure, None).values
        indexes.pop("p", None)
    form = at_midpoints(Form(dims=tuple(dims), coords=_on(dims, variables, indexes)), axis)
    coords: xr.Coordinates = form.coords
    return coords


def _in_order(variable: xr.Variable, dims: Iterable[Hashable]) -> xr.Variable:
    return variable if variable.ndim < 2 else variable.transpose(*dims, ..., missing_dims="ignore")


def _on(
    dims: Iterable[Hashable],
    variables: Mapping[Hashable, xr.Variable],
    indexes: Mapping[Hashable, Any],
) -> xr.Coordinates:
    """Those of these coordinates that lie on `dims`."""
    dims = set(dims)
    kept = {key: each for key, each in variables.items() if dims.issuperset(each.dims)}
    return xr.Coordinates(kept, {key: each for key, each in indexes.items() if key in kept})


def _free(role: str, taken: Iterable[Hashable]) -> str:
    folded = {str(each).casefold() for each in taken}
    return result_name(next((each for each in _NAMES[role] if each not in folded), role), folded)


def _first(variable: xr.Variable, dim: Hashable) -> xr.Variable:
    """The first value along a dimension that is not missing."""
    if is_quantity(data := stored_data(variable)):  # a position, whose attributes say degrees
        variable = xr.Variable(variable.dims, data.m_as("degree"), variable.attrs)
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
