"""A vertical section from a dataset of profiles."""

from typing import Any

import gsw
import numpy as np
import xarray as xr

from .._boundary import Floats
from ..exceptions import InputError
from ._contours import GREY_NOTE, Section
from ._data import Data, Profiles
from ._style import DEPTH_LABEL, as_numbers, axes, show_dates

DISTANCE_LABEL = "distance (km)"


def section(
    data: Any,
    variable: Any = "SP",
    *,
    by: Any = None,
    x: Any = None,
    levels: Any = None,
    isopycnals: Any = None,
    cmap: Any = None,
    ax: Any = None,
    **inputs: Any,
) -> Any:
    """A variable against distance and depth, with isopycnals of σ₀.

    Triangles mark the profiles. Values are interpolated linearly, first in depth and then between
    profiles, but not across a gap of over eight times their usual spacing. What lies below the
    deepest samples is grey: the sea floor, if the casts reached it.

    Parameters
    ----------
    data : Dataset or DataFrame
        Profiles along one dimension, in the order of the track.
    variable : str or DataArray
        What the colours show: a result of ``.coastal`` such as "CT" or "Nsquared", or else a
        variable of the data.
    by : str or list of str, optional
        Splits a table into profiles, as in ``.coastal.profiles``.
    x : str or DataArray, optional
        What to draw against in place of distance: "lon", "lat", or a variable such as the time.
        Each profile stands where it was half-way down.
    levels : array-like, optional
        The boundaries of the colours. By default they span 99% of the water, and N² has a
        logarithmic scale.
    isopycnals : array-like, optional
        The values of σ₀ to draw, kg/m³. An empty list draws none.
    cmap : str or Colormap, optional
        The colours.
    ax : matplotlib.axes.Axes, optional
        Where to draw.
    **inputs
        The keywords of the :class:`accessor <gsw_coastal.CoastalAccessor>`.

    Examples
    --------
    >>> salt = [[20, 30, np.nan], [28, 32, 33]]
    >>> ds = xr.Dataset(
    ...     {"salinity": (("station", "depth"), salt), "lon": ("station", [122.5, 123])},
    ...     {"depth": [0, 10, 30]},
    ... )
    >>> gc.plot.section(ds, t=20, lat=31).get_xlabel()
    'distance (km) from 31.00°N, 122.50°E'
    """
    source = Data(data, inputs, by)
    profiles = Profiles(source, on_a_line=True)
    field, look = source.field(variable)
    values, sigma0 = profiles.table(field), profiles.sigma0
    if np.count_nonzero(~np.isnan(values).all(axis=1)) < 2:
        raise InputError("a section needs two profiles with values: draw one with plot.profile")
    places, label, is_time = _places(source, profiles, x)

    ax = axes(ax, (8, 4.2))
    depth = profiles.depth(sigma0)
    drawing = Section(places, np.where(np.isnan(sigma0), np.nan, depth))
    look = look._replace(cmap=cmap or look.cmap)
    drawing.fill(ax, places, *_to_the_ends(profiles, values), look, levels)
    ax.set(xlabel=label, ylabel=DEPTH_LABEL)
    if is_time:
        show_dates(ax.xaxis)
    note = GREY_NOTE
    if isopycnals is None or np.size(isopycnals):
        drawing.isopycnals(ax, places, depth, sigma0, isopycnals)
        note = f"lines: σ₀ (kg/m³); {note}"
    ax.set_title(note, loc="right", fontsize="small", pad=10)
    return ax


def along_track(lon: Floats, lat: Floats) -> Floats:
    """The distance from the first position to each, in km. It is NaN where there is none."""
    known = ~np.isnan(lon + lat)
    distance = np.where(known, 0.0, np.nan)
    if known.sum() > 1:
        distance[known] = np.cumsum([0, *gsw.distance(lon[known], lat[known]) / 1000])
    return distance


def _to_the_ends(profiles: Profiles, values: Floats) -> tuple[Floats, Floats]:
    """Depths and values. One between the outermost two levels holds for all of that layer."""
    depth, levels = profiles.depth(values), profiles.depth(profiles.sigma0)
    if depth.shape == levels.shape:
        return depth, values
    valid = np.where(np.isnan(values), np.nan, depth)
    top = _where_least(valid, np.minimum(levels[:, 1:], levels[:, :-1]))
    bottom = _where_least(-valid, np.maximum(levels[:, 1:], levels[:, :-1]))
    ends = _where_least(valid, values), _where_least(-valid, values)
    return np.column_stack([depth, top, bottom]), np.column_stack([values, *ends])


def _where_least(key: Floats, table: Floats) -> Floats:
    """Each profile's value at the level where `key` is least."""
    level = np.nan_to_num(key, nan=np.inf).argmin(axis=1, keepdims=True)
    return np.take_along_axis(table, level, axis=1)[:, 0]


def _position(lon: float, lat: float) -> str:
    lon = (lon + 180) % 360 - 180
    return f"{abs(lat):.2f}°{'S' if lat < 0 else 'N'}, {abs(lon):.2f}°{'W' if lon < 0 else 'E'}"


def _places(source: Data, profiles: Profiles, x: Any) -> tuple[Floats, str, bool]:
    """Each profile's place on the horizontal axis, its label, and whether it is a time."""

    depth = np.where(np.isnan(profiles.sigma0), np.nan, profiles.depth(profiles.sigma0))
    off_middle = np.nan_to_num(abs(depth - np.fmax.reduce(depth, 1, keepdims=True) / 2), nan=1e5)

    def half_way_down(array: xr.DataArray) -> Floats:
        """A glider moves as it dives, and may drift for hours at the top."""
        table = profiles.table(
            array.copy(data=as_numbers(array.values)) if array.dtype.kind == "M" else array
        )
        return _where_least(np.where(np.isnan(table), np.nan, off_middle), table)

    if x is None:
        lon, lat = (half_way_down(source.result(name)) for name in ("lon", "lat"))
        places, is_time = along_track(lon, lat), False
        start = np.isnan(places).argmin()
        label = f"{DISTANCE_LABEL} from {_position(lon[start], lat[start])}"
    else:
        array, look = source.field(x)
        is_time = array.dtype.kind == "M"
        places, label = half_way_down(array), "" if is_time else look.label
    known = places[~np.isnan(places)]
    if np.unique(known).size < max(known.size, 2):
        raise InputError(
            "some of these profiles are at one place in the section: select one visit to each "
            "station, or give x= the name of their time"
        )
    return places[:, None], label, is_time
