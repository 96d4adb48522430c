"""Which estuaries apply at a position, and in what shares."""

import math
from collections.abc import Sequence, ValuesView
from dataclasses import astuple
from functools import lru_cache
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._boundary import Floats
from .model import Estuary, Region
from .presets import BALTIC, NONE, WORLD, is_world, resolve

Estuaries: TypeAlias = str | Estuary | Sequence[str | Estuary]

_CELLS = 181 * 360  # the last row is the North Pole
# The column of each degree of longitude from -720, as a table is faster than a remainder.
_COLUMNS = np.arange(1441) % 360


class Layer(NamedTuple):
    """One estuary and its share for each of some points. Where regions overlap there are more."""

    points: NDArray[np.intp] | slice  # flat indices
    which: NDArray[np.intp]  # the estuary's place in its atlas, for each point or for all
    share: Floats


class Shares(NamedTuple):
    """A point's shares add up to 1 inside a region, and to less in a taper."""

    shape: tuple[int, ...]
    layers: list[Layer]

    def blend(self, values: Floats) -> Floats:
        """The weighted sum, at every point, of a value for each of the atlas's estuaries."""
        result = np.zeros(math.prod(self.shape))
        for points, which, share in self.layers:
            result[points] += share * values.take(which)
        return result.reshape(self.shape)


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
        self._boxes = np.array([_box(region) for region in regions]).T
        self._counts = np.zeros(_CELLS, np.int16)
        layers: list[NDArray[np.intp]] = []
        for place, region in enumerate(regions):
            cells = _cells_in_reach(region)
            depths = self._counts[cells]
            if depths.max() == len(layers):
                layers.append(np.zeros(_CELLS, np.intp))
            for depth in np.unique(depths):
                layers[depth][cells[depths == depth]] = place
            self._counts[cells] += 1
        self._layers = layers

    def shares(self, lon: Floats, lat: Floats) -> Shares | None:
        """Each estuary's share of each point; None if no region is near."""
        cells = _cell(lon, lat)
        counts = self._counts.take(cells, mode="clip")
        if not (depth := counts.max(initial=0)):
            return None
        lon, lat = (each.ravel() for each in np.broadcast_arrays(lon, lat))
        layers, taken = [], np.zeros(cells.size)
        for number, table in enumerate(self._layers[:depth]):
            near = counts > number
            points = slice(None) if near.all() else np.flatnonzero(near)
            which = table.take(cells.ravel()[points], mode="clip")
            if which.min() == which.max():  # as on most grids and cruises: spare the look-ups
                which = which[:1]
            weight = _tapered(lon[points], lat[points], *self._boxes.take(which, 1))
            share = np.maximum(weight - taken[points], 0)  # the first prevails
            taken[points] += share
            layers.append(Layer(points, which, share))
        return Shares(cells.shape, layers)


def atlas_of(estuaries: Estuaries) -> Atlas:
    """The Atlas that an ``estuaries=`` option stands for."""
    if estuaries is None:
        raise ValueError("estuaries is None: give () for none, or leave it out for the default")
    listed = estuaries if isinstance(estuaries, tuple | list | ValuesView) else [estuaries]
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
        row, degree = (lat + 90).astype(np.intp), (lon + 720).astype(np.intp)
    return row * 360 + _COLUMNS.take(degree, mode="clip")


def _cells_in_reach(region: Region) -> NDArray[np.intp]:
    taper = min(region.taper, 360)
    lon = np.arange(math.floor(region.west - taper), region.east + taper)[:360]
    lat = np.arange(math.floor(region.south - taper), region.north + taper)
    return _cell(lon % 360, lat[abs(lat) <= 90, None]).ravel()


def _box(region: Region) -> tuple[float, ...]:
    """The middle of a region, how far its taper reaches from there, and the taper."""
    west, east, south, north, taper = astuple(region)
    return (
        (west + east) / 2,
        (south + north) / 2,
        (east - west) / 2 + taper,
        (north - south) / 2 + taper,
        taper,
    )


def _tapered(lon: Floats, lat: Floats, *box: Floats) -> Floats:
    """1 inside the box, and 0 beyond its taper."""
    middle_lon, middle_lat, reach_lon, reach_lat, taper = box
    east = lon - middle_lon
    east -= 360 * np.rint(east / 360)
    by_lon, by_lat = reach_lon - abs(east), reach_lat - abs(lat - middle_lat)
    return np.asarray((by_lon / taper).clip(0, 1) * (by_lat / taper).clip(0, 1))
