"""Panels of salinity, temperature, density and N² against depth."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.collections import LineCollection

from .._boundary import Floats
from ._data import Data, Profiles
from ._style import DEPTH_LABEL, LOOKS

_COLOURS = {"SP": "#1b6ca8", "t": "#c8442b", "sigma0": "#53358a", "Nsquared": "#1d7a5a"}
_FEW = 40  # levels, which are then marked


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

    Several profiles are drawn over each other, with the median of their mixed layers.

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
    source = Data(data, inputs, by)
    profiles = Profiles(source, threshold=threshold, reference_depth=reference_depth)
    if ax is None:
        ax = plt.subplots(1, 4, figsize=(10, 4.6), sharey=True, layout="constrained")[1]
    elif np.size(ax) != len(_COLOURS):
        raise ValueError("plot.profile draws four panels: give ax= four Axes")
    panels = np.ravel(ax)
    bottom = profiles.depth(profiles.sigma0)[~np.isnan(profiles.sigma0)].max()
    for panel, (name, colour) in zip(panels, _COLOURS.items(), strict=True):
        values = profiles.sigma0 if name == "sigma0" else profiles.table(source.result(name))
        _draw(panel, values, profiles.depth(values), colour)
        panel.set(xlabel=LOOKS[name].label, ylim=(1.03 * bottom, 0))
        panel.ticklabel_format(axis="x", useOffset=False, useMathText=True, scilimits=(-2, 5))
        panel.locator_params(axis="x", nbins=4)
        panel.grid(color="0.92")
    panels[0].set_ylabel(DEPTH_LABEL)
    panels[-1].axvline(0, color="0.5", linewidth=0.6)
    _mark_mixed_layer(panels, profiles.mixed_layer.values)
    return panels


def _draw(ax: Any, values: Floats, depth: Floats, colour: str) -> None:
    """A line for each profile, through its valid levels."""
    lines = [line[~np.isnan(line).any(axis=1)] for line in np.stack([values, depth], axis=-1)]
    lines = [line for line in lines if line.size]
    if len(lines) == 1:
        marker = "o" if len(lines[0]) <= _FEW else ""
        ax.plot(*lines[0].T, color=colour, marker=marker, markersize=3)
    elif lines:
        alpha = max(len(lines) ** -0.4, 0.05)
        ax.add_collection(LineCollection(lines, colors=colour, linewidths=0.9, alpha=alpha))
        ax.autoscale_view()


def _mark_mixed_layer(panels: Any, depths: Floats) -> None:
    depths = depths[~np.isnan(depths)]
    if not depths.size:
        return
    depth = np.median(depths)
    label = f"{'median ' * (depths.size > 1)}mixed layer, {depth:.1f} m"
    for panel in panels:
        panel.axhspan(0, depth, color="#f3c14b", alpha=0.18, linewidth=0)
        line = panel.axhline(depth, color="0.25", linestyle="--", linewidth=0.9, label=label)
    panels[-1].legend(handles=[line], loc="lower right", fontsize="small", framealpha=0.9)
