"""Put untidy profiles in order, and measure along them. Arrays are (levels, profiles)."""

from typing import Any

import gsw
import numpy as np
from numpy.typing import NDArray

from .._boundary import Floats, Mask, compact
from .._boundary.notices import Tally, warn
from ..exceptions import AssumptionWarning, InputError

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


def tidy(p: Floats, *values: Floats) -> list[Floats]:
    """Pressures and values from the top down, with no gaps, and a pressure of NaN past the end."""
    arrays = [sampled(p, *values), *values]
    if not (arrays[0][1:] > arrays[0][:-1]).any():  # all bottom first, which needs no sorting
        arrays = [each[::-1] for each in arrays]
    untidy = check(arrays[0])
    if untidy.any():
        order = top_first(arrays[0][:, untidy])
        arrays = [each.copy() for each in arrays]
        for array in arrays:
            array[:, untidy] = np.take_along_axis(array[:, untidy], order, axis=0)
    return arrays


def top_first(p: Floats) -> NDArray[np.intp]:
    """The order that sorts each profile, NaN last. Equal pressures keep their place in the cast."""
    order = _downwards(p)
    ranks = np.argsort(np.take_along_axis(p, order, axis=0), axis=0, kind="stable")
    return np.take_along_axis(order, ranks, axis=0)


def increasing(p: Floats, *values: Floats) -> tuple[NDArray[np.intp], list[Floats]]:
    """Each sample's level, and sorted profiles with one mean for each pressure, as gsw needs."""
    p = sampled(p, *values)
    check(p)
    order = top_first(p)
    p, *others = (np.take_along_axis(each, order, axis=0) for each in (p, *values))
    level = np.cumsum(np.diff(p, axis=0, prepend=np.nan) != 0, axis=0) - 1
    cell = (level * p.shape[1] + np.arange(p.shape[1])).ravel()

    def summed(weights: Floats) -> Floats:
        return np.bincount(cell, weights.ravel(), p.size).astype(float).reshape(p.shape)

    count = summed(np.ones(p.shape))
    means = [summed(each) / np.where(count, count, np.nan) for each in (p, *others)]
    return np.take_along_axis(level, order.argsort(axis=0), axis=0), means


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


def steps(p: Floats, *values: Floats) -> Floats:
    """The change of pressure from each level to the next, as recorded, or NaN if there is none."""
    check(sampled(p, *values))
    dp = np.diff(p, axis=0)
    return np.where(dp == 0, np.nan, dp)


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


def at_bottom(values: Floats, p: Floats) -> Floats:
    """The value at the deepest valid level of each tidy profile."""
    return at(values, last_level(~np.isnan(p)))


def depth_at(p: Floats, lat: Floats) -> Floats:
    """The depth of a pressure. A sample from above the surface counts as one at the surface."""
    depth: Floats = np.maximum(-gsw.z_from_p(p, lat), 0)
    return depth


def on_line(x: Floats | float, start: tuple[Floats, Floats], end: tuple[Floats, Floats]) -> Floats:
    """y at x on the line through two points (x, y). NaN if they have the same x."""
    (x0, y0), (x1, y1) = start, end
    return y0 + (y1 - y0) * (x - x0) / np.where(x1 == x0, np.nan, x1 - x0)


def crossing(
    values: Floats, target: Floats | float, p: Floats, lat: Floats, level: NDArray[np.intp]
) -> Floats:
    """The depth at which values reach a target, on their way from the level above to this one."""
    above, below = ((at(values, i), -gsw.z_from_p(at(p, i), lat)) for i in (level - 1, level))
    return on_line(target, above, below).clip(min=0)


def height(p: Floats, depth: Floats) -> Floats:
    """The deepest valid depth, or NaN if the samples do not span half of the way down to it."""
    h = at_bottom(depth, p)
    return np.where((2 * p[0] <= at_bottom(p, p)) & (h > 0), h, np.nan)


def total(layers: Floats) -> Floats:
    """The sum over the layers of each tidy profile, which are NaN past its end."""
    summed: Floats = layers.sum(axis=0, where=~np.isnan(layers))
    return summed


def integral(caller: str, values: Floats, p: Floats, lat: Floats) -> tuple[Floats, Floats]:
    """The trapezoidal integral from the surface to the deepest valid level, and that depth."""
    p, values = tidy(p, values)
    depth = depth_at(p, latitude(lat))
    h = height(p, depth)
    unsampled = np.isnan(h) & (at_bottom(depth, p) > depth[0])
    warn_of_deep_starts(caller, unsampled, "below half its depth, as most would be a guess")
    below = total(middle(values) * np.diff(depth, axis=0))
    return np.where(np.isnan(h), np.nan, values[0] * depth[0] + below), h


def warn_of_deep_starts(caller: str, profiles: Mask, where: str) -> None:
    """Count the profiles that get no result because their upper water was not sampled."""
    if number := int(np.count_nonzero(profiles)):
        detail = f"set to NaN for a profile that starts {where}"
        warn(AssumptionWarning, Tally(caller, number, detail))


def _downwards(p: Floats) -> NDArray[np.intp]:
    """The levels as they were recorded, but backwards in a profile that ends above its start."""
    present, levels = ~np.isnan(p), np.arange(len(p))[:, None]
    first = present.argmax(axis=0)
    last = len(p) - 1 - present[::-1].argmax(axis=0)
    return np.where(at(p, first) > at(p, last), levels[::-1], levels)
