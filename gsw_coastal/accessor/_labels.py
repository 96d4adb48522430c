"""Give a result its name, its attributes and its container."""

from typing import TYPE_CHECKING, Any

import xarray as xr

from .._boundary.declarations import metadata
from .._boundary.labels import Frame, grid_mapping
from .._discovery.vocabulary import KINDS
from ._coordinates import Place, coordinates, places_of

if TYPE_CHECKING:
    from ._chain import Chain


def labelled(chain: "Chain", name: str, array: xr.DataArray, key: str, located: bool) -> Any:
    """One result of the step to `name`, called `key`, in the salinity's order of dimensions."""
    find = chain.find
    order = [each for dim in find.sizes for each in (dim, f"{dim}_mid") if each in array.dims]
    variable = array.variable
    if tuple(order) != variable.dims:
        variable = variable.transpose(*order, ...)
    if "source" in array.attrs:
        attrs = _attributes(chain, name, array)
    else:
        kind = next(KINDS[each] for each in (name, *chain.needs(name)) if each in KINDS)
        attrs = metadata(kind) | {"source": "the input, unchanged by gsw_coastal"}
        variable = variable.astype(float)

    places = places_of(chain, name) if located else []
    # As coordinates, these would keep results for two pressures from sharing a Dataset.
    if constants := [each for each in places if each.is_constant]:
        attrs["computed_for"] = ", ".join(map(_stated, constants))
    coords = coordinates(
        chain, name, array, variable.dims, [each for each in places if not each.is_constant]
    )
    tracer = find.salinity.variable
    stored: list[Any] = [find.ds.variables[tracer]] if tracer else []
    frame = Frame(
        find.quantity, dims=variable.dims, coords=coords, grid_mapping=grid_mapping(stored)
    )
    return frame.wrap(variable.data, key, attrs)


def _attributes(chain: "Chain", name: str, array: xr.DataArray) -> dict[str, str]:
    """The formula's own, and what earlier steps add to its meaning."""
    attrs, needs = dict(array.attrs), chain.needs(name)
    if "SA" in needs and array is not chain["SA"] and name != "surface_tension":
        SA = chain["SA"].attrs
        attrs["source"] += f", with SA from {SA.get('source', 'the input')}"
        if references := SA.get("references"):
            attrs["references"] = references
    if "plain SA" in needs:
        attrs["source"] += f", against {chain['plain SA'].attrs['source']}"
    if "sediment" in needs and "sediment" not in attrs["long_name"]:
        attrs["long_name"] += " with suspended sediment"
    return attrs


def _stated(place: Place) -> str:
    return f"{place.role} = {float(place.values.data):.10g} {place.values.attrs['units']}"
