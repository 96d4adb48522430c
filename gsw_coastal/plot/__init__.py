"""Figures. Each function draws on ``ax``, or on a new figure, and returns the Axes."""

try:
    import cmocean  # noqa: F401 (it needs matplotlib in turn)
except ImportError as error:
    raise ImportError("figures need the extra 'plot': pip install matplotlib cmocean") from error

from ._curves import cmc, density_excess, isotherm, surface_tension
from ._profile import profile
from ._section import section
from ._ts import ts_diagram

__all__ = [
    "cmc",
    "density_excess",
    "isotherm",
    "profile",
    "section",
    "surface_tension",
    "ts_diagram",
]
