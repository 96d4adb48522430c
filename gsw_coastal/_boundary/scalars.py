"""The short way for plain numbers, where there is nothing to convert and nothing to tell."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .formula import Formula

_PLAIN = (float, int, np.float64)


def at_one_point(formula: Formula, arguments: Mapping[str, Any]) -> Any:
    """What calling the formula gives, or None if any check has doubts: then do call it."""
    numbers = {}
    for name, kind in formula.kinds.items():
        number = numbers[name] = arguments.get(name, formula.defaults.get(name))
        if type(number) not in _PLAIN or not kind.possible[0] <= number <= kind.possible[1]:
            return None
    options = formula.options(arguments)
    for validity in formula.ranges(options):
        if not validity.bounds:
            return None
        for name, (low, high) in validity.bounds.items():
            if not low <= numbers[name] <= high:
                return None

    # As arrays, since NumPy's scalars may round differently.
    arrays = {name: np.array([number], dtype=np.float64) for name, number in numbers.items()}
    with np.errstate(all="ignore"):
        outputs = formula.function(**arrays, **options)
    several = len(formula.returns) > 1
    results = []
    for kind, output in zip(formula.returns, outputs if several else [outputs], strict=True):
        results.append(np.float64(np.asarray(output).item()))
        if not kind.possible[0] <= results[-1] <= kind.possible[1]:
            return None
    return tuple(results) if several else results[0]
