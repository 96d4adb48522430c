"""Put untidy profiles in order. Arrays have the shape (levels, profiles)."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._boundary import Floats, Mask, compact
from ..exceptions import InputError

HEAVE = 5.0  # dbar: as far as a swell lifts an instrument on its wire
_DRIFT = 1.0  # degrees of latitude: further than a ship or a glider moves during one profile
_HOW_TO_SPLIT = (
    "Split it with ds.coastal.profiles(by=...): name the variables that tell its casts apart, or "
    "give by=ds.coastal.cast_number() for a record that goes down and up. A sensor at one depth "
    "has no profile. If the data are profiles already, name their vertical with dim= or axis="
)


def sampled(p: Floats, *values: Floats) -> Floats:
    """The pressures, with NaN at each level that lacks one of the values."""
    for each in values:
        p = p + 0 * each  # several times faster than np.where
    return p


def tidy(p: Floats, values: Floats) -> tuple[Floats, Floats]:
    """Each profile from the top down, with no gaps, and a pressure of NaN below its end."""
    p = sampled(p, values)
    if not (p[1:] > p[:-1]).any():  # all bottom first, which needs no sorting
        p, values = p[::-1], values[::-1]
    untidy = check(p)
    if untidy.any():
        order = top_first(p[:, untidy])
        p, values = p.copy(), values.copy()
        for array in (p, values):
            array[:, untidy] = np.take_along_axis(array[:, untidy], order, axis=0)
    return p, values


def top_first(p: Floats) -> NDArray[np.intp]:
    """The order that sorts each profile, NaN last. Equal pressures keep their place in the cast."""
    order = _downwards(p)
    ranks = np.argsort(np.take_along_axis(p, order, axis=0), axis=0, kind="stable")
    return np.take_along_axis(order, ranks, axis=0)


def merge_repeats(p: Floats, *values: Floats) -> tuple[NDArray[np.intp], list[Floats]]:
    """Sorted profiles with one mean for each pressure, and the level that each sample went to."""
    level = np.cumsum(np.diff(p, axis=0, prepend=np.nan) != 0, axis=0) - 1
    cell = (level * p.shape[1] + np.arange(p.shape[1])).ravel()

    def total(weights: Floats) -> Floats:
        return np.bincount(cell, weights.ravel(), p.size).astype(float).reshape(p.shape)

    count = total(np.ones(p.shape))
    return level, [total(each) / np.where(count, count, np.nan) for each in (p, *values)]


def check(p: Floats) -> Mask:
    """Refuse columns that are not single profiles, and tell which of the others need sorting."""
    step = np.diff(p, axis=0)
    if not (abs(step) > 0).any() and (np.count_nonzero(step == 0, axis=0) > 1).any():
        raise InputError(f"the pressure never changes, so this is not a profile. {_HOW_TO_SPLIT}")
    untidy = np.asarray(~((step >= 0) | np.isnan(p[1:])).all(axis=0))
    if untidy.any() and (back := round_trips(p[:, untidy])).any():
        raise InputError(
            f"the pressure goes down and up again, by as much as {back.max():.4g} dbar, so this "
            f"is not one profile. {_HOW_TO_SPLIT}"
        )
    return untidy


def round_trips(p: Floats) -> Floats:
    """How far each column turns back, in dbar, or 0 if that is as little as one cast may."""
    p = np.take_along_axis(p, _downwards(p), axis=0)
    top, reached = np.fmin.reduce(p, axis=0), np.fmax.accumulate(p, axis=0)
    allowed = np.minimum(np.maximum((reached - top) / 2, HEAVE), (reached[-1] - top) / 4)
    back = reached - p
    furthest: Floats = back.max(axis=0, where=back > allowed, initial=0)
    return furthest


def latitude(lat: Floats) -> Floats:
    """One latitude for each profile."""
    lat = compact(lat)
    south: Floats = np.fmin.reduce(lat, axis=0)
    north: Floats = np.fmax.reduce(lat, axis=0)
    if (north - south > _DRIFT).any():
        raise InputError(
            f"the latitude changes by {np.nanmax(north - south):.3g}° along the vertical, so this "
            f"is not one profile. {_HOW_TO_SPLIT}"
        )
    return (south + north) / 2


def middle(values: Floats) -> Floats:
    """The mean of each two neighbouring levels."""
    return (values[:-1] + values[1:]) / 2


def at(values: NDArray[Any], level: NDArray[np.intp]) -> NDArray[Any]:
    """The value at one level of each profile. Levels beyond an end give that end."""
    return np.asarray(values[level.clip(0, len(values) - 1), np.arange(values.shape[1])])


def last_level(where: Mask) -> NDArray[np.intp]:
    """The last level at which something holds that holds from the top down, or -1."""
    level: NDArray[np.intp] = np.count_nonzero(where, axis=0) - 1
    return level


def _downwards(p: Floats) -> NDArray[np.intp]:
    """The levels as they were recorded, but backwards in a profile that ends above its start."""
    present, levels = ~np.isnan(p), np.arange(len(p))[:, None]
    first = present.argmax(axis=0)
    last = len(p) - 1 - present[::-1].argmax(axis=0)
    return np.where(at(p, first) > at(p, last), levels[::-1], levels)
