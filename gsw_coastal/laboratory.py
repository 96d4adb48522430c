"""Reduce the readings of a magnetic-float densimeter and of a maximum-bubble-pressure rig."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from . import quantities as q
from ._boundary import Floats, QuantityKind, Validity, unit_aware
from ._boundary.declarations import TINY
from ._boundary.samples import bare, read_samples, with_units
from ._boundary.units import T68_PER_T90
from ._sources import CHEN_DENSITY, CHEN_SURFACE_TENSION
from .surface import _water

__all__ = [
    "CHEN_DENSIMETER",
    "BubbleCalibration",
    "Densimeter",
    "fit_bubble_constant",
    "rho_from_magnetic_float",
    "surface_tension_from_bubble",
]


def _slipped(low: float, high: float, usual: str, unit: str) -> Any:
    """The advice for a bare number in this range, which was probably meant in the `usual` unit."""
    return ((low, high, f"looks like {usual}: give {unit}, or attach the unit"),)


_WEIGHT = QuantityKind("Ws", "mass", "kg", (0, 0.05), mistakes=_slipped(0.05, 1e3, "grams", "kg"))
_CURRENT = QuantityKind("i", "current", "A", (-5, 5), mistakes=_slipped(5, 5e3, "mA", "A"))
_CONSTANTS = {
    "f": QuantityKind(
        "f", "mass per current", "kg/A", (0, 0.02), mistakes=_slipped(0.02, 20, "g/A", "kg/A")
    ),
    "W": replace(_WEIGHT, possible=(TINY, 1), mistakes=_slipped(1, 1e3, "grams", "kg")),
    "t": q.TEMPERATURE,
    "V": QuantityKind("V", "volume", "m^3", (TINY, 1e-3), mistakes=_slipped(1, 1e3, "mL", "m^3")),
    "rho_Pt": replace(q.DENSITY, possible=(2e3, 23e3), mistakes=_slipped(2, 23, "g/mL", "kg/m^3")),
}
_HEAD = replace(q.LENGTH, possible=(TINY, 1), mistakes=_slipped(1, 1e3, "cm or mm", "m"))
_BUBBLE_CONSTANT = QuantityKind(
    "K", "bubble constant", "N/m^2", (TINY, 20), mistakes=_slipped(20, 2e4, "mN/m^2", "N/m^2")
)


@dataclass(frozen=True)
class Densimeter:
    """The constants of a magnetic-float densimeter. Each may be given with a unit.

    Parameters
    ----------
    name : str
        What results call it in their metadata.
    f : float
        The coil's pull per unit of current, as a mass: kg/A.
    W : float
        The mass of the float, kg.
    t : sequence of float
        The temperatures of calibration in rising order, °C on ITS-90.
    V, rho_Pt : sequence of float
        The float's volume (m³) and the weights' density (kg/m³) at each of them.

    Examples
    --------
    >>> mine = gc.Densimeter("mine", f=1e-3, W=0.0300, t=[20], V=[30.5e-6], rho_Pt=[21450])
    >>> print(gc.rho_from_magnetic_float(1.2e-3, 0.1, 20, instrument=mine).round(2))
    1024.35
    """

    name: str
    f: float
    W: float
    t: tuple[float, ...]
    V: tuple[float, ...]
    rho_Pt: tuple[float, ...]

    def __post_init__(self) -> None:
        for name, kind in _CONSTANTS.items():
            values = bare("Densimeter", name, getattr(self, name), kind)
            single = name in ("f", "W")
            object.__setattr__(self, name, values.item() if single else tuple(values.tolist()))
        if not len(self.t) == len(self.V) == len(self.rho_Pt) or (np.diff(self.t) <= 0).any():
            raise ValueError("Densimeter needs rising t, and one V and one rho_Pt for each")

    def _at(self, t: Floats, values: tuple[float, ...]) -> Floats:
        """A constant at any temperature, along straight lines through its calibrations."""
        from scipy.interpolate import make_interp_spline

        if len(values) == 1:
            return np.array(values)
        return np.asarray(make_interp_spline(self.t, values, k=1)(t), dtype=float)


CHEN_DENSIMETER = Densimeter(
    "Chen et al.",
    f=1.1053e-3,
    W=27.7275e-3,
    t=tuple(t68 / T68_PER_T90 for t68 in (15.011, 20.007, 25.004)),
    V=(28.65606e-6, 28.657823e-6, 28.659584e-6),
    rho_Pt=(21488.3, 21485.4, 21482.6),
)


def _calibrated(instrument: Densimeter) -> Validity:
    """The temperatures at which this instrument may be used."""
    if not isinstance(instrument, Densimeter):
        raise TypeError(f"instrument must be a Densimeter, not {instrument!r}")
    low, high = instrument.t[0], instrument.t[-1]
    return Validity(
        f"the densimeter's calibration ({low:.1f} to {high:.1f} °C).",
        {"t": (low - 0.1, high + 0.1)},
    )


@unit_aware(
    returns=q.DENSITY,
    valid=_calibrated,
    source=f"{CHEN_DENSITY}, equation 1",
    Ws=_WEIGHT,
    i=_CURRENT,
    t=q.TEMPERATURE,
)
def rho_from_magnetic_float(
    Ws: Floats, i: Floats, t: Floats, *, instrument: Densimeter = CHEN_DENSIMETER
) -> Floats:
    r"""Density, in kg/m³, from the readings of a magnetic-float densimeter.

    .. math:: \rho = (W_s + f i + W) / (V + W_s / \rho_{Pt})

    Parameters
    ----------
    Ws : array-like
        The mass of the platinum weights, kg.
    i : array-like
        The balancing current, A.
    t : array-like
        Temperature, °C on ITS-90.
    instrument : Densimeter
        By default, that of Chen et al., calibrated from 15 to 25 °C.

    Examples
    --------
    >>> print(gc.rho_from_magnetic_float(1.5e-3, 0.1, 20).round(2))
    1021.25
    """
    V, rho_Pt = instrument._at(t, instrument.V), instrument._at(t, instrument.rho_Pt)
    return (Ws + instrument.f * i + instrument.W) / (V + Ws / rho_Pt)


@dataclass(frozen=True)
class BubbleCalibration:
    """The result of :func:`fit_bubble_constant`, in N/m², with units if the inputs had them.

    Attributes
    ----------
    K, K_error
        The mean constant and its standard error.
    spread
        The standard deviation among the readings. Both errors are NaN for one reading.
    values
        The constant from each reading, as a bare array.
    """

    K: Any
    K_error: Any
    spread: Any
    values: Floats = field(repr=False, compare=False)


def fit_bubble_constant(head: Any, t: Any, *, sigma: Any = None) -> BubbleCalibration:
    """Calibrate the constant K of σ = K Δh on pure water.

    Parameters
    ----------
    head : array-like
        The greatest manometer head of each reading, m.
    t : array-like
        Temperature, °C on ITS-90.
    sigma : array-like, optional
        The reference surface tension, N/m. By default, that of pure water by IAPWS.

    Examples
    --------
    >>> rig = gc.fit_bubble_constant([0.15808, 0.15693, 0.15475], [25, 29, 35])
    >>> print(f"{rig.K:.4f} {rig.spread:.4f}")
    0.4550 0.0003
    """
    given = {} if sigma is None else {"sigma": (sigma, q.SURFACE_TENSION)}
    rows = read_samples("fit_bubble_constant", head=(head, _HEAD), t=(t, q.TEMPERATURE), **given)
    K = (rows["sigma"] if given else _water(rows["t"])) / rows["head"]
    if not K.size:
        raise ValueError("fit_bubble_constant needs at least one reading without NaN")
    spread = K.std(ddof=1) if K.size > 1 else np.nan
    results = K.mean(), spread / np.sqrt(K.size), spread
    mean, error, deviation = (with_units(rows.form, x, _BUBBLE_CONSTANT) for x in results)
    return BubbleCalibration(mean, error, deviation, rows.by_row(K))


@unit_aware(
    returns=q.SURFACE_TENSION,
    source=f"{CHEN_SURFACE_TENSION}, equation 3",
    head=_HEAD,
    K=_BUBBLE_CONSTANT,
)
def surface_tension_from_bubble(head: Floats, K: Floats) -> Floats:
    """Surface tension, in N/m, by the maximum bubble pressure: σ = K Δh.

    Parameters
    ----------
    head : array-like
        The greatest manometer head, m.
    K : array-like
        The constant of the same capillary and manometer, N/m²: see :func:`fit_bubble_constant`.

    Examples
    --------
    >>> print(gc.surface_tension_from_bubble(0.16, 0.4559).round(5))
    0.07294
    """
    return K * head
