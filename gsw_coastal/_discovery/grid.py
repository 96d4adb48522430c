"""The grid of the tracers, and the ways in which other variables reach it."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass

import xarray as xr

from . import ragged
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
                ragged.check_selection(self.ds, self.sizes)
            return variable
        if (spread := ragged.spread(self.ds, variable, self.sizes)) is not None:
            return spread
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
