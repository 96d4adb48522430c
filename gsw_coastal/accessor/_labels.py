"""Put a result on the coordinates of the dataset that it came from."""

from collections.abc import Mapping

import xarray as xr

from .._boundary.labels import Frame
from .._discovery import Finder


def labelled(
    find: Finder, array: xr.DataArray, name: str, attrs: Mapping[str, str]
) -> xr.DataArray:
    """The array with the salinity's order of dimensions, and all coordinates that fit it."""
    variable = array.variable.transpose(*find.sizes, ..., missing_dims="ignore")
    ds = find.ds
    coords = ds.coords.to_dataset()
    coords = coords.drop_dims([dim for dim in coords.dims if dim not in array.dims])
    frame = Frame(find.quantity, dims=variable.dims, coords=coords.coords)
    result: xr.DataArray = frame.wrap(variable.data, name, attrs)
    for value in find.given.values():
        if isinstance(value, xr.DataArray):
            own = [dim for dim in value.xindexes if dim in result.dims and dim not in ds.xindexes]
            result = result.assign_coords({dim: value[dim].variable for dim in own})
    return result
