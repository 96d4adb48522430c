"""From the chemistry of a sample to its excess density and salinity anomaly."""

from collections.abc import Mapping
from typing import Literal

import numpy as np

from . import quantities as q
from ._boundary import Floats, Mask, QuantityKind, Validity, choose, unit_aware
from ._sources import CHEN_DENSITY, NUTRIENTS

__all__ = ["deltaSA_from_nutrients", "density_excess_from_calcium", "ion_enrichment", "ion_ratio"]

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
        "In an estuary, use deltaSA_estuary.",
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
