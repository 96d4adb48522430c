"""Evaluate formulas on plain arrays, block by block, with every check on."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from contextvars import copy_context
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..exceptions import OutsideRangeError
from . import checks
from .blocks import BLOCK_SIZE, Index, block_size, blocks, in_part, keep_heap, places, remember
from .checks import Findings, Piece, ResultCheck, Topic, compact, load, read_only, union, with_ndim
from .declarations import Floats, Mask, Outside, QuantityKind, Validity
from .notices import Tally, collected, held, warn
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

    def whole_axis(self) -> tuple[int, int] | None:
        """The axis that dask must not cut, if there is one, and the results' length along it."""
        return None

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
        """How many of `total` points or blocks to work on at once.

        Their temporary arrays then take a quarter of the memory that one result does.
        """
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
        if blank is not None:
            for target in targets:
                if (blank > np.isnan(target)).any():  # most formulas have given NaN there already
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


_SAMPLE = 1000  # points
_FIX = (
    "If it works along a profile, give unit_aware profile='levels', 'midpoints' or 'reduced'; "
    "if it does work point by point, give profile=False"
)


class NotPointwiseError(ValueError):
    """A formula that was not declared a profile function behaves like one."""


@dataclass
class WaryKernel(Kernel):
    """A kernel for a formula that may or may not work point by point."""

    # The state of one call, which works on a copy of the kernel.
    cut: bool = False  # the formula sees only parts of its input
    seen: int = 0  # blocks
    convinced: bool = False  # a block has passed the test with results that are not NaN

    def _results(self, arrays: list[NDArray[Any]]) -> list[Floats]:
        """Try the formula on blocks. If it needs its whole input, give it that, where we can."""
        cut = np.broadcast(*arrays).size > BLOCK_SIZE or any(compact(a) is not a for a in arrays)
        try:
            return replace(self, cut=cut or in_part.get())._point_by_point(arrays)
        except NotPointwiseError:
            if in_part.get() or not cut:
                raise
        return replace(self)._point_by_point(arrays, whole=True)

    def _outputs(self, values: Mapping[str, Floats]) -> Sequence[Any]:
        try:
            outputs = super()._outputs(values)
        except (ValueError, IndexError) as error:
            error.add_note(f"{self.name} is given its arrays in parts. {_FIX}.")
            raise
        shape = np.broadcast(*values.values()).shape
        self.seen += 1
        due = self.cut and (not self.convinced or self.seen.bit_count() == 1)  # blocks 2, 4, 8, …
        if due or any(np.shape(output) != shape for output in outputs):
            if not self._is_pointwise(values, outputs, shape):
                raise NotPointwiseError(f"{self.name} does not work point by point. {_FIX}")
            self.convinced |= any(np.isfinite(output).any() for output in outputs)
        return outputs

    def _is_pointwise(
        self, values: Mapping[str, Floats], outputs: Sequence[Any], shape: tuple[int, ...]
    ) -> bool:
        """Whether some of these points give the same results among other neighbours."""
        try:
            outputs = [np.broadcast_to(output, shape) for output in outputs]
        except ValueError:
            return False
        good = np.ones(shape, dtype=bool)
        for each in values.values():
            good &= ~np.isnan(each)
        if not good.any():
            return True
        side = max(int(_SAMPLE ** (1 / len(shape))) | 1, 3)
        random = np.random.default_rng(0)
        places = random.choice(np.flatnonzero(good), (side,) * len(shape))
        shuffled = {name: np.broadcast_to(v, shape).flat[places] for name, v in values.items()}
        # Every other point is a decoy with a nudged value, so that neighbours differ even in
        # uniform water. A formula that looks at neighbours then changes at the remaining points.
        decoy = np.arange(places.size).reshape(places.shape) % 2 == 0
        nudge = decoy * random.uniform(-0.01, 0.01, places.shape)
        strict = {name: v + nudge * (abs(v) + 1) for name, v in shuffled.items()}
        # A second try without decoys, for a formula that fails on them or expects a single value.
        gentle = shuffled | {name: v for name, v in values.items() if v.size == 1 < good.size}

        for sample in (strict, gentle):
            if (first := self._attempt(sample, places.shape)) is not None:
                expected = np.array([output.flat[places] for output in outputs])
                if _alike(first[:, ~decoy], expected[:, ~decoy]):
                    return True
                again = self._attempt(sample, places.shape)
                return again is not None and not _alike(first, again)  # it draws random numbers
        return False

    def _attempt(self, sample: Mapping[str, Floats], shape: tuple[int, ...]) -> Floats | None:
        """The formula's outputs for the sample, with our warnings held back; None if it fails."""
        try:
            with collected():
                outputs = super()._outputs({n: read_only(v) for n, v in sample.items()})
            return np.array([np.broadcast_to(output, shape) for output in outputs], dtype=float)
        except Exception:  # a user's formula can raise anything
            return None


def _alike(a: Floats, b: Floats) -> bool:
    """Equal within a tolerance, since an iteration may run longer among other points."""
    scale = np.abs(b[np.isfinite(b)]).max(initial=0)
    return np.allclose(a, b, rtol=1e-6, atol=1e-9 * scale, equal_nan=True)


# Take several point-by-point formulas through each block in turn.
#
# What one formula hands to the next then exists only a block at a time. Each formula keeps its own
# kernel, so its checks and its warnings are those that it has when it is called alone.


class Stage(NamedTuple):
    """One formula of a run, with a key for each array that it takes and for each that it gives."""

    kernel: Kernel
    takes: Mapping[str, Hashable]  # by the name of the argument
    gives: Sequence[Hashable]


def run(
    stages: Sequence[Stage], arrays: Mapping[Hashable, Any], wanted: Sequence[Hashable]
) -> list[Floats]:
    """The `wanted` results of stages that all have one shape, from these NumPy `arrays`."""
    inputs: dict[Any, tuple[QuantityKind, Conversion]] = {}
    for kernel, takes, _ in stages:
        for name, key in takes.items():
            if key in arrays:  # checked once for each kind that it is read as
                inputs[key, kernel.inputs[name][0]] = kernel.inputs[name]
    temporaries = max(each.kernel.temporaries for each in stages) + len(stages) - 1
    whole = _Run(
        "", unchanged, inputs, len(wanted), temporaries=temporaries, stages=stages, wanted=wanted
    )
    return whole(*[arrays[key] for key, _ in inputs])


@dataclass(kw_only=True)
class _Run(Kernel):
    """A kernel that hands each block to the kernels of its stages, in turn."""

    stages: Sequence[Stage]
    wanted: Sequence[Hashable]

    def _block(self, pieces: Mapping[Any, Piece], targets: list[Floats]) -> Any:
        pieces, made = dict(pieces), dict(zip(self.wanted, targets, strict=True))
        found = []
        for kernel, takes, gives in self.stages:
            own = {}
            for name, key in takes.items():
                kind, conversion = kernel.inputs[name]
                if (key, kind) not in pieces:
                    pieces[key, kind] = load(made[key], kind, conversion)
                own[name] = pieces[key, kind]
            made |= {key: np.empty(targets[0].shape) for key in gives if key not in made}
            found.append(kernel._block(own, [made[key] for key in gives]))
        return found if any(found) else None

    def _report(self, found: Sequence[Sequence[Findings]], size: int) -> None:
        for stage, its in zip(self.stages, zip(*found, strict=True), strict=True):
            stage.kernel._report(its, size)
