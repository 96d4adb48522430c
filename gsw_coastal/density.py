"""The density of an estuary's water, and the anomaly that a measured density implies."""

from collections.abc import Mapping
from typing import Any, Literal

import gsw
import numpy as np

from . import quantities as q
from ._boundary import Floats, Mask, QuantityKind, Validity, choose, unit_aware
from ._sources import EOS80, TEOS10
from .eos80 import EOS80_RANGE, eos80
from .estuary import Estuary
from .estuary._anomaly import SR_PER_SP, SA_in, calibrated, credit, uncertainty
from .teos10 import oceanic

__all__ = ["deltaSA_from_rho_t_exact", "density_excess", "rho_estuary", "rho_uncertainty"]

TEOS10_RANGE = oceanic("SP", "t", "p")


def exact_rho(SA: Floats, t: Floats, p: Floats | float) -> Floats:
    """In-situ density from the Gibbs function."""
    return np.asarray(gsw.rho_t_exact(SA, t, p))


def rho_per_SA(SA: Floats, t: Floats, p: Floats | float, rho: Floats) -> Floats:
    """The derivative of density by SA, given the density."""
    return np.asarray(rho * gsw.beta_const_t_exact(SA, t, p))


def implied_anomaly(rho: Floats, SP: Floats, t: Floats, p: Floats) -> Floats:
    """The deltaSA that gives water of this SP this density."""
    SA = SR = SP * SR_PER_SP
    for _ in range(5):  # Newton's method. A fixed count keeps results independent of chunks.
        SA = np.maximum(SA, 0)
        guess = exact_rho(SA, t, p)
        SA = SA + (rho - guess) / rho_per_SA(SA, t, p, guess)
    return SA - SR


def _rho_at_SR(SP: Floats, t: Floats, p: Floats) -> Floats:
    return exact_rho(SP * SR_PER_SP, t, p)


# For each reference=: the density of standard seawater from (SP, t, p), its range and its name.
REFERENCES = {
    "eos80": (eos80, EOS80_RANGE, EOS80),
    "teos10": (_rho_at_SR, TEOS10_RANGE, "TEOS-10 at Reference Salinity"),
}


_STATE: dict[str, Any] = {"SP": q.PRACTICAL_SALINITY, "t": q.TEMPERATURE, "p": q.SEA_PRESSURE}
_UNCERTAINTY = QuantityKind(
    "rho_uncertainty", "standard uncertainty of density, of the chosen model alone", "kg/m^3"
)


def _ranges(estuary: str | Estuary, reference: str = "teos10", **_: Any) -> list[Validity]:
    return [choose("reference", reference, REFERENCES)[1], *calibrated(estuary)]


def _excess_source(estuary: str | Estuary, reference: str) -> str:
    return f"{credit(estuary)}; less {choose('reference', reference, REFERENCES)[2]}"


@unit_aware(returns=q.DENSITY, valid=_ranges, source=credit, **_STATE)
def rho_estuary(
    SP: Floats, t: Floats, p: Floats | float = 0, *, estuary: str | Estuary = "changjiang"
) -> Floats:
    """In-situ density, in kg/m³, of an estuary's water.

    This is ``gsw.rho_t_exact`` of :func:`SA_from_SP_estuary`. The Changjiang's anomaly was
    measured at 15 to 25 °C and one atmosphere; other conditions rest on TEOS-10.

    Parameters
    ----------
    SP : array-like
        Practical Salinity.
    t : array-like
        In-situ temperature, °C on ITS-90.
    p : array-like
        Sea pressure, dbar.
    estuary : str or Estuary
        Whose water it is: a name in ``RIVERS``, "baltic" or "none".

    Examples
    --------
    >>> print(gc.rho_estuary([5, 30], 20).round(4))
    [1002.0459 1020.9616]
    """
    return exact_rho(SA_in(SP, estuary), t, p)


@unit_aware(returns=q.DENSITY_EXCESS, valid=_ranges, source=_excess_source, **_STATE)
def density_excess(
    SP: Floats,
    t: Floats,
    p: Floats | float = 0,
    *,
    estuary: str | Estuary = "changjiang",
    reference: Literal["eos80", "teos10"] = "eos80",
) -> Floats:
    """:func:`rho_estuary` less the density of standard seawater at the same SP, in kg/m³.

    Parameters
    ----------
    SP, t, p, estuary
        As for :func:`rho_estuary`.
    reference : {"eos80", "teos10"}
        EOS-80, as Chen et al. have it, or TEOS-10 at Reference Salinity. Only the second is the
        effect of river salts alone: the two standards differ by 0.005 kg/m³ at SP 33.

    Examples
    --------
    >>> print(gc.density_excess([0.134, 30], 20).round(4))
    [0.0481 0.009 ]
    """
    standard = choose("reference", reference, REFERENCES)[0]
    return exact_rho(SA_in(SP, estuary), t, p) - standard(SP, t, np.asarray(p))


@unit_aware(returns=_UNCERTAINTY, valid=_ranges, source=credit, **_STATE)
def rho_uncertainty(
    SP: Floats,
    t: Floats,
    p: Floats | float = 0,
    *,
    estuary: str | Estuary = "changjiang",
    scatter: bool = False,
) -> Floats:
    """Standard uncertainty, in kg/m³, that :func:`deltaSA_uncertainty` gives :func:`rho_estuary`.

    It covers the chosen model alone. The uncertainties of TEOS-10 itself and of your SP, t and p
    are not included. Nor is the disagreement among models, which for the Changjiang is up to
    0.046 kg/m³ at SP 15. For an error bar, use ``ds.coastal.uncertainty("rho")``.

    Examples
    --------
    >>> print(gc.rho_uncertainty(15, 20, scatter=True).round(4))
    0.0018
    """
    SA = SA_in(SP, estuary)
    return uncertainty(SP, estuary, scatter) * rho_per_SA(SA, t, p, exact_rho(SA, t, p))


def _attainable(values: Mapping[str, Floats]) -> Mask:
    fresh, salt = (exact_rho(np.array(SA), values["t"], values["p"]) for SA in (0.0, 43.0))
    return (values["rho"] >= fresh - 1e-9) & (values["rho"] <= salt)


_ATTAINABLE = Validity(
    "densities that TEOS-10 gives for SA 0 to 43 g/kg. Check the measurement.", also=_attainable
)


@unit_aware(
    returns=q.SALINITY_ANOMALY,
    valid=lambda: [TEOS10_RANGE, _ATTAINABLE],
    source=TEOS10,
    rho=q.DENSITY,
    **_STATE,
)
def deltaSA_from_rho_t_exact(rho: Floats, SP: Floats, t: Floats, p: Floats) -> Floats:
    """The Absolute Salinity Anomaly, in g/kg, that a measured density implies.

    ``gsw.rho_t_exact`` is inverted for SA to machine precision, and SR is taken off. A density
    below that of pure water is outside the range, and is extrapolated along a straight line.

    Parameters
    ----------
    rho : array-like
        Measured density, kg/m³.
    SP : array-like
        Practical Salinity of the same water.
    t, p : array-like
        Temperature (°C on ITS-90) and sea pressure (dbar) in the densimeter.

    Examples
    --------
    >>> print(gc.deltaSA_from_rho_t_exact(1002.0459, 5, 20, 0).round(3))
    0.048
    """
    return implied_anomaly(rho, SP, t, p)
