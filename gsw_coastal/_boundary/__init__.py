"""The one mechanism that makes a formula safe to call with any container in any unit.

A call goes from ``decorator`` to ``formula``, which takes the arguments apart (``containers``),
finds their conversions (``units``, ``attributes``) and lines them up (``labels``). A ``kernel``
converts, checks and evaluates them block by block, and ``labels`` wraps the result. ``profiles``
has the formula and the kernel for functions that need whole profiles.
"""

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
