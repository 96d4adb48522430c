"""Calibrate an estuary from measured densities, or from measured alkalinity."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from . import quantities as q
from ._boundary import Floats
from ._boundary.notices import warn
from ._boundary.samples import read_samples
from ._regression import deviations, noise
from ._sources import ALKALINITY_RULE
from .composition import _per_kg
from .density import exact_rho, implied_anomaly
from .estuary import Estuary, EstuaryFit, Region
from .estuary._anomaly import SR_PER_SP, alkalinity_rule, excess_alkalinity, river_fraction
from .estuary.chemistry import RULE_UNCERTAINTY, closest_quadratic
from .exceptions import FitWarning

__all__ = ["estuary_from_alkalinity", "fit_estuary"]

_POOR_FIT = 0.03  # kg/m³: ten times the scatter of Chen's densimeter
_SEA_VARIES = 50e-6  # mol/kg: how far we take a sea's alkalinity at SP 35 to lie from 0.0023


def fit_estuary(
    SP: Any,
    t: Any,
    rho: Any,
    p: Any = 0,
    *,
    sample: Any = None,
    name: str = "fitted",
    region: Region | Sequence[float] | None = None,
) -> Estuary:
    """Fit an :class:`Estuary` to measured densities.

    Each density is inverted for its anomaly, and a f + b f² is fitted by least squares. Repeat
    measurements of one sample share its water and its SP, so they are not independent: they
    are averaged, and each sample counts once in the fit and in its errors.

    Parameters
    ----------
    SP : array-like
        Practical Salinity. At least three different values below 35 are needed.
    t : array-like
        Temperature in the densimeter, °C on ITS-90.
    rho : array-like
        Measured density, kg/m³. Rows with a NaN in any input are left out.
    p : array-like
        Sea pressure in the densimeter, dbar.
    sample : array-like, optional
        A label for each row's water sample. By default, rows with equal SP are one sample.
    name : str
        What results call the estuary.
    region : Region or (west, east, south, north), optional
        Where it applies, for the functions that go by position.

    Returns
    -------
    Estuary
        With the statistics in its attribute ``fit``, an :class:`EstuaryFit`.

    Examples
    --------
    >>> data = gc.datasets.changjiang_density()
    >>> print(gc.fit_estuary(data.SP, data.t, data.rho))
    fitted: deltaSA = a f + b f^2, f = max(0, 1 - SP/35)
      a = 0.02916 +/- ... g/kg
      b = 0.03141 +/- ... g/kg
      75 measurements of 25 samples: SP 0.134 to 34.692, 15.0 to 25.0 degC
      RMS 0.0027 kg/m^3; 0.0028 leaving one sample out
    """
    rows = read_samples(
        "fit_estuary",
        SP=(SP, q.PRACTICAL_SALINITY),
        t=(t, q.TEMPERATURE),
        rho=(rho, q.DENSITY),
        p=(p, q.SEA_PRESSURE),
        **({} if sample is None else {"sample": (sample, None)}),
    )
    SP, t, rho, p = rows["SP"], rows["t"], rows["rho"], rows["p"]
    group = rows.groups("SP" if sample is None else "sample")
    if (spread := pd.Series(SP).groupby(group).agg(np.ptp).max()) > 0.1:
        raise ValueError(
            f"fit_estuary: rows with one label in sample= differ by {spread:.3g} in SP, so they "
            "are different waters. Give each its own label"
        )
    f = river_fraction(SP)
    terms = np.column_stack([f, f * f])
    table = pd.DataFrame(np.column_stack([terms, implied_anomaly(rho, SP, t, p)]))
    means = table.groupby(group).mean().to_numpy()
    design, anomaly = means[:, :2], means[:, 2]
    if (found := np.unique(design[design[:, 0] > 0, 0]).size) < 3:
        raise ValueError(
            f"fit_estuary needs complete samples at 3 or more salinities below 35, and has {found}"
        )

    def solve(kept: Any) -> Floats:
        """a and b from these samples."""
        return np.asarray(np.linalg.lstsq(design[kept], anomaly[kept])[0], dtype=float)

    def misfit(coefficients: Floats) -> Any:
        """Each measured density less the model's."""
        return rho - exact_rho(np.maximum(SP * SR_PER_SP + (terms * coefficients).sum(1), 0), t, p)

    n = len(means)
    best = solve(slice(None))
    left_out = np.array([solve(np.arange(n) != each) for each in range(n)])
    residuals, off_curve = misfit(best), anomaly - design @ best
    shifts = deviations(design, off_curve)
    a_error, b_error = np.linalg.norm(shifts, axis=0)
    correlation = shifts[:, 0] @ shifts[:, 1] / (a_error * b_error) if a_error else 0.0
    fit = EstuaryFit(
        a_error=a_error,
        b_error=b_error,
        correlation=float(np.clip(correlation, -1, 1)),
        scatter=noise(design, off_curve),
        rms=np.sqrt(np.mean(residuals**2)),
        rms_left_out=np.sqrt(np.mean(misfit(left_out[group]) ** 2)),
        n_samples=n,
        SP_range=(SP.min(), SP.max()),
        t_range=(t.min(), t.max()),
        residuals=tuple(rows.by_row(residuals)),
    )
    if fit.rms > _POOR_FIT:
        worst = np.nanargmax(np.abs(fit.residuals))
        warn(
            FitWarning,
            f"fit_estuary: the model misses by {fit.rms:.2g} kg/m^3 RMS, so a and b cannot be "
            f"trusted. Look at .fit.residuals: row {worst} is off by {fit.residuals[worst]:.2g}",
        )
    # Would an error in the samples grow over threefold anywhere between them and the ocean?
    between = river_fraction(np.linspace(SP.min(), 35, 50))[:, None] ** [1, 2]
    if np.linalg.norm(between @ np.linalg.pinv(design), axis=1).max() > 3:
        warn(
            FitWarning,
            f"fit_estuary: SP {SP.min():g} to {SP.max():g} is too narrow a range, so a and b "
            "cannot be trusted beyond it. Add samples nearer the ocean",
        )
    box: Any = region  # Estuary turns four numbers into a Region
    return Estuary(name, best[0], best[1], box, fit=fit, source=f"fitted to {n} samples")


def estuary_from_alkalinity(
    SP: Any,
    TA: Any,
    SiOH4: Any = 0,
    *,
    name: str = "fitted",
    region: Region | Sequence[float] | None = None,
) -> Estuary:
    """An :class:`Estuary` from the alkalinity of one river sample, or of bottles along an estuary.

    The alkalinity beyond sea salt's, and the silicate, are regressed on f through the origin, which
    gives those of the river. :func:`deltaSA_from_alkalinity` is applied along that mixing line, and
    a f + b f² is fitted to it so that the largest error is least: 7% of the river's anomaly.

    Parameters
    ----------
    SP : array-like
        Practical Salinity. The fresher the samples, the better.
    TA, SiOH4 : array-like
        Total alkalinity and silicate, as for :func:`deltaSA_from_alkalinity`. Rows with a NaN in
        any input are left out.
    name : str
        What results call the estuary.
    region : Region or (west, east, south, north), optional
        Where it applies, for the functions that go by position.

    Returns
    -------
    Estuary
        Its ``relative_uncertainty`` holds the rule's 20%, the standard error of the slope, and
        the effect of a sea that is 50 µmol/kg from standard, which is large if no sample is fresh.

    Examples
    --------
    >>> print(gc.estuary_from_alkalinity(0.1, 1800e-6, 100e-6, name="mine"))
    mine: deltaSA = a f + b f^2, f = max(0, 1 - SP/35)
      a = 0.1... g/kg
      b = -0.0... g/kg
      uncertain by 20%
    """
    caller = "estuary_from_alkalinity"
    rows = read_samples(
        caller,
        SP=(SP, q.PRACTICAL_SALINITY),
        TA=(_per_kg(caller, SP, "TA", TA), q.ALKALINITY),
        SiOH4=(_per_kg(caller, SP, "SiOH4", SiOH4), q.SILICATE),
    )
    mixed = rows["SP"] < 35
    if not (n := int(mixed.sum())):
        raise ValueError(f"{caller} needs a complete sample below SP 35, and has none")
    f, excess = river_fraction(rows["SP"])[mixed], excess_alkalinity(rows["SP"], rows["TA"])[mixed]
    weights = f / (f @ f)
    river, silicate = weights @ excess, weights @ rows["SiOH4"][mixed]
    scatter = np.sqrt(np.sum((excess - river * f) ** 2) / max(n - 1, 1))
    error = np.hypot(scatter * np.linalg.norm(weights), _SEA_VARIES * (weights @ (1 - f)))
    found = f"the river's alkalinity comes out as {1e6 * river:.0f} +/- {1e6 * error:.0f} µmol/kg"
    if river <= 0 or (relative := np.hypot(RULE_UNCERTAINTY, error / river)) > 1:
        raise ValueError(f"{caller}: {found}. Check the unit of TA, or add fresher samples")
    if error > 0.25 * river or not 20e-6 < river < 0.01:
        warn(FitWarning, f"{caller}: {found}. Check the unit of TA, and add fresher samples")
    line = np.linspace(0, 1, 41) ** 2  # the sea's share, in small steps where the rule bends most
    along = alkalinity_rule(35 * line, river * (1 - line), silicate * (1 - line))
    a, b, _ = closest_quadratic(35 * line, along)
    box: Any = region  # Estuary turns four numbers into a Region
    source = (
        f"computed from a river alkalinity of {1e6 * river:.0f} µmol/kg "
        f"({n:,} sample{'s' * (n > 1)}) by {ALKALINITY_RULE}"
    )
    return Estuary(name, a, b, box, source=source, relative_uncertainty=relative)
