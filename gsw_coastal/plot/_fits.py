"""Fits of surface tension against concentration."""

from typing import Any

import numpy as np
import xarray as xr

from .._adsorption import LogCubic
from ..surfactants import Isotherm
from ._style import DOTS, axes


def isotherm(fit: Isotherm, *, ax: Any = None) -> Any:
    """A fit of surface tension, with its surface excess (± 2 standard errors) on a second axis.

    Parameters
    ----------
    fit : Isotherm
        The result of :func:`gsw_coastal.fit_isotherm`.
    ax : matplotlib.axes.Axes, optional
        Where to draw.

    Examples
    --------
    >>> sigma = [0.0719, 0.0672, 0.0586, 0.0519, 0.043]
    >>> fit = gc.fit_isotherm([0, 0.02, 0.06, 0.12, 0.24], sigma, 25)
    >>> gc.plot.isotherm(fit).get_xlabel()
    'concentration (mol/L)'
    """
    low, high = fit.c[fit.c > 0].min(), fit.c.max()
    wide = high > 100 * low
    start = low if wide or isinstance(fit._curve, LogCubic) else 0
    c = xr.DataArray(
        (np.geomspace if wide else np.linspace)(start, high, 200), attrs={"units": "mol/L"}
    )
    ax = axes(ax)
    handles = ax.plot(fit.c, 1000 * fit.sigma_measured, **DOTS, label="measured", zorder=3)
    handles += ax.plot(c, 1000 * fit.sigma(c), color="C0", label=f"{fit.model} fit")
    ax.set(
        xlabel="concentration (mol/L)",
        ylabel="surface tension (mN/m)",
        xscale="log" if wide else "linear",
    )

    right = ax.twinx()
    Gamma, band = 1e6 * fit.Gamma(c).values, 2e6 * fit.Gamma_error(c).values
    handles += right.plot(c, Gamma, color="C1", label="surface excess")
    right.fill_between(c, Gamma - band, Gamma + band, color="C1", alpha=0.2, lw=0)
    right.set_ylabel("surface excess (µmol/m²)", color="C1")
    ax.legend(handles=handles, frameon=False, loc="center right")
    return ax
