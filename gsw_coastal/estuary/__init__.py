"""Estuaries: the anomaly that a river's salts cause, and where it applies."""

from .model import Estuary, EstuaryFit, Region
from .presets import BALTIC, CHANGJIANG, PRESETS, resolve

__all__ = ["BALTIC", "CHANGJIANG", "Estuary", "EstuaryFit", "Region"]

_PRESETS, _resolve = PRESETS, resolve
