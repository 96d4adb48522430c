"""From the chemistry of a sample to its excess density and salinity anomaly."""

import functools
from collections.abc import Callable, Mapping
from typing import Any, Literal

import gsw
import numpy as np

from . import quantities as q
from ._boundary import Floats, Mask, QuantityKind, Validity, choose, unit_aware
from ._boundary.checks import refuse_a_smaller_unit
from ._boundary.containers import is_lazy, is_lazy_series, unwrap
from ._boundary.units import conversion, fits
from ._sources import ALKALINITY_RULE, CHEN_DENSITY, NUTRIENTS, in_full
from .estuary._anomaly import SR_PER_SP, alkalinity_rule, excess_alkalinity

__all__ = [
    "deltaSA_from_alkalinity",
    "deltaSA_from_nutrients",
    "density_excess_from_calcium",
    "ion_enrichment",
    "ion_ratio",
]

# g/kg per unit of SP, as Chen et al. give them.
_CALCIUM_IN_STANDARD_SEAWATER = 0.01172
_OPEN_OCEAN = {"Ca": 0.01177, "Mg": 0.03704, "SO4": 0.07750, "Sr": 2.26e-4}


def _measured_surplus(values: Mapping[str, Floats]) -> Mask:
    surplus = values["Ca"] - _CALCIUM_IN_STANDARD_SEAWATER * values["SP"]
    return (surplus >= -0.005) & (surplus <= 0.035) & (values["SP"] <= 35.2)


@unit_aware(
    returns=q.DENSITY_EXCESS,
    valid=Validity(
        "the Changjiang samples (SP up to 35.2, Ca - 0.01172 SP from -0.005 to 0.035 g/kg). "
        "For another river, use estuary_from_ions or fit_estuary.",
        also=_measured_surplus,
    ),
    source=f"excess over EOS-80, in a form of our own, from the data of {CHEN_DENSITY}",
    Ca=q.CALCIUM,
    SP=q.PRACTICAL_SALINITY,
)
def density_excess_from_calcium(Ca: Floats, SP: Floats) -> Floats:
    r"""Excess density over EOS-80, in kg/m³, of Changjiang estuary water, from its calcium.

    .. math:: \Delta\rho = 1.42\, (\mathrm{Ca} - 0.01172\, S_P)

    The form is ours: unlike the paper's line in Ca/SP, it spans river to ocean. The river sample
    sets the factor, and six titrated sea samples are predicted to 0.003 kg/m³ RMS. An error of
    1% in the calcium of seawater makes 0.005 kg/m³, so it needs titration's precision.

    Parameters
    ----------
    Ca : array-like
        Calcium, g/kg.
    SP : array-like
        Practical Salinity.

    Examples
    --------
    >>> print(gc.density_excess_from_calcium(0.0348, 0.134).round(4))
    0.0472
    """
    return 1.42 * (Ca - _CALCIUM_IN_STANDARD_SEAWATER * SP)


def _per_SP(content: Floats, SP: Floats) -> Floats:
    return content / np.where(SP > 0, SP, np.nan)


@unit_aware(
    returns=QuantityKind(
        "ion_ratio", "ion content per unit of Practical Salinity", "g/kg", may_be_nan=True
    ),
    source=CHEN_DENSITY,
    content=q.ION_CONTENT,
    SP=q.PRACTICAL_SALINITY,
)
def ion_ratio(content: Floats, SP: Floats) -> Floats:
    """An ion's content, in g/kg, per unit of SP. It is NaN at SP 0.

    Examples
    --------
    >>> print(gc.ion_ratio(0.0348, 0.134).round(4))
    0.2597
    """
    return _per_SP(content, SP)


@unit_aware(
    returns=QuantityKind(
        "ion_enrichment", "ion-to-salinity ratio over the open ocean's", "1", may_be_nan=True
    ),
    source=CHEN_DENSITY,
    content=q.ION_CONTENT,
    SP=q.PRACTICAL_SALINITY,
)
def ion_enrichment(content: Floats, SP: Floats, *, ion: Literal["Ca", "Mg", "SO4", "Sr"]) -> Floats:
    """:func:`ion_ratio` divided by that of the open ocean, so 1 for pure sea salt.

    Parameters
    ----------
    content : array-like
        The ion's content, g/kg.
    SP : array-like
        Practical Salinity.
    ion : {"Ca", "Mg", "SO4", "Sr"}
        Chen et al. give open-ocean ratios of 0.01177, 0.03704, 0.07750 and 0.000226 g/kg.

    Examples
    --------
    >>> print(gc.ion_enrichment(0.0348, 0.134, ion="Ca").round(1))
    22.1
    """
    return _per_SP(content, SP) / choose("ion", ion, _OPEN_OCEAN)


@unit_aware(
    returns=q.SALINITY_ANOMALY,
    valid=Validity(
        "the open ocean (SP 30 to 42), for which the formula was derived. "
        "In an estuary, use deltaSA_from_alkalinity or deltaSA_estuary.",
        {"SP": (30, 42)},
    ),
    source=f"{NUTRIENTS}, by way of R's seacarb",
    SP=q.PRACTICAL_SALINITY,
    TA=q.SOLUTE_CONTENT,
    DIC=q.SOLUTE_CONTENT,
    NO3=q.SOLUTE_CONTENT,
    SiOH4=q.SOLUTE_CONTENT,
)
def deltaSA_from_nutrients(
    SP: Floats, TA: Floats, DIC: Floats, NO3: Floats, SiOH4: Floats
) -> Floats:
    r"""Absolute Salinity Anomaly, in g/kg, of open-ocean water, by Pawlowicz et al. (2011).

    .. math::

        \delta S_A = 55.6\, (\mathrm{TA} - 0.0023\, S_P / 35)
        + 4.7\, (\mathrm{DIC} - 0.00208\, S_P / 35) + 38.9\, \mathrm{NO_3}
        + 50.7\, \mathrm{Si(OH)_4}

    Parameters
    ----------
    SP : array-like
        Practical Salinity. Below 30, a limit of our choosing, it is outside the range.
    TA, DIC, NO3, SiOH4 : array-like
        Total alkalinity, dissolved inorganic carbon, nitrate and silicate, all in mol/kg.

    Examples
    --------
    >>> print(gc.deltaSA_from_nutrients(34.6, 2430e-6, 2380e-6, 40e-6, 170e-6).round(4))
    0.0204
    """
    carbonate = 55.6 * (TA - 0.0023 * SP / 35) + 4.7 * (DIC - 0.00208 * SP / 35)
    return carbonate + 38.9 * NO3 + 50.7 * SiOH4


def _kilograms_in_a_litre(SP: Floats) -> Floats:
    """At 25 °C, as on the bench. 20 °C would change deltaSA by 0.0002 g/kg."""
    return np.asarray(gsw.rho_t_exact(SP * SR_PER_SP, 25, 0) / 1000)


@unit_aware(returns=q.ALKALINITY, SP=q.PRACTICAL_SALINITY, TA=q.ALKALINITY_PER_LITRE)
def _TA_per_kg(SP: Floats, TA: Floats) -> Floats:
    return TA / _kilograms_in_a_litre(SP)


@unit_aware(returns=q.SILICATE, SP=q.PRACTICAL_SALINITY, SiOH4=q.SILICATE_PER_LITRE)
def _SiOH4_per_kg(SP: Floats, SiOH4: Floats) -> Floats:
    return SiOH4 / _kilograms_in_a_litre(SP)


_SOLUTES = {
    "TA": (q.ALKALINITY, q.ALKALINITY_PER_LITRE, _TA_per_kg),
    "SiOH4": (q.SILICATE, q.SILICATE_PER_LITRE, _SiOH4_per_kg),
}


def _per_kg(caller: str, SP: Any, name: str, value: Any) -> Any:
    """TA or SiOH4 in a unit per kilogram. One per litre needs SP, so no plain factor will do."""
    if is_lazy_series(value):  # it has no unit
        return value
    label, (kind, by_volume, convert) = f"{caller}: {name}", _SOLUTES[name]
    operand = unwrap(label, value)
    if operand.unit:
        if fits(by_volume, operand.unit):
            return convert(SP, value)
        conversion(kind, label, operand.unit, {})  # which refuses a unit that fits neither
    elif not is_lazy(operand.data):
        refuse_a_smaller_unit(label, kind, operand.data, "with pint or a units attribute")
    return value


def _per_litre_too(formula: Callable[..., Any]) -> Callable[..., Any]:
    """Let a formula of SP, TA and SiOH4 take those two per litre as well."""

    @functools.wraps(formula)
    def wrapper(SP: Any, TA: Any, SiOH4: Any = 0, **options: Any) -> Any:
        per_kg = functools.partial(_per_kg, formula.__name__, SP)
        return formula(SP, per_kg("TA", TA), per_kg("SiOH4", SiOH4), **options)

    return wrapper


def _like_a_river(values: Mapping[str, Floats]) -> Mask:
    excess = excess_alkalinity(values["SP"], values["TA"])
    return (excess >= -0.0005) & (excess <= 0.01) & (values["SP"] <= 42)


@_per_litre_too
@unit_aware(
    returns=q.SALINITY_ANOMALY,
    valid=Validity(
        "river water mixed with seawater (SP up to 42, and an alkalinity from 500 µmol/kg below "
        "that of its sea salt to 10000 above). Check the unit of TA.",
        also=_like_a_river,
    ),
    source=in_full(f"anomaly from measured alkalinity, by {ALKALINITY_RULE}"),
    SP=q.PRACTICAL_SALINITY,
    TA=q.ALKALINITY,
    SiOH4=q.SILICATE,
)
def deltaSA_from_alkalinity(SP: Floats, TA: Floats, SiOH4: Floats | float = 0) -> Floats:
    r"""Absolute Salinity Anomaly, in g/kg, of a sample of any estuary, from its alkalinity.

    .. math::

        \delta S_A = (46 + 5.8 \sqrt{S_P})\, (\mathrm{TA} - 0.0023\, S_P / 35)
        + 52\, \mathrm{Si(OH)_4}

    This is the whole anomaly: add it to ``SR_from_SP``. The rule is ours. It was fitted to the
    mixing curves of :func:`estuary_from_ions`, so it counts a typical river's sulphate and other
    salts in with the alkalinity. We take it to be uncertain by 20%. It is too low for a river rich
    in sulphate, by half or more for 9% of the EPA's rivers and streams.

    Parameters
    ----------
    SP : array-like
        Practical Salinity.
    TA : array-like
        Total alkalinity. Bare numbers are mol/kg. A unit may be per kilogram or per litre, such
        as ``"umol/kg"``, ``"meq/L"`` or ``"mg/L as CaCO3"``. A litre is weighed at 25 °C.
    SiOH4 : array-like
        Silicate, likewise; a mass is ``"mg/L as Si"`` or ``"mg/L as SiO2"``. A river's 100 µmol/kg
        adds 0.005 g/kg.

    Examples
    --------
    >>> import pint
    >>> print(f"{gc.deltaSA_from_alkalinity(15, pint.Quantity(2020, 'umol/kg')):.3f~}")
    0.071 g / kg
    """
    return alkalinity_rule(SP, excess_alkalinity(SP, TA), np.asarray(SiOH4))
