"""Take several point-by-point formulas through each block in turn.

What one formula hands to the next then exists only a block at a time. Each formula keeps its own
kernel, so its checks and its warnings are those that it has when it is called alone.
"""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .checks import Findings, Piece, load
from .declarations import Floats, QuantityKind
from .kernel import Kernel, unchanged
from .units import Conversion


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
