"""Find out whether a user's formula works point by point, before trusting it with parts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .blocks import BLOCK_SIZE, in_part
from .checks import compact, read_only
from .declarations import Floats
from .kernel import Kernel
from .notices import collected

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

    _watch: "_Watch | None" = field(default=None, repr=False)

    def _results(self, arrays: list[NDArray[Any]]) -> list[Floats]:
        cut = np.broadcast(*arrays).size > BLOCK_SIZE or any(compact(a) is not a for a in arrays)
        try:
            return replace(self, _watch=_Watch(cut or in_part.get()))._point_by_point(arrays)
        except NotPointwiseError:
            if in_part.get() or not cut:
                raise
        return replace(self, _watch=_Watch(False))._point_by_point(arrays, whole=True)

    def _outputs(self, values: Mapping[str, Floats]) -> Sequence[Any]:
        assert self._watch
        try:
            outputs = super()._outputs(values)
        except (ValueError, IndexError) as error:
            error.add_note(f"{self.name} is given its arrays in parts. {_FIX}.")
            raise
        shape = np.broadcast(*values.values()).shape
        if self._watch.due() or any(np.shape(output) != shape for output in outputs):
            if not self._is_pointwise(values, outputs, shape):
                raise NotPointwiseError(f"{self.name} does not work point by point. {_FIX}")
            self._watch.convinced |= any(np.isfinite(output).any() for output in outputs)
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
        # Like the black squares of a chessboard: neighbours that differ, even in uniform water.
        decoy = np.arange(places.size).reshape(places.shape) % 2 == 0
        nudge = decoy * random.uniform(-0.01, 0.01, places.shape)
        strict = {name: v + nudge * (abs(v) + 1) for name, v in shuffled.items()}
        # For a formula that refuses the decoys, or takes a single value for granted.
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


@dataclass
class _Watch:
    """Which blocks to test: each until one gives numbers, and then the 2nd, 4th, 8th and so on."""

    cut: bool  # the formula sees only parts of its input
    blocks: int = 0
    convinced: bool = False

    def due(self) -> bool:
        self.blocks += 1
        return self.cut and (not self.convinced or self.blocks.bit_count() == 1)


def _alike(a: Floats, b: Floats) -> bool:
    """Equal within a tolerance, since an iteration may run longer among other points."""
    scale = np.abs(b[np.isfinite(b)]).max(initial=0)
    return np.allclose(a, b, rtol=1e-6, atol=1e-9 * scale, equal_nan=True)
