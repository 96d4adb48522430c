"""What the boundary knows about one physical quantity."""

import sys
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]

HUGE = sys.float_info.max
TINY = sys.float_info.min
_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class QuantityKind:
    """One row of the table of quantities, :mod:`gsw_coastal.quantities`.

    Parameters
    ----------
    name, long_name : str
        The name and description of a result of this kind.
    units : str
        The unit of bare numbers and of results, in a spelling that pint reads.
    possible : (float, float)
        A value outside these limits is impossible. By default, any finite value is possible.
    standard_name : str, optional
        The CF standard name, where CF has one.
    spellings : mapping
        Spellings that are resolved before pint sees them, each with the pint unit that it
        means, or None to refuse it. Letter case and spacing do not count.
    only_spellings : bool
        Refuse every unit that `spellings` does not list.
    advice : str
        What a unit error should offer in place of the bare `units`.
    mistakes : sequence of (low, high, cause)
        The likely cause of an impossible value between `low` and `high`.
    unlike : sequence of str
        CF standard names that show an input to be some other quantity.
    akin : sequence of str
        CF standard names of quantities so close to this one that they only give a warning.
    scale : str, optional
        For a temperature (not a difference), ``"ITS-90"`` or ``"IPTS-68"``.
    attrs : mapping
        Further attributes of a result.
    may_be_nan : bool
        NaN is an ordinary result from good input, and needs no warning.
    """

    name: str
    long_name: str
    units: str
    possible: tuple[float, float] = (-HUGE, HUGE)
    _: KW_ONLY
    standard_name: str | None = None
    spellings: Mapping[str, str | None] = field(default_factory=dict, repr=False)
    only_spellings: bool = field(default=False, repr=False)
    advice: str = field(default="", repr=False)
    mistakes: tuple[tuple[float, float, str], ...] = field(default=(), repr=False)
    unlike: tuple[str, ...] = field(default=(), repr=False)
    akin: tuple[str, ...] = field(default=(), repr=False)
    scale: str | None = field(default=None, repr=False)
    attrs: Mapping[str, str] = field(default_factory=dict, repr=False)
    may_be_nan: bool = field(default=False, repr=False)


def metadata(kind: QuantityKind) -> dict[str, str]:
    """The attributes of a result of this kind."""
    named = {"standard_name": kind.standard_name} if kind.standard_name else {}
    return {"long_name": kind.long_name, **named, "units": kind.units, **kind.attrs}


def likely_cause(kind: QuantityKind, value: float) -> str:
    """Why an impossible value probably came about."""
    if np.isinf(value):
        return "is infinite"
    digits = f"{abs(value):.6g}".replace(".", "")
    if abs(value) >= 1e10 or (set(digits) == {"9"} and abs(value) > 9):
        return "looks like a fill value"
    for low, high, cause in kind.mistakes:
        if low <= value <= high:
            return cause
    limit = beyond_limit(kind, value)
    return limit if kind.units == "1" else f"{limit} (read as {kind.units})"


def beyond_limit(kind: QuantityKind, value: float) -> str:
    """The limit that an impossible value breaks."""
    low, high = kind.possible
    if value < low:
        return "is zero or negative" if low == TINY else f"is below {low:g}"
    return f"is above {high:g}"


def result_limits(kind: QuantityKind) -> tuple[float, float]:
    """What is possible, with room for rounding: a salinity of 0 may come back as -1e-16."""
    low, high = kind.possible
    return max(low - _ROUNDING, -HUGE), min(high + _ROUNDING, HUGE)
