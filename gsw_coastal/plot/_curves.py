"""Curves beside measurements: the formulas for seawater, and the fits of surfactants."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.ticker import LogLocator

from .. import datasets, density, surface
from .. import quantities as q
from .._boundary import Floats
from .._boundary.samples import bare, read_samples
from ..eos80 import rho_chen, rho_eos80
from ..estuary import CHANGJIANG, Estuary
from ..estuary.presets import resolve
from ..surfactants import CMCFit, Isotherm
from ..surfactants._adsorption import LogCubic, as_fraction
from ._style import DOTS, LOOKS, axes, literal


def density_excess(
    SP: Any = None,
    t: Any = None,
    rho: Any = None,
    *,
    estuary: str | Estuary = "changjiang",
    ax: Any = None,
) -> Any:
    """Density excess over EOS-80 against salinity: measurements, models and uncertainty.

    Parameters
    ----------
    SP, t, rho : array-like, optional
        Measurements at one atmosphere. For the Changjiang, those of Chen et al. by default.
    estuary : str or Estuary
        The model, drawn at the measurements' median temperature. The band is two standard
        uncertainties, for one new sample if it was fitted. The measured Changjiang is drawn with
        "changjiang-ions" and "changjiang-alkalinity", which disagree with it.

    Examples
    --------
    >>> gc.plot.density_excess().get_ylabel()
    'density less EOS-80 (kg/m³)'
    """
    model, middle = resolve(estuary), 20.0
    if SP is t is rho is None and model == CHANGJIANG:
        data = datasets.changjiang_density()
        SP, t, rho = data.SP, data.t, data.rho
    ax = axes(ax)
    if not (SP is t is rho is None):
        rows = read_samples(
            "plot.density_excess",
            SP=(SP, q.PRACTICAL_SALINITY),
            t=(t, q.TEMPERATURE),
            rho=(rho, q.DENSITY),
        )
        measured = rows["rho"] - rho_eos80(rows["SP"], rows["t"])
        middle = float(np.median(rows["t"]))
        ax.plot(rows["SP"], measured, **DOTS, alpha=0.6, label="measured", zorder=3)

    grid = np.linspace(0, 35, 141)
    _draw_model(ax, grid, middle, model, "C0")
    if model == CHANGJIANG:
        _draw_model(ax, grid, middle, resolve("changjiang-ions"), "C2")
        ax.lines[-2].set_label("")  # one entry serves both dotted bands
        _draw_model(ax, grid, middle, resolve("changjiang-alkalinity"), "C4")
        ax.update_datalim([(0, 0.135)])
        chen = rho_chen(grid, middle, outside="nan") - rho_eos80(grid, middle)
        ax.plot(grid, chen, "--", color="C1", label="rho_chen")
    plain = density.density_excess(grid, middle, estuary="none")
    ax.plot(grid, plain, color="C3", label="TEOS-10 without river salts")
    ax.axhline(0, color="0.6", linewidth=0.6)
    ax.set(xlabel=LOOKS["SP"].label, ylabel="density less EOS-80 (kg/m³)")
    ax.legend(frameon=False, fontsize="small", title=f"models at {middle:.0f} °C", alignment="left")
    return ax


def _draw_model(ax: Any, SP: Floats, t: float, model: Estuary, color: str) -> None:
    options = {"estuary": model, "outside": "nan"}
    excess = density.density_excess(SP, t, **options)
    ax.plot(SP, excess, color=color, label=f"rho_estuary ({literal(model.name)})")
    if not (model.fit or model.relative_uncertainty):
        return
    band = 2 * density.rho_uncertainty(SP, t, scatter=bool(model.fit), **options)
    low, high, label = excess - band, excess + band, "± 2 standard uncertainties"
    if model.fit:
        ax.fill_between(SP, low, high, color=color, alpha=0.2, lw=0, label=label)
    else:  # a band this wide would hide the measurements
        ax.plot(SP, low, SP, high, color=color, linestyle=":", lw=1)[0].set_label(label)


def surface_tension(t: Any = 25, *, ax: Any = None) -> Any:
    """Each method against salinity, beside the measurements of Chen et al.

    `t` is the temperature, °C. Each measurement is moved to it along the straight line through
    those of the same salinity. A method is drawn only within its range.

    Examples
    --------
    >>> gc.plot.surface_tension().get_ylabel()
    'surface tension at 25 °C (mN/m)'
    """
    t = bare("plot.surface_tension", "t", t, q.TEMPERATURE).item()
    ax, grid = axes(ax), np.linspace(0, 36, 145)
    for method, style in zip(surface._METHODS, ("-", "-", "--", "-", "-"), strict=True):
        sigma = surface.surface_tension(grid, t, method=method, outside="nan")
        ax.plot(grid, 1000 * sigma, style, label=method)
    data = datasets.seawater_surface_tension()
    if data.t.min() <= t <= data.t.max():
        moved = data.sigma.values.copy()
        for SP in np.unique(data.SP):
            rows = (data.SP == SP).values
            own = data.t.values[rows]
            moved[rows] += np.polyfit(own, moved[rows], 1)[0] * (t - own)
        ax.plot(data.SP, 1000 * moved, **DOTS, alpha=0.5, label=f"measured, moved to {t:g} °C")
    ax.set(xlabel=LOOKS["SP"].label, ylabel=f"surface tension at {t:g} °C (mN/m)")
    ax.legend(frameon=False)
    return ax


def isotherm(fit: Isotherm | CMCFit, *, ax: Any = None) -> Any:
    """A fit of surface tension, with its surface excess (± 2 standard errors) on a second axis.

    `fit` is from :func:`gsw_coastal.fit_isotherm`. One from :func:`gsw_coastal.fit_cmc` is drawn
    by :func:`cmc`.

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

    `fit` is from :func:`gsw_coastal.fit_cmc`. Concentration is in the unit of the data. Open
    circles were left out of the fit. Rows at c = 0 have no place on the logarithmic axis.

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
    rounded = float(f"{shown(knee):.3g}")
    ax.axvline(shown(knee), color="C1", label=literal(f"CMC {rounded:g} {unit}"))
    ax.axvspan(*shown(knee * np.exp(np.array([-2, 2]) * error / knee)), color="C1", alpha=0.2, lw=0)
    ax.set(xlabel=literal(f"concentration ({unit})"), ylabel="surface tension (mN/m)", xscale="log")
    if x[used].max() < 300 * x[fit.c > 0].min() and x.max() > 0.01:  # plain numbers have room
        ax.xaxis.set(major_locator=LogLocator(subs=(1, 2, 5)), major_formatter="{x:g}")
        ax.tick_params(axis="x", which="minor", labelbottom=False)
    ax.legend(frameon=False, loc="lower left")
    return ax
