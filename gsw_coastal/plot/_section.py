"""A vertical section from a dataset of profiles."""

from typing import Any

import gsw
import numpy as np
import pandas as pd
import xarray as xr
from matplotlib import colormaps
from matplotlib.colors import BoundaryNorm
from matplotlib.patheffects import withStroke
from matplotlib.ticker import LogFormatterSciNotation, MaxNLocator

from .._boundary import Floats
from ..exceptions import InputError
from ._data import Data, Profiles
from ._style import DEPTH_LABEL, Look, add_colorbar, as_numbers, axes, show_dates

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


_ROWS = 300  # of the grid that is contoured
_GAP = 8  # times the upper quartile of the stations' spacing: too wide to draw across
_OUTLIERS = 0.005  # of the area, at each end of a scale: a sensor in air must not set it
_DECADES = 3  # of a logarithmic scale
_GREY = "0.8"
GREY_NOTE = "grey: below the deepest samples"


class Section:
    """Stations at `x`, each with data down to the deepest `depth` that is not NaN."""

    def __init__(self, x: Floats, depth: Floats) -> None:
        deepest = _samples(x=x, depth=depth).groupby("x")["depth"].max()
        self.x = np.unique(x[~np.isnan(x)])
        self.floor: Floats = deepest.reindex(self.x).fillna(0).to_numpy()
        self.depth = np.linspace(0, self.floor.max(), _ROWS)
        step = np.diff(self.x)
        widest = max(_GAP * np.quantile(step, 0.75, method="lower"), np.ptp(self.x) / 25)
        (gaps,) = np.nonzero(step > widest)
        self.gaps = np.transpose([self.x[gaps], self.x[gaps + 1]])

    def fill(
        self, ax: Any, x: Floats, depth: Floats, values: Floats, look: Look, levels: Any = None
    ) -> None:
        """Colour the section, and grey out what lies below the data."""
        x, depth, grid = self._gridded(x, depth, values)
        low, high = self._range(x, grid)
        bar = {}
        if levels is None and look.logarithmic and high > 0:
            powers = (np.ceil(4 * np.log10(high)) + np.arange(-4 * _DECADES, 1)) / 4
            levels = 10**powers
            bar = {"ticks": levels[powers % 1 == 0], "format": LogFormatterSciNotation()}
        elif levels is None:
            levels = _round_levels(low, high, 24)
        ends = int(np.nanmin(values) < levels[0]) + 2 * int(np.nanmax(values) > levels[-1])
        extend: Any = ("neither", "min", "max", "both")[ends]
        cmap = colormaps.get_cmap(look.cmap)
        norm = BoundaryNorm(levels, cmap.N, extend=extend)
        drawn = ax.contourf(x, depth, grid, levels, cmap=cmap, norm=norm, extend=extend)
        add_colorbar(ax, drawn, look.label, **bar).minorticks_off()
        bottom = 1.04 * self.floor.max()
        ax.fill_between(self.x, self.floor, bottom, color=_GREY, linewidth=0, zorder=4)
        for start, end in self.gaps:
            ax.axvspan(start, end, color="w", linewidth=0, zorder=4)
        marks = {"markersize": 5 if self.x.size < 60 else 2, "clip_on": False, "zorder": 5}
        stations = self.x[self.floor > 0]
        ax.plot(stations, 0 * stations, "k", marker=7, linestyle="", label="_stations", **marks)
        ax.spines[:].set_zorder(5)
        ax.set(xlim=(self.x[0], self.x[-1]), ylim=(bottom, 0))

    def isopycnals(self, ax: Any, x: Floats, depth: Floats, sigma0: Floats, levels: Any) -> None:
        """Labelled lines, with a pale edge so that they show on any colour."""
        x, depth, grid = self._gridded(x, depth, sigma0)
        levels = _round_levels(*self._range(x, grid), 11) if levels is None else levels
        lines = ax.contour(x, depth, grid, levels, colors="k", linewidths=0.7, linestyles="solid")
        lines.set_path_effects([withStroke(linewidth=1.6, foreground="w", alpha=0.45)])
        for text in ax.clabel(lines, fmt="%g", fontsize=8, manual=self._label_places(lines)):
            text.set(path_effects=[withStroke(linewidth=2, foreground="w", alpha=0.8)], zorder=4.5)

    def _range(self, x: Floats, grid: Floats) -> tuple[float, float]:
        """The values that nearly all of the water lies between."""
        water = grid[self.depth[:, None] <= np.interp(x, self.x, self.floor)]
        low, high = np.nanquantile(water, [_OUTLIERS, 1 - _OUTLIERS])
        return low, high

    def _label_places(self, lines: Any) -> list[Floats]:
        """A point on each line that is in the water, staggered so that labels stay apart."""
        origin, size = np.array([self.x[0], 0]), np.array([np.ptp(self.x), self.depth[-1]])
        places: list[Floats] = []
        for number, path in enumerate(lines.get_paths()):
            x, depth = path.vertices.T
            across, down = ((path.vertices - origin) / size).T
            clear = (down > 0.025) & (abs(across - 0.5) < 0.47)
            clear &= depth < np.interp(x, self.x, self.floor) - 0.025 * size[1]
            clear &= self.gaps.ravel().searchsorted(x) % 2 == 0
            for place in places:
                clear &= (abs(path.vertices - place) / size > 0.08).any(axis=1)
            if clear.any():
                aim = 0.15 + 0.7 * (0.382 * number % 1)
                places.append(path.vertices[clear][abs(across[clear] - aim).argmin()])
        return places

    def _gridded(self, x: Floats, depth: Floats, values: Floats) -> tuple[Floats, Floats, Floats]:
        """Linear in depth at each station that has values, or is land."""
        means = _samples(x=x, depth=depth, value=values).groupby(["x", "depth"])["value"].mean()
        grid = np.full((_ROWS, self.x.size), np.nan)
        for station, own in means.groupby("x"):
            levels = own.index.get_level_values("depth")
            column = np.interp(self.depth, levels, own, left=np.nan, right=np.nan)
            grid[:, self.x == station] = column[:, None]
        self._continue_into_floor(grid)
        kept = np.isin(self.x, means.index.get_level_values("x")) | (self.floor == 0)
        return self.x[kept], self.depth, grid[:, kept]

    def _continue_into_floor(self, grid: Floats) -> None:
        """Let colours reach the slopes, which hide the rest: casts go on like their neighbours."""
        buried = self.depth[:, None] > np.where(self.floor > 0, self.floor, -1)
        limits = np.fmin.reduce(grid, axis=None), np.fmax.reduce(grid, axis=None)
        above = np.full(self.x.size, np.nan)
        for row, hidden in zip(grid, buried, strict=True):
            if (known := ~np.isnan(row)).any():
                beside, beside_above = (
                    np.interp(self.x, self.x[known], each[known]) for each in (row, above)
                )
                row[hidden] = (beside + np.nan_to_num(above - beside_above)).clip(*limits)[hidden]
            above = row


def _samples(**columns: Floats) -> pd.DataFrame:
    """The complete rows of arrays that broadcast."""
    arrays = np.broadcast_arrays(*columns.values())
    return pd.DataFrame(dict(zip(columns, map(np.ravel, arrays), strict=True))).dropna()


def _round_levels(low: float, high: float, count: int) -> Any:
    if np.isclose(low, high, rtol=1e-7, atol=0):  # uniform water, whose rounding is no pattern
        return low + np.array([-0.01, 0.01]) * (abs(low) or 1)
    return MaxNLocator(count, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high)
