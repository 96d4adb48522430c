"""Choose a map, a section, a profile or a series for samples of which nothing else is known.

Samples have p, lon, lat and time (in matplotlib's days), any of which may be NaN throughout.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from ._section import DISTANCE_LABEL, GREY_NOTE, Section, along_track
from ._style import LOOKS, add_colorbar, dot_size, show_dates

_ONE_PLACE = 0.02  # degrees
_ONE_LEVEL = 3.0  # dbar: what a tide does to a moored instrument
_ONE_CAST = 0.5  # days
_FEW = 100  # values on a map, whose colours then span them all


class Overview(NamedTuple):
    """A way to draw any one of the samples' quantities, by its name, on an Axes."""

    draw: Callable[[Any, str], None]
    remark: str = ""
    wide: bool = False


def overview(rows: pd.DataFrame) -> Overview:
    """The view that suits these samples, which are in the order in which they were stored."""
    moves = max(_span(rows.lon), _span(rows.lat)) > _ONE_PLACE
    timed = _span(rows.time) > 0
    if not moves and _is_cast(rows):
        return _profile(rows)
    if not rows.p.quantile(0.9) - rows.p.quantile(0.1) > _ONE_LEVEL:
        return _point_map(rows) if moves else _series(rows, timed)
    if moves and _is_straight(rows):
        return _section(rows, along_track(rows.lon.to_numpy(), rows.lat.to_numpy()))
    if timed and (not moves or rows.time.dropna().is_monotonic_increasing):
        return _section(rows, rows.time.to_numpy(), is_time=True)
    if moves:
        top = rows.dropna(subset=rows.columns.difference(["time"])).sort_values(["time", "p"])
        remark = "uppermost sample at each place, first visit"
        return _point_map(top.drop_duplicates(["lon", "lat"]), remark)
    return _profile(rows)


def grid_map(ds: xr.Dataset) -> Overview:
    """One level of a grid."""
    remark = "uppermost level, first time with data"
    if np.isnan(ds.lon + ds.lat).any():  # cells cannot be drawn without all their neighbours
        return _point_map(ds.to_dataframe(), remark)

    def draw(ax: Any, name: str) -> None:
        lon = np.unwrap(np.unwrap(ds.lon, period=360), period=360, axis=0)
        cells = ax.pcolormesh(lon, ds.lat, ds[name], cmap=LOOKS[name].cmap, rasterized=True)
        _finish_map(ax, cells, name, float(ds.lat.mean()))

    return Overview(draw, remark)


def _span(values: "pd.Series[float]") -> float:
    return float(np.nan_to_num(values.max() - values.min()))


def _is_cast(rows: pd.DataFrame) -> bool:
    """Brief, and at most twice down and up."""
    deep = rows.p.dropna() > (rows.p.min() + rows.p.max()) / 2
    return 0 < int(np.count_nonzero(np.diff(deep))) <= 4 and _span(rows.time) < _ONE_CAST


def _is_straight(rows: pd.DataFrame) -> bool:
    """Whether the track goes one way, with no loops and no second visits."""
    lon, lat = rows[["lon", "lat"]].dropna().to_numpy().T
    return bool(along_track(lon[[0, -1]], lat[[0, -1]])[-1] > 0.7 * along_track(lon, lat)[-1])


def _profile(rows: pd.DataFrame) -> Overview:
    def draw(ax: Any, name: str) -> None:
        valid = rows.dropna(subset=[name, "p"])
        once = valid.p.is_monotonic_increasing or valid.p.is_monotonic_decreasing
        ax.plot(valid[name], valid.p, ".-" if once else ".", markersize=4)
        ax.set(xlabel=LOOKS[name].label, ylabel=LOOKS["p"].label)
        ax.set_ylim(1.03 * rows.p.max(), min(rows.p.min(), 0))
        ax.grid(color="0.92")

    return Overview(draw)


def _series(rows: pd.DataFrame, timed: bool) -> Overview:
    def draw(ax: Any, name: str) -> None:
        ax.plot(rows.time if timed else rows.index + 1, rows[name], ".-", lw=0.5, markersize=3)
        ax.set(xlabel="" if timed else "sample", ylabel=LOOKS[name].label)
        ax.grid(color="0.92")
        if timed:
            show_dates(ax.xaxis)

    return Overview(draw, wide=True)


def _section(rows: pd.DataFrame, x: Any, is_time: bool = False) -> Overview:
    """Contours through stations, or else each sample as a dot, as for a glider."""
    placed = x[~np.isnan(x + rows.p)]
    stations = 1 < np.unique(placed).size <= placed.size / 2

    def draw(ax: Any, name: str) -> None:
        values = rows[name].to_numpy()
        p = np.where(np.isnan(values), np.nan, rows.p)
        if stations and not np.isnan(p).all():
            Section(x, p).fill(ax, x, p, values, LOOKS[name])
        else:
            dots = ax.scatter(x, p, c=values, cmap=LOOKS[name].cmap, **dot_size(len(rows)))
            submerged = rows[name][rows.p > _ONE_LEVEL]  # at the surface a sensor may be in air
            if submerged.count():
                dots.set_clim(submerged.min(), submerged.max())
            add_colorbar(ax, dots, LOOKS[name].label, extend="both")
            ax.invert_yaxis()
        ax.set(xlabel="" if is_time else DISTANCE_LABEL, ylabel=LOOKS["p"].label)
        if is_time:
            show_dates(ax.xaxis)

    return Overview(draw, GREY_NOTE if stations else "", wide=True)


def _point_map(rows: pd.DataFrame, remark: str = "") -> Overview:
    lon = min(rows.lon, rows.lon % 360, key=lambda each: round(_span(each)))  # across 180°

    def draw(ax: Any, name: str) -> None:
        dots = ax.scatter(lon, rows.lat, c=rows[name], cmap=LOOKS[name].cmap, **dot_size(len(rows)))
        _finish_map(ax, dots, name, rows.lat.mean())

    return Overview(draw, remark)


def _finish_map(ax: Any, drawn: Any, name: str, lat: float) -> None:
    ax.set(xlabel=LOOKS["lon"].label, ylabel=LOOKS["lat"].label, facecolor="0.75")
    if abs(lat) < 85:
        ax.set_aspect(1 / np.cos(np.radians(lat)), adjustable="datalim")
    ax.set_title(LOOKS[name].label, fontsize="medium")
    values = np.ma.masked_invalid(drawn.get_array()).compressed()
    if clipped := values.size > _FEW:  # one fjord must not leave the rest in one colour
        drawn.set_clim(*np.quantile(values, [0.02, 0.98]))
    add_colorbar(ax, drawn, "", extend="both" if clipped else "neither")
