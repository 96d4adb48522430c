"""The grid of the salinity and temperature, and how other variables are put on it.

The second half is for CF's ragged arrays, which hold the samples of all profiles end to end.
"""

from collections.abc import Collection, Hashable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple, NoReturn

import numpy as np
import xarray as xr

from .._boundary.units import is_quantity
from ..exceptions import InputError
from .arrays import bare, numbers, sample
from .vocabulary import says


@dataclass(frozen=True, eq=False)
class Grid:
    """The dimensions of the salinity and temperature, which no other input may add to."""

    ds: xr.Dataset
    sizes: Mapping[Hashable, int]

    def place(self, variable: xr.Variable, *, position: bool = False) -> xr.Variable | None:
        """The variable on the grid's dimensions alone, or None if it cannot be put there.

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

    def refuse_to_cross(self, label: str, key: str, variable: xr.Variable) -> NoReturn:
        """Say why a variable cannot go with the samples, and what to do instead."""
        problem = f"{label} has the dimensions {variable.dims}, and the salinity {(*self.sizes,)}"
        if self.is_staggered(variable):
            raise InputError(
                f"{problem}: it lies on a staggered grid. Move it to the salinity's points first, "
                "with xgcm's Grid.interp or with xroms.to_rho"
            )
        raise InputError(
            f"{problem}, so their samples cannot be paired: give {key}= a variable on the "
            "salinity's dimensions. Move a model's staggered variable there with xgcm's "
            "Grid.interp. If you want every combination, call xarray.broadcast first"
        )

    def crosses(self, variable: xr.Variable) -> bool:
        """Whether the variable and the grid would multiply: each has a dimension of its own."""
        own, ours = ({d for d, n in each.sizes.items() if n > 1} for each in (variable, self))
        return bool(own - set(self.sizes) and ours - set(variable.dims))

    def is_staggered(self, variable: xr.Variable) -> bool:
        """Whether it lies on the faces or corners of a model's cells, by its dimensions' names."""
        return says("shape", "staggered", *(set(variable.dims) - set(self.sizes)))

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
    stored = _stored(ds, link)
    if not link.counts:
        fill = ds.variables[link.name].attrs.get("_FillValue", -1)
        places = partial(_checked, link.name, ds.sizes[link.profiles], fill)
        return link.profiles, _apply(places, np.intp, stored)
    samples = _places(ds, dim)
    return link.profiles, _apply(
        partial(_owners, link.name, samples.size), np.intp, samples, stored
    )


def spread(ds: xr.Dataset, variable: xr.Variable, dims: Collection[Hashable]) -> xr.Variable | None:
    """A variable of a ragged array, with a value for each sample along one of `dims`.

    It may be a profile's or a station's, or have a sample dimension of its own, as each variable
    has in the World Ocean Database. None if the dataset does not tie it to those samples.
    """
    if variable.ndim != 1 or variable.dims[0] in dims:
        return None
    links = list(_links(ds))
    for link in (each for each in links if each.samples in dims):
        for own in _siblings(links, link):
            if variable.dims == (own.samples,):
                counts = (_stored(ds, each) for each in (link, own))
                pair = partial(_same_levels, link, own, ds.sizes[link.samples], variable.size)
                return _taken(variable, _apply(pair, np.intp, _places(ds, link.samples), *counts))
        if link.profiles is None or link.profiles in dims:
            continue
        by_profile = variable if variable.dims == (link.profiles,) else None
        if by_profile is None and link.profiles != link.samples:  # a station's, by way of profiles
            by_profile = spread(ds.drop_vars(link.name), variable, [link.profiles])
        if by_profile is not None and (found := profile_index(ds, link.samples)):
            return _taken(by_profile, found[1])
    return None


def on_one_dimension(ds: xr.Dataset, dim: Hashable) -> xr.Dataset:
    """The dataset with the variables of all its ragged sample dimensions moved onto `dim`."""
    links = list(_links(ds))
    link = next((each for each in links if each.samples == dim), None)
    if link is None:
        return ds
    moved: dict[Hashable, xr.Variable | None] = {}
    for own in _siblings(links, link):
        if not _differ(*(_counts(_stored(ds, each).values) for each in (link, own))).any():
            names = [name for name, each in ds.variables.items() if each.dims == (own.samples,)]
            moved |= {name: spread(ds, ds.variables[name], [dim]) for name in names}
            moved[own.name] = None
    if not moved:
        return ds
    variables = {name: moved.get(name, each) for name, each in ds.variables.items()}
    kept = {name: each for name, each in variables.items() if each is not None}
    return xr.Dataset(kept, attrs=ds.attrs).set_coords([key for key in ds.coords if key in kept])


def sibling_sizes(ds: xr.Dataset) -> dict[Hashable, int]:
    """The number of samples along each dimension that is counted profile by profile."""
    return {link.samples: ds.sizes[link.samples] for link in _links(ds) if link.counts}


def _siblings(links: list[_Link], link: _Link) -> list[_Link]:
    """The other sample dimensions that are counted for the same profiles."""
    same = [each for each in links if each.counts and each.profiles == link.profiles]
    return [each for each in same if link.counts and each.samples != link.samples]


def _stored(ds: xr.Dataset, link: _Link) -> xr.Variable:
    return numbers(link.name, ds.variables[link.name]).to_base_variable()


def _taken(variable: xr.Variable, index: xr.Variable) -> xr.Variable:
    """The variable at these places, and missing where the place is -1."""
    data = bare(variable).data
    values = xr.Variable(variable.dims, data.astype(float) if data.dtype.kind in "iu" else data)
    result = _apply(_take, values.dtype, index, values)
    if is_quantity(variable.data):
        result = result.copy(data=type(variable.data)(result.data, variable.data.units))
    result.attrs, result.encoding = variable.attrs, variable.encoding
    return result


def check_selection(ds: xr.Dataset, dims: Collection[Hashable]) -> None:
    """Refuse to give one selected profile's position to the samples of all the others."""
    for link in _links(ds):
        if link.profiles is None and link.samples in dims:
            values = sample(ds.variables[link.name], most=ds.variables[link.name].size)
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


def _counts(stored: Any) -> Any:
    """The number of samples in each profile. A fill value stands for none."""
    return np.fmax(stored, 0).ravel().astype(np.intp)


def _ends(name: str, total: int, counts: Any) -> Any:
    """Where each profile's samples end."""
    ends = _counts(counts).cumsum()
    if (counted := ends[-1] if ends.size else 0) != total:
        raise InputError(f"{name!r} counts {counted} samples of {total}: {_SELECTED}")
    return ends


def _owners(name: str, total: int, samples: Any, counts: Any) -> Any:
    """The profile of each of these samples, given the number of samples in each profile."""
    return np.searchsorted(_ends(name, total, counts), samples, side="right")


def _differ(counts: Any, others: Any) -> Any:
    """Which profiles have both variables, but on different numbers of levels."""
    return (counts != others) & (counts > 0) & (others > 0)


def _same_levels(
    link: _Link, other: _Link, total: int, other_total: int, samples: Any, counts: Any, others: Any
) -> Any:
    """For each sample, the place of the same level of its profile on the other dimension, or -1."""
    ends, other_ends = _ends(link.name, total, counts), _ends(other.name, other_total, others)
    if _differ(_counts(counts), _counts(others)).any():
        raise InputError(
            f"{link.name!r} and {other.name!r} give a profile different numbers of levels, so the "
            "samples cannot be paired: interpolate the variables onto the same levels first"
        )
    profile = np.searchsorted(ends, samples, side="right")
    return np.where(_counts(others)[profile] > 0, samples + (other_ends - ends)[profile], -1)


def _checked(name: str, profiles: int, fill: Any, index: Any) -> Any:
    """A stored index of profiles, with -1 for its fill value. One out of range is an error."""
    if ((index >= profiles) & (index != fill)).any():
        raise InputError(f"{name!r} points beyond the {profiles} profiles there are: {_SELECTED}")
    return np.where((index >= 0) & (index != fill), index.astype(float), -1).astype(np.intp)


def _take(index: Any, values: Any) -> Any:
    nothing = np.full(1, None if values.dtype.kind in "fMmO" else 0, values.dtype)
    return np.concatenate([values.ravel(), nothing])[index]
