"""Tell the casts of a continuous record apart."""

from typing import Any

import numpy as np

from .. import quantities as q
from .._boundary import Floats, Profile, QuantityKind, unit_aware
from .._boundary.declarations import TINY
from ._columns import HEAVE


@unit_aware(
    returns=QuantityKind("cast_number", "number of the cast, even when it goes down", "1"),
    profile=Profile("levels", constants=("reversal",)),
    p=q.SEA_PRESSURE,
    reversal=QuantityKind("reversal", "change of pressure that ends a cast", "dbar", (TINY, 13000)),
)
def cast_number(p: Floats, *, reversal: float = HEAVE) -> Any:
    """Number the casts in a record that goes down and up: 0, 2, 4 … down and 1, 3, 5 … up.

    This is for ``.coastal.profiles(by=...)``, where a glider's or a CTD's record has no such
    variable. The rule is ours: a cast ends at its furthest pressure, once the record has come
    back from there by more than `reversal`. Time spent at the surface is part of a cast.

    Parameters
    ----------
    p : array-like
        Sea pressure, dbar, in the order in which it was recorded.
    reversal : float
        More than a swell moves the instrument, and less than the shallowest cast, dbar.
    axis : int
        The axis of plain arrays that the record runs along.
    dim : str, optional
        That dimension of DataArrays.

    Examples
    --------
    >>> gc.cast_number([0, 10, 9, 20, 30, 15, 5, 1, 25, 40])
    array([0., 0., 0., 0., 0., 1., 1., 1., 2., 2.])
    """
    numbers = np.full(p.shape, np.nan)
    for record, number in zip(p.T, numbers.T, strict=True):
        if (known := ~np.isnan(record)).any():
            number[known] = _numbered(record[known], reversal)
    return numbers


def _numbered(p: Floats, reversal: float) -> Any:
    turns = np.array(_turns(p.tolist(), reversal), dtype=int)
    steps = np.diff(turns, prepend=0, append=len(p) - 1)
    # A turning sample joins the cast with more samples, or else the one that goes down. The
    # jump from one cast of a table to the next then has none.
    weight = 2 * steps + (np.arange(len(steps)) % 2 == 0)
    numbers = np.searchsorted(turns + (weight[:-1] > weight[1:]), np.arange(len(p)), "right")
    if turns.size and p[turns[0]] - p[: turns[0] + 1].min() <= reversal:
        return numbers.clip(min=1)  # the record starts on its way up
    return numbers


def _turns(p: list[float], reversal: float) -> list[int]:
    """The samples at which the record turns, if it starts downwards."""
    turns, furthest, sense = [], 0, 1
    for i, pressure in enumerate(p):
        advance = sense * (pressure - p[furthest])
        if advance >= 0:
            furthest = i
        elif advance < -reversal:
            turns.append(furthest)
            furthest, sense = i, -sense
    return turns
