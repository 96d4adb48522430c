"""Evaluate a formula on plain arrays, block by block, with every check on."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextvars import copy_context
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..exceptions import OutsideRangeError
from . import checks
from .blocks import Index, block_size, blocks, in_part, keep_heap, places, remember
from .checks import Findings, Piece, ResultCheck, Topic, compact, load, union, with_ndim
from .declarations import Floats, Mask, Outside, QuantityKind, Validity
from .notices import Tally, held, warn
from .threads import share_out, thread_count
from .units import Conversion

TEMPORARIES = 20  # the most arrays of a block's size that a formula holds, unless it says fewer


@dataclass
class Kernel:
    """A point-by-point formula with its options and checks, ready to call on arrays or chunks."""

    name: str
    formula: Callable[..., Any]
    inputs: Mapping[str, tuple[QuantityKind, Conversion]]
    n_outputs: int
    options: Mapping[str, Any] = field(default_factory=dict)
    ranges: tuple[Validity, ...] = ()
    outside: Outside | None = None
    strict: bool = False  # input that is mostly impossible is an error
    check_results: ResultCheck | None = None
    threads: bool = True  # the formula can run on several at once
    temporaries: int = TEMPORARIES

    def __call__(self, *arrays: NDArray[Any]) -> list[Any]:
        keep_heap()
        results = self._results([np.asanyarray(array) for array in arrays])
        if any(isinstance(array, np.ma.MaskedArray) for array in arrays):
            return [np.ma.MaskedArray(result, np.isnan(result)) for result in results]
        return results

    def _results(self, arrays: list[NDArray[Any]]) -> list[Floats]:
        return self._point_by_point(arrays)

    def _point_by_point(self, arrays: list[NDArray[Any]], whole: bool = False) -> list[Floats]:
        shape = np.broadcast(*arrays).shape
        results = [np.empty(shape or (1,)) for _ in range(self.n_outputs)]
        ndim = results[0].ndim
        arrays = [with_ndim(array if whole else compact(array), ndim) for array in arrays]
        size = results[0].size if whole else block_size(self._room(results[0].size))
        indices = blocks(results[0].shape, [array.shape for array in arrays], size)
        self._fill(results, arrays, list(indices))
        return [result.reshape(shape) for result in results]

    def _room(self, total: int) -> int:
        """How many of `total` points or blocks to work on at once, to add a quarter to memory."""
        return total // (4 * self.temporaries)

    def _fill(
        self, results: list[Floats], arrays: list[NDArray[Any]], indices: Sequence[Index]
    ) -> None:
        """Evaluate these blocks into `results`, and warn of what the checks found."""
        several = len(indices) > 1
        threads = thread_count(len(indices), self._room(len(indices))) if self.threads else 1
        found: dict[int, Any] = {}

        def work(numbers: Iterable[int]) -> None:
            pieces: dict[str, Piece] = {}
            parts: dict[str, Index] = {}
            remember()
            in_part.set(False)  # for the calls that the formula makes, its block is the whole
            for number in numbers:
                index = indices[number]
                for name, array in zip(self.inputs, arrays, strict=True):
                    part = _part(index, array.shape) if several else ()
                    if parts.get(name) != part:
                        parts[name], pieces[name] = part, load(array[part], *self.inputs[name])
                if findings := self._block(pieces, [result[index] for result in results]):
                    found[number] = findings

        # In a context of its own, so that what is remembered and held ends with the call.
        with np.errstate(all="ignore"):  # what comes of an overflow is checked, and told once
            if threads > 1:
                share_out(work, places(indices, [array.shape for array in arrays]), threads)
            else:
                copy_context().run(work, range(len(indices)))
        if found:
            self._report([found[number] for number in sorted(found)], results[0].size)

    def _block(self, pieces: Mapping[str, Piece], targets: list[Floats]) -> Any:
        """Fill one block of each result. Returns the findings for `_report`, if there are any."""
        findings = Findings()
        if self.threads:
            held.set(findings.held)
        self._evaluate(pieces, targets, findings)
        return findings

    def _evaluate(
        self, pieces: Mapping[str, Piece], targets: list[Floats], findings: Findings
    ) -> None:
        """Fill one block of each result, and add to the findings."""
        values = {name: piece.values for name, piece in pieces.items()}
        for target, output in zip(targets, self._outputs(values), strict=True):
            target[...] = output
        if self.check_results and any("result" in each.bounds for each in self.ranges):
            result = load(targets[0], self.check_results.kinds[0], Conversion())
            # Only its range is checked here. Whether it is possible is checked below.
            pieces = {"result": Piece(result.values, result.span), **pieces}
        blank = union(self._check_inputs(pieces, targets[0].shape, findings))
        for target in targets if blank is not None else ():
            if (blank > np.isnan(target)).any():  # most formulas carry NaN through
                np.copyto(target, np.nan, where=blank)
        if self.check_results:
            self.check_results(targets, blank, values, findings)

    def _outputs(self, values: Mapping[str, Floats]) -> Sequence[Any]:
        outputs = self.formula(**values, **self.options)
        return outputs if self.n_outputs > 1 else [outputs]

    def _check_inputs(
        self, pieces: Mapping[str, Piece], shape: tuple[int, ...], findings: Findings
    ) -> tuple[Mask | None, Mask | None]:
        """Two masks of points that get NaN: for missing input, and for being out of range."""
        missing = checks.check_possible(pieces, shape, findings)
        blank = checks.check_ranges(pieces, self.ranges, self.outside, missing, shape, findings)
        return missing, blank

    def _report(self, found: Sequence[Any], size: int) -> None:
        """Add up the findings of all blocks, and warn or raise."""
        findings = Findings()
        for each in found:
            findings.extend(each)
        if self.strict and 2 * findings.counts.get(Topic.IMPOSSIBLE_INPUT, 0) > size:
            causes = findings.listed(Topic.IMPOSSIBLE_INPUT)
            raise ValueError(f"{self.name}: impossible input ({causes})")
        if self.outside == "raise" and (number := findings.counts.get(Topic.EXTRAPOLATED)):
            detail = f"outside the range of {findings.listed(Topic.EXTRAPOLATED)}"
            raise OutsideRangeError(str(Tally(self.name, number, detail)))
        for category, message in findings.notices(self.name):
            warn(category, message)


def _part(index: Index, shape: tuple[int, ...]) -> Index:
    """The index of a block in an input of this shape, whose axes of length 1 broadcast."""
    return tuple([slice(None) if n == 1 else cut for cut, n in zip(index, shape, strict=True)])


def unchanged(**inputs: Floats) -> Any:
    """The formula of a kernel that only converts and checks."""
    values = tuple(inputs.values())
    return values if len(values) > 1 else values[0]
