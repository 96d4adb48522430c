"""What the fits share: reading a series of measurements, and stating the results."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

import numpy as np

from .. import quantities as q
from .._boundary import Floats, QuantityKind, Validity
from .._boundary.containers import unwrap
from .._boundary.formula import Formula
from .._boundary.labels import Form
from .._boundary.notices import warn
from .._boundary.samples import read_samples, with_units
from .._boundary.units import ZERO_CELSIUS, conversion, fits, unit_text
from .._regression import standard_error
from ..exceptions import FitWarning
from ._adsorption import as_fraction, as_molar

_AVOGADRO = 6.02214076e23
_GAS_CONSTANT = _AVOGADRO * 1.380649e-23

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
        shared: dict[str, Any] = {
            "c": self.c,
            "sigma_measured": self.sigma,
            "_report": "\n  ".join(report),
        }
        shared |= {"_mole_fraction": self.mole_fraction, "_unit": self.unit}
        return shared | {"rms": with_units(self.form, rms, q.SURFACE_TENSION)}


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


def evaluate(
    function: Callable[[Floats], Any],
    c: Any,
    outside: Any,
    *,
    name: str,
    source: str,
    kind: QuantityKind,
    span: tuple[float, float],
    mole_fraction: bool,
) -> Any:
    """A fitted function of mol/L at a user's `c`. `span` is its range, in mol/L."""
    fraction, (low, high) = _is_fraction(c, mole_fraction), span
    limits = (as_fraction(low), as_fraction(high)) if fraction else span
    valid = Validity(f"the fitted concentrations ({low:.3g} to {high:.3g} mol/L).", {"c": limits})

    def formula(c: Floats) -> Any:
        return function(as_molar(c) if fraction else c)

    kinds = {"c": q.MOLE_FRACTION if fraction else q.CONCENTRATION}
    return Formula(name, formula, kinds, (kind,), valid, source)({"c": c}, outside)


def _kind(name: str) -> QuantityKind:
    return _KINDS.get(name, replace(q.SURFACE_TENSION, name=name))


def _is_fraction(c: Any, if_bare: bool) -> bool:
    unit = unwrap("c", c).unit
    return if_bare if unit is None or not unit_text(unit) else fits(q.MOLE_FRACTION, unit)
