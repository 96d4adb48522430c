"""Panels of salinity, temperature, density and N² against depth."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from .._boundary import Floats
from .._discovery.position import station
from ._data import Data, Profiles
from ._style import BESIDE, LOOKS, literal

_COLOURS = {"SP": "#1b6ca8", "t": "#c8442b", "sigma0": "#53358a", "Nsquared": "#1d7a5a"}
_FEW = 40  # levels, which are then marked
_IN_AIR = 0.5  # m: a sensor that reads less may be out of the water
_MOST_NAMES = 10  # in a legend


def profile(
    data: Any,
    *,
    by: Any = None,
    threshold: Any = 0.03,
    reference_depth: Any = None,
    ax: Any = None,
    **inputs: Any,
) -> Any:
    """Salinity, temperature, σ₀ and N² side by side, with the mixed layer. Returns four Axes.

    Several profiles are drawn over each other, with the median of their mixed layers. Colours tell
    their stations apart, or else the downcasts from the upcasts, which are dashed.

    Parameters
    ----------
    data : Dataset or DataFrame
        One profile, or several.
    by : str or list of str, optional
        Splits a table into profiles, as in ``.coastal.profiles``.
    threshold, reference_depth : float
        As for :func:`gsw_coastal.mixed_layer_depth`.
    ax : sequence of four matplotlib.axes.Axes, optional
        Where to draw.
    **inputs
        The keywords of the :class:`accessor <gsw_coastal.CoastalAccessor>`.

    Examples
    --------
    >>> cast = xr.Dataset({"salinity": ("depth", [28, 28, 32, 33])}, {"depth": [0, 8, 12, 30]})
    >>> [ax.get_xlabel() for ax in gc.plot.profile(cast, t=20, lon=123, lat=31)]
    ['Practical Salinity (PSS-78)', 'temperature (°C)', 'σ₀ (kg/m³)', 'N² (s⁻²)']
    """
    criterion = {"threshold": threshold, "reference_depth": reference_depth}
    source = Data(data, criterion | inputs, by)
    depth, layer, *arrays = source.fetch("depth", "mixed_layer_depth", *_COLOURS)
    profiles = Profiles(source, arrays[2], depth)
    if ax is None:
        ax = plt.subplots(1, 4, figsize=(10, 4.6), sharey=True, layout="constrained")[1]
    elif np.size(ax) != len(_COLOURS):
        raise ValueError("plot.profile draws four panels: give ax= four Axes")
    panels, up = np.ravel(ax), _upcasts(profiles)
    title = station(source.ds.variables)
    if title is None and not up.any() and up.size <= _MOST_NAMES:
        title = next((dim for dim in profiles.across if dim in source.ds.coords), None)
    casts = pd.DataFrame({"up": up, "name": profiles.labels(title)})
    for panel, array, (name, colour) in zip(panels, arrays, _COLOURS.items(), strict=True):
        key = draw_casts(panel, profiles.samples(array), casts, colour)
        panel.set(xlabel=LOOKS[name].label, ylim=(1.03 * profiles.sigma0.depth.max(), 0))
        panel.ticklabel_format(axis="x", useOffset=False, useMathText=True, scilimits=(-2, 5))
        panel.locator_params(axis="x", nbins=4)
    add_key(panels[-1], key, title if casts.name.nunique() > 1 else None)
    panels[0].set_ylabel(LOOKS["depth"].label)
    panels[-1].axvline(0, color="0.5", linewidth=0.6)
    _mark_mixed_layer(panels, layer.values)
    return panels


def _upcasts(profiles: Profiles) -> Any:
    """Whether each profile went up, by its direction, its cast number or its samples' times."""
    if (direction := profiles.labels("direction")) is not None:
        return direction.astype(str) == "up"
    if (numbers := profiles.labels("cast_number")) is not None:
        return numbers % 2 == 1
    times, count = profiles.times(), np.prod([*profiles.across.values()], dtype=int)
    return (times.last() < times.first()).reindex(range(count), fill_value=False).to_numpy()


def draw_casts(ax: Any, samples: pd.DataFrame, casts: pd.DataFrame, colour: str) -> list[Any]:
    """A line for each cast. `casts` has its `name` and whether it went `up`. Returns a key."""
    ax.grid(color="0.92")
    ways, named = casts.up.nunique() > 1, casts.name.nunique() > 1
    names = casts.name if named else casts.up.map({False: "down", True: "up"})
    colours, key = colours_of(names) if named or ways else ([colour] * len(casts), [])
    if ways:  # upcasts are dashed
        if named:
            key.append(Line2D([], [], color="k", label="up"))
        next(each for each in key[::-1] if each.get_label() == "up").set_linestyle("--")
    lines: Any = {n: own[["value", "depth"]].to_numpy() for n, own in samples.groupby("cast")}
    if len(lines) == 1:
        marker = "o" if len(samples) <= _FEW else ""
        ax.plot(samples.value, samples.depth, color=colours[min(lines)], marker=marker, ms=3)
    elif lines:
        style: dict[str, Any] = {"colors": [colours[n] for n in lines], "linewidths": 1.1}
        style["linestyles"] = ["--" if ways and casts.up[n] else "-" for n in lines]
        alpha = np.clip((len(lines) / _MOST_NAMES) ** -0.4, 0.5 if key else 0.1, 1)
        ax.add_collection(LineCollection([*lines.values()], alpha=alpha, **style))
        ax.autoscale_view()
    low, high = samples.value[samples.depth > _IN_AIR].agg(["min", "max"])
    if ways and high > low:  # a record of both ways is likely to start on deck
        ax.set_xlim(low - (high - low) / 20, high + (high - low) / 20)
    return key


def colours_of(names: Any) -> tuple[Any, list[Any]]:
    """A colour for each name, and a key. Many names get a graded scale, and a key to a few."""
    codes, distinct = pd.factorize(names, use_na_sentinel=False)
    count = len(distinct)
    graded = colormaps["turbo"](np.linspace(0.05, 0.95, count))
    palette = colormaps["tab10"](range(count)) if count <= _MOST_NAMES else graded
    key = [
        Line2D([], [], color=palette[n], label=literal(_short(distinct[n])))
        for n in np.linspace(0, count - 1, min(count, _MOST_NAMES)).round().astype(int)
    ]
    return palette[codes], key


def _short(name: Any) -> Any:
    if pd.isna(name) or name == "":
        return "unnamed"
    if isinstance(name, pd.Timestamp):
        return f"{name:%Y-%m-%d %H:%M}".removesuffix(" 00:00")
    return f"{name:.10g}" if isinstance(name, float) else name


def add_key(ax: Any, key: list[Any], title: Any) -> None:
    """Put a key beside the Axes, where it hides nothing."""
    if key:
        ax.legend(handles=key, title=title and literal(title), fontsize="small", **BESIDE)


def _mark_mixed_layer(panels: Any, depths: Floats) -> None:
    depths = depths[~np.isnan(depths)]
    if not depths.size:
        return
    depth = np.median(depths)
    label = f"mixed layer, {depth:.1f} m" + "\n(median)" * (depths.size > 1)
    for panel in panels:
        panel.axhspan(0, depth, color="#f3c14b", alpha=0.18, linewidth=0)
        line = panel.axhline(depth, color="0.25", linestyle="--", linewidth=0.9, label=label)
    panels[2].legend(handles=[line], loc="lower left", fontsize="small", framealpha=0.9)
