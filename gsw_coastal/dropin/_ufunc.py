"""A stand-in for one of gsw's ufuncs, which adds river salts and uses threads.

NumPy hands a ufunc to xarray, pandas or dask, which align their arguments, call it on plain arrays
and wrap the results. Handing them this object in its place leaves all of that exactly as for gsw.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import gsw
import numpy as np
import pandas as pd
import xarray as xr

from .. import salinity
from .._boundary import Floats, Mask, compact, formula_of
from .._boundary.blocks import blocks
from .._boundary.internals import stored_data
from .._boundary.threads import share_out, thread_count
from ..estuary.atlas import Atlas, atlas_of

LARGE = 200_000  # points that are worth a second thread


def is_large(arguments: Iterable[Any]) -> bool:
    """Whether these are plain numbers in memory, perhaps under labels, and may give many points."""
    shapes = set()
    for each in arguments:
        if type(each) is xr.DataArray:
            plain = not _takes_over(stored_data(each.variable))
        elif type(each) is pd.Series:
            plain = isinstance(each.dtype, np.dtype)
        elif plain := type(each) is np.ndarray or isinstance(each, float | int | np.number):
            each = np.asarray(each)
        if not plain or not np.can_cast(each.dtype, np.float64):
            return False
        shapes.add(each.shape)
    return math.prod(map(math.prod, shapes)) >= LARGE


@dataclass(frozen=True)
class Ufunc:
    """gsw's ufunc of this name. Only the seven salinities take `estuaries`."""

    name: str
    estuaries: Any = None

    def __getattr__(self, attribute: str) -> Any:
        if attribute in ("__name__", "nin", "nout", "signature", "types"):
            return getattr(self._theirs, attribute)
        raise AttributeError(attribute)

    @property
    def _theirs(self) -> Any:
        return getattr(gsw._gsw_ufuncs, self.name.lower())

    def __call__(self, *inputs: Any, out: Any = None, **kwargs: Any) -> Any:
        if out is not None:
            kwargs["out"] = out if isinstance(out, tuple) else (out,)
        containers = [each for each in (*inputs, *kwargs.get("out", ())) if _takes_over(each)]
        for each in containers:
            result = type(each).__array_ufunc__(each, self, "__call__", *inputs, **kwargs)
            if result is not NotImplemented:
                return result
        if containers:
            self._theirs(*inputs, **kwargs)  # gsw's own error, if it has one
            raise TypeError(
                f"{self.name} cannot add river salts to a {type(containers[0]).__name__}: pass "
                "NumPy arrays, or estuaries=()"
            )
        if not kwargs and is_large(inputs):
            try:
                return self._in_threads([np.asarray(each) for each in inputs])
            except ValueError:  # gsw words its errors for the whole arrays
                pass
        return self._on_arrays(*inputs, **kwargs)

    def _in_threads(self, arrays: Sequence[Any]) -> Any:
        # nditer lays the results out in memory as a ufunc does.
        operands = [*arrays, *[None] * self.nout]
        dtypes = [None] * self.nin + [np.float64] * self.nout
        results = np.nditer(operands, ["zerosize_ok"], op_dtypes=dtypes).operands[self.nin :]
        order = np.argsort(results[0].strides, stable=True)[::-1]
        views = [each.transpose(order) for each in (*np.broadcast_arrays(*arrays), *results)]
        indices = list(blocks(views[0].shape, size=LARGE // 4))

        def work(numbers: Iterable[int]) -> None:
            for number in numbers:
                block = [each[indices[number]] for each in views]
                found = self._on_arrays(*map(compact, block[: self.nin]))
                found = found if self.nout > 1 else [found]
                for target, values in zip(block[self.nin :], found, strict=True):
                    target[...] = values

        share_out(work, range(len(indices)), thread_count(len(indices), len(indices)))
        return results if self.nout > 1 else results[0]

    def _on_arrays(self, *inputs: Any, **kwargs: Any) -> Any:
        if not self.estuaries:
            return getattr(gsw, self.name)(*inputs)
        before = [np.asarray(each).copy() for each in inputs] if "out" in kwargs else inputs
        result = self._theirs(*inputs, **kwargs)
        values = np.asarray(result)
        self._add_rivers(values, kwargs.get("where", True), *before)
        return result if isinstance(result, np.ndarray) else values[()]

    def _add_rivers(self, values: Any, where: Any, *inputs: Any) -> None:
        """Overwrite gsw's values in the estuaries. Those of a bad salinity stay as gsw has them."""
        given, p, lon, lat = (np.asarray(each).astype(float, copy=False) for each in inputs)
        if not (inside := in_estuaries(atlas_of(self.estuaries), lon, lat)).any():
            return
        formula = formula_of(getattr(salinity, self.name))
        assert formula
        kind = next(iter(formula.kinds.values()))  # a model's fresh water can be a little below 0
        is_water = (given >= -kind.noise) & (given <= kind.possible[1]) & ~np.isnan(values)
        if (inside := inside & is_water & np.asarray(where, bool)).any():
            given, p, lon, lat = (
                np.broadcast_to(each, inside.shape)[inside] for each in (given, p, lon, lat)
            )
            with np.errstate(all="ignore"):
                values[inside] = formula.function(
                    given, p, np.fmod(lon, 360), lat, estuaries=self.estuaries
                )


def in_estuaries(atlas: Atlas, lon: Floats, lat: Floats) -> Mask:
    """Where any estuary of the atlas has a share."""
    with np.errstate(all="ignore"):
        shares = atlas.shares(np.fmod(lon, 360), lat)  # gsw takes any longitude
        return np.asarray(shares is not None and shares.blend(np.ones_like(atlas.a)) > 0)


def _takes_over(value: Any) -> bool:
    """Whether NumPy would hand a ufunc to this argument."""
    handler = getattr(type(value), "__array_ufunc__", None)
    return handler is not None and handler is not np.ndarray.__array_ufunc__
