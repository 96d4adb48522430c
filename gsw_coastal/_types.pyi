"""What goes into a function, and what comes out, for type checkers.

Each function has three overloads, and the first that fits is taken: numbers give a number;
arrays give an array, or the Quantity or dask array among them; the rest give a Series, or the
DataArray among them. A type variable that no argument matches falls to its default.
"""

# mypy: disable-error-code="overload-overlap"
# pyright: reportOverlappingOverload=false

from collections.abc import Callable, Hashable
from typing import Any, ClassVar, ParamSpec, Protocol, TypeAlias, TypedDict, overload

import dask.array
import netCDF4
import numpy as np
import pandas as pd
import pint
import xarray as xr
from numpy.typing import NDArray
from pint.facets.plain import PlainQuantity
from typing_extensions import TypeVar

from ._boundary import Outside

Number: TypeAlias = float | np.floating[Any] | np.integer[Any]

# Without pandas-stubs, pandas's classes are Any, which every argument fits. So they are described
# here, by members that no other container has in the same form.
class _Index(Protocol):
    __hash__: ClassVar[None]  # type: ignore[assignment]
    def copy(self, *, name: Hashable) -> Any: ...

class _Series(Protocol):
    def argmax(self, *, skipna: bool) -> int | np.integer[Any]: ...
    def sort_values(self) -> Any: ...

_Sequence: TypeAlias = list[Any] | tuple[Any, ...] | range | _Index | netCDF4.Variable[Any]
_Plain: TypeAlias = Number | NDArray[Any] | _Sequence

A = TypeVar(
    "A",
    np.ma.MaskedArray[Any, np.dtype[np.float64]],
    NDArray[np.float64],
    pint.Quantity[Any],
    PlainQuantity[Any],
    dask.array.Array,
    default=NDArray[np.float64],
)
# With Series in the bound too, pyright would let the first of a Series and a DataArray decide.
L = TypeVar("L", bound=xr.DataArray, default=pd.Series[Any])  # type: ignore[misc]

Array: TypeAlias = A | _Plain
Labelled: TypeAlias = _Plain | PlainQuantity[Any] | dask.array.Array | _Series | L

# The drop-in takes all else that gsw does, and a ufunc's keywords.
_Table: TypeAlias = xr.DataArray | xr.Variable | xr.Dataset | pd.DataFrame
T = TypeVar("T", bound=_Table, default=pd.Series[Any])  # type: ignore[misc]
Anything: TypeAlias = _Plain | PlainQuantity[Any] | dask.array.Array | _Series | T

class UfuncOptions(TypedDict, total=False):
    out: Any
    where: Any
    casting: str
    order: str
    dtype: Any
    subok: bool
    signature: Any

# What the accessor gives: one result, one value for each whole profile, and several results.
One = TypeVar("One", default=xr.DataArray)
Whole = TypeVar("Whole", default=xr.DataArray)
Several = TypeVar("Several", default=xr.Dataset)

# A user's own formula keeps its signature. Python's typing cannot add keywords to a signature, so
# each that the boundary adds has an overload of its own.

_P = ParamSpec("_P")
_Outside: TypeAlias = Outside | None

class Decorated(Protocol[_P]):
    @overload
    def __call__(self, *args: _P.args, **kwargs: _P.kwargs) -> Any: ...
    @overload
    def __call__(self, *args: Any, outside: _Outside, **kwargs: Any) -> Any: ...
    @overload
    def __call__(
        self, *args: Any, dim: Hashable, outside: _Outside = None, **kwargs: Any
    ) -> Any: ...
    @overload
    def __call__(self, *args: Any, axis: int, outside: _Outside = None, **kwargs: Any) -> Any: ...

class Decorator(Protocol):
    def __call__(self, formula: Callable[_P, Any], /) -> Decorated[_P]: ...
