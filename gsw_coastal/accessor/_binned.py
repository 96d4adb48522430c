"""Put the raw scans of a CTD, a logger or a glider on a common pressure grid."""

import re
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from .._boundary import QuantityKind
from .._boundary.attributes import OURS
from .._boundary.declarations import TINY, metadata
from .._boundary.internals import stored_data
from .._boundary.labels import free_name, spread
from .._boundary.notices import Notice, Tally, collected, warn
from .._boundary.samples import bare
from .._boundary.units import is_quantity
from .._discovery.arrays import declared_unit
from .._discovery.finder import Finder
from .._discovery.flags import is_flag
from .._discovery.grid import profile_index
from .._discovery.roles import ATMOSPHERE, KINDS, ROLES
from .._discovery.vocabulary import recognise, words
from .._io import names
from .._io.times import time_of_samples
from .._sources import PSS78, cited
from ..exceptions import AssumptionWarning, CoastalWarning, InputError
from ..stratification._casts import REVERSAL, Fate, Leg, choose_scans
from ..stratification._columns import HEAVE
from ._adapters import plain_array
from ._evaluate import Values
from ._labels import PLACE_ATTRS
from ._plan import READING, Request
from ._profiles import LEVEL, PROFILE, check_size, groups, row_for_each, take

_READ = "salinity", "temperature", "vertical", "lon", "lat"
# The keywords that binning uses up. Any other bears on what is computed from its result.
KEYWORDS = (
    *(name for name, role in ROLES.items() if role.group in _READ),
    *READING,
    *("mask", "dim", "coefficient", "standard", "reversal"),
)
_STEP = QuantityKind("step", "width of a bin", "dbar", (TINY, 13000))
_WAYS = {"down": "the way down", "up": "the way up", "both": "each way down and each way up"}
_LEFT_OUT = {
    Fate.NO_PRESSURE: "with no pressure",
    Fate.ON_DECK: "on deck",
    Fate.SOAK: "in the soak",
    Fate.OTHER_WAY: "going the other way",
    Fate.HEAVE: "in heave or stops",
    Fate.SPIKE: "in spikes",
    Fate.INCOMPLETE: "with no salinity or temperature",
}
_SORTED = (
    "profiles() sorts by pressure, and with no time for each scan, heave and the way up cannot be "
    "told from the way down: if these are raw scans, call binned(by=...) on the table instead"
)
_COUNTER = r"(.* )?(scans?|nbin|bpos|nbf|pumps|status|index|counter|row|record)( number| no| \d)?"
_DEGREES = r"(arc ?|angular )?deg(ree)?s?( true| t| east| e| magnetic)?"
_BEARING = r"\b(heading|course|bearing|azimuth|direction|dir)\b"
_STILL_TRUE = "units", "long_name", "standard_name", "reference_scale", "positive", "comment"


@dataclass
class _Scans:
    """The input, one record after another. A record is one file's or station's scans."""

    sizes: Mapping[Hashable, int]  # ending in the dimension that they were recorded along
    tracers: tuple[str, str]  # the names of the salinity and the temperature
    columns: dict[str, Any]  # those two, p, and any lon and lat
    records: Any  # the number of each scan's record, which may hold many casts
    keys: dict[Any, xr.Variable]  # the variables that tell records apart
    clock: Hashable | None  # the variable that holds the time
    times: Any  # or None


@dataclass
class _Bins:
    """Where the chosen scans go. The scans of all casts lie end to end."""

    scans: Any  # the place of each in the input
    cast: Any  # the cast that it belongs to
    cell: Any  # its place in the flattened result
    shape: tuple[int, int]

    @property
    def first(self) -> Any:
        """The first scan of each cast."""
        return self.scans[np.searchsorted(self.cast, np.arange(self.shape[0]))]

    def medians(self, values: Any, period: float | None = None) -> Any:
        """The median of a variable in each bin."""
        size = self.shape[0] * self.shape[1]
        return _medians(values[self.scans], self.cell, size, period).reshape(self.shape)


def binned(request: Request, by: Any, step: Any, cast: str) -> xr.Dataset:
    """See the accessor's method."""
    if cast not in _WAYS:
        raise ValueError(f"cast must be 'down', 'up' or 'both', not {cast!r}")
    if np.ndim(step):
        raise ValueError("step is the width of a bin: give one number")
    width = float(bare("binned", "step", step, _STEP).item())
    reversal = bare("binned", "reversal", request.options.get("reversal", HEAVE), REVERSAL).item()
    scans, notices = _read(request, by)
    legs, fate = _choose(scans, cast, reversal)
    salinity, temperature, p = (scans.columns[name] for name in (*scans.tracers, "p"))

    deck, complete = p[fate == Fate.ON_DECK], ~np.isnan(salinity + temperature)
    fate[(fate == Fate.BINNED) & ~complete] = Fate.INCOMPLETE
    if len(scans.sizes) > 1:  # padding is no scan
        fate = fate[~(np.isnan(salinity) & np.isnan(temperature) & np.isnan(p))]
    counts = np.bincount(fate, minlength=len(Fate))
    if not legs:
        _tell(notices)
        other = "up" if cast == "down" else "down"
        hint = f"give cast={other!r}" if counts[Fate.OTHER_WAY] else "check by= and the pressure"
        raise InputError(f"found no cast to bin ({_counted(counts) or 'no scans'}): {hint}")
    if counts[Fate.NO_PRESSURE] and counts[Fate.INCOMPLETE] and not counts[Fate.BINNED]:
        raise InputError(
            "no scan has a pressure, a salinity and a temperature together: interpolate them onto "
            "the same rows first, as with DataFrame.interpolate or Dataset.interpolate_na"
        )
    if not counts[[Fate.NO_PRESSURE, Fate.INCOMPLETE]].any():
        # Then all that was impossible or flagged lay in scans that are left out anyway.
        notices = [x for x in notices if x[0] is AssumptionWarning or not isinstance(x[1], Tally)]

    bins, centres = _bins(legs, p, width)
    variables, coords = _tracers(request, scans, bins, complete), _places(scans, bins, centres)
    if cast == "both":
        coords["direction"] = xr.Variable(PROFILE, ["down" if x.is_down else "up" for x in legs])
    first = xr.Variable(PROFILE, bins.first)
    labels = {name: take(key, key.dims[0], first) for name, key in scans.keys.items()}
    for name, each in (*labels.items(), *_others(request, scans, bins, notices)):
        if each.ndim > 1:
            variables[free_name(name, [*variables, *coords, PROFILE])] = each
        else:
            coords[free_name(name, [*variables, *coords])] = each
    if len(labels) == 1 and PROFILE not in coords:
        coords[PROFILE] = xr.Variable(PROFILE, next(iter(labels.values())).values)

    if not scans.keys and (why := request.find.several_places(len(legs))):
        notices.append((AssumptionWarning, f"{why}: tell them apart with by="))
    spans = np.array([np.ptp(p[leg.scans]) for leg in legs])
    if (short := np.count_nonzero(spans < 1.5 * reversal)) and spans.max() > 4 * reversal:
        swell = f"if they are only a swell, give a larger reversal= than {reversal:g}"
        notices.append((AssumptionWarning, f"{short} of the casts span very little: {swell}"))
    if counts[1:].any():
        notices.append((CoastalWarning, _note(counts, len(legs), deck)))
    _tell(notices)
    attrs = _attributes(request, counts, width, cast)
    result = names.saveable(xr.Dataset(variables, coords, attrs))
    return result if len(legs) > 1 else result.squeeze(PROFILE, drop=False)


# Reading and choosing the scans


def _read(request: Request, by: Any) -> tuple[_Scans, list[Notice]]:
    """The scans, and the warnings about them, which wait until it is known which scans count."""
    values, sizes = Values(), _in_recorded_order(request)
    # Absolute Salinity and potential or Conservative Temperature stay what they are.
    tracers = "SA" if request.has("SA") else "SP", next(filter(request.has, ("t", "pt", "CT")))
    nodes = {name: request.node(name) for name in (*tracers, "p")}
    nodes |= request.possible(["lon", "lat"])
    with collected() as notices:
        values.compute(nodes.values())
        columns = {key: _flat(values[x].variable, sizes).astype(float) for key, x in nodes.items()}
    request.find.flags()  # it raises if qc= cannot be honoured

    *across, along = sizes
    if not across:
        keys, records = groups(request, values, by, along, ~np.isnan(columns["p"]))
    elif by is None:
        keys, records = {}, np.arange(columns["p"].size) // sizes[along]
    else:
        raise InputError(f"by= splits rows, and these casts lie along {across[0]!r}: leave it out")
    request.check_keywords(also=["reversal"])
    clock, time = _time(request.find)
    if along == LEVEL and across == [PROFILE] and (time is None or LEVEL not in time.dims):
        notices.append((AssumptionWarning, _SORTED))
    times = None if time is None else _flat(time, sizes)
    return _Scans(sizes, tracers, columns, records, keys, clock, times), notices


def _in_recorded_order(request: Request) -> dict[Hashable, int]:
    """The dimensions of the scans, ending in the one that they were recorded along."""
    sizes = request.find.sizes
    if len(sizes) not in (1, 2):
        raise InputError(
            f"binned() takes scans along one dimension, or casts of them along two, and the "
            f"salinity has {tuple(sizes)}: select or stack them first"
        )
    along = request.dim("binned") if len(sizes) > 1 else next(iter(sizes))
    if along not in sizes or request.find.source("vertical") is None:
        raise InputError("binning needs a pressure for each scan: give p= or depth=, and any dim=")
    return {dim: sizes[dim] for dim in sorted(sizes, key=lambda dim: dim == along)}


def _time(find: Finder) -> tuple[Hashable, xr.Variable] | tuple[None, None]:
    """The scans' time and its name. It may be text, or that of a ragged array's profiles."""
    placed = {
        name: on_scans
        for name, each in find.ds.variables.items()
        if each.dtype.kind in "OUT" or name == find.time or not find.time
        if (on_scans := find.grid.place(each)) is not None
    }
    return time_of_samples(placed, find.time) or (None, None)


def _choose(scans: _Scans, cast: str, reversal: float) -> tuple[list[Leg], Any]:
    """The casts of all records, and the fate of every scan."""
    salinity, temperature, p = (scans.columns[name] for name in (*scans.tracers, "p"))
    records, seconds = scans.records, np.full(p.size, np.nan)
    if scans.times is not None:
        seconds = (scans.times - np.datetime64(0, "s")) / np.timedelta64(1, "s")
    legs, fate, order = [], np.zeros(p.size, np.int8), np.argsort(records, kind="stable")
    for rows in np.split(order, np.flatnonzero(np.diff(records[order])) + 1):
        if not (np.isnan(seconds[rows]) & ~np.isnan(p[rows])).any():
            rows = rows[np.argsort(seconds[rows], kind="stable")]  # profiles() sorts by pressure
        own, fate[rows] = choose_scans(
            p[rows], salinity[rows], temperature[rows], seconds[rows], cast, reversal
        )
        legs += [leg._replace(scans=rows[leg.scans]) for leg in own]
    if legs and (lost := np.setdiff1d(records, records[[leg.scans[0] for leg in legs]])).size:
        count = np.unique(records).size
        warn(CoastalWarning, f"of {count:,} groups of scans, {lost.size:,} gave no cast to bin")
    return legs, fate


# Filling the bins


def _bins(legs: list[Leg], p: Any, step: float) -> tuple[_Bins, Any]:
    """The bins, and the pressures at their centres, which are multiples of `step`."""
    scans = np.concatenate([leg.scans for leg in legs])
    cast = np.repeat(np.arange(len(legs)), [leg.scans.size for leg in legs])
    level = np.floor(p[scans] / step + 0.5)
    top, levels = level.min(), int(np.ptp(level)) + 1
    check_size(len(legs), levels, p.size, "Give a larger step, or bin fewer casts at once")
    centres = ((top + np.arange(levels)) * step).round(10)  # so that sel(p=0.3) finds 3 × 0.1
    cell = cast * levels + (level - top).astype(int)
    return _Bins(scans, cast, cell, (len(legs), levels)), centres


def _medians(values: Any, group: Any, count: int, period: float | None = None) -> Any:
    """The median of each group. Angles have a `period`: that of 359° and 1° is 0°."""
    values, lowest = values.astype(float), 0.0
    if period and (known := ~np.isnan(values)).any():
        lowest = -period / 2 if values[known].min() < 0 else 0
        wraps = (abs(np.diff(values[known])) > period / 2).any()
        values[known] = np.unwrap(values[known], period=period)
        period = period if wraps else None
    medians = pd.Series(values).groupby(group).median().reindex(range(count)).to_numpy(copy=True)
    return (medians - lowest) % period + lowest if period else medians


def _tracers(request: Request, scans: _Scans, bins: _Bins, complete: Any) -> dict[Any, xr.Variable]:
    """Salinity, temperature, and the number of scans that are `complete` with both."""
    dims, variables = (PROFILE, "p"), {}
    for name in scans.tracers:
        data, attrs = bins.medians(scans.columns[name]), metadata(KINDS[name])
        if name == "SP" and (role := next(filter(request.has, ("C", "C25")), None)):
            attrs["computed_from"] = role
        variables[name] = each = xr.Variable(dims, data, attrs)
        if quantity := request.find.quantity:
            each.data = quantity(each.data, each.attrs.pop("units"))
    used = np.bincount(bins.cell, complete[bins.scans], np.prod(bins.shape)).astype("i4")
    attrs = {"long_name": "scans in the bin", "units": "1"}
    return variables | {"scans": xr.Variable(dims, used.reshape(bins.shape), attrs)}


def _places(scans: _Scans, bins: _Bins, p: Any) -> dict[Any, xr.Variable]:
    """The pressure of each bin, and the position and starting time of each cast."""
    coords = {"p": xr.Variable("p", p, metadata(KINDS["p"]) | {"axis": "Z", "positive": "down"})}
    for role in ("lon", "lat"):
        if role in scans.columns:
            degrees = _position(scans.columns[role], scans.records, bins)
            coords[role] = xr.Variable(PROFILE, degrees, PLACE_ATTRS[role])
    if scans.times is not None:
        start = pd.Series(scans.times[bins.scans]).groupby(bins.cast).min().to_numpy()
        coords["time"] = xr.Variable(PROFILE, start, PLACE_ATTRS["time"])
    return coords


def _position(degrees: Any, records: Any, bins: _Bins) -> Any:
    """Each cast's median. If it has no fix, as under water, the last before it or else the next."""
    own = _medians(degrees[bins.scans], bins.cast, bins.shape[0], 360)
    if not np.isnan(own).any():
        return own
    nearby = pd.Series(degrees).groupby(records).ffill().groupby(records).bfill().to_numpy()
    return np.where(np.isnan(own), nearby[bins.first], own)


def _others(
    request: Request, scans: _Scans, bins: _Bins, notices: list[Notice]
) -> Iterator[tuple[Any, xr.Variable]]:
    """The other variables: measurements in the bins, and labels for each cast.

    Flags and counters have no average, and text is kept only if it is the same all through a cast.
    """
    find, ds, sizes = request.find, request.find.ds, scans.sizes
    along, skip = list(sizes)[-1], [*scans.keys, scans.clock]
    inputs = {x.variable: x for _, node in request.possible(_READ) if (x := node.source)}
    owners = profile_index(ds, along)
    for name, stored in ds.variables.items():
        source, unit = inputs.get(str(name)), declared_unit(stored)
        if (
            name in skip
            or stored.attrs.get("source") == OURS  # where an earlier step put the scans
            or (source and source.role not in ("C", "C25", "Cl", "SR", "depth", "z"))
            or (unit in (None, "1") and re.fullmatch(_COUNTER, words(name)))
            or stored.attrs.keys() & {"sample_dimension", "instance_dimension", "flag_meanings"}
            or (placed := find.grid.place(stored)) is None
            or is_flag(ds, str(name))
        ):
            continue
        attrs = {key: stored.attrs[key] for key in _STILL_TRUE if key in stored.attrs}
        if source or recognise(str(name), stored.attrs, unit):  # now second to SP, t and p
            attrs["source"] = "binned by gsw_coastal"
        is_number = stored.dtype.kind in "fiu"
        if not is_number or (stored.dtype.kind != "f" and unit is None):
            column = xr.Variable(along, _flat(placed, sizes), attrs)
            cast_of = np.zeros(column.size, int)
            cast_of[bins.scans] = bins.cast
            if (rows := row_for_each(column, cast_of, bins.scans, bins.shape[0], True)) is not None:
                yield name, take(column, along, xr.Variable(PROFILE, rows))
                continue
        if not is_number or not isinstance(name, str):
            continue
        with collected() as own:
            array = find.argument(f"binning of {name}", name, None).fetch()
            column = _flat(array.variable, sizes)
        notices += own if np.isnan(column[bins.scans]).any() else []
        if unit := source.unit if source else array.attrs.get("units"):
            attrs["units"] = unit
        if along in array.dims and not (owners and stored.dims == owners[:1]):
            result = xr.Variable((PROFILE, "p"), bins.medians(column, _period(name, unit)), attrs)
        else:
            result = xr.Variable(PROFILE, column[bins.first], attrs)
        if is_quantity(data := stored_data(stored)) and name not in find.units:
            result.data = type(data)(result.data, data.units)
            del result.attrs["units"]
        yield name, result


def _flat(variable: xr.Variable, sizes: Mapping[Hashable, int]) -> Any:
    """A value for each scan, one record after another."""
    data = plain_array(variable.to_base_variable().compute().data)
    return np.broadcast_to(spread(data, variable.dims, tuple(sizes)), tuple(sizes.values())).ravel()


def _period(name: str, unit: str | None) -> float | None:
    """A whole turn, if the variable is an angle."""
    if re.fullmatch(r"rad(ian)?s?", words(unit)):
        return 2 * np.pi
    in_degrees = unit in ("°", "°T", "°M") or re.fullmatch(_DEGREES, words(unit))
    return 360 if in_degrees or (not unit and re.search(_BEARING, words(name))) else None


# Telling what was done


def _tell(notices: list[Notice]) -> None:
    """A flag for the whole row would say the same of every variable, and is told once."""
    distinct = {x[1][1:] if isinstance(x[1], Tally) else x[1]: x for x in reversed(notices)}
    for category, message in reversed(distinct.values()):
        warn(category, message)


def _note(counts: Any, casts: int, deck: Any) -> str:
    """What was left out, and any offset that the pressures on `deck` show."""
    note = f"binned {counts[0]:,} of {counts.sum():,} scans, in {casts:,} cast"
    note += "s" * (casts > 1) + f"; left out {_counted(counts)}"
    if deck.size > 10 and abs(offset := np.median(deck)) > 0.25:
        note += f". The pressure on deck is {offset:.1f} dbar, and that offset is not corrected"
    return note


def _counted(counts: Any) -> str:
    return ", ".join(f"{counts[fate]:,} {why}" for fate, why in _LEFT_OUT.items() if counts[fate])


def _attributes(request: Request, counts: Any, step: float, cast: str) -> dict[Any, Any]:
    """The counts stay out of the history, which concat takes from the first cast for them all."""
    own, (salinity, temperature) = request.find.ds.attrs, map(request.source, _READ[:2])
    assert salinity
    assert temperature
    measured = KINDS[str(salinity.role)].long_name
    if salinity.role in ("C", "C25"):
        measured += f" by PSS-78 ({'; '.join(each.short for each in cited(PSS78))})"
    if salinity.role == "C25" and (formula := (node := request.node("SP")).formula):
        measured += f", compensated by {formula.options(node.options)['coefficient']:g} per kelvin"
    done = {
        "Pressure was computed from depth": "z" in request.node("p").needs,
        f"An atmosphere of {ATMOSPHERE} dbar was taken off the pressure": request.has("p_abs"),
        f"Practical Salinity was first computed for each scan from {measured}": (
            salinity.role not in ("SP", "SA")
        ),
        "Temperature was converted from IPTS-68": "converted from IPTS-68" in temperature.treated,
        "Values that were not flagged as good were left out": request.find.qc,
    }
    history = (
        f"The scans of {_WAYS[cast]} were reduced to medians in bins of {step:g} dbar by "
        "gsw_coastal, without time on deck, the soak, heave and spikes. "
        + "".join(f"{sentence}. " for sentence, holds in done.items() if holds)
        + "The binning corrected neither sensor lags nor thermal mass."
    )
    attrs = {
        key: value for key, value in own.items() if key not in ("featureType", "cdm_data_type")
    }
    attrs["history"] = "\n".join([*map(str, np.ravel(own.get("history") or [])), history])
    return attrs | {f"scans_{fate.name.lower()}": int(counts[fate]) for fate in Fate}
