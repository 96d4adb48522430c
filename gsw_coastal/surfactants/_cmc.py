"""The critical micelle concentration, from surface tension against concentration."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from .. import quantities as q
from .._boundary import Floats, Mask
from ._adsorption import FEWEST_ABOVE, FEWEST_BELOW, Break, NoBreakError, curve, dip, find_break
from ._series import MOLAR, area_of, evaluate, read_series, table, with_errors

_CHAIN_AREA = 0.18e-18  # m², about that of a close-packed hydrocarbon chain


@dataclass(frozen=True, eq=False, repr=False)
class CMCFit:
    """The result of :func:`fit_cmc`. Numbers have units if the inputs had.

    Attributes
    ----------
    cmc, sigma_cmc
        The critical micelle concentration (mol/L), and the surface tension there (N/m).
    Gamma_max, area
        The surface excess just below the CMC (mol/m²), and the area of one molecule (m²). It is
        less than :class:`Isotherm`'s `Gamma_max`, the limit at infinite concentration.
    cmc_error, sigma_cmc_error, Gamma_max_error, area_error
        Their standard errors.
    rms
        The RMS residual of the rows that were used, N/m.
    c, sigma_measured : numpy.ndarray
        The complete rows, in mol/L and N/m.
    used : numpy.ndarray of bool
        Which of them the curve was fitted to.
    """

    cmc: Any
    cmc_error: Any
    sigma_cmc: Any
    sigma_cmc_error: Any
    Gamma_max: Any
    Gamma_max_error: Any
    area: Any
    area_error: Any
    rms: Any
    c: Floats
    sigma_measured: Floats
    used: Mask
    _parameters: Floats
    _mole_fraction: bool
    _report: str
    _unit: tuple[str, float] = MOLAR

    def __repr__(self) -> str:
        return self._report

    def sigma(self, c: Any, *, outside: Any = None) -> Any:
        """Fitted surface tension, N/m. Bare `c` is mol/L, or a mole fraction if the fit's was."""
        return evaluate(
            partial(curve, self._parameters),
            c,
            outside,
            name="CMC fit",
            source="Szyszkowski's isotherm with a plateau",
            kind=q.SURFACE_TENSION,
            span=(self.c[self.used].min(), self.c.max()),
            mole_fraction=self._mole_fraction,
        )


def fit_cmc(c: Any, sigma: Any, t: Any, *, ions: float = 1, mole_fraction: bool = False) -> CMCFit:
    r"""Find the critical micelle concentration (CMC), and the adsorption just below it.

    The CMC is where Szyszkowski's curve meets a plateau. The slope of the curve there gives

    .. math:: \Gamma_\infty = -\frac{1}{n R T} \frac{d\sigma}{d \ln c}

    Parameters
    ----------
    c : array-like
        Concentration, mol/L, in any order and with any replicates. At least four concentrations
        must lie below the CMC, and two readings above it. Rows with a NaN are left out.
    sigma : array-like
        Surface tension, N/m.
    t : float or array-like
        Temperature, °C. It may vary by 2 K.
    ions : float
        n: 1 for a non-ionic surfactant or in excess salt, such as seawater, and 2 for a 1:1
        ionic one in pure water.
    mole_fraction : bool
        As for :func:`fit_isotherm`. The CMC is in mol/L all the same.

    Raises
    ------
    ValueError
        If the series shows no break.

    Examples
    --------
    >>> c = np.array([0.5, 1, 2, 3, 4, 6, 10, 15, 25]) / 1000
    >>> sigma = np.array([69.1, 65.3, 59.4, 53.9, 50.0, 43.1, 38.4, 38.2, 38.3]) / 1000
    >>> fit = gc.fit_cmc(c, sigma, 25, ions=2)
    >>> print(f"{fit.cmc:.2g} mol/L, {fit.sigma_cmc:.3g} N/m, {fit.Gamma_max:.2g} mol/m2")
    0.0079 mol/L, 0.0383 N/m, 3.7e-06 mol/m2
    """
    series = read_series("fit_cmc", c, sigma, t, ions, mole_fraction)
    if series.t.size and (spread := np.ptp(series.t)) > 2:
        raise ValueError(f"fit_cmc: t spans {spread:.3g} K. Fit one temperature at a time")
    try:
        fit = find_break(series.c, series.sigma)
    except NoBreakError as lack:
        raise ValueError(
            f"fit_cmc: the series shows no break, so it gives no CMC ({lack}). Measure at least "
            f"{FEWEST_BELOW} concentrations where surface tension falls and {FEWEST_ABOVE} on the "
            "plateau, or use fit_isotherm for a solute that has no plateau"
        ) from None

    def derived(x: Any) -> dict[str, Any]:
        Gamma = x[1] / series.nRT
        return {"cmc": np.exp(x[2]), "sigma_cmc": x[0], "Gamma_max": Gamma, "area": area_of(Gamma)}

    values, errors = with_errors(derived, fit.parameters, fit.shifts)
    title = (
        f"CMC at {series.t.mean():.4g} degC, ions = {ions:g}, "
        f"from {fit.c.size} of {series.c.size} points"
    )
    report, doubts = [title, *table(values, errors)], _doubts(fit, values, errors)
    return CMCFit(
        **series.in_units(values),
        **{f"{name}_error": error for name, error in series.in_units(errors).items()},
        **series.conclude(report, fit.residuals, doubts),
        used=series.c >= fit.c.min(),
        _parameters=fit.parameters,
    )


def _doubts(fit: Break, values: dict[str, Any], errors: dict[str, Any]) -> list[str]:
    """A sentence for each reason to distrust the fit."""
    doubts = []
    if (lowest := dip(fit)) is not None:
        doubts.append(
            f"surface tension has a minimum near {lowest:.3g} mol/L and then rises, the sign of "
            "an impurity. The results may not hold for the pure surfactant: purify the sample"
        )
    if np.unique(fit.c[fit.above]).size == 1:
        doubts.append("the plateau rests on one concentration: measure a higher one to confirm it")
    if values["area"] < _CHAIN_AREA:
        doubts.append(
            "Gamma_max and area cannot be trusted, because no chain packs so closely: check ions, "
            "and that the dilute samples had reached equilibrium"
        )
    if loose := [name for name in values if not errors[name] < values[name] / 2]:
        doubts.append(
            f"{', '.join(loose)} cannot be trusted, because the standard error exceeds half the "
            "value: measure more concentrations just below the CMC"
        )
    return doubts
