"""Evaluate a formula on blocks of whole profiles."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..blocks import BLOCK_SIZE, blocks
from ..checks import check_possible
from ..findings import Findings
from ..kernel import Kernel
from ..kind import Floats, Mask
from ..pieces import Piece, compact, union
from .description import Profile


@dataclass(kw_only=True)
class ProfileKernel(Kernel):
    """A kernel for arrays with equally many dimensions. A reduced result keeps `axis`."""

    profile: Profile
    axis: int
    levels: int  # of the inputs
    length: int  # of the results

    def _results(self, arrays: list[NDArray[Any]]) -> list[Floats]:
        arrays = [np.moveaxis(array, self.axis, 0) for array in arrays]
        across = np.broadcast_shapes(*(array.shape[1:] for array in arrays))
        shape = (*across[: self.axis], self.length, *across[self.axis :])
        results = [np.full(shape, np.nan) for _ in range(self.n_outputs)]
        if results[0].size and self.levels:
            size = max(BLOCK_SIZE // max(self.levels, self.length), 1)
            self._fill(
                [np.moveaxis(result, self.axis, 0) for result in results],
                [compact(array) for array in arrays],
                [(slice(None), *index) for index in blocks(across, size=size)],
            )
        return results

    def _evaluate(
        self, pieces: Mapping[str, Piece], targets: list[Floats], findings: Findings
    ) -> None:
        across, onto = targets[0].shape[1:], self.profile.onto
        given = {name: piece for name, piece in pieces.items() if name != onto}
        missing, outside = self._check_inputs(given, (self.levels, *across), findings)
        values = {name: piece.values for name, piece in pieces.items()}
        if outside is not None:
            # A level that is out of range is a missing level, and keeps its place.
            on_levels = [name for name in given if name not in self.profile.per_profile]
            for name in [n for n in on_levels if n not in self.profile.coordinates] or on_levels:
                values[name] = np.where(outside, np.nan, values[name])
        excused = self._excused(union([missing, outside]))
        if onto:
            unknown = check_possible({onto: pieces[onto]}, targets[0].shape, findings)
            excused = union([excused, unknown])

        outputs = self._outputs({name: self._table(name, values[name], across) for name in values})
        for target, output in zip(targets, outputs, strict=True):
            target[...] = self._checked(output, math.prod(across)).reshape(target.shape)
        if self.check_results:
            self.check_results(targets, excused, {onto: values[onto]} if onto else values, findings)

    def _excused(self, missing: Mask | None) -> Mask | None:
        """The results that may well be NaN, given the levels that are missing."""
        if missing is None or len(missing) == 1:
            return missing
        if self.profile.onto or self.profile.result == "reduced":
            return np.logical_and.reduce(missing, keepdims=True)
        return missing if self.profile.result == "levels" else missing[:-1] | missing[1:]

    def _table(self, name: str, values: Floats, across: Sequence[int]) -> Floats:
        """An input as the formula sees it: levels down, and profiles across."""
        rows, profiles = len(values), math.prod(across)
        if values.size > rows:
            values = np.broadcast_to(values, (rows, *across))
        values = values.reshape(rows, -1)
        if name in self.profile.per_profile:
            return np.broadcast_to(values[0], profiles)
        return np.broadcast_to(
            values, (self.length if name == self.profile.onto else self.levels, profiles)
        )

    def _checked(self, output: Any, profiles: int) -> Floats:
        """An output with a column for each profile. One column may stand for all."""
        output = np.ma.filled(output, np.nan)
        rows = () if self.profile.result == "reduced" else (self.length,)
        if output.shape not in ((*rows, profiles), (*rows, 1)):
            raise ValueError(
                f"{self.name} gave the shape {output.shape} for {self.levels} levels of {profiles} "
                f"profiles, but profile={self.profile.result!r} promises {(*rows, profiles)}"
            )
        return np.broadcast_to(output, (self.length, profiles))
