"""One input's part of a block, converted to the formula's unit and checked."""

import functools
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .kind import Floats, Mask, QuantityKind, likely_cause
from .units import Conversion


class Piece(NamedTuple):
    """Read-only float64 values, with NaN in place of impossible ones."""

    values: Floats
    span: tuple[float, float]
    missing: Mask | None = None
    impossible: Mask | None = None
    culprits: tuple[tuple[float, str], ...] = ()  # the extremes of those, with their likely cause


def load(raw: NDArray[Any], kind: QuantityKind, conversion: Conversion) -> Piece:
    """Convert and check these values, which stay as they are."""
    values = raw.astype(np.float64, copy=False)
    if isinstance(values, np.ma.MaskedArray):
        values = values.filled(np.nan)
    if conversion != (1, 0):
        with np.errstate(over="ignore"):
            values = values * conversion.scale + conversion.offset
    low, high = kind.possible
    if not values.size:
        return Piece(read_only(values), (np.inf, -np.inf))
    if span := span_within(values, low, high):
        return Piece(read_only(values), span)

    impossible = None
    culprits: tuple[tuple[float, str], ...] = ()
    span = finite_span(values)
    if span[0] < low or span[1] > high:
        impossible = (values < low) | (values > high)
        extremes = finite_span(values[impossible])
        culprits = tuple((value, _cause(kind, value, conversion)) for value in extremes)
        values = np.where(impossible, np.nan, values)
        span = finite_span(values)
    return Piece(read_only(values), span, np.isnan(values), impossible, culprits)


def _cause(kind: QuantityKind, value: float, conversion: Conversion) -> str:
    """Why a value is impossible. xarray keeps the attribute ``units`` through arithmetic."""
    given = (value - conversion.offset) / conversion.scale
    if given and kind.possible[0] <= given <= kind.possible[1]:
        return f"after conversion to {kind.units}: if it was so already, correct its stated unit"
    return likely_cause(kind, value)


def compact(array: NDArray[Any]) -> NDArray[Any]:
    """A view in which an axis that only repeats itself has length 1."""
    if array.size and 0 in array.strides and not isinstance(array, np.ma.MaskedArray):
        return array[tuple(slice(None if stride else 1) for stride in array.strides)]
    return array


def with_ndim(array: Any, ndim: int) -> Any:
    """A view with leading axes added, as broadcasting adds them."""
    return array[(np.newaxis,) * (ndim - array.ndim)] if array.ndim < ndim else array


def span_within(values: Floats, low: float, high: float) -> Any:
    """The least and the greatest value, or None if any is NaN or beyond these limits."""
    if values.size == 1:
        least = greatest = values.item()
    else:
        least = np.minimum.reduce(values, None)  # NaN, if there is any
        greatest = np.maximum.reduce(values, None) if least >= low else least
    return (least, greatest) if low <= least and greatest <= high else None


def finite_span(values: Floats) -> Any:
    """The least and the greatest value, NaN aside."""
    return np.fmin.reduce(values, axis=None), np.fmax.reduce(values, axis=None)


def read_only(values: Floats) -> Floats:
    """A view that a formula cannot write to."""
    view = values.view(np.ndarray)
    view.setflags(write=False)
    return view


def union(masks: Iterable[Mask | None]) -> Mask | None:
    """Where any of the masks is true. None stands for a mask that is false throughout."""
    present = [mask for mask in masks if mask is not None]
    return functools.reduce(np.logical_or, present) if present else None


def count(mask: Mask, shape: tuple[int, ...]) -> int:
    """How many points of a block of this shape the mask covers."""
    return int(np.count_nonzero(np.broadcast_to(mask, shape)))
