"""A vertical section through profiles that lie along a line."""

from typing import Any

import gsw
import numpy as np
import pandas as pd
import xarray as xr
from matplotlib import colormaps
from matplotlib.colors import BoundaryNorm
from matplotlib.patheffects import withStroke
from matplotlib.ticker import LogFormatterSciNotation, MaxNLocator
from matplotlib.transforms import Bbox, TransformedBbox

from .. import quantities as q
from .._boundary import Floats
from .._boundary.notices import warn
from .._boundary.units import conversion, unit_attribute
from .._discovery.position import station
from .._discovery.roles import ROLES
from .._discovery.terrain import listed_terms
from .._discovery.vocabulary import group_named, unit_written_in
from ..exceptions import AssumptionWarning, InputError
from ._data import Data, Profiles, look, revisits
from ._style import LOOKS, Look, add_colorbar, axes, show_dates

DISTANCE_LABEL = "distance (km)"
BLANK_NOTE = "white: not sampled"
_FINE = 300  # evenly spaced rows and columns of the grid that is contoured
_GAP = 8  # times the upper quartile of the stations' spacing: too wide to draw across
_OUTLIERS = 0.005  # the share left off each end of a scale, so that a sensor in air does not set it
_ABYSS = 12_500  # m: below any sea floor
_DECADES = 3  # of a logarithmic scale


def section(
    data: Any,
    variable: Any = "SP",
    *,
    by: Any = None,
    x: Any = None,
    bottom: Any = None,
    levels: Any = None,
    isopycnals: Any = None,
    cmap: Any = None,
    samples: bool = True,
    ax: Any = None,
    **inputs: Any,
) -> Any:
    """A variable against distance and depth, with isopycnals of σ₀.

    Triangles mark the profiles, and dots the samples. Values are interpolated on the scale of
    their colours, first in depth and then between profiles. What lies below the deepest samples
    stays blank, as does a gap of over eight times the usual spacing. The sea floor is grey, where
    it is known.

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
        Each profile stands where it was half-way down. A mooring is drawn against its time.
    bottom : str or DataArray, optional
        The depth of the sea floor, m. By default it is that of a terrain-following model, or a
        variable whose ``standard_name`` says so.
    levels : array-like, optional
        The boundaries of the colours. By default they span 99% of the water, and N² has a
        logarithmic scale.
    isopycnals : array-like, optional
        The values of σ₀ to draw, kg/m³. An empty list draws none.
    cmap : str or Colormap, optional
        The colours.
    samples : bool
        Whether to draw the dots.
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
    x = _mooring_time(source) if x is None else x
    along = ["lon", "lat"] if x is None else [x]
    if isinstance(bottom, str):  # as it is stored, since the floor is drawn under land too
        bottom = source.ds.get(bottom, bottom)
    floor = _sea_floor(source.ds, set(source.request.find.sizes)) if bottom is None else [bottom]
    sigma0, depth, field, *more = source.fetch("sigma0", "depth", variable, *along, *floor)
    profiles = Profiles(source, sigma0, depth)
    if len(long := [dim for dim, n in profiles.across.items() if n > 1]) > 1:
        raise InputError(f"these profiles lie along {long}: select one line of them, with isel")
    values = profiles.samples(field)
    if values.cast.nunique() < 2:
        raise InputError(
            "a section needs two profiles with values: split a table with by=, as for "
            ".coastal.profiles(by=...), or draw one cast with plot.profile"
        )
    where = [profiles.half_way_down(each) for each in more]
    is_time = more[0].dtype.kind == "M"
    if x is None:
        places = along_track(*where[:2])
        start = np.isnan(places).argmin()
        _warn_if_out_of_order(where[0], where[1], profiles.times().min())
        label = f"{DISTANCE_LABEL} from {_position(where[0][start], where[1][start])}"
    else:
        places, label = where[0], "" if is_time else look(x, more[0]).label
        if group_named(str(more[0].name), more[0].attrs) == "lon":  # across the date line too
            places[~np.isnan(places)] = np.unwrap(places[~np.isnan(places)], period=360)
    _check_places(places, profiles.labels(station(source.ds.variables)) if is_time else None)
    if floor:
        bottom = _in_metres(where[-1], more[-1])

    ax, shown = axes(ax, (8, 4.2)), look(variable, field)
    drawing = Section(ax, places, pd.concat([profiles.sigma0, values]), bottom)
    drawing.fill(values, shown._replace(cmap=cmap or shown.cmap), levels)
    notes = [BLANK_NOTE, *["grey: sea floor"] * len(floor)]
    if samples:
        drawing.mark(profiles.sigma0 if "top" in values else values)
        notes.insert(0, "dots: samples")
    if isopycnals is None or np.size(isopycnals):
        drawing.isopycnals(profiles.sigma0, isopycnals)
        notes.insert(0, "lines: σ₀ (kg/m³)")
    ax.set(xlabel=label, ylabel=LOOKS["depth"].label)
    ax.set_title("; ".join(notes), loc="right", fontsize="small", pad=10)
    if is_time:
        show_dates(ax.xaxis)
    return ax


def _mooring_time(source: Data) -> xr.DataArray | None:
    """The time, if that is the dimension of the profiles and their position does not change."""
    time, position = source.request.find.time, map(source.request.source, ("lon", "lat"))
    moves = any(each and each.dims for each in position)
    return source.ds[time] if time in source.ds.dims and not moves else None


def _sea_floor(ds: xr.Dataset, dims: set[Any]) -> list[Any]:
    """The variable that is declared to be the depth of the sea floor, in a list of one or none."""
    names = [listed_terms(str(name), each).get("depth") for name, each in ds.variables.items()]
    for name, each in ds.variables.items():
        declared = str(each.attrs.get("standard_name")).startswith("sea_floor_depth")
        if (declared or name in names) and set(each.dims) <= dims:
            return [ds[name]]
    return []


def _in_metres(depths: Floats, floor: xr.DataArray) -> Floats:
    """These depths of the sea floor, by the unit of their variable."""
    unit = unit_attribute(floor.attrs) or unit_written_in(str(floor.name), ROLES["depth"])
    if (depths < 0).any() and not (depths > 0).any():
        warn(
            AssumptionWarning,
            f"the floor {floor.name} is not drawn, being negative: change its sign",
        )
    return np.where(
        depths >= 0, depths * conversion(q.DEPTH, "bottom", unit, floor.attrs).scale, np.nan
    )


def _warn_if_out_of_order(lon: Floats, lat: Floats, times: Any) -> None:
    """Stations that are sorted by name, say, make a track that no ship took."""
    if times.nunique() > 1 and times.dropna().is_monotonic_increasing:
        return
    lon, lat = (each[~np.isnan(lon + lat)] for each in (lon, lat))
    straight = (along_track(lon[order], lat[order]) for order in (lon.argsort(), lat.argsort()))
    if lon.size > 2 and along_track(lon, lat)[-1] > 1.5 * min(each[-1] for each in straight):
        warn(
            AssumptionWarning,
            "the section doubles back: sort its profiles along the line, or give x=",
        )


def _check_places(x: Floats, stations: Any) -> None:
    """Refuse a section whose colours would blend different visits or different stations."""
    known = x[~np.isnan(x)]
    if np.unique(known).size < max(known.size, 2):
        raise InputError(
            "some of these profiles are at one place in the section: select one visit to each "
            "station, or select one station and give x= the name of its time"
        )
    if stations is not None and revisits(stations[x.argsort()]):
        raise InputError(
            "these profiles go back and forth between stations, which a section against time "
            "would blend: select one station, or one visit to each"
        )


def along_track(lon: Floats, lat: Floats) -> Floats:
    """The distance from the first position to each, in km. It is NaN where there is none."""
    known = ~np.isnan(lon + lat)
    distance = np.where(known, 0.0, np.nan)
    if known.sum() > 1:
        distance[known] = np.cumsum([0, *gsw.distance(lon[known], lat[known]) / 1000])
    return distance


def _position(lon: float, lat: float) -> str:
    lon = (lon + 180) % 360 - 180
    return f"{abs(lat):.2f}°{'S' if lat < 0 else 'N'}, {abs(lon):.2f}°{'W' if lon < 0 else 'E'}"


class Section:
    """Draws casts that stand at `x`. `samples` says how deep each went, and `bottom` the sea."""

    def __init__(self, ax: Any, x: Floats, samples: pd.DataFrame, bottom: Any = None) -> None:
        deepest = samples.groupby("cast").depth.max().reindex(range(x.size), fill_value=0)
        casts = pd.DataFrame({"x": x, "deepest": deepest, "bottom": bottom}, dtype=float)
        if np.sign(casts.x.dropna().diff()).nunique() == 1:
            # A model's land has no position. It must keep its place, or water would cross it.
            casts["bottom"] *= casts.x.notna()
            casts["x"] = casts.x.fillna(casts.x.interpolate(limit_area="inside")[deepest == 0])
        self.ax, self.casts = ax, casts.dropna(subset="x").sort_values("x")
        self.x, self.deepest = self.casts.x.to_numpy(), self.casts.deepest.to_numpy()
        # The grid holds the stations and the samples' own depths, so that zooming in loses nothing.
        levels = np.quantile(samples.depth, np.linspace(0, 1, _FINE), method="nearest")
        self.rows = np.union1d(np.linspace(0, self.deepest.max(), _FINE), levels.clip(min=0))
        self.columns = np.union1d(np.linspace(self.x[0], self.x[-1], _FINE), self.x)
        step = np.diff(self.x)  # the `gaps` between stations are those too wide to draw across
        widest = max(_GAP * np.quantile(step, 0.75, method="lower"), np.ptp(self.x) / 25)
        self.gaps = np.column_stack([self.x[:-1], self.x[1:]])[step > widest]

    def fill(self, samples: pd.DataFrame, look: Look, levels: Any = None) -> None:
        """Colour the water that was sampled, and mark the stations."""
        samples, bar = samples[np.isfinite(samples.value)], {}
        levels = look.levels if levels is None else levels
        high = samples.value.quantile(1 - _OUTLIERS)
        if levels is None and look.logarithmic and high > 0:
            powers = (np.ceil(4 * np.log10(high)) + np.arange(-4 * _DECADES, 1)) / 4
            levels = 10**powers
            bar = {"ticks": levels[powers % 1 == 0], "format": LogFormatterSciNotation()}
        elif levels is not None and levels is look.levels:
            bar = {"ticks": levels[::2], "format": "%.2g"}
        if levels is not None and _is_logarithmic(levels):
            least = levels[0] ** 2 / levels[1]  # one step below the scale, for 0 and less too
            grid = np.exp(self._gridded(samples.assign(value=np.log(samples.value.clip(least)))))
        else:
            grid = self._gridded(samples)
            levels = self._round_levels(grid, 24) if levels is None else levels
        under, over = samples.value.min() < levels[0], samples.value.max() > levels[-1]
        extend: Any = ("both" if over else "min") if under else ("max" if over else "neither")
        extend = "both" if levels is look.levels else extend  # each band keeps its own colour
        cmap = colormaps.get_cmap(look.cmap)
        style = {"cmap": cmap, "norm": BoundaryNorm(levels, cmap.N, extend=extend)}
        drawn = self.ax.contourf(self.columns, self.rows, grid, levels, extend=extend, **style)
        add_colorbar(self.ax, drawn, look.label, **bar).minorticks_off()
        self._frame()

    def _frame(self) -> None:
        """Blank out what was not sampled, and draw the sea floor and the stations' triangles."""
        ax, floor, cover = self.ax, self.casts.dropna(), {"linewidth": 0, "zorder": 4}
        end = 1.04 * np.fmax(self.deepest.max(), min(floor.bottom.max(), 1.2 * self.deepest.max()))
        # With no sea floor to compare them with, sloping edges would be taken for one.
        steps = "mid" if floor.empty else None
        margin = np.ptp(self.x) / 125  # so that the frame does not hide the outer samples
        x, top = np.r_[self.x[0] - margin, self.x, self.x[-1] + margin], self.deepest
        ax.fill_between(x, np.pad(top, 1, "edge"), _ABYSS, step=steps, color="w", **cover)
        for gap in self.gaps:
            ax.axvspan(*gap, color="w", **cover)
        if not floor.empty:
            top = np.maximum(floor.bottom, floor.deepest)  # it must hide no sample
            ax.fill_between(floor.x, top, _ABYSS, color="0.6", **cover)
        stations = self.x[self.deepest > 0]
        style = {"marker": 7, "ms": 5 if self.x.size < 60 else 2, "label": "_stations", "zorder": 5}
        style |= {"transform": ax.get_xaxis_transform(), "in_layout": False, "linestyle": ""}
        (marks,) = ax.plot(stations, np.ones_like(stations), "k", **style)
        marks.set_clip_box(TransformedBbox(Bbox([[0, 1], [1, 2]]), ax.transAxes))
        ax.spines[:].set_zorder(5)
        ax.set(xlim=x[[0, -1]], ylim=(end, 0))

    def mark(self, samples: pd.DataFrame) -> None:
        """A dot for each sample. The more there are, the fainter, so that colours show through."""
        size = float(np.clip(60 / np.sqrt(len(samples)), 1, 3.2))
        style: dict[str, Any] = {"markersize": size, "label": "_samples"}
        style |= {"alpha": min(size / 2.5, 1), "rasterized": len(samples) > 5000}
        style |= {"markeredgecolor": "w", "markeredgewidth": size / 7, "zorder": 4.2}
        x = self.casts.x.reindex(samples.cast)
        self.ax.plot(x, samples.depth, "ko", **style)

    def isopycnals(self, sigma0: pd.DataFrame, levels: Any) -> None:
        """Lines with a pale edge, which shows on any colour. Their labels follow the view."""
        ax, grid = self.ax, self._gridded(sigma0)
        levels = self._round_levels(grid, 11) if levels is None else levels
        style = {"colors": "k", "linewidths": 0.7, "linestyles": "solid"}
        lines = ax.contour(self.columns, self.rows, grid, levels, **style)
        lines.set_path_effects([withStroke(linewidth=1.6, foreground="w", alpha=0.45)])
        paper = {"boxstyle": "round,pad=0.12", "facecolor": "w", "linewidth": 0, "alpha": 0.85}
        text = {"fontsize": 8, "ha": "center", "va": "center", "clip_on": True, "zorder": 4.5}
        labels = [ax.text(0, 0, f"{level:g}", bbox=paper, **text) for level in lines.levels]
        for event in ("xlim_changed", "ylim_changed"):
            ax.callbacks.connect(event, lambda _: self._place(labels, lines.get_paths()))
        self._place(labels, lines.get_paths())

    def _place(self, labels: list[Any], paths: Any) -> None:
        """Put each label on its line, in the sampled water that is in view, clear of the others."""
        corner, far = self.ax.viewLim.get_points()
        taken: list[Floats] = []
        for number, (label, path) in enumerate(zip(labels, paths, strict=True)):
            (x, depth), seen = path.vertices.T, (path.vertices - corner) / (far - corner)
            clear = (abs(seen - 0.5) < 0.475).all(axis=1)
            clear &= self._is_sampled(x, depth + 0.02 * abs(far - corner)[1])
            for place in taken:
                clear &= (abs(seen - place) > 0.06).any(axis=1)
            label.set_visible(bool(clear.any()))
            if clear.any():
                aim = 0.15 + 0.7 * (0.382 * number % 1)  # the golden ratio staggers them
                best = np.where(clear, abs(seen[:, 0] - aim), np.inf).argmin()
                label.set_position(path.vertices[best])
                taken.append(seen[best])

    def _is_sampled(self, x: Floats, depth: Floats) -> Any:
        nearest = np.interp(x, self.x, np.arange(self.x.size)).round().astype(int)
        return (depth <= self.deepest[nearest]) & (self.gaps.ravel().searchsorted(x) % 2 == 0)

    def _round_levels(self, grid: Floats, count: int) -> Any:
        """About `count` round numbers that span nearly all of the sampled area."""
        even = self.rows.searchsorted(np.linspace(0, self.rows[-1], _FINE))
        water = grid[even][self._is_sampled(self.columns, self.rows[even, None])]
        water = grid if np.isnan(water).all() else water
        low, high = np.nanquantile(water, [_OUTLIERS, 1 - _OUTLIERS])
        if np.isclose(low, high, rtol=1e-7, atol=0):  # uniform water: do not colour its rounding
            return low + np.array([-0.01, 0.01]) * (abs(low) or 1)
        return MaxNLocator(count, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high)

    def _gridded(self, samples: pd.DataFrame) -> Floats:
        """Values on the rows and columns: linear in depth, and then between stations."""
        if "top" in samples:  # the first and last layers keep their value out to their edges
            first, last = samples.groupby("cast").head(1), samples.groupby("cast").tail(1)
            ends = first.assign(depth=first.top), last.assign(depth=last.bottom)
            samples = pd.concat([samples, *ends])
        # Of samples at one depth the first is drawn, as a mean may be water that never was.
        samples = samples.drop_duplicates(["cast", "depth"]).sort_values("depth")
        own = {
            cast: np.interp(self.rows, each.depth, each.value, left=np.nan, right=np.nan)
            for cast, each in samples.groupby("cast")
        }
        casts = self.casts[self.casts.index.isin(own) | (self.casts.deepest == 0)]
        grid = np.array(pd.DataFrame(own).reindex(columns=casts.index))
        x, deepest = casts.x.to_numpy(), casts.deepest.to_numpy()
        _continue_down(grid, x, self.rows[:, None] > np.where(deepest > 0, deepest, -1))
        return np.array([np.interp(self.columns, x, row) for row in grid])


def _continue_down(grid: Floats, x: Floats, below: Any) -> None:
    """Fill the cells `below` each cast's end, changing with depth as the casts beside it do.

    These cells are blanked out later. They let a deeper cast's colours reach half-way to this one.
    """
    limits = np.fmin.reduce(grid, axis=None), np.fmax.reduce(grid, axis=None)
    above = np.full(x.size, np.nan)
    for row, hidden in zip(grid, below, strict=True):
        if (known := ~np.isnan(row)).any():
            beside, beside_above = (np.interp(x, x[known], each[known]) for each in (row, above))
            row[hidden] = (beside + np.nan_to_num(above - beside_above)).clip(*limits)[hidden]
        above = row


def _is_logarithmic(levels: Any) -> bool:
    """Whether these levels are more evenly spaced in their logarithms than in themselves."""
    if min(levels) <= 0:
        return False
    ratios, steps = np.diff(np.log(levels)), np.diff(levels)
    return bool(np.ptp(ratios) / ratios.mean() < np.ptp(steps) / steps.mean())
