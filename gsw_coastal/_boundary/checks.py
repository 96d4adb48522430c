"""The checks on one block: of its inputs, of its range, and of its results."""

from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from .findings import Findings, Topic
from .kind import HUGE, Floats, Mask, QuantityKind, beyond_limit, result_limits
from .pieces import Piece, count, finite_span, span_within, union
from .validity import Outside, Validity, points_outside

_NO_VALUE = "the formula has no value there"
_OTHER_UNIT = "an input is probably not what its name or its unit says"


def check_possible(
    pieces: Mapping[str, Piece],
    shape: tuple[int, ...],
    findings: Findings,
) -> Mask | None:
    """Count the points with impossible input. Gives those, and those with missing input."""
    missing = union([piece.missing for piece in pieces.values()])
    if missing is None:
        return None
    if (impossible := union([piece.impossible for piece in pieces.values()])) is not None:
        remarks: dict[Hashable, str] = {}
        for name, piece in pieces.items():
            for value, cause in piece.culprits:
                remarks.setdefault((name, cause), f"{name} = {value:.6g} {cause}")
        findings.add(Topic.IMPOSSIBLE_INPUT, count(impossible, shape), remarks)
    return missing


def check_ranges(
    pieces: Mapping[str, Piece],
    ranges: Sequence[Validity],
    outside: Outside | None,
    missing: Mask | None,
    shape: tuple[int, ...],
    findings: Findings,
) -> Mask | None:
    """Count the points outside the ranges, `missing` aside. Gives those that get no result."""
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
            if blanks != (outside == "nan" if outside else not validity.extrapolates):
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
    trusted: bool = True  # the kinds' limits, so that an impossible result becomes NaN
    limited: bool = True  # otherwise, any finite result is possible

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
        """Count what is impossible, or NaN and not `excused`. Remarks quote the `inputs` there."""
        impossible, undefined = [], []
        for kind, result in zip(self.kinds, results, strict=True):
            low, high = result_limits(kind) if self.limited else (-HUGE, HUGE)
            if not result.size or (excused is None and span_within(result, low, high)):
                continue
            least, greatest = finite_span(result)
            if least < low or greatest > high:
                impossible.append((kind, result, (result < low) | (result > high)))
            if not kind.may_be_nan:
                nan = np.isnan(result) if excused is None else np.isnan(result) > excused
                if nan.any():
                    undefined.append(nan)

        if not impossible and not undefined:
            return
        if (points := union([beyond for *_, beyond in impossible])) is not None:
            remark = self._impossible(*impossible[0], inputs)
            findings.add(Topic.IMPOSSIBLE_RESULT, count(points, points.shape), {"first": remark})
            for _, result, beyond in impossible if self.blanks else ():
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
            fault, cause = beyond_limit(kind, value), _OTHER_UNIT
        return f"{fate} ({kind.name} = {value:.6g} {fault}, at {_first(inputs, beyond)}): {cause}"


def _first(inputs: Mapping[str, Floats], points: Mask) -> str:
    """The inputs at the first of these points."""
    place = np.unravel_index(points.argmax(), points.shape)
    return ", ".join(
        f"{name} = {values[tuple(np.minimum(place, np.subtract(values.shape, 1)))]:.6g}"
        for name, values in inputs.items()
    )
