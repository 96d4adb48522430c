"""The checks on one block: of its inputs, of its range and of its results, and what they find."""

import functools
from collections.abc import Hashable, Iterable, Mapping, Sequence
from enum import Enum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..exceptions import AssumptionWarning, ImpossibleValueWarning, OutsideRangeWarning, UnitError
from .declarations import HUGE, TINY, Floats, Mask, Outside, QuantityKind, Validity
from .notices import Notice, Tally, added_up
from .units import Conversion

FEW = 2000  # values, for which the cost of a call to NumPy outweighs that of its work
_NINES = np.array([999, 999.9, 999.99, 999.999], np.float32)  # fill values, and not angles
_ROUNDING = 1e-9  # of a result: a salinity of 0 may come back as -1e-16
_SLACK = 2e-6  # so that a range holds its own limit after a change of unit, or in float32


class Piece(NamedTuple):
    """One input's part of a block: read-only float64 values, with NaN for impossible ones."""

    values: Floats
    span: tuple[float, float]  # the least and the greatest
    missing: Mask | None = None
    impossible: Mask | None = None
    culprits: tuple[tuple[float, str], ...] = ()  # the extreme impossible values, and their causes
    raised: tuple[Mask, str] | None = None  # values just below the limit, set to it; the remark


def load(raw: NDArray[Any], kind: QuantityKind, conversion: Conversion) -> Piece:
    """Convert values to the unit of their kind, and check them. `raw` is not changed."""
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

    impossible, raised = None, None
    culprits: tuple[tuple[float, str], ...] = ()
    span = finite_span(values)
    if span[0] < low or span[1] > high:
        impossible = (values < low) | (values > high)
        if kind.noise and (near := (values < low) & (values >= low - 1.000001 * kind.noise)).any():
            raised = near, f"slightly below {low:g} (by {kind.noise:g} at most) read as {low:g}"
            values, impossible = np.where(near, low, values), impossible & ~near
        if kind.period:
            turns = impossible & (abs(values) <= 10 * kind.period)
            turns[turns] = ~np.isin(abs(values[turns]).astype(np.float32), _NINES)
            values, impossible = np.where(turns, values % kind.period, values), impossible & ~turns
        if impossible.any():
            extremes = finite_span(values[impossible])
            culprits = tuple((value, _cause(kind, value, conversion)) for value in extremes)
            values = np.where(impossible, np.nan, values)
        span = finite_span(values)
    missing = np.isnan(values)
    return Piece(
        read_only(values), span, missing, impossible if culprits else None, culprits, raised
    )


def _cause(kind: QuantityKind, value: float, conversion: Conversion) -> str:
    """Why a value is impossible. If it was possible before conversion, its unit may be stale."""
    given = (value - conversion.offset) / conversion.scale
    if given and kind.possible[0] <= given <= kind.possible[1]:
        return f"after conversion to {kind.units}: if it was so already, correct its stated unit"
    if np.isinf(value):
        return "is infinite"
    digits = f"{abs(value):.6g}".replace(".", "")
    if abs(value) >= 1e10 or (set(digits) == {"9"} and abs(value) > 9):
        return "looks like a fill value"
    for low, high, cause in kind.mistakes:
        if low <= value <= high:
            return cause
    limit = _beyond_limit(kind, value)
    return limit if kind.units == "1" else f"{limit} (read as {kind.units})"


def _beyond_limit(kind: QuantityKind, value: float) -> str:
    """The limit that an impossible value breaks."""
    low, high = kind.possible
    if value < low:
        return "is zero or negative" if low == TINY else f"is below {low:g}"
    return f"is above {high:g}"


def refuse_a_smaller_unit(label: str, kind: QuantityKind, values: Any, how: str) -> None:
    """Raise if bare numbers typically show the kind's first mistake, which would make all NaN."""
    values = np.ma.filled(values, 0)
    if (present := values[values > 0]).size:
        typical = float(np.median(present[:: present.size // 1000 + 1]))
        if (cause := _cause(kind, typical, Conversion())) == kind.mistakes[0][2]:
            raise UnitError(f"{label} = {typical:g} {cause}, {how}")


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
    if values.size <= FEW:  # argmin has less overhead than min, and points at any NaN too
        least, greatest = values.item(values.argmin()), values.item(values.argmax())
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


class Topic(Enum):
    """A kind of finding: its warning's class, its wording, and the separator of its remarks."""

    IMPOSSIBLE_INPUT = ImpossibleValueWarning, "set to NaN for impossible input ({})", "; "
    RAISED = AssumptionWarning, "{}", "; "
    BLANKED = OutsideRangeWarning, "set to NaN outside the range of {}", " "
    EXTRAPOLATED = OutsideRangeWarning, "extrapolated outside the range of {}", " "
    IMPOSSIBLE_RESULT = ImpossibleValueWarning, "{}", "; "
    NO_RESULT = ImpossibleValueWarning, "came out as NaN from possible input {}", "; "


class Findings:
    """How many points the checks found under each topic, and the first remark under each key."""

    def __init__(self) -> None:
        self.counts: dict[Topic, int] = {}
        self.remarks: dict[Topic, dict[Hashable, str]] = {}
        self.held: list[Notice] = []  # the formula's own warnings

    def __bool__(self) -> bool:
        return bool(self.counts or self.held)

    def add(self, topic: Topic, number: int, remarks: Mapping[Hashable, str]) -> None:
        """Add a number of points, and the remarks on them, to a topic."""
        self.counts[topic] = self.counts.get(topic, 0) + number
        known = self.remarks.setdefault(topic, {})
        for key, remark in remarks.items():
            known.setdefault(key, remark)

    def extend(self, later: "Findings") -> None:
        """Add what a later block found."""
        for topic, number in later.counts.items():
            self.add(topic, number, later.remarks[topic])
        self.held += later.held

    def listed(self, topic: Topic) -> str:
        """The remarks on a topic."""
        separator: str = topic.value[2]
        return separator.join(self.remarks[topic].values())

    def notices(self, subject: str) -> list[Notice]:
        """One warning for each topic, and then the formula's own."""
        notices: list[Notice] = []
        for topic in Topic:
            if topic in self.counts:
                category, words, _ = topic.value
                detail = words.format(self.listed(topic))
                notices.append((category, Tally(subject, self.counts[topic], detail)))
        return notices + added_up(self.held)


_NO_VALUE = "the formula has no value there"
_OTHER_UNIT = "an input is probably not what its name or its unit says"


def check_possible(
    pieces: Mapping[str, Piece], shape: tuple[int, ...], findings: Findings
) -> Mask | None:
    """Count the points with impossible input. Returns where any input is impossible or NaN."""
    missing = union([piece.missing for piece in pieces.values()])
    if missing is None:
        return None
    if (impossible := union([piece.impossible for piece in pieces.values()])) is not None:
        remarks: dict[Hashable, str] = {}
        for name, piece in pieces.items():
            for value, cause in piece.culprits:
                remarks.setdefault((name, cause), f"{name} = {value:.6g} {cause}")
        findings.add(Topic.IMPOSSIBLE_INPUT, count(impossible, shape), remarks)
    raised = [piece.raised for piece in pieces.values() if piece.raised]
    if (points := union([points for points, _ in raised])) is not None:
        findings.add(Topic.RAISED, count(points, shape), {text: text for _, text in raised})
    return missing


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


def check_ranges(
    pieces: Mapping[str, Piece],
    ranges: Sequence[Validity],
    outside: Outside | None,
    missing: Mask | None,
    shape: tuple[int, ...],
    findings: Findings,
) -> Mask | None:
    """Count the points outside the ranges, unless `missing`. Returns those to be set to NaN."""
    if not ranges or outside == "ignore":
        return None
    values = {name: piece.values for name, piece in pieces.items()}
    spans = {name: piece.span for name, piece in pieces.items()}
    blank, settled = None, missing
    # A point counts once, and as set to NaN if any range says so.
    for topic in (Topic.BLANKED, Topic.EXTRAPOLATED):
        blanks = topic is Topic.BLANKED
        found: list[tuple[str, Mask]] = []
        for validity in ranges:
            gives_nan = outside == "nan" if outside else not validity.extrapolates
            if gives_nan != blanks:
                continue
            points = points_outside(validity, values, spans)
            if points is not None and settled is not None:
                points = points & ~settled
            if points is not None and points.any():
                found.append((validity.description, points))
        if found and (points := union([points for _, points in found])) is not None:
            if outside != "nan":
                findings.add(topic, count(points, shape), {text: text for text, _ in found})
            if blanks:
                blank, settled = points, union([missing, points])
    return blank


class ResultCheck(NamedTuple):
    """What a formula's results must be, given good input."""

    kinds: tuple[QuantityKind, ...]
    why_nan: str = ""
    trusted: bool = True  # the limits are our own, so an impossible result may be set to NaN
    limited: bool = True  # False for outside="ignore", where any finite result is possible

    @property
    def blanks(self) -> bool:
        """Whether an impossible result becomes NaN."""
        return self.trusted and self.limited

    def __call__(
        self,
        results: Sequence[Floats],
        excused: Mask | None,
        inputs: Mapping[str, Floats],
        findings: Findings,
    ) -> None:
        """Count impossible results, and NaN where not `excused`. Remarks quote the `inputs`."""
        impossible, undefined = [], []
        for kind, result in zip(self.kinds, results, strict=True):
            low, high = kind.possible if self.limited else (-HUGE, HUGE)
            low, high = max(low - _ROUNDING, -HUGE), min(high + _ROUNDING, HUGE)
            if not result.size or (excused is None and span_within(result, low, high)):
                continue
            least, greatest = finite_span(result)
            if least < low or greatest > high:
                impossible.append((kind, result, (result < low) | (result > high)))
            if not kind.may_be_nan:
                # For masks, a > b is a & ~b, without the temporary array.
                nan = np.isnan(result) if excused is None else np.isnan(result) > excused
                if nan.any():
                    undefined.append(nan)

        if not impossible and not undefined:
            return
        if (points := union([beyond for *_, beyond in impossible])) is not None:
            remark = self._impossible(*impossible[0], inputs)
            findings.add(Topic.IMPOSSIBLE_RESULT, count(points, points.shape), {"first": remark})
            if self.blanks:
                for _, result, beyond in impossible:
                    result[beyond] = np.nan
        if (points := union(undefined)) is not None:
            remark = f"(such as {_first(inputs, points)}): {self.why_nan or _NO_VALUE}"
            findings.add(Topic.NO_RESULT, count(points, points.shape), {"first": remark})

    def _impossible(
        self, kind: QuantityKind, result: Floats, beyond: Mask, inputs: Mapping[str, Floats]
    ) -> str:
        value = result[beyond][0]
        fate = "set to NaN for an impossible result" if self.blanks else "came out impossible"
        if np.isinf(value):
            fault, cause = "is infinite", self.why_nan or _NO_VALUE
        else:
            fault, cause = _beyond_limit(kind, value), _OTHER_UNIT
        return f"{fate} ({kind.name} = {value:.6g} {fault}, at {_first(inputs, beyond)}): {cause}"


def _first(inputs: Mapping[str, Floats], points: Mask) -> str:
    """The values of the inputs at the first of these points, as text."""
    place = np.unravel_index(points.argmax(), points.shape)
    return ", ".join(
        f"{name} = {values[tuple(np.minimum(place, np.subtract(values.shape, 1)))]:.6g}"
        for name, values in inputs.items()
    )
