"""Calls whose types must be right on a plain install, without pandas-stubs. It is not run."""

from typing import assert_type

import numpy as np
import xarray as xr
from numpy.typing import NDArray

import gsw_coastal as gc
import gsw_coastal.dropin as gsw


def containers(field: xr.DataArray, array: NDArray[np.float64]) -> None:
    assert_type(gc.rho(field, 10, 0), xr.DataArray)
    assert_type(gc.rho(array, field, 0), xr.DataArray)
    assert_type(gc.rho(array, 10, 0), NDArray[np.float64])
    assert_type(gc.Nsquared(field, field, field), tuple[xr.DataArray, xr.DataArray])
    assert_type(gsw.rho(field, 10, 0), xr.DataArray)
