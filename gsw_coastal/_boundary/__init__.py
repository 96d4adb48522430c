"""The one mechanism that makes a formula safe to call with any container in any unit."""

from .blocks import reuse
from .decorator import unit_aware
from .formula import Formula, choose
from .kind import Floats, Mask, QuantityKind
from .pieces import compact
from .profiles import Profile
from .validity import Outside, Validity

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
    "reuse",
    "unit_aware",
]
