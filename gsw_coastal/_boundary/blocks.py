"""Cut a broadcast computation into blocks that fit the processor's cache."""

import functools
import itertools
import math
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextvars import ContextVar, copy_context
from typing import Any, TypeAlias, TypeVar, cast

import numpy as np

Index: TypeAlias = tuple[slice, ...]
_Function = TypeVar("_Function", bound=Callable[..., Any])

BLOCK_SIZE = 40_000

in_part = ContextVar("in_part", default=False)  # whether the arrays are one of dask's chunks
_remembered: ContextVar[dict[Any, Any] | None] = ContextVar("remembered", default=None)


def block_size(room: int) -> int:
    """How many points a block should have, if two threads together may work on `room` points.

    Larger blocks spend less time in Python, where threads wait for each other. The size does not
    follow the number of threads, since a warning quotes values from the first block that has any.
    """
    return min(max(room // 2, BLOCK_SIZE), 4 * BLOCK_SIZE)


def temporaries(number: int) -> Callable[[_Function], _Function]:
    """Mark a formula that holds only so many arrays at once, and so can take larger blocks."""

    def mark(function: _Function) -> _Function:
        vars(function)["temporaries"] = number
        return function

    return mark


@functools.cache
def keep_heap() -> None:
    """Stop glibc from returning each block's temporaries to the system, which triples the time.

    glibc keeps freed memory up to the size of the largest array that it has freed so far.
    """
    np.empty(50 * BLOCK_SIZE)


def blocks(
    shape: tuple[int, ...], inputs: Sequence[tuple[int, ...]] = (), size: int = BLOCK_SIZE
) -> Iterator[Index]:
    """Indices that tile `shape` with at most `size` points each, in C order.

    Given the shapes of the `inputs`, axes along which few of them vary run fastest. On a model
    grid, all time steps at one place then follow each other, and :func:`reuse` can do its work.
    """
    if math.prod(shape) <= size:
        yield (slice(None),) * len(shape)
        return
    cuts = []
    for length in reversed(shape):
        step = math.ceil(length / math.ceil(length / max(size, 1)))
        cuts.append([slice(start, start + step) for start in range(0, length, step)])
        size //= length
    cuts.reverse()
    order = sorted(range(len(shape)), key=lambda axis: -_varying(inputs, axis))
    ranks = [order.index(axis) for axis in range(len(shape))]
    for index in itertools.product(*(cuts[axis] for axis in order)):
        yield tuple([index[rank] for rank in ranks])


def places(indices: Sequence[Index], inputs: Sequence[tuple[int, ...]]) -> list[Hashable]:
    """A key for each block, equal for blocks that differ only along axes such as a grid's time."""
    counts = [_varying(inputs, axis) for axis in range(len(indices[0]))]
    fewest = min(filter(None, counts), default=0)
    slow = [axis for axis, count in enumerate(counts) if count > fewest] or range(len(counts))
    return [tuple([index[axis].start for axis in slow]) for index in indices]


def _varying(inputs: Sequence[tuple[int, ...]], axis: int) -> int:
    """How many of the inputs vary along this axis."""
    return sum(shape[axis] > 1 for shape in inputs)


def on_part(function: Callable[..., Any], *arrays: Any) -> Any:
    """Call a function on one of dask's chunks or partitions, with `in_part` saying so."""
    context = copy_context()
    context.run(in_part.set, True)
    return context.run(function, *arrays)


def reuse(function: _Function) -> _Function:
    """Cache a helper's last result within one call, for blocks that pass it the same objects."""

    @functools.wraps(function)
    def wrapper(*args: Any) -> Any:
        memory = _remembered.get()
        if memory is None:
            return function(*args)
        last = memory.get(function)
        if last is None or any(a is not b for a, b in zip(args, last[0], strict=True)):
            last = memory[function] = (args, function(*args))
        return last[1]

    return cast(_Function, wrapper)


def remember() -> None:
    """Give :func:`reuse` an empty memory, which lasts as long as the current context."""
    _remembered.set({})
