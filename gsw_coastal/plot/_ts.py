"""The temperature–salinity diagram."""

from typing import Any

import cmocean
import gsw
import numpy as np
import pandas as pd
import xarray as xr
from matplotlib import colormaps
from matplotlib.colors import PowerNorm
from matplotlib.ticker import MaxNLocator

from .. import quantities as q
from .._boundary import Floats
from .._boundary.samples import read_samples
from ..estuary import Estuary
from ..exceptions import InputError
from ..salinity import SA_from_SP_estuary
from ._data import Data, look
from ._style import (
    BESIDE,
    LOOKS,
    Look,
    add_colorbar,
    as_numbers,
    axes,
    dot_size,
    literal,
    show_dates,
)

_ISOPYCNALS: dict[str, Any] = {"colors": "0.35", "linewidths": 0.8, "linestyles": "solid"}
_MOST_LABELS = 20  # that colours can tell apart


def ts_diagram(
    SP: Any,
    t: Any = None,
    p: Any = None,
    *,
    estuary: str | Estuary | None = None,
    color: Any = None,
    ax: Any = None,
    **inputs: Any,
) -> Any:
    """Conservative Temperature against salinity, with isopycnals of σ₀.

    ``ts_diagram(data)`` draws a Dataset or a DataFrame in Absolute Salinity.

    ``ts_diagram(SP, t, p, estuary=...)`` draws arrays in Practical Salinity, to show what river
    salts do. Points are coloured by their anomaly. Solid lines are σ₀ with it, and dotted ones
    without. They part only when the axes span little salinity.

    Parameters
    ----------
    SP : Dataset, DataFrame or array-like
        The data, or Practical Salinity.
    t, p : array-like
        In-situ temperature (°C) and sea pressure (dbar). With arrays, `p` is 0 by default.
    estuary : str or Estuary
        Whose water it is. Arrays need it.
    color : str, DataArray or Series, optional
        For a dataset, what the colours show: "depth", a result of ``.coastal``, or else a variable
        of numbers, times or labels. By default it is the pressure, if that varies.
    **inputs
        For a dataset, the keywords of the :class:`accessor <gsw_coastal.CoastalAccessor>`.

    Examples
    --------
    >>> section = gc.datasets.changjiang_section()
    >>> gc.plot.ts_diagram(section, p=0, color="deltaSA").get_xlabel()
    'Absolute Salinity (g/kg)'
    >>> gc.plot.ts_diagram(section.SP, section.t, estuary="changjiang").get_ylabel()
    'Conservative Temperature (°C)'
    """
    if isinstance(SP, xr.Dataset | pd.DataFrame):
        given = {"t": t, "p": p, "estuary": estuary}
        inputs |= {name: value for name, value in given.items() if value is not None}
        return _of_data(Data(SP, inputs), color, ax)
    if t is None or estuary is None or color is not None or inputs:
        raise TypeError(
            "plot.ts_diagram takes either a Dataset or DataFrame with any keywords, or SP, t and p "
            "with estuary= and no others"
        )
    return _of_arrays(SP, t, 0 if p is None else p, estuary, ax)


def _of_data(data: Data, color: Any, ax: Any) -> Any:
    wanted = "p" if color is None else color
    temperature, salinity, field = data.fetch("CT", "SA", wanted)
    arrays = xr.broadcast(temperature, salinity, field)
    if arrays[0].size > temperature.size:
        raise InputError(f"{field.name} cannot colour the samples, as it lies on {field.dims}")
    CT, SA, shades = (array.values.ravel() for array in arrays)
    valid = ~np.isnan(SA + CT)
    CT, SA, shades = CT[valid], SA[valid], shades[valid]
    x, y = _grid(SA, CT)

    ax = axes(ax)
    ax.set(xlabel=LOOKS["SA"].label, ylabel=LOOKS["CT"].label)
    style = _ISOPYCNALS | {"colors": "0.55", "locator": MaxNLocator(12, steps=[1, 2, 5, 10])}
    lines = ax.contour(x, y, gsw.sigma0(x, y[:, None]), **style)
    ax.clabel(lines, fmt="%g", fontsize=8, colors="0.3")
    ax.set_title("lines: σ₀ (kg/m³)", loc="right", fontsize="small")
    dots = dot_size(SA.size) | {"zorder": 3}
    if color is None and pd.unique(shades).size == 1:
        ax.scatter(SA, CT, **dots)
    else:
        _coloured(ax, SA, CT, shades, look(wanted, field), dots)
    return ax


def _coloured(ax: Any, x: Floats, y: Floats, shades: Any, look: Look, dots: dict[str, Any]) -> None:
    """Numbers and times get a colour bar, and labels a legend. Points with neither are grey."""
    if (missing := pd.isna(shades)).any():
        ax.scatter(x[missing], y[missing], color="0.8", **dots)
    x, y, shades = x[~missing], y[~missing], shades[~missing]
    if shades.dtype.kind in "fiuM":
        vertical = look in (LOOKS["p"], LOOKS["depth"])
        norm = PowerNorm(0.5) if vertical else None  # water changes most near the surface
        drawn = ax.scatter(x, y, c=as_numbers(shades), cmap=look.cmap, norm=norm, **dots)
        bar = add_colorbar(ax, drawn, look.label)
        if shades.dtype.kind == "M":
            show_dates(bar.ax.yaxis)
        elif vertical:
            bar.ax.invert_yaxis()
        return
    codes, labels = pd.factorize(shades)
    if len(labels) > _MOST_LABELS:
        raise InputError(f"{look.label} has {len(labels)} labels, which are too many to colour")
    colours = colormaps["tab10" if len(labels) <= 10 else "tab20"]
    for code, label in enumerate(labels):
        own = codes == code
        ax.scatter(x[own], y[own], color=colours(code), label=literal(label), **dots)
    ax.legend(title=look.label, markerscale=6 / dots["s"] ** 0.5, **BESIDE)


def _of_arrays(SP: Any, t: Any, p: Any, estuary: str | Estuary, ax: Any) -> Any:
    rows = read_samples(
        "plot.ts_diagram",
        SP=(SP, q.PRACTICAL_SALINITY),
        t=(t, q.TEMPERATURE),
        p=(p, q.SEA_PRESSURE),
    )
    SP, SA = rows["SP"], SA_from_SP_estuary(rows["SP"], estuary=estuary)
    CT = gsw.CT_from_t(SA, rows["t"], rows["p"])
    x, y = _grid(SP, CT)

    ax = axes(ax)
    corrected = gsw.sigma0(SA_from_SP_estuary(x, estuary=estuary, outside="ignore"), y[:, None])
    lines = ax.contour(x, y, corrected, **_ISOPYCNALS)
    plain = gsw.sigma0(gsw.SR_from_SP(x), y[:, None])
    ax.contour(x, y, plain, lines.levels, colors="C3", linewidths=0.8, linestyles="dotted")
    ax.clabel(lines, fmt="%g", fontsize=8)
    style = {"cmap": cmocean.cm.matter, "edgecolors": "k", "linewidths": 0.3, "zorder": 3}
    dots = ax.scatter(SP, CT, c=SA - gsw.SR_from_SP(SP), **style)
    ax.figure.colorbar(dots, ax=ax, label="Absolute Salinity Anomaly (g/kg)")
    ax.set(xlabel=LOOKS["SP"].label, ylabel=LOOKS["CT"].label)
    ax.set_title("σ₀ (kg/m³) with river salts (solid) and without (dotted)", fontsize="medium")
    return ax


def _grid(salinity: Floats, CT: Floats) -> tuple[Floats, Floats]:
    """The axes' values, with a margin around the points."""
    if not salinity.size:
        raise ValueError("plot.ts_diagram has no point without NaN to draw")
    across, up = (0.08 * np.ptp(each) + 0.05 for each in (salinity, CT))
    x = np.linspace(max(salinity.min() - across, 0), salinity.max() + across, 100)
    return x, np.linspace(CT.min() - up, CT.max() + up, 100)
