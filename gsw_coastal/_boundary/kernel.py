"""Evaluate a formula on plain arrays, block by block, with every check on."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..exceptions import ImpossibleValueWarning, OutsideRangeError, OutsideRangeWarning
from .blocks import BLOCK_SIZE, Index, blocks, remembering
from .kind import Floats, Mask, QuantityKind, likely_cause
from .notices import Tally, warn
from .pieces import Piece, compact, count, load, union, with_ndim
from .pieces import finite_span as finite_span
from .units import Conversion
from .validity import Outside, Validity, points_outside


@dataclass
class Findings:
    """What the checks found, over all blocks."""

    impossible: int = 0
    examples: dict[tuple[str, str], float] = field(default_factory=dict)
    outside: int = 0
    ranges: dict[str, None] = field(default_factory=dict)


@dataclass(frozen=True)
class Kernel:
    """One call of a point-by-point formula, less its arrays. dask runs it on each chunk."""

    name: str
    formula: Callable[..., Any]
    inputs: Mapping[str, tuple[QuantityKind, Conversion]]
    n_outputs: int
    options: Mapping[str, Any] = field(default_factory=dict)
    ranges: tuple[Validity, ...] = ()
    outside: Outside | None = None
    strict: bool = False  # input that is mostly impossible is an error

    def __call__(self, *arrays: NDArray[Any]) -> list[Any]:
        results = self._results([np.asanyarray(array) for array in arrays])
        if any(isinstance(array, np.ma.MaskedArray) for array in arrays):
            return [np.ma.MaskedArray(result, np.isnan(result)) for result in results]
        return results

    def _results(self, arrays: list[NDArray[Any]]) -> list[Floats]:
        shape = np.broadcast_shapes(*(array.shape for array in arrays))
        results = [np.empty(shape or (1,)) for _ in range(self.n_outputs)]
        arrays = [compact(with_ndim(array, results[0].ndim)) for array in arrays]
        self._fill(results, arrays, list(blocks(results[0].shape, [a.shape for a in arrays])))
        return [result.reshape(shape) for result in results]

    def _fill(
        self, results: list[Floats], arrays: list[NDArray[Any]], indices: Sequence[Index]
    ) -> None:
        """Evaluate these blocks, and tell what the checks found."""
        if len(indices) > 1:
            # Once glibc has freed something this large, it stops returning each block's
            # temporaries to the system, which can triple the time. No page is touched.
            np.empty(min(len(indices), 32) * BLOCK_SIZE)
        findings = Findings()
        pieces: dict[str, Piece] = {}
        parts: dict[str, Index] = {}
        with remembering(), np.errstate(invalid="ignore"):
            for index in indices:
                for name, array in zip(self.inputs, arrays, strict=True):
                    cuts = zip(index, array.shape, strict=True)
                    part = tuple([slice(None) if n == 1 else cut for cut, n in cuts])
                    if parts.get(name) != part:
                        parts[name], pieces[name] = part, load(array[part], *self.inputs[name])
                self._evaluate(pieces, [result[index] for result in results], findings)
        self._report(findings, results[0].size)

    def _evaluate(
        self, pieces: Mapping[str, Piece], targets: list[Floats], findings: Findings
    ) -> None:
        """Fill one block of each result, and add to the findings."""
        blank = self._check_inputs(pieces, targets[0].shape, findings)
        outputs = self._outputs({name: piece.values for name, piece in pieces.items()})
        for target, output in zip(targets, outputs, strict=True):
            target[...] = output
            if blank is not None:
                np.copyto(target, np.nan, where=blank)

    def _outputs(self, values: Mapping[str, Floats]) -> Sequence[Any]:
        outputs = self.formula(**values, **self.options)
        return outputs if self.n_outputs > 1 else [outputs]  # type: ignore[no-any-return]

    def _check_inputs(
        self, pieces: Mapping[str, Piece], shape: tuple[int, ...], findings: Findings
    ) -> Mask | None:
        """Add the impossible points and those out of range. Gives the points that get no result."""
        missing = union([piece.missing for piece in pieces.values()])
        impossible = union([piece.impossible for piece in pieces.values()])
        if impossible is not None:
            findings.impossible += count(impossible, shape)
            self._note_culprits(pieces, findings)
        if not self.ranges or self.outside == "ignore":
            return missing

        values = {name: piece.values for name, piece in pieces.items()}
        spans = {name: piece.span for name, piece in pieces.items()}
        found = []
        for validity in self.ranges:
            outside = points_outside(validity, values, spans)
            if outside is not None and missing is not None:
                outside = outside & ~missing
            if outside is not None and outside.any():
                findings.ranges[validity.description] = None
                found.append(outside)
        if (outside := union(found)) is None:
            return missing
        findings.outside += count(outside, shape)
        return union([missing, outside]) if self._blanks_outside else missing

    def _note_culprits(self, pieces: Mapping[str, Piece], findings: Findings) -> None:
        for name, piece in pieces.items():
            for value in piece.culprits:
                cause = likely_cause(self.inputs[name][0], value)
                findings.examples.setdefault((name, cause), value)

    @property
    def _blanks_outside(self) -> bool:
        if self.outside is None:
            return not all(validity.extrapolates for validity in self.ranges)
        return self.outside == "nan"

    def _report(self, findings: Findings, size: int) -> None:
        if findings.impossible:
            causes = "; ".join(
                f"{name} = {value:.6g} {cause}"
                for (name, cause), value in findings.examples.items()
            )
            if self.strict and 2 * findings.impossible > size:
                raise ValueError(f"{self.name}: impossible input ({causes})")
            detail = f"set to NaN for impossible input ({causes})"
            warn(ImpossibleValueWarning, Tally(self.name, findings.impossible, detail))
        if findings.outside and self.outside != "nan":
            detail = f"outside the range of {' '.join(findings.ranges)}"
            if self.outside == "raise":
                raise OutsideRangeError(str(Tally(self.name, findings.outside, detail)))
            fate = "set to NaN" if self._blanks_outside else "extrapolated"
            warn(OutsideRangeWarning, Tally(self.name, findings.outside, f"{fate} {detail}"))


def unchanged(**inputs: Floats) -> Any:
    """The formula of a kernel that only converts and checks."""
    values = tuple(inputs.values())
    return values if len(values) > 1 else values[0]
