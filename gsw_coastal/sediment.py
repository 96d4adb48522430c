"""The weight of suspended sediment."""

from . import quantities as q
from ._boundary import Floats, QuantityKind, Validity, spellings, unit_aware

__all__ = ["rho_turbid"]

QUARTZ = 2650  # kg/m³
GRAIN_DENSITY = QuantityKind(
    "rho_sediment",
    "density of the sediment's grains",
    "kg/m^3",
    (900, 8000),
    spellings=spellings.DENSITY,
    mistakes=((0.9, 8, "looks like g/mL, not kg/m^3"),),
)
IN_SUSPENSION = Validity(
    "a suspension (SSC up to 10 kg/m³), which only fluid mud exceeds. A bare SSC is in kg/m³: "
    "divide mg/L by 1000, or attach the unit.",
    {"SSC": (0, 10)},
)


def with_sediment(rho: Floats, SSC: Floats, rho_sediment: Floats | float) -> Floats:
    """The formula of :func:`rho_turbid`, for other formulas."""
    return rho + SSC * (1 - rho / rho_sediment)


@unit_aware(
    returns=QuantityKind("rho_turbid", "density with suspended sediment", "kg/m^3"),
    valid=IN_SUSPENSION,
    source="the volumes of water and of suspended sediment add up",
    rho=q.DENSITY,
    SSC=q.SUSPENDED_SEDIMENT,
    rho_sediment=GRAIN_DENSITY,
)
def rho_turbid(rho: Floats, SSC: Floats, *, rho_sediment: Floats | float = QUARTZ) -> Floats:
    r"""Density, in kg/m³, of water with sediment suspended in it.

    .. math:: \rho_{turbid} = \rho + SSC\,(1 - \rho / \rho_{sediment})

    Turbidity, in NTU or FNU, is refused: it measures scattered light, which depends on the size
    and colour of the grains. Calibrate it against filtered samples of your own water.

    Parameters
    ----------
    rho : array-like
        Density of the clear water, kg/m³.
    SSC : array-like
        Dry mass of sediment per volume of the suspension, kg/m³ (which is g/L).
    rho_sediment : array-like
        Density of the grains, kg/m³. The default is that of quartz.

    Examples
    --------
    >>> print(gc.rho_turbid(1000, 0.5).round(3))
    1000.311
    """
    return with_sediment(rho, SSC, rho_sediment)
