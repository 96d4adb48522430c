"""Estuaries: the anomaly that a river's salts cause, and where it applies."""

from .chemistry import C_from_ions, estuary_from_ions
from .model import Estuary, EstuaryFit, Region
from .presets import BALTIC, CHANGJIANG, RIVERS

__all__ = [
    "BALTIC",
    "CHANGJIANG",
    "RIVERS",
    "C_from_ions",
    "Estuary",
    "EstuaryFit",
    "Region",
    "estuary_from_ions",
]
