"""A water analysis: from the units that people have to molalities, and whether it can be right."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Any, NamedTuple

import gsw
import numpy as np

from .. import quantities as q
from .._boundary import Floats, Outside, QuantityKind, Validity, spellings
from .._boundary.containers import is_lazy, unwrap
from .._boundary.formula import Formula
from .._boundary.kernel import unchanged
from .._boundary.labels import Form
from .._boundary.notices import Tally, warn
from .._boundary.units import conversion, fits, unit_text
from ..exceptions import AssumptionWarning, ImpossibleValueWarning, UnitError


class _Solute(NamedTuple):
    charge: int
    molar_mass: float  # g/mol
    most: float  # mol/L. Our choice: above that of any river or of the sea


_SOLUTES = {
    "Ca": _Solute(2, 40.078, 0.04),
    "Mg": _Solute(2, 24.305, 0.15),
    "Na": _Solute(1, 22.990, 1.0),
    "K": _Solute(1, 39.098, 0.15),
    "Cl": _Solute(-1, 35.453, 1.0),
    "SO4": _Solute(-2, 96.06, 0.15),
    "HCO3": _Solute(-1, 61.017, 0.05),
    "SiO2": _Solute(0, 60.084, 0.005),
    "NO3": _Solute(-1, 62.004, 0.05),
}
# What a solute may be reported as: the molar mass of that, and the moles of solute in one mole.
_REPORTED_AS = {
    ("Ca", "caco3"): (100.087, 1),
    ("Mg", "caco3"): (100.087, 1),
    ("HCO3", "caco3"): (100.087, 2),
    ("SO4", "s"): (32.06, 1),
    ("SiO2", "si"): (28.085, 1),
    ("NO3", "n"): (14.007, 1),
} | {(name, name.lower()): (solute.molar_mass, 1) for name, solute in _SOLUTES.items()}
# The units that all others are brought to.
_BASES = (
    QuantityKind("amount", "amount", "mol/L", spellings=spellings.PER_LITRE),
    QuantityKind("amount", "amount", "mol/kg", spellings=spellings.PER_KILOGRAM),
    QuantityKind("mass", "mass", "kg/m^3", spellings=spellings.MASS_PER_VOLUME),
    QuantityKind("mass", "mass", "g/kg", spellings=spellings.MASS_FRACTION),
)
_EQUIVALENT = re.compile(r"eq(uivalents?|uiv)?(?![a-z])", re.IGNORECASE)
_PH = QuantityKind(
    "pH", "pH", "1", (2, 12), spellings=dict.fromkeys(("pH", "pH units", "std units", "SU"), "1")
)
_LIQUID = Validity("natural water (-2 to 40 °C).", {"t": (-2, 40)})

# Per cent out of charge balance. Both limits are our choice.
_DOUBTFUL, _REFUSED = 5.0, 20.0
# The usual slips, each with the factors that put it right.
_SLIPS = {
    "sulphate is given as S (multiply its mass by 3.00)": {"SO4": 96.06 / 32.06},
    "alkalinity is given as CaCO3 (multiply its mass by 1.219)": {"HCO3": 2 * 61.017 / 100.087},
    "alkalinity is given in moles of CaCO3 (double it)": {"HCO3": 2.0},
    "nitrate is given as N (multiply its mass by 4.43)": {"NO3": 62.004 / 14.007},
    "equivalents are given as moles (halve Ca, Mg and SO4)": {"Ca": 0.5, "Mg": 0.5, "SO4": 0.5},
}


class Analyses(NamedTuple):
    """Rows of t, pH and each solute in mol per kg of water. A row is whole, or all NaN."""

    columns: dict[str, Floats]
    imbalance: Floats  # per cent
    form: Form
    masked: bool


def read_analyses(caller: str, inputs: Mapping[str, Any], outside: Outside | None) -> Analyses:
    """Convert, line up and check the inputs. It is an error if most rows cannot be right."""
    readings = {
        name: _reading(caller, name, unit_text(unwrap(f"{caller}: {name}", value).unit or ""))
        for name, value in inputs.items()
        if name in _SOLUTES
    }
    kinds = {"t": q.TEMPERATURE, "pH": _PH} | {name: r.kind for name, r in readings.items()}
    formula = Formula(caller, unchanged, kinds, tuple(kinds.values()), _LIQUID, strict=True)
    results, (form, *_) = formula.evaluate(inputs, outside)
    arrays = [np.asanyarray(each.compute() if is_lazy(each) else each) for each in results]
    columns = {name: np.ma.filled(array, np.nan) for name, array in zip(kinds, arrays, strict=True)}
    columns |= _molalities(columns, readings)
    imbalance = _imbalance(columns)
    refused = _check_balance(caller, columns, imbalance)
    columns = {name: np.where(refused, np.nan, values) for name, values in columns.items()}
    return Analyses(columns, imbalance, form, np.ma.isMaskedArray(arrays[0]))


class _Reading(NamedTuple):
    """How one input is read. It is checked in its own unit, and then multiplied by `moles`."""

    kind: QuantityKind
    moles: float
    per_litre: bool


@lru_cache(maxsize=128)
def _reading(caller: str, name: str, unit: str) -> _Reading:
    solute = _SOLUTES[name]
    plain, *reported = re.split(r"\s+as\s+", unit or "mol/L", maxsplit=1, flags=re.IGNORECASE)
    plain, equivalents = _EQUIVALENT.subn("mol", plain)
    form = _REPORTED_AS.get((name, (reported[0] if reported else name).lower().replace("₃", "3")))
    base = next((kind for kind in _BASES if fits(kind, plain)), None)
    if base is None or form is None or (equivalents and not solute.charge):
        raise UnitError(
            f"{caller}: {name} has the unit {unit!r}, which is not one of its concentration: use "
            "the likes of mol/L, mg/L, meq/L, umol/kg, 'mg/L as CaCO3' or 'mg/L as N'"
        )
    molar_mass, count = form
    moles = conversion(base, name, plain, {}).scale
    if equivalents:
        moles /= abs(solute.charge)
    else:
        moles *= count / molar_mass if base.name == "mass" else count
    cause = (
        f"is too much for {unit}: check the unit"
        if unit
        else "looks like mg/L or mmol/L, but bare numbers are mol/L: attach its unit"
    )
    most = solute.most / moles
    mistakes = ((most, np.inf, cause),)
    kind = QuantityKind(name, name, unit or "mol/L", (0, most), mistakes=mistakes)
    return _Reading(kind, moles, base.units in ("mol/L", "kg/m^3"))


def _molalities(columns: Mapping[str, Floats], readings: Mapping[str, _Reading]) -> dict[str, Any]:
    """Moles per kg of water. A litre weighs what one of equally salty seawater does at 25 °C."""
    salinity: Any = 0.0
    for _ in range(3):
        litre = gsw.rho_t_exact(salinity, 25, 0) / 1000
        per_kg = {
            name: columns[name] * reading.moles / (litre if reading.per_litre else 1)
            for name, reading in readings.items()
        }
        salinity = dissolved(per_kg)
    return {name: amount / (1 - salinity / 1000) for name, amount in per_kg.items()}


def dissolved(amounts: Mapping[str, Any]) -> Any:
    """The mass, in g, of these moles of the solutes."""
    return sum(amounts[name] * solute.molar_mass for name, solute in _SOLUTES.items())


def _imbalance(amounts: Mapping[str, Any]) -> Floats:
    """100 (cations - anions) / (cations + anions), in equivalents; 0 for pure water."""
    charges = np.array([amounts[name] * solute.charge for name, solute in _SOLUTES.items()])
    return np.asarray(100 * charges.sum(0) / np.maximum(abs(charges).sum(0), 1e-300))


def _check_balance(caller: str, columns: Mapping[str, Floats], imbalance: Floats) -> Any:
    """Tell of the rows that are out of balance, and mark those that cannot be right."""
    whole, refused = np.isfinite(imbalance), abs(imbalance) > _REFUSED

    def described(rows: Any, limit: float) -> str:
        worst = imbalance[rows][abs(imbalance[rows]).argmax()]
        return (
            f"more than {limit:g}% out of charge balance ({'at worst ' * (int(rows.sum()) > 1)}"
            f"{worst:+.1f}%, with too few {'anions' if worst > 0 else 'cations'}): "
            + _likely_slip({name: columns[name][whole] for name in _SOLUTES})
        )

    if 2 * refused.sum() > whole.sum():
        raise ValueError(f"{caller}: the analysis is {described(refused, _REFUSED)}")
    if refused.any():
        detail = f"set to NaN for an analysis {described(refused, _REFUSED)}"
        warn(ImpossibleValueWarning, Tally(caller, int(refused.sum()), detail))
    if (doubtful := (abs(imbalance) > _DOUBTFUL) & ~refused).any():
        subject = f"{doubtful.sum():,} analyses are" if doubtful.sum() > 1 else "an analysis is"
        warn(AssumptionWarning, f"{caller}: {subject} {described(doubtful, _DOUBTFUL)}")
    return refused


def _likely_slip(rows: Mapping[str, Floats]) -> str:
    """The slips whose repair would balance the rows as a whole, the best first."""
    left, enough = {}, min(_DOUBTFUL, float(np.median(abs(_imbalance(rows)))) / 2)
    for slip, factors in _SLIPS.items():
        mended = {name: values * factors.get(name, 1) for name, values in rows.items()}
        left[slip] = float(np.median(abs(_imbalance(mended))))
    if likely := [slip for slip in sorted(left, key=left.__getitem__) if left[slip] < enough]:
        return "it would balance if " + ", or if ".join(likely)
    return (
        "look for a missing ion, or a wrong unit: mg/L as bare numbers, sulphate as S, or "
        "alkalinity as CaCO3"
    )
