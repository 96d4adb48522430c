"""The temperature–salinity diagram."""

from typing import Any

import cmocean
import gsw
import numpy as np

from .. import quantities as q
from .._boundary.samples import read_samples
from ..estuary import Estuary
from ..salinity import SA_from_SP_estuary
from ._style import SP_LABEL, axes


def ts_diagram(SP: Any, t: Any, p: Any = 0, *, estuary: str | Estuary, ax: Any = None) -> Any:
    """Conservative Temperature against Practical Salinity, with corrected isopycnals.

    Solid lines are σ₀ with the estuary's anomaly; dotted ones are without. They part only when
    the axes span little salinity. Points are coloured by their anomaly.

    Parameters
    ----------
    SP, t, p : array-like
        Practical Salinity, in-situ temperature (°C) and sea pressure (dbar).
    estuary : {"changjiang", "baltic", "none"} or Estuary
        Whose water it is.
    ax : matplotlib.axes.Axes, optional
        Where to draw.

    Examples
    --------
    >>> section = gc.datasets.changjiang_section()
    >>> gc.plot.ts_diagram(section.SP, section.t, estuary="changjiang").get_ylabel()
    'Conservative Temperature (°C)'
    """
    rows = read_samples(
        "plot.ts_diagram",
        SP=(SP, q.PRACTICAL_SALINITY),
        t=(t, q.TEMPERATURE),
        p=(p, q.SEA_PRESSURE),
    )
    if not rows["SP"].size:
        raise ValueError("plot.ts_diagram has no point without NaN to draw")
    SP, SA = rows["SP"], SA_from_SP_estuary(rows["SP"], estuary=estuary)
    CT = gsw.CT_from_t(SA, rows["t"], rows["p"])
    x, y = (
        np.linspace(a.min() - (pad := 0.08 * np.ptp(a) + 0.05), a.max() + pad, 100)
        for a in (SP, CT)
    )
    x = np.linspace(max(x[0], 0), x[-1], 100)

    ax = axes(ax)
    corrected = gsw.sigma0(SA_from_SP_estuary(x, estuary=estuary, outside="ignore"), y[:, None])
    lines = ax.contour(x, y, corrected, colors="0.35", linewidths=0.8, linestyles="solid")
    plain = gsw.sigma0(gsw.SR_from_SP(x), y[:, None])
    ax.contour(x, y, plain, lines.levels, colors="C3", linewidths=0.8, linestyles="dotted")
    ax.clabel(lines, fmt="%g", fontsize=8)
    dots = ax.scatter(
        SP,
        CT,
        c=SA - gsw.SR_from_SP(SP),
        cmap=cmocean.cm.matter,
        edgecolors="k",
        linewidths=0.3,
        zorder=3,
    )
    ax.figure.colorbar(dots, ax=ax, label="Absolute Salinity Anomaly (g/kg)")
    ax.set(xlabel=SP_LABEL, ylabel="Conservative Temperature (°C)")
    ax.set_title("σ₀ (kg/m³) with river salts (solid) and without (dotted)", fontsize="medium")
    return ax
