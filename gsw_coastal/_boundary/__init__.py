"""The one mechanism that makes a formula safe to call with any container in any unit."""

from .blocks import reuse
from .checks import compact
from .declarations import Floats, Mask, Outside, Profile, QuantityKind, Validity
from .decorator import unit_aware
from .formula import Formula, choose, formula_of

__all__ = [
    "Floats",
    "Formula",
    "Mask",
    "Outside",
    "Profile",
    "QuantityKind",
    "Validity",
    "choose",
    "compact",
    "formula_of",
    "reuse",
    "unit_aware",
]
