"""One number for each profile: the depth of its mixed layer, and the work that would mix it."""

from typing import Any

import gsw
import numpy as np

from .. import quantities as q
from .._boundary import Floats, Profile, QuantityKind, spellings, unit_aware
from .._boundary.declarations import TINY
from .._sources import TEOS10
from ..sediment import GRAIN_DENSITY, IN_SUSPENSION, QUARTZ, with_sediment
from ..teos10 import CAST, oceanic
from ._columns import at, last_level, latitude, middle, tidy

_ROUNDING = 1e-3  # dbar: more than a depth loses on its way to a pressure, even as float32
_WATER: dict[str, Any] = {
    "valid": lambda **_: (oceanic(*CAST), IN_SUSPENSION),
    "source": TEOS10,
    "lat": q.LATITUDE,
    "SSC": q.SUSPENDED_SEDIMENT,
    "rho_sediment": GRAIN_DENSITY,
    **CAST,
}
_MIXED_LAYER = QuantityKind(
    "mixed_layer_depth",
    "mixed-layer depth",
    "m",
    standard_name="ocean_mixed_layer_thickness_defined_by_sigma_theta",
    may_be_nan=True,
)
_ENERGY = QuantityKind(
    "potential_energy_anomaly", "potential energy anomaly", "J/m^3", may_be_nan=True
)
_THRESHOLD = QuantityKind(
    "threshold", "rise in potential density", "kg/m^3", (TINY, 100), spellings=spellings.DENSITY
)


@unit_aware(
    returns=_MIXED_LAYER,
    profile=Profile("reduced", constants=("threshold", "reference_depth")),
    threshold=_THRESHOLD,
    reference_depth=q.DEPTH,
    **_WATER,
)
def mixed_layer_depth(
    SA: Floats,
    CT: Floats,
    p: Floats,
    lat: Floats,
    *,
    threshold: float = 0.03,
    reference_depth: float | None = None,
    SSC: Floats | None = None,
    rho_sediment: Floats | float = QUARTZ,
) -> Any:
    """Depth, in m, at which σ₀ first exceeds its value at a reference depth by a threshold.

    σ₀ is interpolated linearly in depth, at the reference and at the crossing. Profiles may be
    :ref:`untidy <untidy-profiles>`. These choices are ours:

    - The default reference is the shallowest valid level, as estuaries are too shallow for the
      10 m that is usual in the open ocean.
    - A profile that is mixed throughout gives its deepest valid depth, which is a lower bound.
    - Lighter water below the reference (an inversion) does not end the mixed layer.
    - The result is NaN if the reference lies above the data, or no valid level lies below it.

    Parameters
    ----------
    SA, CT, p : array-like
        Absolute Salinity (g/kg), Conservative Temperature (°C) and sea pressure (dbar).
    lat : array-like
        Latitude, which turns pressure into depth.
    threshold : float
        The rise in σ₀ that ends the mixed layer, kg/m³.
    reference_depth : float, optional
        Where to start from, m below the surface.
    SSC : array-like, optional
        Suspended sediment, kg/m³, whose weight is then added as in :func:`rho_turbid`.
    rho_sediment : array-like
        Density of its grains, kg/m³. The default is that of quartz.
    axis : int
        The vertical axis of plain arrays.
    dim : str, optional
        The vertical dimension of DataArrays.

    Examples
    --------
    >>> SA, CT, p = [30, 30, 30, 33, 33], [20, 20, 20, 18, 18], [1, 5, 10, 12, 20]
    >>> print(gc.mixed_layer_depth(SA, CT, p, 31).round(2))
    9.95
    """
    p, sigma = tidy(p, _sigma0(SA, CT, SSC, rho_sediment))
    lat = latitude(lat)
    p_ref = p[0] if reference_depth is None else _pressure_within(p, reference_depth, lat)

    def sample(level: Any) -> tuple[Floats, Floats]:
        return -gsw.z_from_p(at(p, level), lat), at(sigma, level)

    reference, bottom = last_level(p <= p_ref), last_level(~np.isnan(p))
    limit = threshold + _on_line(
        -gsw.z_from_p(p_ref, lat), sample(reference), sample(reference + 1)
    )
    denser = (sigma > limit) & (p > p_ref)
    first = denser.argmax(axis=0)
    crossing = _on_line(limit, sample(first - 1)[::-1], sample(first)[::-1])
    depth = np.where(at(denser, first), crossing, sample(bottom)[0])
    return np.where((reference >= 0) & ~np.isnan(limit), depth.clip(min=0), np.nan)


@unit_aware(returns=_ENERGY, profile="reduced", **_WATER)
def potential_energy_anomaly(
    SA: Floats,
    CT: Floats,
    p: Floats,
    lat: Floats,
    *,
    SSC: Floats | None = None,
    rho_sediment: Floats | float = QUARTZ,
) -> Any:
    r"""Simpson's potential energy anomaly, in J/m³: the work that would mix a water column.

    .. math:: \phi = \frac{1}{h} \int_{-h}^{0} (\bar\rho - \rho)\, g\, z\, dz

    ρ is potential density at 0 dbar. φ is 0 in mixed water, and negative in a column that is
    unstable as a whole. Profiles may be :ref:`untidy <untidy-profiles>`. These choices are ours:

    - Density is linear between levels, and the integral of that is exact.
    - *h* is the deepest valid depth, not that of the sea floor. φ grows with *h*, so cut
      profiles to one depth before you compare them.
    - The water above the shallowest valid level is taken to be like that level. If that is more
      than half of the column, as it is with a single level, the result is NaN.

    Parameters
    ----------
    SA, CT, p : array-like
        Absolute Salinity (g/kg), Conservative Temperature (°C) and sea pressure (dbar).
    lat : array-like
        Latitude, for depth and gravity.
    SSC : array-like, optional
        Suspended sediment, kg/m³, whose weight is then added as in :func:`rho_turbid`.
    rho_sediment : array-like
        Density of its grains, kg/m³. The default is that of quartz.
    axis : int
        The vertical axis of plain arrays.
    dim : str, optional
        The vertical dimension of DataArrays.

    Examples
    --------
    >>> SA, CT, p = [30, 30, 30, 33, 33], [20, 20, 20, 18, 18], [1, 5, 10, 12, 20]
    >>> print(gc.potential_energy_anomaly(SA, CT, p, 31).round(1))
    66.0
    """
    p, sigma = tidy(p, _sigma0(SA, CT, SSC, rho_sediment))
    lat = latitude(lat)
    depth = np.maximum(-gsw.z_from_p(p, lat), 0)
    bottom = last_level(~np.isnan(p))
    h = np.where(2 * p[0] <= at(p, bottom), at(depth, bottom), np.nan)

    # φ is g/h times the moment of density about mid-depth. A constant has no such moment, so
    # the top level's density is taken off, and the water above that level drops out.
    thickness, rise = np.diff(depth, axis=0), np.diff(sigma, axis=0)
    arm, excess = middle(depth) - h / 2, middle(sigma) - sigma[0]
    layers = thickness * (arm * excess + thickness * rise / 12)
    moment = layers.sum(axis=0, where=~np.isnan(layers))
    return gsw.grav(lat, 0) * moment / np.where(h > 0, h, np.nan)


def _sigma0(SA: Floats, CT: Floats, SSC: Floats | None, rho_sediment: Floats | float) -> Floats:
    sigma: Floats = gsw.sigma0(SA, CT)
    return sigma if SSC is None else with_sediment(1000 + sigma, SSC, rho_sediment) - 1000


def _pressure_within(p: Floats, depth: float, lat: Floats) -> Floats:
    """The pressure at a depth, which is the top level's if only rounding puts it above that."""
    pressure: Floats = gsw.p_from_z(-depth, lat)
    return np.where(abs(pressure - p[0]) < _ROUNDING, p[0], pressure)


def _on_line(x: Floats, start: tuple[Floats, Floats], end: tuple[Floats, Floats]) -> Floats:
    """y at x on the line through two points (x, y). NaN if they have the same x."""
    (x0, y0), (x1, y1) = start, end
    return y0 + (y1 - y0) * (x - x0) / np.where(x1 == x0, np.nan, x1 - x0)
