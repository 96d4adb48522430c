"""Fits of surface tension against concentration."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.ticker import LogLocator

from ..surfactants import CMCFit, Isotherm
from ..surfactants._adsorption import LogCubic
from ..surfactants._series import as_fraction
from ._style import DOTS, axes, literal


def isotherm(fit: Isotherm | CMCFit, *, ax: Any = None) -> Any:
    """A fit of surface tension, with its surface excess (± 2 standard errors) on a second axis.

    Parameters
    ----------
    fit : Isotherm or CMCFit
        The result of :func:`gsw_coastal.fit_isotherm`. That of :func:`gsw_coastal.fit_cmc` is
        drawn by :func:`cmc`.
    ax : matplotlib.axes.Axes, optional
        Where to draw.

    Examples
    --------
    >>> sigma = [0.0719, 0.0672, 0.0586, 0.0519, 0.043]
    >>> fit = gc.fit_isotherm([0, 0.02, 0.06, 0.12, 0.24], sigma, 25)
    >>> gc.plot.isotherm(fit).get_xlabel()
    'concentration (mol/L)'
    """
    if isinstance(fit, CMCFit):
        return cmc(fit, ax=ax)
    low, high = fit.c[fit.c > 0].min(), fit.c.max()
    wide = high > 100 * low
    start = low if wide or isinstance(fit._curve, LogCubic) else 0
    c, (unit, size) = (np.geomspace if wide else np.linspace)(start, high, 200), fit._unit
    ax, molar = axes(ax), xr.DataArray(c, attrs={"units": "mol/L"})
    handles = ax.plot(fit.c / size, 1000 * fit.sigma_measured, **DOTS, label="measured", zorder=3)
    handles += ax.plot(c / size, 1000 * fit.sigma(molar), color="C0", label=f"{fit.model} fit")
    ax.set(xlabel=literal(f"concentration ({unit})"), ylabel="surface tension (mN/m)")
    ax.set_xscale("log" if wide else "linear")

    right = ax.twinx()
    Gamma, band = 1e6 * fit.Gamma(molar).values, 2e6 * fit.Gamma_error(molar).values
    handles += right.plot(c / size, Gamma, color="C1", label="surface excess")
    right.fill_between(c / size, Gamma - band, Gamma + band, color="C1", alpha=0.2, lw=0)
    right.set_ylabel("surface excess (µmol/m²)", color="C1")
    ax.legend(handles=handles, frameon=False, loc="center right")
    return ax


def cmc(fit: CMCFit, *, ax: Any = None) -> Any:
    """A fit through the critical micelle concentration, with the CMC ± 2 standard errors.

    Concentration is in the unit of the data. Open circles were left out of the fit. Rows at c = 0
    have no place on the logarithmic axis.

    Parameters
    ----------
    fit : CMCFit
        The result of :func:`gsw_coastal.fit_cmc`.
    ax : matplotlib.axes.Axes, optional
        Where to draw.

    Examples
    --------
    >>> c = np.array([0.5, 1, 2, 3, 4, 6, 10, 15, 25]) / 1000
    >>> sigma = np.array([69.1, 65.3, 59.4, 53.9, 50.0, 43.1, 38.4, 38.2, 38.3]) / 1000
    >>> gc.plot.cmc(gc.fit_cmc(c, sigma, 25, ions=2)).get_xscale()
    'log'
    """
    knee, error = (float(getattr(each, "magnitude", each)) for each in (fit.cmc, fit.cmc_error))
    used, left_out = fit.used & (fit.c > 0), ~fit.used & (fit.c > 0)
    c = np.union1d(np.geomspace(fit.c[used].min(), fit.c.max(), 200), [knee])
    unit, size = ("mole fraction", 0) if fit._mole_fraction else fit._unit
    shown = as_fraction if fit._mole_fraction else lambda molar: molar / size
    ax, x, sigma = axes(ax), shown(fit.c), 1000 * fit.sigma_measured
    ax.plot(x[used], sigma[used], **DOTS, label="measured", zorder=3)
    if left_out.any():
        ax.plot(x[left_out], sigma[left_out], **DOTS, fillstyle="none", label="not fitted")
    curve = 1000 * fit.sigma(xr.DataArray(c, attrs={"units": "mol/L"}))
    ax.plot(shown(c), curve, color="C0", label="fit")
    ax.axvline(
        shown(knee), color="C1", label=literal(f"CMC {float(f'{shown(knee):.3g}'):g} {unit}")
    )
    ax.axvspan(*shown(knee * np.exp(np.array([-2, 2]) * error / knee)), color="C1", alpha=0.2, lw=0)
    ax.set(xlabel=literal(f"concentration ({unit})"), ylabel="surface tension (mN/m)", xscale="log")
    if x[used].max() < 300 * x[fit.c > 0].min() and x.max() > 0.01:  # plain numbers have room
        ax.xaxis.set(major_locator=LogLocator(subs=(1, 2, 5)), major_formatter="{x:g}")
        ax.tick_params(axis="x", which="minor", labelbottom=False)
    ax.legend(frameon=False, loc="lower left")
    return ax
