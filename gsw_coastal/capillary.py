"""What surface tension does: capillary-gravity waves, capillary length, Laplace pressure."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from . import quantities as q
from ._boundary import Floats, Mask, QuantityKind, Validity, unit_aware

__all__ = [
    "capillary_length",
    "group_speed",
    "laplace_pressure",
    "minimum_phase_speed",
    "phase_speed",
]

_G = 9.80665  # standard gravity, m/s²
_THEORY = "linear theory of capillary-gravity waves, without viscosity or currents"

_WATER: dict[str, Any] = {"sigma": q.SURFACE_TENSION, "rho": q.DENSITY, "g": q.GRAVITY}
_WAVE = {
    "wavelength": q.LENGTH,
    "depth": replace(q.LENGTH, long_name="water depth", possible=(q.LENGTH.possible[0], np.inf)),
    **_WATER,
}


def _deep(values: Mapping[str, Floats]) -> Mask:
    return np.isinf(values["depth"])


_DEPTHS = Validity(
    "real depths (up to 12500 m). For deep water, give numpy.inf.",
    {"depth": (0, 12500)},
    also=_deep,
    extrapolates=False,
)


def _speed(name: str, long_name: str) -> QuantityKind:
    return replace(q.SPEED, name=name, long_name=long_name)


def _phase_speed(
    k: Floats, sigma: Floats, rho: Floats, h: Floats | float, g: Floats | float
) -> Floats:
    return np.sqrt((g / k + sigma * k / rho) * np.tanh(k * h))


@unit_aware(returns=_speed("phase_speed", "phase speed"), valid=_DEPTHS, source=_THEORY, **_WAVE)
def phase_speed(
    wavelength: Floats,
    sigma: Floats,
    rho: Floats,
    depth: Floats | float = np.inf,
    g: Floats | float = _G,
) -> Floats:
    r"""Phase speed, in m/s, of a capillary-gravity wave of small amplitude.

    .. math:: c^2 = (g / k + \sigma k / \rho) \tanh k h, \qquad k = 2 \pi / \lambda

    Parameters
    ----------
    wavelength : array-like
        Wavelength, m.
    sigma : array-like
        Surface tension, N/m.
    rho : array-like
        Density, kg/m³.
    depth : array-like
        Water depth, m. Deep water by default.
    g : array-like
        Gravity, m/s². Standard gravity by default; ``gsw.grav`` gives the local value.

    Examples
    --------
    >>> print(gc.phase_speed([0.005, 0.017, 1], 0.0738, 1025).round(3))
    [0.313 0.231 1.249]
    """
    return _phase_speed(2 * np.pi / wavelength, sigma, rho, depth, g)


@unit_aware(returns=_speed("group_speed", "group speed"), valid=_DEPTHS, source=_THEORY, **_WAVE)
def group_speed(
    wavelength: Floats,
    sigma: Floats,
    rho: Floats,
    depth: Floats | float = np.inf,
    g: Floats | float = _G,
) -> Floats:
    r"""Group speed, in m/s, of the wave that :func:`phase_speed` describes.

    .. math::

        c_g = \frac{c}{2} \left( \frac{\rho g + 3 \sigma k^2}{\rho g + \sigma k^2}
        + \frac{2 k h}{\sinh 2 k h} \right)

    Examples
    --------
    >>> print(gc.group_speed([0.005, 0.017, 1], 0.0738, 1025).round(3))
    [0.445 0.231 0.625]
    """
    k = 2 * np.pi / wavelength
    x = np.minimum(2 * k * depth, 700)  # in deep water, sinh would overflow
    restoring = (rho * g + 3 * sigma * k**2) / (rho * g + sigma * k**2)
    return _phase_speed(k, sigma, rho, depth, g) / 2 * (restoring + x / np.sinh(x))


@unit_aware(
    returns=(
        _speed("minimum_phase_speed", "least phase speed in deep water"),
        replace(q.LENGTH, name="wavelength", long_name="wavelength of the slowest wave"),
    ),
    source=_THEORY,
    **_WATER,
)
def minimum_phase_speed(
    sigma: Floats, rho: Floats, g: Floats | float = _G
) -> tuple[Floats, Floats]:
    r"""The least phase speed in deep water, in m/s, and the wavelength that has it, in m.

    .. math:: c = (4 g \sigma / \rho)^{1/4}, \qquad \lambda = 2 \pi \sqrt{\sigma / \rho g}

    Examples
    --------
    >>> c, wavelength = gc.minimum_phase_speed(0.0738195, 1024.77)
    >>> print(c.round(4), wavelength.round(5))
    0.2306 0.01703
    """
    return (4 * g * sigma / rho) ** 0.25, 2 * np.pi * np.sqrt(sigma / (rho * g))


@unit_aware(
    returns=replace(q.LENGTH, name="capillary_length", long_name="capillary length"),
    source="sqrt(sigma / (rho g))",
    **_WATER,
)
def capillary_length(sigma: Floats, rho: Floats, g: Floats | float = _G) -> Floats:
    r"""The capillary length :math:`\sqrt{\sigma / \rho g}`, in m.

    Examples
    --------
    >>> print(gc.capillary_length(0.0738, 1025).round(5))
    0.00271
    """
    return np.sqrt(sigma / (rho * g))


@unit_aware(
    returns=QuantityKind("laplace_pressure", "Laplace pressure", "Pa"),
    source="the Young-Laplace equation for a sphere",
    sigma=q.SURFACE_TENSION,
    radius=q.LENGTH,
)
def laplace_pressure(sigma: Floats, radius: Floats) -> Floats:
    r"""The excess pressure :math:`2 \sigma / r` in a drop or a submerged bubble, in Pa, not dbar.

    Examples
    --------
    >>> print(gc.laplace_pressure(0.0738, 100e-6).round())
    1476.0
    """
    return 2 * sigma / radius
