"""Fit surface tension against concentration: an isotherm, after Qu and Li, or a CMC."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from numbers import Real
from typing import Any, Literal

import numpy as np

from .. import quantities as q
from .._boundary import Floats, Mask, QuantityKind, Validity, choose
from .._boundary.containers import unwrap
from .._boundary.formula import Formula
from .._boundary.labels import Form
from .._boundary.notices import warn
from .._boundary.samples import bare, read_samples, with_units
from .._boundary.units import ZERO_CELSIUS, conversion, fits, unit_text
from .._regression import Regression, standard_error
from .._sources import QU_LI
from ..exceptions import FitWarning
from ._adsorption import (
    Break,
    LogCubic,
    Szyszkowski,
    as_fraction,
    as_molar,
    dip,
    find_break,
    plateau,
    with_plateau,
)

_AVOGADRO = 6.02214076e23
_GAS_CONSTANT = _AVOGADRO * 1.380649e-23

_CHAIN_AREA = 0.18e-18  # m², about that of a close-packed hydrocarbon chain
_RESULTS = "Gamma_max", "K", "area"
MOLAR = "mol/L", 1.0
GAMMA = QuantityKind("Gamma", "Gibbs surface excess", "mol/m^2")
_KINDS = {
    "Gamma_max": replace(GAMMA, name="Gamma_max", long_name="surface excess at saturation"),
    "K": QuantityKind("K", "adsorption constant", "L/mol"),
    "area": QuantityKind("area", "area of one molecule", "m^2"),
    "cmc": QuantityKind("cmc", "critical micelle concentration", "mol/L"),
}


@dataclass(frozen=True, eq=False)
class Series:
    """The complete rows of a series, in mol/L, N/m and °C."""

    caller: str  # the function that messages name
    c: Floats
    sigma: Floats
    t: Floats
    ions: float
    mole_fraction: bool  # whether c was given as one
    form: Form  # the container that results go back in
    unit: tuple[str, float]  # that of c as it was given, and its size in mol/L

    @property
    def nRT(self) -> float:
        """The factor in Gibbs's equation, dσ/d ln c = -n R T Γ."""
        return float(self.ions * _GAS_CONSTANT * (self.t.mean() + ZERO_CELSIUS))

    def in_units(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """Results, with units if the series had them."""
        return {name: with_units(self.form, each, _kind(name)) for name, each in values.items()}

    def conclude(self, lines: list[str], residuals: Floats, doubts: list[str]) -> dict[str, Any]:
        """Warn of each doubt, and give the fields that both fits have. `lines` start the report."""
        rms = np.sqrt(np.mean(residuals**2))
        for doubt in doubts:
            warn(FitWarning, f"{self.caller}: {doubt}")
        report = [*lines, f"RMS residual  {rms:.2g} N/m", *(f"Warning: {each}" for each in doubts)]
        return {
            "c": self.c,
            "sigma_measured": self.sigma,
            "rms": with_units(self.form, rms, q.SURFACE_TENSION),
            "_report": "\n  ".join(report),
            "_mole_fraction": self.mole_fraction,
            "_unit": self.unit,
        }


def read_series(caller: str, c: Any, sigma: Any, t: Any, ions: Any, mole_fraction: bool) -> Series:
    """Check the arguments that both fits take, and convert them."""
    if not (isinstance(ions, Real) and 1 <= float(ions) < np.inf):
        raise ValueError(
            f"{caller}: ions is {ions!r}, but must be a number from 1 up: 1 for a non-ionic "
            "surfactant or in excess salt, 2 for a 1:1 ionic one in pure water"
        )
    fraction = _is_fraction(c, mole_fraction)
    rows = read_samples(
        caller,
        c=(c, q.MOLE_FRACTION if fraction else q.CONCENTRATION),
        sigma=(sigma, q.SURFACE_TENSION),
        t=(t, q.TEMPERATURE),
    )
    molar = as_molar(rows["c"]) if fraction else rows["c"]
    unit = MOLAR if fraction else _unit_of(c)
    return Series(caller, molar, rows["sigma"], rows["t"], float(ions), fraction, rows.form, unit)


def _unit_of(c: Any) -> tuple[str, float]:
    unit = unwrap("c", c).unit
    if unit is None or not unit_text(unit):
        return MOLAR
    text = unit if isinstance(unit, str) else format(unit, "~P").replace("/l", "/L")
    return text, conversion(q.CONCENTRATION, "c", unit, {}).scale


def area_of(Gamma: Any) -> Any:
    """The area of one molecule, m², at this surface excess."""
    return 1 / (_AVOGADRO * Gamma)


def with_errors(
    derive: Callable[[Any], dict[str, Any]], parameters: Floats, shifts: Floats
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The results that `derive` makes of a fit's parameters, and their standard errors."""
    values = derive(parameters)
    errors = standard_error(lambda x: list(derive(x).values()), parameters, shifts)
    return values, dict(zip(values, errors, strict=True))


def table(values: Mapping[str, Any], errors: Mapping[str, Any]) -> list[str]:
    """A line of the report for each result."""
    return [
        f"{name:<14}{value:11.4g} +/- {errors[name]:<8.2g} {_kind(name).units}"
        for name, value in values.items()
    ]


def _kind(name: str) -> QuantityKind:
    return _KINDS.get(name, replace(q.SURFACE_TENSION, name=name))


def _is_fraction(c: Any, if_bare: bool) -> bool:
    unit = unwrap("c", c).unit
    return if_bare if unit is None or not unit_text(unit) else fits(q.MOLE_FRACTION, unit)


class _Fit:
    """What the results of both fits share."""

    c: Floats
    _mole_fraction: bool
    _report: str

    def __repr__(self) -> str:
        return self._report

    def _formula(
        self, name: str, source: str, curve: Any, kind: QuantityKind, c: Any, low: float
    ) -> Formula:
        """A `curve` of mol/L as a formula for a user's `c`. It was fitted from `low` mol/L up."""
        fraction, high = _is_fraction(c, self._mole_fraction), self.c.max()
        limits = {"c": (as_fraction(low), as_fraction(high)) if fraction else (low, high)}
        valid = Validity(f"the fitted concentrations ({low:.3g} to {high:.3g} mol/L).", limits)

        def formula(c: Floats) -> Any:
            return curve(as_molar(c) if fraction else c)

        kinds = {"c": q.MOLE_FRACTION if fraction else q.CONCENTRATION}
        return Formula(name, formula, kinds, (kind,), valid, source)


@dataclass(frozen=True, eq=False, repr=False)
class Isotherm(_Fit):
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

    def sigma(self, c: Any, *, outside: Any = None) -> Any:
        """Fitted surface tension, N/m. Bare `c` is mol/L, or a mole fraction if the fit's was."""
        return self._evaluate(q.SURFACE_TENSION, self._curve.sigma, c, outside)

    def Gamma(self, c: Any, *, outside: Any = None) -> Any:
        """The Gibbs surface excess -(1/nRT) dσ/d ln c, mol/m²."""
        return self._evaluate(GAMMA, self._curve.Gamma, c, outside)

    def sigma_error(self, c: Any, *, outside: Any = None) -> Any:
        """The standard error of :meth:`sigma`."""
        return self._error(q.SURFACE_TENSION, self._curve.sigma, c, outside)

    def Gamma_error(self, c: Any, *, outside: Any = None) -> Any:
        """The standard error of :meth:`Gamma`."""
        return self._error(GAMMA, self._curve.Gamma, c, outside)

    def _evaluate(self, kind: QuantityKind, function: Any, c: Any, outside: Any) -> Any:
        """A `function` of the parameters and of mol/L, at the user's `c`."""
        curve, name = partial(function, self._curve.parameters), f"{self.model} isotherm"
        low = self._curve.c.min() if isinstance(self._curve, LogCubic) else 0
        return self._formula(name, QU_LI, curve, kind, c, low)({"c": c}, outside)

    def _error(self, kind: QuantityKind, function: Any, c: Any, outside: Any) -> Any:
        """The standard error of what `_evaluate` gives."""

        def error(x: Floats, c: Floats) -> Floats:
            return standard_error(partial(function, c=c), x, self._curve.shifts)

        long_name = f"standard error of {kind.long_name}"
        kind = replace(kind, name=f"{kind.name}_error", long_name=long_name)
        return self._evaluate(kind, error, c, outside)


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
    curve, used = _fit_curve(model, series, solvent)

    def derived(x: Any) -> dict[str, Any]:
        Gamma_max, K = curve.langmuir(x)
        return {"Gamma_max": Gamma_max, "K": K, "area": area_of(Gamma_max)} | curve.coefficients(x)

    values, errors = with_errors(derived, curve.parameters, curve.shifts)
    residuals = series.sigma[used] - curve.sigma(curve.parameters, series.c[used])
    doubts = _doubts_of_isotherm(curve, series, values, errors)
    title = f"{model} isotherm at {series.t.mean():.4g} degC, {used.sum()} points"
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


def _fit_curve(model: str, series: Series, solvent: Any) -> tuple[Szyszkowski | LogCubic, Any]:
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


def _doubts_of_isotherm(
    curve: Szyszkowski | LogCubic, series: Series, values: dict[str, Any], errors: dict[str, Any]
) -> list[str]:
    """A sentence for each reason to distrust the fit."""
    doubts = []
    all_three = "Gamma_max, K and area cannot be trusted"
    better = ": use model='szyszkowski'" if isinstance(curve, LogCubic) else ""
    if (knee := plateau(series.c, series.sigma)) is not None:
        doubts.append(
            f"surface tension reaches a plateau near {knee:.3g} mol/L, as above a critical "
            f"micelle concentration. {all_three}: use fit_cmc, or leave out the points beyond it"
        )
    if negative := int((curve.Gamma(curve.parameters, series.c[series.c > 0]) < 0).sum()):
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


@dataclass(frozen=True, eq=False, repr=False)
class CMCFit(_Fit):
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

    def sigma(self, c: Any, *, outside: Any = None) -> Any:
        """Fitted surface tension, N/m. Bare `c` is mol/L, or a mole fraction if the fit's was."""
        curve, low = partial(with_plateau, self._parameters), self.c[self.used].min()
        source = "Szyszkowski's isotherm with a plateau"
        return self._formula("CMC fit", source, curve, q.SURFACE_TENSION, c, low)({"c": c}, outside)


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
    fit = find_break(series.c, series.sigma)

    def derived(x: Any) -> dict[str, Any]:
        Gamma = x[1] / series.nRT
        return {"cmc": np.exp(x[2]), "sigma_cmc": x[0], "Gamma_max": Gamma, "area": area_of(Gamma)}

    values, errors = with_errors(derived, fit.parameters, fit.shifts)
    title = (
        f"CMC at {series.t.mean():.4g} degC, ions = {ions:g}, "
        f"from {fit.c.size} of {series.c.size} points"
    )
    report, doubts = [title, *table(values, errors)], _doubts_of_cmc(fit, values, errors)
    return CMCFit(
        **series.in_units(values),
        **{f"{name}_error": error for name, error in series.in_units(errors).items()},
        **series.conclude(report, fit.residuals, doubts),
        used=series.c >= fit.c.min(),
        _parameters=fit.parameters,
    )


def _doubts_of_cmc(fit: Break, values: dict[str, Any], errors: dict[str, Any]) -> list[str]:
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
