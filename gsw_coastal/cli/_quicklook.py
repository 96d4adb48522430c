"""The figure of ``--plot``: a map, a profile or a track, whichever the results are."""

from collections.abc import Hashable
from typing import Any

import cmocean
import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from ..accessor._water import Water
from ..exceptions import InputError

_POINTS = 250_000  # more than a picture can show
_ORDER = ("rho", "density_excess", "surface_tension", "SA", "sigma0", "CT", "deltaSA", "chlorinity")


def quicklook(water: Water, results: xr.Dataset, title: str) -> Any:
    """Up to three results, side by side."""
    names = [name for name in _ORDER if name in results][:3]
    ds = xr.Dataset({name: results[name].variable for name in names})
    for key, fetch in (
        ("dbar", lambda: water.p),
        ("east", lambda: water.position[0]),
        ("north", lambda: water.position[1]),
    ):
        try:
            ds[key] = fetch().variable
        except InputError:
            ds[key] = np.nan
    across = {*ds.east.dims, *ds.north.dims}
    is_map = len(across) == 2 and all(ds.sizes[dim] > 1 for dim in across)
    if is_map:
        ds, title = _top_layer(ds, across), f"{title}: uppermost level, first time with data"
    step = int(np.ceil((np.prod(list(ds.sizes.values())) / _POINTS) ** (1 / max(len(ds.sizes), 1))))
    ds = ds.thin(max(step, 1)).compute()
    (ds,) = xr.broadcast(ds.transpose(*ds[names[0]].dims, ...))

    figure = Figure(figsize=(4.4 * len(names), 4.2), layout="constrained")
    figure.suptitle(title)
    for ax, name in zip(figure.subplots(1, len(names), squeeze=False)[0], names, strict=True):
        _panel(ax, ds, ds[name], is_map)
        ax.ticklabel_format(useOffset=False)
        ax.locator_params(nbins=5)
    return figure


def _top_layer(ds: xr.Dataset, across: set[Hashable]) -> xr.Dataset:
    """The two dimensions of a map."""
    for dim in [dim for dim in ds.dims if dim not in across]:
        if dim in ds.dbar.dims and ds.sizes[dim] > 1:
            ends = ds.dbar.isel({dim: [0, -1]}).thin(
                {d: 1 + n // 30 for d, n in ds.dbar.sizes.items() if d != dim}
            )
            ds = ds.isel(
                {dim: -1 if ends.isel({dim: 1}).mean() < ends.isel({dim: 0}).mean() else 0}
            )
        else:
            first = next(iter(ds.values()))
            filled = (i for i in range(min(ds.sizes[dim], 12)) if first.isel({dim: i}).count() > 0)
            ds = ds.isel({dim: next(filled, 0)})
    return ds


def _varies(array: xr.DataArray, by: float) -> bool:
    return bool(array.count() > 1 and array.max() - array.min() > by)


def _panel(ax: Any, ds: xr.Dataset, result: xr.DataArray, is_map: bool) -> None:
    values, p, lon, lat = (each.values.ravel() for each in (result, ds.dbar, ds.east, ds.north))
    unit = result.attrs["units"].replace("^3", "³").replace("degC", "°C")
    label = f"{result.attrs['long_name']} ({unit})"
    moves = _varies(ds.east, 0.01) or _varies(ds.north, 0.01)
    colours = {"cmap": cmocean.cm.dense, "rasterized": True}
    if not is_map and not moves:  # a profile, or a series at one place
        if _varies(ds.dbar, 0):
            ax.plot(values, p, ".", markersize=3)
            ax.set(xlabel=label, ylabel="sea pressure (dbar)")
            ax.invert_yaxis()
        else:
            ax.plot(values, ".-", linewidth=0.5)
            ax.set(xlabel="point", ylabel=label)
        return
    if not is_map and _varies(ds.dbar, 5):  # a track with depth: a section
        east = not _varies(ds.north, float(ds.east.max() - ds.east.min()))
        drawn = ax.scatter(lon if east else lat, p, c=values, s=6, **colours)
        ax.set(xlabel="longitude (°E)" if east else "latitude (°N)", ylabel="sea pressure (dbar)")
        ax.invert_yaxis()
    else:
        if is_map and np.isfinite(lon + lat).all():
            drawn = ax.pcolormesh(ds.east.values, ds.north.values, result.values, **colours)
        else:
            drawn = ax.scatter(lon, lat, c=values, s=14, **colours)
        ax.set(xlabel="longitude (°E)", ylabel="latitude (°N)")
    ax.figure.colorbar(drawn, label=label).formatter.set_useOffset(False)
