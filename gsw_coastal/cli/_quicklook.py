"""The figure of ``--plot``: salinity, temperature and σ₀ as a map, section, profile or series."""

import re
from collections.abc import Hashable
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

from .._io.streaming import with_dates
from ..accessor._evaluate import Values
from ..accessor._plan import Request
from ..exceptions import InputError
from ..plot._overview import Overview, grid_map, overview
from ..plot._style import as_numbers

_SHOWN = ("SP", "t", "sigma0")
_POINTS = 250_000  # more than a picture can show


def quicklook(chain: Request, values: Values, title: str) -> Any:
    """A panel for each of salinity, temperature and σ₀ that the data allow."""
    ds = _gather(chain, values)
    names = [name for name in _SHOWN if name in ds]
    if not names:
        raise InputError("--plot draws salinity, temperature and σ₀, and found none of them")
    view = _view(ds, ds[names[0]].dims)
    size = (9, 0.8 + 2.4 * len(names)) if view.wide else (0.6 + 4.2 * len(names), 4.4)
    figure = Figure(figsize=size, layout="constrained")
    figure.suptitle(f"{title} ({view.remark})" if view.remark else title)
    shape = (len(names), 1) if view.wide else (1, len(names))
    for ax, name in zip(figure.subplots(*shape, squeeze=False).flat, names, strict=True):
        ax.ticklabel_format(useOffset=False)
        ax.locator_params(nbins=6)
        view.draw(ax, name)
        ax.label_outer()
    return figure


def _gather(chain: Request, values: Values) -> xr.Dataset:
    """What can be shown, and its place and time, which are NaN where the file does not say."""
    found = dict.fromkeys(("p", "lon", "lat"), xr.Variable((), np.nan)) | {"time": _time(chain)}
    for name in (*_SHOWN, "p", "lon", "lat"):
        with suppress(InputError):
            found[name] = values[chain.node(name)].variable
    for name, source in (("lon", chain.source("lon")), ("lat", chain.source("lat"))):
        if found[name].ndim == 2 and source and source.variable:  # a map needs the land's too
            found[name] = found[name].fillna(chain.find.ds.variables[source.variable])
    # The dimensions are renamed, as they may be called what the variables are.
    return xr.Dataset(
        {name: ([f"along {dim}" for dim in each.dims], each.data) for name, each in found.items()}
    ).squeeze()


def _time(chain: Request) -> xr.Variable:
    """The command leaves times as they are stored: numbers since a date, or text."""
    for name, each in chain.find.ds.variables.items():
        if not each.dims or not set(each.dims) <= set(chain.find.sizes):
            continue
        with suppress(ValueError, OverflowError):
            each = with_dates(each)
            if each.dtype.kind in "OU" and re.search("time|date", str(name), re.IGNORECASE):
                times = pd.to_datetime(each.values, format="ISO8601", utc=True)
                each = xr.Variable(each.dims, times.tz_localize(None) + _clock(chain, each.dims))
            if each.dtype.kind == "M":
                return xr.Variable(each.dims, as_numbers(each.values))
    return xr.Variable((), np.nan)


def _clock(chain: Request, dims: tuple[Hashable, ...]) -> Any:
    """The time of day, where that has a column of its own."""
    for name, each in chain.find.ds.variables.items():
        if each.dims == dims and each.dtype.kind in "OU" and "time" in str(name).lower():
            with suppress(ValueError):
                return pd.to_timedelta(each.values)
    return pd.Timedelta(0)


def _view(ds: xr.Dataset, dims: tuple[Hashable, ...]) -> Overview:
    across = [dim for dim in dims if dim in (*ds.lon.dims, *ds.lat.dims)]
    if len(across) == 2 and not set(across) <= set(ds.time.dims):
        return grid_map(_thinned(_top_layer(ds, across)).transpose(*across))
    # One row for each sample, with the samples of one profile together.
    order = sorted(dims, key=lambda dim: dim not in (*ds.time.dims, *across))
    ds = _thinned(ds).transpose(*order, ...)
    return overview(pd.DataFrame({name: each.values.ravel() for name, each in ds.items()}))


def _thinned(ds: xr.Dataset) -> xr.Dataset:
    """In memory, with few enough points, and all of one shape."""
    excess = np.prod(list(ds.sizes.values())) / _POINTS
    if excess > 1:
        ds = ds.thin(int(np.ceil(excess ** (1 / len(ds.sizes)))))
    return xr.broadcast(ds.compute())[0]


def _top_layer(ds: xr.Dataset, across: list[Hashable]) -> xr.Dataset:
    """The two dimensions of a map."""
    for dim in [dim for dim in ds.dims if dim not in across]:
        if dim in ds.p.dims and ds.sizes[dim] > 1:
            ends = ds.p.isel({dim: [0, -1]}).thin(
                {d: 1 + n // 30 for d, n in ds.p.sizes.items() if d != dim}
            )
            ds = ds.isel(
                {dim: -1 if ends.isel({dim: 1}).mean() < ends.isel({dim: 0}).mean() else 0}
            )
        else:
            first = ds[next(name for name in _SHOWN if name in ds)]
            filled = (i for i in range(min(ds.sizes[dim], 12)) if first.isel({dim: i}).count() > 0)
            ds = ds.isel({dim: next(filled, 0)})
    return ds
