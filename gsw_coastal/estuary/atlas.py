"""Which estuaries apply at a position, and in what shares."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._boundary import Floats
from .model import Estuary, Region
from .presets import BALTIC, NONE, WORLD, is_world, resolve

Estuaries: TypeAlias = str | Estuary | Sequence[str | Estuary]


class Shares(NamedTuple):
    """The estuaries at the points that a region reaches. A row holds one estuary per point."""

    shape: tuple[int, ...]  # of all the points
    points: NDArray[np.intp]  # those in reach, as flat indices
    which: NDArray[np.intp]  # the place of each estuary in its atlas
    share: Floats  # a column adds up to 1 inside a region, and to less in a taper

    def blend(self, values: Floats) -> Floats:
        """The weighted sum, at all the points, of a value for each of the atlas's estuaries."""
        result = np.zeros(self.shape)
        result.put(self.points, (self.share * values.take(self.which)).sum(0))
        return result


class Atlas:
    """Estuaries with regions, in order of precedence.

    A table lists the few regions that reach each one-degree cell of the globe, so the work for
    a point does not grow with the number of regions. Nothing changes once it is built.
    """

    def __init__(self, listed: Sequence[Estuary | Literal["world"]]) -> None:
        self.listed = tuple(each for each in listed if each not in (BALTIC, NONE))
        self.names = tuple(each if each == "world" else each.name for each in self.listed)
        self.estuaries = tuple(
            estuary for each in self.listed for estuary in (WORLD if each == "world" else [each])
        )
        self.a = np.array([each.a for each in self.estuaries])
        self.b = np.array([each.b for each in self.estuaries])
        regions = [_region_of(each) for each in self.estuaries]
        self._boxes = np.array([(r.west, r.east, r.south, r.north, r.taper) for r in regions]).T
        self._counts = np.zeros(181 * 360, np.intp)
        layers: list[NDArray[np.int32]] = []
        for place, region in enumerate(regions):
            cells = _cells_in_reach(region)
            depths = self._counts[cells]
            if depths.max() == len(layers):
                layers.append(np.zeros(self._counts.size, np.int32))
            for depth in np.unique(depths):
                layers[depth][cells[depths == depth]] = place
            self._counts[cells] += 1
        self._layers = np.array(layers)

    def shares(self, lon: Floats, lat: Floats) -> Shares | None:
        """Each estuary's share of each point; None if no region is near."""
        cells = _cell(lon, lat)
        counts = self._counts.take(cells, mode="clip")
        if not (points := np.flatnonzero(counts)).size:
            return None
        counts = counts.take(points)
        which = self._layers[: counts.max()].take(cells.take(points), 1, mode="clip")
        which = which.astype(np.intp)
        lon, lat = (np.broadcast_to(each, cells.shape).take(points) for each in (lon, lat))
        weight = _tapered(lon, lat, *self._boxes.take(which, 1))
        if len(weight) > 1:
            weight *= np.arange(len(weight))[:, None] < counts
            weight = _first_prevails(weight)
        return Shares(cells.shape, points, which, weight)


def atlas_of(estuaries: Estuaries) -> Atlas:
    """The Atlas that an ``estuaries=`` option stands for."""
    if estuaries is None:
        raise ValueError("estuaries is None: give () for none, or leave it out for the default")
    listed = estuaries if isinstance(estuaries, tuple | list | Iterator) else [estuaries]
    return _atlas(tuple("world" if is_world(each) else resolve(each) for each in listed))


_atlas = lru_cache(maxsize=16)(Atlas)


def _region_of(estuary: Estuary) -> Region:
    if estuary.region is None:
        raise ValueError(
            f"the estuary {estuary.name!r} has no region, so it cannot be applied by position: "
            "give it one, or use SA_from_SP_estuary"
        )
    return estuary.region


def _cell(lon: Floats, lat: Floats) -> NDArray[np.intp]:
    """The number of each point's cell. That of a NaN is arbitrary, and may be out of bounds."""
    with np.errstate(invalid="ignore"):
        return (np.floor(lat).astype(np.intp) + 90) * 360 + np.floor(lon).astype(np.intp) % 360


def _cells_in_reach(region: Region) -> NDArray[np.intp]:
    taper = min(region.taper, 360)
    lon = np.arange(math.floor(region.west - taper), region.east + taper)[:360]
    lat = np.arange(math.floor(region.south - taper), region.north + taper)
    return _cell(lon, lat[abs(lat) <= 90, None]).ravel()


def _tapered(lon: Floats, lat: Floats, *box: Floats) -> Floats:
    """1 inside the box, and 0 beyond its taper."""
    west, east, south, north, taper = box
    from_middle = lon - (west + east) / 2
    from_middle -= 360 * np.rint(from_middle / 360)
    by_lon = (east - west) / 2 - abs(from_middle)
    by_lat = np.minimum(lat - south, north - lat)
    return np.clip(1 + by_lon / taper, 0, 1) * np.clip(1 + by_lat / taper, 0, 1)


def _first_prevails(weight: Floats) -> Floats:
    """Each row keeps what it has beyond the greatest of the rows before it."""
    share, taken = np.empty_like(weight), np.zeros(weight.shape[1])
    for row, out in zip(weight, share, strict=True):
        taken += np.maximum(row - taken, 0, out=out)
    return share
