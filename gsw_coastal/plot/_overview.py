"""The figure of the command's ``--plot``: salinity, temperature and σ₀ in the view that suits.

The samples become the rows of a DataFrame. Its columns p, lon, lat, time (in matplotlib's days)
and station are NaN where the file does not say. Samples of one `column` of a grid lie together.
"""

from collections.abc import Callable, Hashable
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

from .._discovery.position import station
from .._io.times import TIME_NAME, time_of_samples
from ..accessor._evaluate import Values
from ..accessor._plan import Request
from ..exceptions import InputError
from ..stratification import cast_number
from ._data import blended, revisits
from ._profile import add_key, colours_of, draw_casts
from ._section import BLANK_NOTE, DISTANCE_LABEL, Section, along_track
from ._style import LOOKS, add_colorbar, as_numbers, dot_size, literal, show_dates

_SHOWN = ("SP", "t", "sigma0")
_PARTS = ("year", "month", "day", "hour", "minute", "second")
_POINTS = 250_000  # more than a picture can show
_ONE_PLACE = 0.02  # degrees
_ONE_LEVEL = 3.0  # dbar: what a tide does to a moored instrument
_ONE_CAST = 0.5  # days
_FEW_PLACES = 10  # which are named in a key, and not put on a map
_FEW_VALUES = 100  # on a map, whose colours then span them all


class View(NamedTuple):
    """A way to draw any one of the quantities, by its name, on an Axes."""

    draw: Callable[[Any, str], None]
    remark: str = ""
    wide: bool = False


def overview(request: Request, values: Values, title: str, by: Any) -> Figure:
    """A panel for each quantity that the data allow. `by` names the variables that split them."""
    ds, named = _gather(request, values, by)
    names = [name for name in _SHOWN if name in ds]
    if not names:
        raise InputError("--plot draws salinity, temperature and σ₀, and found none of them")
    dims = ds[names[0]].dims
    across = [dim for dim in dims if dim in (*ds.lon.dims, *ds.lat.dims)]
    if len(across) == 2 and not set(across) <= set(ds.time.dims):
        view = _grid_map(_thinned(_top_layer(ds, across, names[0])).transpose(*across))
    else:
        view = _view(_rows(ds, dims, request), named)
    size = (9, 0.8 + 2.4 * len(names)) if view.wide else (0.6 + 4.2 * len(names), 4.4)
    figure = Figure(figsize=size, layout="constrained")
    figure.suptitle(literal(f"{title} ({view.remark})" if view.remark else title), wrap=True)
    shape = (len(names), 1) if view.wide else (1, len(names))
    for ax, name in zip(figure.subplots(*shape, squeeze=False).flat, names, strict=True):
        ax.ticklabel_format(useOffset=False)
        ax.locator_params(nbins=6)
        view.draw(ax, name)
        ax.label_outer()
    return figure


# From a dataset to rows


def _gather(request: Request, values: Values, by: Any) -> tuple[xr.Dataset, Hashable | None]:
    """What can be shown, with its place and time, and the name of the stations' variable."""
    stored, grid = request.find.ds.variables, set(request.find.sizes)
    on_grid = {key: each for key, each in stored.items() if each.dims and set(each.dims) <= grid}
    found = dict.fromkeys(("p", "lon", "lat", "station"), xr.Variable((), np.nan))
    way = on_grid.get("direction", xr.Variable((), "")).compute()  # as binned() gives it
    found |= {"time": _time(on_grid), "up": way.astype(str) == "up"}
    nodes = dict(request.possible((*_SHOWN, "p", "lon", "lat")))
    values.compute(nodes.values())
    for name, node in nodes.items():
        found[name], source = values[node].variable, node.real.source
        if name in ("lon", "lat") and found[name].ndim == 2 and source and source.variable:
            found[name] = found[name].fillna(stored[source.variable])  # a map needs the land's too
    others = {key: each for key, each in on_grid.items() if not TIME_NAME.search(str(key))}
    keys = (key for key in by if key in others and key != "cast_number")
    if named := station(others) or next(keys, None):
        found["station"] = stored[named]
    elif len(grid) == 1:  # a table may have its stations in a column of any name
        found |= {f"other {k}": v for k, v in others.items() if k not in request.find.read}
    # The dimensions are renamed, as they may be called what the variables are.
    renamed = {k: ([f"along {dim}" for dim in each.dims], each.data) for k, each in found.items()}
    return xr.Dataset(renamed).squeeze(), named


def _time(variables: dict[Hashable, xr.Variable]) -> xr.Variable:
    """The time in matplotlib's days, from one variable or from columns that hold its parts."""
    if found := time_of_samples(variables):
        return xr.Variable(found[1].dims, as_numbers(found[1].values))
    parts = {str(k).lower(): v for k, v in variables.items() if str(k).lower() in _PARTS}
    with suppress(ValueError):  # unless there are a year, a month and a day
        times = pd.to_datetime(pd.DataFrame({key: each.values for key, each in parts.items()}))
        return xr.Variable(parts["day"].dims, as_numbers(times.to_numpy()))
    return xr.Variable((), np.nan)


def _rows(ds: xr.Dataset, dims: tuple[Hashable, ...], request: Request) -> pd.DataFrame:
    """One row for each sample, in the order of the file."""
    # Time and place vary slowest, and the vertical fastest.
    outer = [dim for dim in dims if dim in (*ds.time.dims, *ds.lon.dims, *ds.lat.dims)]
    order = sorted(dims, key=lambda dim: dim not in outer)
    with suppress(InputError, ValueError):  # there may be no vertical
        order.append(order.pop(order.index(f"along {request.dim('--plot')}")))
    # A grid's columns are numbered. So are its stations, along what is not time, depth or way.
    places = [d for d in order[: -1 if ds.p.ndim else None] if d not in ds.time.dims]
    places = [d for d in places if len(dims) > 1 and d not in ds.up.dims]
    for name, own in {"column": order[:-1], "station": places}.items():
        if name not in ds or not ds[name].ndim:
            shape = [ds.sizes[dim] for dim in own]
            ds[name] = own, np.arange(np.prod(shape, dtype=int)).reshape(shape)
    ds = _thinned(ds).transpose(*order, ...)
    return pd.DataFrame({name: ds.variables[name].values.ravel() for name in ds.data_vars})


def _thinned(ds: xr.Dataset) -> xr.Dataset:
    """The dataset in memory, with few enough points to draw, and all variables of one shape."""
    excess = np.prod(list(ds.sizes.values())) / _POINTS
    if excess > 1:
        ds = ds.thin(int(np.ceil(excess ** (1 / len(ds.sizes)))))
    return xr.broadcast(ds.compute())[0]


def _top_layer(ds: xr.Dataset, across: list[Hashable], name: str) -> xr.Dataset:
    """A grid's uppermost level, at the first time when `name` has data."""
    for dim in [dim for dim in ds.dims if dim not in across]:
        if dim in ds.p.dims:
            few = {d: 1 + n // 30 for d, n in ds.p.sizes.items() if d != dim}
            first, last = (ds.p.isel({dim: end}).thin(few).mean() for end in (0, -1))
            ds = ds.isel({dim: -1 if last < first else 0})
        else:
            filled = (i for i in range(min(ds.sizes[dim], 12)) if ds[name][{dim: i}].count() > 0)
            ds = ds.isel({dim: next(filled, 0)})
    return ds


# Choosing the view


def _view(rows: pd.DataFrame, named: Hashable | None) -> View:
    """The view that suits these samples. It never draws one line or colour through two places."""
    shown = [name for name in _SHOWN if name in rows]
    rows = rows.dropna(subset=shown, how="all")
    if rows.empty:
        raise InputError("there is nothing to draw, as all values are missing")
    roams, timed = max(_span(rows.lon), _span(rows.lat)) > _ONE_PLACE, rows.time.nunique() > 1
    visits = rows.sort_values("time", kind="stable").drop_duplicates(["lon", "lat", "time"])
    spots = visits.lon + 1j * visits.lat
    if roams and spots.nunique() <= _FEW_PLACES and revisits(spots):
        roams = False  # these are a few fixed stations
        if rows.station.nunique() < 2:
            north, east = rows.lat.map("{:g}°N ".format), rows.lon.map("{:g}°E".format)
            rows = rows.assign(station=north + east)
    # A single cast passes its middle pressure a few times at most, and does not take long.
    deep = rows.p.dropna() > (rows.p.min() + rows.p.max()) / 2
    one_cast = 0 < np.count_nonzero(np.diff(deep)) <= 4 and not _span(rows.time) > _ONE_CAST
    one_level = not np.ptp(rows.p.quantile([0.1, 0.9]).to_numpy()) > _ONE_LEVEL
    if one_level and roams:
        return _point_map(rows)
    if (one_level and not one_cast) or (timed and not roams and _is_moored(rows)):
        return _series(rows, timed, named)

    rows, stamped = _with_casts(rows.dropna(subset="p"), shown[-1])
    casts = rows.groupby("cast").first()
    if stamped and not roams and not named and (column := _naming_casts(rows)):
        casts["station"], named = casts[column], column.removeprefix("other ")

    # A section runs against distance or else time, unless casts would then be blended.
    places = casts if stamped else rows
    lon, lat, time = (places[name].to_numpy() for name in ("lon", "lat", "time"))
    x = None
    if roams and _is_straight(lon, lat):
        x = along_track(lon, lat)
    elif timed and (roams or not one_cast) and _is_one_track(casts.sort_values("time"), roams):
        x = time
    clash = stamped and (rows.mixed.mean() >= 0.5 or pd.Series(x).dropna().duplicated().any())
    if x is not None and not clash:
        return _section(rows, x, stamped, x is time)
    return _point_map(rows) if roams else _profiles(rows, casts, named, shown[-1])


def _is_moored(rows: pd.DataFrame) -> bool:
    """Whether each station is an instrument at a level of its own, with a record in time."""
    stations = rows.groupby("station")
    spans = stations.p.quantile(0.9) - stations.p.quantile(0.1)
    return len(spans) > 1 and bool(((spans <= _ONE_LEVEL) & (stations.time.nunique() > 9)).all())


def _naming_casts(rows: pd.DataFrame) -> str | None:
    """The first of a table's other columns that is constant within casts, and differs between."""
    grouped = rows.filter(regex="^other ").groupby(rows.cast)
    differing = (grouped.nunique() <= 1).all() & (grouped.first().nunique() > 1)
    return next(iter(differing.index[differing]), None)


def _with_casts(rows: pd.DataFrame, name: str) -> tuple[pd.DataFrame, bool]:
    """The rows with their `cast`, whether it went `up` or is `mixed`, and if casts are stamped.

    A stamped cast has one time and position. In a continuous record, each sample has its own.
    """

    def numbered(*keys: str) -> Any:
        return rows.groupby(["column", "station", *keys], sort=False, dropna=False).ngroup()

    stamps = numbered("time", "lon", "lat")
    spans = rows.p.groupby(stamps).max() - rows.p.groupby(stamps).min()
    stamped = bool(spans.median() > min(_ONE_LEVEL, _span(rows.p) / 2))
    if not stamped:
        rows = rows.sort_values("time", kind="stable")
    rows = rows.assign(cast=stamps if stamped else numbered(), leg=0.0)
    # Where the stamps may not tell all casts apart, split each at its turns into legs.
    several = stamps.max() < 1 or rows.duplicated(["cast", "p"]).mean() > 0.25
    if not stamped or several or blended(_samples(rows, name)).size:
        legs = partial(cast_number, reversal=min(5.0, _span(rows.p) / 3) or 1)
        rows = rows.assign(leg=rows.groupby("cast").p.transform(lambda p: legs(p.to_numpy())))
    rows = rows.assign(cast=numbered("cast", "leg"), up=rows.up | (rows.leg % 2 == 1))
    return rows.assign(mixed=rows.cast.isin(blended(_samples(rows, name)))), stamped


def _samples(rows: pd.DataFrame, name: str) -> pd.DataFrame:
    return pd.DataFrame({"cast": rows.cast, "depth": rows.p, "value": rows[name]}).dropna()


def _span(values: "pd.Series[float]") -> float:
    return float(np.nan_to_num(values.max() - values.min()))


def _is_straight(lon: Any, lat: Any) -> bool:
    """Whether a track goes one way, with no loops and no second visits."""
    lon, lat = (each[~np.isnan(lon + lat)] for each in (lon, lat))
    return bool(along_track(lon[[0, -1]], lat[[0, -1]])[-1] > 0.7 * along_track(lon, lat)[-1])


def _is_one_track(casts: pd.DataFrame, roams: bool) -> bool:
    """Whether casts in order of time are of one place, or of a float or ship that moves on."""
    if not roams:
        return casts.station.nunique() < 2
    steps = (casts.lon.diff() ** 2 + casts.lat.diff() ** 2) ** 0.5
    near = not steps.median() > np.hypot(_span(casts.lon), _span(casts.lat)) / 4
    return near and not revisits(casts.lon + 1j * casts.lat)


# The views


def _profiles(rows: pd.DataFrame, casts: pd.DataFrame, named: Any, last: str) -> View:
    """Casts over each other, coloured by their station or else by their direction."""
    casts = casts.assign(name=casts.station)
    apart, mixed = casts.name.nunique() > 1, rows.mixed

    def draw(ax: Any, name: str) -> None:
        key = draw_casts(ax, _samples(rows[~mixed], name), casts, "C0")
        ax.scatter(rows[name][mixed], rows.p[mixed], color="k", **dot_size(mixed.sum()))
        ax.set(xlabel=LOOKS[name].label, ylabel=LOOKS["p"].label)
        ax.set_ylim(1.03 * rows.p.max(), min(rows.p.min(), 0))
        if name == last:
            add_key(ax, key, named if apart else None)

    remark = f"{len(casts)} casts" if len(casts) > 2 and not casts.up.any() else ""
    if mixed.any() or (remark and not apart):
        remark = "several casts: name what tells them apart with --by"
    return View(draw, remark)


def _series(rows: pd.DataFrame, timed: bool, named: Any) -> View:
    """Each station against time. Its dots are joined, unless they may be of several stations."""
    colours, key = colours_of(rows.station)
    rows = rows.assign(x=rows.time if timed else rows.index + 1).reset_index(drop=True)

    def draw(ax: Any, name: str) -> None:
        for _, own in rows.groupby("station", dropna=False):
            steady = own[name].diff().abs().mean() < 1.2 * own[name].std()  # it does not alternate
            joined = steady and (own.x.diff() > 0).iloc[1:].all()
            style = {"color": colours[own.index[0]], "linewidth": 0.5, "markersize": 3}
            ax.plot(own.x, own[name], ".-" if joined else ".", **style)
        ax.set(xlabel="" if timed else "sample", ylabel=LOOKS[name].label)
        ax.grid(color="0.92")
        if timed:
            show_dates(ax.xaxis)
        if len(key) > 1 and ax.get_subplotspec().is_first_row():
            add_key(ax, key, named)

    return View(draw, "" if timed else "no dates as clear as 2021-07-02 were found", wide=True)


def _section(rows: pd.DataFrame, x: Any, stamped: bool, is_time: bool) -> View:
    """Contours through stamped casts, or else each sample as a dot, as for a glider."""

    def draw(ax: Any, name: str) -> None:
        samples, cmap = _samples(rows[~rows.mixed], name), LOOKS[name].cmap
        if stamped and samples.cast.nunique() > 1:
            drawing = Section(ax, x, samples)
            drawing.fill(samples, LOOKS[name])
            drawing.mark(samples)
        else:
            at = x[rows.cast] if stamped else x
            dots = ax.scatter(at, rows.p, c=rows[name], cmap=cmap, **dot_size(len(rows)))
            submerged = rows[name][rows.p > _ONE_LEVEL]  # at the surface a sensor may be in air
            if submerged.count():
                dots.set_clim(submerged.min(), submerged.max())
            add_colorbar(ax, dots, LOOKS[name].label, extend="both")
            ax.invert_yaxis()
        ax.set(xlabel="" if is_time else DISTANCE_LABEL, ylabel=LOOKS["p"].label)
        if is_time:
            show_dates(ax.xaxis)

    return View(draw, f"dots: samples; {BLANK_NOTE}" if stamped else "", wide=True)


def _grid_map(ds: xr.Dataset) -> View:
    remark = "uppermost level, first time with data"
    if np.isnan(ds.lon + ds.lat).any():  # cells cannot be drawn without all their neighbours
        return _point_map(ds.to_dataframe())._replace(remark=remark)

    def draw(ax: Any, name: str) -> None:
        lon = np.unwrap(np.unwrap(ds.lon, period=360), period=360, axis=0)
        cells = ax.pcolormesh(lon, ds.lat, ds[name], cmap=LOOKS[name].cmap, rasterized=True)
        _finish_map(ax, cells, name, float(ds.lat.mean()))

    return View(draw, remark)


def _point_map(rows: pd.DataFrame) -> View:
    top = rows.sort_values(["time", "p"]).drop_duplicates(["lon", "lat"])
    lon = min(top.lon, top.lon % 360, key=lambda each: round(_span(each)))  # across 180°

    def draw(ax: Any, name: str) -> None:
        dots = ax.scatter(lon, top.lat, c=top[name], cmap=LOOKS[name].cmap, **dot_size(len(top)))
        _finish_map(ax, dots, name, top.lat.mean())

    return View(draw, "uppermost sample at each place, first visit" * (len(top) < len(rows)))


def _finish_map(ax: Any, drawn: Any, name: str, lat: float) -> None:
    ax.set(xlabel=LOOKS["lon"].label, ylabel=LOOKS["lat"].label, facecolor="0.75")
    if abs(lat) < 85 and ax.dataLim.width < 90:  # a wider map in true shape would pass the poles
        ax.set_aspect(1 / np.cos(np.radians(lat)), adjustable="datalim")
    ax.set_title(LOOKS[name].label, fontsize="medium")
    values = np.ma.masked_invalid(drawn.get_array()).compressed()
    if clipped := values.size > _FEW_VALUES:  # one fjord must not leave the rest in one colour
        drawn.set_clim(*np.quantile(values, [0.02, 0.98]))
    add_colorbar(ax, drawn, "", extend="both" if clipped else "neither")
