"""Tell the casts of a continuous record apart, and choose the scans that are fit for binning.

The rules and their thresholds are ours.
"""

from collections.abc import Iterator
from enum import IntEnum
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import quantities as q
from .._boundary import Floats, Mask, Profile, QuantityKind, unit_aware
from .._boundary.declarations import TINY
from ._columns import HEAVE

__all__ = ["cast_number"]

_SURFACE = 3.0  # dbar: how far from its least pressure a record can be in the air
_DRY = 0.02  # SP: PSS-78 without its extension to fresh water gives 0.012 for no conductivity
_SOAK_ZONE = 30.0  # dbar: further down, a stop is a soak only if the instrument comes back up
REVERSAL = QuantityKind("reversal", "change of pressure that ends a cast", "dbar", (TINY, 13000))


@unit_aware(
    returns=QuantityKind("cast_number", "number of the cast, even when it goes down", "1"),
    profile=Profile("levels", constants=("reversal",)),
    p=q.SEA_PRESSURE,
    reversal=REVERSAL,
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


class Fate(IntEnum):
    """What became of a scan."""

    BINNED = 0
    NO_PRESSURE = 1
    ON_DECK = 2
    SOAK = 3  # and any other wait at the surface
    OTHER_WAY = 4
    HEAVE = 5  # and stops on the way
    SPIKE = 6
    INCOMPLETE = 7  # it has no salinity or no temperature, so only its other values are binned


class Leg(NamedTuple):
    """The scans of one way down or up, in the order in which they were recorded."""

    scans: NDArray[np.intp]
    is_down: bool
    is_cast: bool = True  # or too short for one, as where a record begins at the bottom of a soak


def choose_scans(
    p: Floats, SP: Floats, t: Floats, seconds: Floats, cast: str, reversal: float = HEAVE
) -> tuple[list[Leg], NDArray[np.int8]]:
    """The scans to bin for each cast of one record, and the `Fate` of every scan.

    `seconds` is the time of each scan, or NaN. `cast` is "down", "up" or "both". Near the
    surface, a turn by less than `reversal` is heave.
    """
    ticks = np.unique(seconds[~np.isnan(seconds)])
    if 2 * ticks.size < seconds.size and not (np.diff(ticks) <= 10).any():
        seconds = np.full(p.shape, np.nan)  # a date or a starting time cannot time a stop
    fate = np.where(np.isnan(p), Fate.NO_PRESSURE, Fate.SOAK).astype(np.int8)
    fate[_spikes(p, window=9, least=0.25, ends="mirror")] = Fate.SPIKE
    if not (known := np.flatnonzero(fate == Fate.SOAK)).size:
        return [], fate
    shallow = (p < p[known].min() + _SURFACE) & (fate == Fate.SOAK)
    dry = np.less(SP, min(_DRY, np.fmax.reduce(SP) / 10))  # a lake may be that fresh all through
    drained = shallow & (dry | (np.isnan(SP) & (p < 0)))
    fate[drained | ((p < 0) & (fate == Fate.SOAK))] = Fate.ON_DECK
    # Many loggers record nothing in the air, and leave a gap in time instead.
    interval, resumed = np.diff(seconds[known]), np.zeros(p.shape, bool)
    if interval.size:
        resumed[known[1:]] = shallow[known[1:]] & (interval > max(60, 10 * np.median(interval)))

    legs = list(_legs(p, fate, resumed, reversal))
    casts = []
    for (scans, is_down, _), is_first in _without_soaks(legs, p, drained, resumed):
        if cast == ("up" if is_down else "down"):
            fate[scans[fate[scans] == Fate.SOAK]] = Fate.OTHER_WAY
            continue
        if is_down:
            scans = scans[_start_of_descent(p[scans], seconds[scans], is_first) :]
        fate[scans[fate[scans] != Fate.BINNED]] = Fate.HEAVE
        scans = scans[_advancing(p[scans] if is_down else -p[scans])]
        # Scans far apart may well differ, and so may those at either end: the surface can be a
        # thin layer.
        apart = max(1, 4 * np.ptp(p[scans]) / scans.size)
        spikes = dry[scans] | _spikes(SP[scans], 5, 0.02 * apart, "nearest")
        spikes |= _spikes(t[scans], 5, 0.1 * apart, "nearest")
        fate[scans] = np.where(spikes, Fate.SPIKE, Fate.BINNED)
        if not spikes.all():
            casts.append(Leg(scans[~spikes], is_down))
    return casts, fate


def _advancing(p: Floats) -> Mask:
    """Where a scan is further on than all before it, give or take the noise of the gauge.

    The allowance is 5 standard deviations, and 0.25 dbar at most. Fourth differences hold little
    but noise, and the median of their size is 5.6 standard deviations.
    """
    noise = np.median(abs(np.diff(p, 4))) / 5.6 if p.size > 50 else 0
    reached: Floats = np.r_[-np.inf, np.maximum.accumulate(p)[:-1]]
    return p > reached - min(5 * float(noise), 0.25)


def _spikes(values: Floats, window: int, least: float, ends: Any) -> Mask:
    """Where a value is further from the running median than `least`, and than 6 usual steps.

    A running median follows any steady rise or fall, so a sharp interface is no spike.
    """
    from scipy.ndimage import median_filter

    spikes, known = np.zeros(values.shape, bool), ~np.isnan(values)
    if (values := values[known]).size >= window:
        off = abs(values - median_filter(values, window, mode=ends))
        if off.max() > least:
            steps = abs(np.diff(values, append=values[-2]))
            usual = median_filter(steps, min(2 * window + 1, steps.size), mode="mirror")
            spikes[known] = off > np.maximum(least, 6 * usual)
    return spikes


def _legs(p: Floats, fate: NDArray[np.int8], resumed: Mask, reversal: float) -> Iterator[Leg]:
    """Each way down or up, in each of the record's spells in the water."""
    if not (wet := np.flatnonzero(fate == Fate.SOAK)).size:
        return
    least = min(1.5, np.ptp(p[wet]) / 2)  # a dip of less than this is no cast
    spell = np.cumsum((fate == Fate.ON_DECK) | resumed)[wet]
    for scans in np.split(wet, np.flatnonzero(np.diff(spell)) + 1):
        if (extent := np.ptp(p[scans])) <= least:
            continue
        # On this scale, a turn of 0.25 is `heave` near the surface, and about a quarter of the
        # pressure in deep water, where a vehicle or a package may wander by tens of metres.
        heave = min(reversal, extent / 3)
        turns = _turns(np.arcsinh(p[scans] / (4 * heave)).tolist(), 0.25)
        for number, (first, last) in enumerate(pairwise([0, *turns, len(scans) - 1])):
            is_down, along = number % 2 == 0, p[scans[first : last + 1]]
            advance = (along - along[0]) * (1 if is_down else -1)
            # The jump from one cast of a table to the next has no scans on its way.
            midway = abs(advance - advance.max() / 2) < advance.max() * 0.4
            is_cast = advance.max() > heave and (midway.any() or not any(turns))
            yield Leg(scans[first : last + 1], is_down, is_cast)


def _without_soaks(
    legs: list[Leg], p: Floats, drained: Mask, resumed: Mask
) -> Iterator[tuple[Leg, bool]]:
    """The legs that are casts, and whether each is the first since entering the water.

    The first dip is a soak if the instrument waits at its bottom, comes back up, and then goes
    deeper without having left the water.
    """

    def stays_in(one: Leg, other: Leg) -> bool:
        between = slice(one.scans[-1], other.scans[0] + 1)
        return not resumed[between].any() and drained[between].sum() <= one.scans.size / 10

    downs = [number for number, leg in enumerate(legs) if leg.is_down]
    firsts = {n for n in downs if n == 0 or not stays_in(legs[n - 1], legs[n])}
    soaks: set[int] = set()
    for dip, following in pairwise(downs):
        if dip in firsts and following not in firsts:
            scans = np.concatenate([leg.scans for leg in legs[dip:following]])
            _, *passing, waiting = np.histogram(p[scans], 4)[0]  # a sine wave gives 2 to 1
            is_deeper = p[legs[following].scans].max() > 1.1 * p[scans].max()
            if is_deeper and waiting > max(2.2 * min(passing), 10):
                soaks.update(range(dip, following))
    return (
        (leg, number in firsts)
        for number, leg in enumerate(legs)
        if leg.is_cast and number not in soaks
    )


def _start_of_descent(p: Floats, seconds: Floats, is_first: bool) -> int:
    """The scan with which a way down begins in earnest, after its soak or its wait at the top."""
    reached = np.maximum.accumulate(p)
    top, extent = p.min(), np.ptp(p)
    zone, near = min(_SOAK_ZONE, 0.75 * extent), min(1.0, extent / 20)
    # At a stop, going `near` deeper takes 20 s and 4 times as long as usual; with no clock, 10.
    scans = np.arange(np.searchsorted(reached, max(top + zone, p[0]), "right"))
    ends = np.searchsorted(reached, reached[scans] + near).clip(max=p.size - 1)
    usual = max(1, np.median(np.diff(np.searchsorted(reached, np.arange(top, p.max(), near)[:30]))))
    waited = seconds[ends] - seconds[scans]
    slow = (ends - scans > np.where(np.isnan(waited), 10, 4) * usual) & ~(waited < 20)
    runs = np.flatnonzero(np.diff(slow, prepend=False, append=False)).reshape(-1, 2)
    stops = [first + np.argmax((ends - scans)[first:last]) for first, last in runs]
    if not is_first or len(stops) > 3:  # soaked already, or lowered by hand in steps
        stops = [stop for stop in stops[:1] if reached[stop] < top + min(HEAVE, extent / 3)]
    elif deeper := [stop for stop in stops if reached[(stop + ends[stop]) // 2] > 0.5]:
        stops = deeper  # a gauge may read a little above 0 on deck
    if not stops:
        return int(p[: ends[0] + 1].argmin())
    longest = max(ends[stop] - stop for stop in stops)
    first = next(stop for stop in stops if 2 * (ends[stop] - stop) >= longest)
    # Of the shallow scans in that stretch take a late one, which is the end of the wait.
    stretch = np.arange(first, ends[first] + 1)
    return int(stretch[np.argmin(p[stretch] - stretch * near / usual / 4)])
