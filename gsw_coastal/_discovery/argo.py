"""Argo's rule: adjusted values where the data mode is A or D, and raw ones where it is R."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from .arrays import pointwise
from .grid import Grid

# Biogeochemical files list the parameters of each profile, and the mode of each of those.
_BY_PARAMETER = "STATION_PARAMETERS", "PARAMETER_DATA_MODE"


class Adjustment(NamedTuple):
    """A variable's adjusted twin, and the variable that decides between the two."""

    twin: str
    mode: str
    where: Callable[[str], xr.Variable]  # where the mode is one of these letters


def parameters(ds: xr.Dataset) -> dict[str, str]:
    """Map Argo's parameter names to the dataset's variables. Empty if nothing is adjusted."""
    names = [str(name) for name in ds.variables]
    if "_ADJUSTED" not in "".join(names).upper():
        return {}
    return {_parameter(name): name for name in names}


def adjustment(ds: xr.Dataset, names: dict[str, str], raw: str) -> Adjustment | None:
    """The adjustment of the variable `raw`, if it has one. `names` are the `parameters`."""
    parameter = _parameter(raw)
    if (twin := names.get(f"{parameter}_ADJUSTED")) is None:
        return None

    def plain(mode: xr.Variable, letters: str) -> xr.Variable:
        return pointwise(partial(_is_one_of, tuple(letters)), bool, mode)

    def by_parameter(letters: str) -> xr.Variable:
        listed, modes = (ds.variables[names[key]] for key in _BY_PARAMETER)
        own = pointwise(partial(_is_one_of, (parameter,)), bool, listed)
        found: xr.Variable = (own & plain(modes, letters)).any(own.dims[-1:])
        return found

    grid = Grid(ds, ds.variables[raw].sizes)
    for key in (f"{parameter}_DATA_MODE", "DATA_MODE"):
        if key in names and (mode := grid.place(ds.variables[names[key]])) is not None:
            return Adjustment(twin, names[key], partial(plain, mode))
    if set(_BY_PARAMETER) <= set(names):
        return Adjustment(twin, names[_BY_PARAMETER[1]], by_parameter)
    return None


def _parameter(name: str) -> str:
    return name.upper().split(" (")[0]


def _is_one_of(texts: tuple[str, ...], values: Any) -> Any:
    return np.isin(np.char.upper(np.char.strip(np.asarray(values).astype(str))), texts)
