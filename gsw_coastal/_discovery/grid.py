"""The grid of the tracers, and how other variables reach it, as in CF's ragged arrays."""

from collections.abc import Collection, Hashable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from .._boundary.units import is_quantity
from ..exceptions import InputError
from .arrays import in_memory, numbers
from .vocabulary import says


@dataclass(frozen=True, eq=False)
class Grid:
    """The dimensions of the tracers, which no other input may add to."""

    ds: xr.Dataset
    sizes: Mapping[Hashable, int]

    def place(self, variable: xr.Variable, *, position: bool = False) -> xr.Variable | None:
        """The variable with no dimension but the grid's, if that can be had.

        Dimensions of length 1 are dropped, and a ragged array's profiles are spread over their
        samples. A position, or its flag, may also lie along the track.
        """
        strangers = [dim for dim in variable.dims if dim not in self.sizes]
        if not strangers:
            if position and not variable.ndim:
                check_selection(self.ds, self.sizes)
            return variable
        if (by_sample := spread(self.ds, variable, self.sizes)) is not None:
            return by_sample
        if all(variable.sizes[dim] == 1 for dim in strangers):
            return variable.isel(dict.fromkeys(strangers, 0))
        return self._along_the_track(variable) if position else None

    def _along_the_track(self, variable: xr.Variable) -> xr.Variable | None:
        """OceanSITES puts a position for each time on a dimension of its own: move it onto time."""
        if variable.ndim != 1 or not says("shape", "track", variable.dims[0]):
            return None
        times = [
            d for d, n in self.sizes.items() if n == variable.size and says("shape", "time", d)
        ]
        if len(times) != 1:
            return None
        return xr.Variable(times, variable.data, variable.attrs, variable.encoding)


_SELECTED = "a ragged array does not survive a selection: compute first, and select from the result"


class _Link(NamedTuple):
    """The variable that ties the samples to their profiles, by counts or else by an index."""

    name: str
    samples: Hashable
    profiles: Hashable | None  # None once a single profile has been selected
    counts: bool


def _links(ds: xr.Dataset) -> Iterator[_Link]:
    for name, variable in ds.variables.items():
        if (samples := variable.attrs.get("sample_dimension")) is not None:
            if variable.ndim <= 1 and samples in ds.sizes:
                yield _Link(str(name), samples, next(iter(variable.dims), None), True)
        elif (profiles := variable.attrs.get("instance_dimension")) and variable.ndim == 1:
            profiles = profiles if profiles in ds.sizes else None
            yield _Link(str(name), variable.dims[0], profiles, False)


def profile_index(ds: xr.Dataset, dim: Hashable) -> tuple[Hashable, xr.Variable] | None:
    """The dimension of the profiles, and the place on it of each sample along `dim`.

    The place is -1 for a sample that has no profile. None if `dim` is not ragged.
    """
    link = next((each for each in _links(ds) if each.samples == dim), None)
    if link is None or link.profiles is None:
        return None
    stored = numbers(link.name, ds.variables[link.name]).to_base_variable()
    if not link.counts:
        fill = ds.variables[link.name].attrs.get("_FillValue", -1)
        places = partial(_checked, link.name, ds.sizes[link.profiles], fill)
        return link.profiles, _apply(places, np.intp, stored)
    samples = _places(ds, dim)
    return link.profiles, _apply(
        partial(_owners, link.name, samples.size), np.intp, samples, stored
    )


def spread(ds: xr.Dataset, variable: xr.Variable, dims: Collection[Hashable]) -> xr.Variable | None:
    """A profile's or a station's value for each of its samples, which lie along one of `dims`."""
    for link in _links(ds):
        if (link.profiles,) != variable.dims or not (found := profile_index(ds, link.samples)):
            continue
        data = variable.data.magnitude if is_quantity(variable.data) else variable.data
        values = xr.Variable(variable.dims, data.astype(float) if data.dtype.kind in "iu" else data)
        result = _apply(_take, values.dtype, found[1], values)
        result.attrs, result.encoding = variable.attrs, variable.encoding
        if link.samples in dims:
            return result
        if link.samples not in variable.dims and (further := spread(ds, result, dims)) is not None:
            return further
    return None


def check_selection(ds: xr.Dataset, dims: Collection[Hashable]) -> None:
    """Refuse to give one selected profile's position to the samples of all the others."""
    for link in _links(ds):
        if link.profiles is None and link.samples in dims:
            values = in_memory(link.name, ds.variables[link.name])
            expected = ds.sizes[link.samples] if link.counts else None
            if values is None or (values != (expected or values[0])).any():
                raise InputError(f"{link.name!r} ties the samples to several profiles: {_SELECTED}")


def _places(ds: xr.Dataset, dim: Hashable) -> xr.Variable:
    """0, 1, 2 ... along a dimension, in the chunks of the variables on it."""
    for variable in ds.variables.values():
        if dim in variable.dims and variable.chunks is not None:
            import dask.array as da

            return xr.Variable([dim], da.arange(ds.sizes[dim], chunks=(variable.chunksizes[dim],)))
    return xr.Variable([dim], np.arange(ds.sizes[dim]))


def _apply(function: Any, dtype: Any, samples: xr.Variable, *tables: xr.Variable) -> xr.Variable:
    """Apply a function to each chunk of the samples, with the whole of each table."""
    whole = [each if each.chunks is None else each.chunk(-1) for each in tables]
    result: xr.Variable = xr.apply_ufunc(
        function,
        samples,
        *whole,
        input_core_dims=[[], *(each.dims for each in tables)],
        dask="parallelized",
        output_dtypes=[dtype],
        keep_attrs=False,
    )
    return result


def _owners(name: str, total: int, samples: Any, counts: Any) -> Any:
    ends = np.nan_to_num(counts).ravel().cumsum()
    if (counted := ends[-1] if ends.size else 0) != total:
        raise InputError(f"{name!r} counts {counted:.0f} samples of {total}: {_SELECTED}")
    return np.searchsorted(ends, samples, side="right")


def _checked(name: str, profiles: int, fill: Any, index: Any) -> Any:
    if ((index >= profiles) & (index != fill)).any():
        raise InputError(f"{name!r} points beyond the {profiles} profiles there are: {_SELECTED}")
    return np.where((index >= 0) & (index != fill), index.astype(float), -1).astype(np.intp)


def _take(index: Any, values: Any) -> Any:
    nothing = np.full(1, None if values.dtype.kind in "fMmO" else 0, values.dtype)
    return np.concatenate([values.ravel(), nothing])[index]
