"""Adsorption from surface tension against concentration, after Qu and Li."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Literal

import numpy as np

from .. import quantities as q
from .._boundary import Floats, QuantityKind, choose
from .._boundary.samples import bare
from .._regression import Regression, standard_error
from .._sources import QU_LI
from ._adsorption import LogCubic, Szyszkowski, plateau
from ._series import GAMMA, MOLAR, Series, area_of, evaluate, read_series, table, with_errors

_RESULTS = "Gamma_max", "K", "area"


@dataclass(frozen=True, eq=False, repr=False)
class Isotherm:
    """The result of :func:`fit_isotherm`. Numbers have units if the inputs had.

    Attributes
    ----------
    model : str
        "szyszkowski" or "log-cubic".
    Gamma_max, K, area
        Surface excess at saturation (mol/m²), adsorption constant (L/mol) and area of one
        molecule (m²).
    Gamma_max_error, K_error, area_error
        Their standard errors.
    coefficients, coefficient_errors : mapping
        ``sigma_solvent``, ``Gamma_max`` and ``K``; or ``B0`` to ``B3``, in N/m for c in mol/L.
    regressions : mapping of str to Regression
        R, F and p of "szyszkowski"; or of "cubic" and "langmuir".
    rms
        The RMS residual, N/m.
    c, sigma_measured : numpy.ndarray
        The complete rows, in mol/L and N/m.
    """

    model: str
    Gamma_max: Any
    Gamma_max_error: Any
    K: Any
    K_error: Any
    area: Any
    area_error: Any
    coefficients: Mapping[str, Any]
    coefficient_errors: Mapping[str, Any]
    regressions: Mapping[str, Regression]
    rms: Any
    c: Floats
    sigma_measured: Floats
    _curve: Szyszkowski | LogCubic
    _mole_fraction: bool
    _report: str = ""
    _unit: tuple[str, float] = MOLAR

    def __repr__(self) -> str:
        return self._report

    def sigma(self, c: Any, *, outside: Any = None) -> Any:
        """Fitted surface tension, N/m. Bare `c` is mol/L, or a mole fraction if the fit's was."""
        return self._evaluate(q.SURFACE_TENSION, self._curve.sigma, False, c, outside)

    def Gamma(self, c: Any, *, outside: Any = None) -> Any:
        """The Gibbs surface excess -(1/nRT) dσ/d ln c, mol/m²."""
        return self._evaluate(GAMMA, self._curve.Gamma, False, c, outside)

    def sigma_error(self, c: Any, *, outside: Any = None) -> Any:
        """The standard error of :meth:`sigma`."""
        return self._evaluate(q.SURFACE_TENSION, self._curve.sigma, True, c, outside)

    def Gamma_error(self, c: Any, *, outside: Any = None) -> Any:
        """The standard error of :meth:`Gamma`."""
        return self._evaluate(GAMMA, self._curve.Gamma, True, c, outside)

    def _evaluate(
        self, kind: QuantityKind, function: Callable[..., Any], error: bool, c: Any, outside: Any
    ) -> Any:
        """A function of the fitted curve at the user's `c`, or else its standard `error`."""
        curve = self._curve

        def formula(c: Floats) -> Any:
            at = partial(function, c=c)
            if error:
                return standard_error(at, curve.parameters, curve.shifts)
            return at(curve.parameters)

        if error:
            long_name = f"standard error of {kind.long_name}"
            kind = replace(kind, name=f"{kind.name}_error", long_name=long_name)
        return evaluate(
            formula,
            c,
            outside,
            name=f"{self.model} isotherm",
            source=QU_LI,
            kind=kind,
            span=(curve.c.min() if isinstance(curve, LogCubic) else 0, self.c.max()),
            mole_fraction=self._mole_fraction,
        )


def fit_isotherm(
    c: Any,
    sigma: Any,
    t: Any,
    *,
    model: Literal["szyszkowski", "log-cubic"] = "szyszkowski",
    solvent: Any = None,
    mole_fraction: bool = False,
    ions: float = 1,
) -> Isotherm:
    r"""Fit surface tension against concentration, and derive the adsorption.

    "szyszkowski" fits :math:`\sigma = \sigma_0 - n R T \Gamma_\infty \ln(1 + K c)`. "log-cubic"
    is the route of Qu and Li: a cubic in ln c, the Gibbs excess from its slope, and a Langmuir
    line through c/Γ. It is fragile, and warns when it gives a negative Γ or K. Both hold for
    dilute, surface-active solutes. For a series that reaches a plateau, use :func:`fit_cmc`.

    Parameters
    ----------
    c : array-like
        Concentration, mol/L. Rows at 0 are the solvent. Rows with a NaN are left out.
    sigma : array-like
        Surface tension, N/m.
    t : float
        Temperature, °C.
    model : {"szyszkowski", "log-cubic"}
        The model.
    solvent : float or "fit", optional
        The solvent's surface tension, N/m, which only "szyszkowski" uses. By default it is the
        mean of the rows at c = 0, and is fitted if there are none.
    mole_fraction : bool
        Bare `c` is a mole fraction x, and c = 55.56 x / (1 - x) mol/L. A unit on `c` prevails.
    ions : float
        The n of Gibbs's equation: 1 for a non-ionic solute or in excess salt, such as seawater,
        and 2 for a 1:1 ionic surfactant in pure water.

    Examples
    --------
    >>> c = [0, 0.02, 0.04, 0.06, 0.08, 0.10, 0.12, 0.16, 0.20, 0.24]
    >>> sigma = np.array([71.9, 67.2, 63.44, 58.57, 55.55, 53.29, 51.88, 48.46, 45.5, 42.96])
    >>> fit = gc.fit_isotherm(c, sigma / 1000, 25)
    >>> print(f"{fit.Gamma_max:.4g} mol/m2, {fit.area:.4g} m2, {fit.K:.4g} L/mol")
    6.903e-06 mol/m2, 2.406e-19 m2, 18.63 L/mol
    """
    choose("model", model, dict.fromkeys(["szyszkowski", "log-cubic"]))
    series = read_series("fit_isotherm", c, sigma, t, ions, mole_fraction)
    c, sigma, t = series.c, series.sigma, series.t
    curve, used = _fit(model, series, solvent)

    def derived(x: Any) -> dict[str, Any]:
        Gamma_max, K = curve.langmuir(x)
        return {"Gamma_max": Gamma_max, "K": K, "area": area_of(Gamma_max)} | curve.coefficients(x)

    values, errors = with_errors(derived, curve.parameters, curve.shifts)
    residuals = sigma[used] - curve.sigma(curve.parameters, c[used])
    doubts = _doubts(curve, c, sigma, values, errors)
    title = f"{model} isotherm at {t.mean():.4g} degC, {used.sum()} points"
    equation = curve.equation if ions == 1 else curve.equation.replace("RT", f"{ions:g} RT")
    report = [f"{title}: {equation}", *table(values, errors)]
    report += [f"{name:<14}{each}" for name, each in curve.regressions.items()]
    values, errors = series.in_units(values), series.in_units(errors)
    own = curve.coefficients(curve.parameters)
    return Isotherm(
        model=model,
        **{name: values[name] for name in _RESULTS},
        **{f"{name}_error": errors[name] for name in _RESULTS},
        coefficients={name: values[name] for name in own},
        coefficient_errors={name: errors[name] for name in own},
        regressions=curve.regressions,
        _curve=curve,
        **series.conclude(report, residuals, doubts),
    )


def _fit(model: str, series: Series, solvent: Any) -> tuple[Szyszkowski | LogCubic, Any]:
    """The fitted curve and the rows that it went through, if the data allow one."""
    c, sigma, t = series.c, series.sigma, series.t
    solute, n_solvent = c > 0, 0
    if isinstance(solvent, str):
        solvent = choose("solvent, unless it is a number,", solvent, {"fit": None})
    elif solvent is not None:
        solvent = bare("fit_isotherm", "solvent", solvent, q.SURFACE_TENSION).item()
    elif n_solvent := int((~solute).sum()):
        solvent = sigma[~solute].mean()

    used = solute if model == "log-cubic" or solvent is not None else np.ones_like(solute)
    needed = 5 if model == "log-cubic" else 3 if solvent is not None else 4
    if (found := np.unique(c[used]).size) < needed:
        raise ValueError(
            f"fit_isotherm: too few points. This {model} fit needs at least {needed} different "
            f"concentrations, and has {found}"
        )
    if np.ptp(t) > 1:
        raise ValueError(f"fit_isotherm: t spans {np.ptp(t):.3g} K. Fit one temperature at a time")
    trend = np.cov(np.log(c[solute]), sigma[solute])[0, 1]
    if trend >= 0 or np.ptp(sigma[solute]) == 0 or (solvent or np.inf) <= sigma[solute].mean():
        raise ValueError(
            "fit_isotherm: the solute raises the surface tension, or does not lower it. "
            "These models hold for surface-active solutes only"
        )
    if model == "log-cubic":
        return LogCubic.fit(c[used], sigma[used], series.nRT), used
    return Szyszkowski.fit(c[used], sigma[used], series.nRT, solvent, n_solvent), used


def _doubts(
    curve: Szyszkowski | LogCubic,
    c: Floats,
    sigma: Floats,
    values: Mapping[str, Any],
    errors: Mapping[str, Any],
) -> list[str]:
    """A sentence for each reason to distrust the fit."""
    doubts = []
    all_three = "Gamma_max, K and area cannot be trusted"
    better = ": use model='szyszkowski'" if isinstance(curve, LogCubic) else ""
    if (knee := plateau(c, sigma)) is not None:
        doubts.append(
            f"surface tension reaches a plateau near {knee:.3g} mol/L, as above a critical "
            f"micelle concentration. {all_three}: use fit_cmc, or leave out the points beyond it"
        )
    if negative := int((curve.Gamma(curve.parameters, c[c > 0]) < 0).sum()):
        doubts.append(
            f"the surface excess Gamma is negative at {negative} of the points. {all_three}{better}"
        )
    if signs := [name for name in ("Gamma_max", "K") if values[name] < 0]:
        doubts.append(f"the fit gives a negative {' and '.join(signs)}. {all_three}{better}")
    loose = [name for name in _RESULTS if not errors[name] < abs(values[name])]
    if loose and not doubts:
        doubts.append(
            f"{', '.join(loose)} cannot be trusted, because the standard error exceeds the "
            "value: measure over a wider range of concentration"
        )
    return doubts
