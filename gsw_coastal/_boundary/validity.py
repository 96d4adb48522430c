"""The range in which a formula was measured."""

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Literal, TypeAlias

import numpy as np

from .kind import Floats, Mask

Outside: TypeAlias = Literal["warn", "nan", "raise", "ignore"]

# A limit still holds its own value after a change of unit or a trip through float32.
_SLACK = 2e-6


@dataclass(frozen=True)
class Validity:
    """The range of a formula, for :func:`unit_aware`.

    Parameters
    ----------
    description : str
        The range in words, and what to use beyond it. Warnings and errors quote it.
    bounds : mapping of argument name to (low, high)
        The box within which the formula holds, in the units of bare numbers.
    also : callable, optional
        Takes a mapping of the arguments and marks further points that are inside.
        With no `bounds`, it alone decides.
    extrapolates : bool
        If False, points outside give NaN (and the warning) unless ``outside=`` is given.
    """

    description: str
    bounds: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    _: KW_ONLY
    also: Callable[[Mapping[str, Floats]], Mask] | None = None
    extrapolates: bool = True


def points_outside(
    validity: Validity, values: Mapping[str, Floats], spans: Mapping[str, tuple[float, float]]
) -> Mask | None:
    """The points outside the range; None if the extremes in `spans` show that there are none."""
    outside = None if validity.bounds else np.ones((), dtype=bool)
    for name, (low, high) in validity.bounds.items():
        low, high = low - _SLACK * abs(low), high + _SLACK * abs(high)
        if name in spans and (spans[name][0] < low or spans[name][1] > high):
            beyond = (values[name] < low) | (values[name] > high)
            outside = beyond if outside is None else outside | beyond
    if outside is not None and validity.also:
        outside = outside & ~validity.also(values)
    return outside
