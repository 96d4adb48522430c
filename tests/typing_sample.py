"""Right and wrong calls, for mypy and pyright. It is not run.

Both are set to report an ignore that is not needed, so each wrong call must be caught.
"""

# mypy: allow-untyped-defs
# pyright: reportUnnecessaryTypeIgnoreComment=error

from typing import Any, assert_type

import dask.array as da
import numpy as np
import pandas as pd
import pint
import xarray as xr
from numpy.typing import NDArray

import gsw_coastal as gc
import gsw_coastal.dropin as gsw
from gsw_coastal.ice import rho_ice
from gsw_coastal.salinity import SA_from_SP
from gsw_coastal.teos10 import sigma0

Floats = NDArray[np.float64]


def containers(
    array: NDArray[np.float32],
    series: "pd.Series[float]",
    field: xr.DataArray,
    quantity: "pint.Quantity[float]",
    lazy: da.Array,
    index: "pd.Index[float]",
) -> None:
    assert_type(gc.rho(35, 10.0, np.float32(0)), np.float64)
    assert_type(gc.rho([35, 36], 10, 0), Floats)
    assert_type(gc.rho(35, array, p=index), Floats)
    assert_type(gc.rho(array, lazy, 0), da.Array)
    assert_type(gc.rho(array, quantity, 0), "pint.Quantity[Any]")
    assert_type(gc.rho(series, array, 0), "pd.Series[Any]")
    assert_type(gc.rho(series, quantity, 0), "pd.Series[Any]")
    assert_type(gc.rho(field, 10, 0), xr.DataArray)
    assert_type(gc.rho(series, quantity, field), xr.DataArray)
    assert_type(gc.SA_from_SP(field, array, 122, 31, estuaries=[gc.BALTIC]), xr.DataArray)
    assert_type(gc.surface_tension(35, series, method="iapws", outside="nan"), "pd.Series[Any]")
    assert_type(gc.rho_alpha_beta(35, 10, 0), tuple[np.float64, np.float64, np.float64])
    assert_type(gc.Nsquared(field, field, field, dim="z"), tuple[xr.DataArray, xr.DataArray])
    assert_type(gc.geo_strf_dyn_height(array, array, array, interp_method="linear"), Floats)
    assert_type(gc.gibbs(0, 0, 1, field, 10, 0), xr.DataArray)
    assert_type(gc.infunnel(35, 10, 0), np.int32)


def wrong_calls(field: xr.DataArray, dataset: xr.Dataset) -> None:
    gc.rho(35, 10)  # type: ignore
    gc.rho(35, t=10, p=0)  # type: ignore
    gc.rho("35", 10, 0)  # type: ignore
    gc.rho(dataset, 10, 0)  # type: ignore
    gc.rho(dataset.to_dataframe(), 10, 0)  # type: ignore
    gc.rho(35, 10, 0, outside="never")  # type: ignore
    gc.rho(field, 10, 0, dim="z")  # type: ignore
    gc.surface_tension(35, 20, method="unknown")  # type: ignore
    gc.geo_strf_dyn_height(field, field, field, interp_method="cubic")  # type: ignore
    gc.Nsquared(field, field, field).mean()  # type: ignore
    gc.rho_from_nothing(35)  # type: ignore


def from_their_modules(field: xr.DataArray) -> None:
    assert_type(SA_from_SP(field, 0, 122, 31), xr.DataArray)
    assert_type(rho_ice([-5, -10], 0), Floats)
    assert_type(sigma0(35, 10), np.float64)
    assert_type(gc.density.rho(35, 10, 0), np.float64)
    assert_type(gc.density.rho_estuary(field, 10), xr.DataArray)
    assert_type(gc.stratification.cast_number(field), xr.DataArray)
    assert_type(gc.laboratory.CHEN_DENSIMETER, gc.Densimeter)
    assert_type(gc.fit_common_point([], [], []), gc.solutions.CommonPoint)
    SA_from_SP(field, 0, 122, 31, estuary="changjiang")  # type: ignore
    rho_ice(-5)  # type: ignore
    gc.ice.rho(35, 10, 0)  # type: ignore
    gc.conversions.Cl_from_SP(35, standard="british")  # type: ignore


def drop_in(array: Floats, field: xr.DataArray, frame: pd.DataFrame) -> None:
    assert_type(gsw.rho(35, 10, 0), np.float64)
    assert_type(gsw.rho(array, 10, 0, out=array, where=array > 0), Floats)
    assert_type(gsw.SA_from_SP(field, 0, 122, 31, estuaries="world"), xr.DataArray)
    assert_type(gsw.density.sigma0(frame["SA"], 10), "pd.Series[Any]")
    assert_type(gsw.conversions.z_from_p(field, lat=31), xr.DataArray)
    assert_type(gsw.Nsquared(array, array, array), tuple[Floats, Floats])
    assert_type(gsw.rho(frame, 10, 0), pd.DataFrame)
    gsw.rho(35, 10)  # type: ignore
    gsw.rho(35, 10, 0, outside="nan")  # type: ignore
    gsw.Nsquared(field, field, field, dim="z")  # type: ignore
    gsw.rho_estuary(35, 10)  # type: ignore


def accessors(dataset: xr.Dataset, frame: pd.DataFrame) -> None:
    grid, table = gc.CoastalAccessor(dataset), gc.CoastalFrameAccessor(frame)
    assert_type(grid.rho(20, SP="salt", qc="good", outside="nan"), xr.DataArray)
    assert_type(grid.Nsquared(dim="z", estuaries="world", SSC="spm"), xr.DataArray)
    assert_type(grid.pot_rho_t_exact(p_ref=1000, t="temp"), xr.DataArray)
    assert_type(grid.Turner_Rsubrho(), tuple[xr.DataArray, xr.DataArray])
    assert_type(grid.mixed_layer_depth(threshold=0.125), xr.DataArray)
    assert_type(grid.derive(only=["SP", "pot_rho_t_exact"], p_ref=1000), xr.Dataset)
    assert_type(table.sigma0(units={"temp": "K"}), "pd.Series[Any]")
    assert_type(table.sound_speed(), "pd.Series[Any]")
    assert_type(table.derive(), pd.DataFrame)
    assert_type(table.profiles(by="cast"), xr.Dataset)
    assert_type(grid.depth_of("sigma0", 26), xr.DataArray)
    assert_type(grid.binned(2, cast="up"), xr.Dataset)
    assert_type(grid.methods(only="rho"), str)
    assert_type(gc.CoastalTreeAccessor(xr.DataTree()).derive(), xr.DataTree)
    grid.uncertainty("depth_of", "sigma0", 26, errors={"t": 0.002})
    grid.depth_of("sigma0")  # type: ignore
    grid.rho_ice()  # type: ignore
    grid.rho(salt="salt")  # type: ignore
    grid.pot_rho_t_exact()  # type: ignore
    grid.sound_speed(p_ref=1000)  # type: ignore
    grid.geo_strf_dyn_height(interp_method="cubic")  # type: ignore
    table.surface_tension(method="unknown")  # type: ignore
    table.rho(outside="never")  # type: ignore


@gc.unit_aware(returns=gc.quantities.SEA_PRESSURE, p=gc.quantities.SEA_PRESSURE)
def plain(p, factor=2):
    return factor * p


@gc.register
@gc.unit_aware(returns=gc.quantities.SEA_PRESSURE, p=gc.quantities.SEA_PRESSURE)
def loose(p: Any, *, factor: float = 2) -> Any:
    return factor * p


def your_own(field: xr.DataArray) -> None:
    loose(field, factor=3)
    loose(p=[1, 2], outside="nan")
    loose(field, dim="z")
    plain(field, 3)
    plain(q=1)  # type: ignore
    loose()  # type: ignore
    loose(pressure=1)  # type: ignore
    loose(1, factor="two")  # type: ignore
    loose(1, outside="never")  # type: ignore
