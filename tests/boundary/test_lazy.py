"""What dask, pint and xarray put around the numbers survives a call."""

import pickle

import dask
import dask.array as da
import gsw
import numpy as np
import pandas as pd
import pint_pandas  # noqa: F401
import pytest
import xarray as xr
from formulas import FORMULAS, call
from numpy.testing import assert_allclose, assert_array_equal

import gsw_coastal as gc

PRESSURE = gc.quantities.SEA_PRESSURE


@gc.unit_aware(
    returns=(PRESSURE, PRESSURE),
    valid=lambda plus: gc.Validity("my tank.", also=lambda values: values["p"] < plus),
    p=PRESSURE,
)
def both(p, plus=5):
    return p, p + plus


def refuse_to_compute():
    def scheduler(*args, **kwargs):
        raise AssertionError("computed early")

    return dask.config.set(scheduler=scheduler)


@pytest.mark.parametrize("name", FORMULAS)
def test_lazy_results_survive_pickle(name):
    lazy = pickle.loads(pickle.dumps(call(name, lambda values, unit: da.from_array(values))))
    assert_array_equal(dask.compute(*lazy, scheduler="sync"), call(name))


def test_a_users_lazy_result_survives_pickle_with_its_range():
    lazy = pickle.loads(pickle.dumps(both(da.arange(4), plus=3, outside="nan")[1]))
    assert_array_equal(lazy, [3, 4, 5, np.nan])


def test_lazy_quantities_are_not_computed_to_compare_coordinates(ureg):
    def salinity():
        depth = ureg.Quantity(da.arange(3.0), "m")
        return xr.DataArray(ureg.Quantity(da.full(3, 30.0), ""), {"depth": ("x", depth)}, "x")

    with refuse_to_compute():
        assert gc.rho_estuary(salinity(), salinity().copy(data=da.ones(3))).chunks == ((3,),)


@pytest.fixture
def table():
    dd = pytest.importorskip("dask.dataframe", exc_type=ImportError)
    frame = pd.DataFrame({"SA": [30.0, 31, 32, 33], "p": [0, 1, 2, 3]}, index=[5, 6, 8, 9])
    return frame, dd.from_pandas(frame, npartitions=2)


def test_a_dask_series_stays_lazy_and_keeps_its_index(table, ureg):
    frame, lazy = table
    with refuse_to_compute():
        result = gc.rho(lazy.SA, ureg.Quantity(283.15, "K"), p=lazy.p)
        second = both(lazy.p, plus=4)[1]
        with pytest.raises(gc.UnitError):
            gc.rho(lazy.SA, ureg.Quantity(1, "m"), 0)
    assert (type(result), result.name) == (type(lazy.SA), "rho")
    result = result.compute()
    assert result.index.equals(frame.index)
    assert_allclose(result, gsw.rho(frame.SA, 10, frame.p))
    assert pickle.loads(pickle.dumps(second)).compute().tolist() == [4, 5, 6, 7]


def test_a_dask_series_beside_other_arrays_keeps_its_index(table):
    frame, lazy = table
    for p in (frame.p.tolist(), frame.p, lazy.p.repartition(npartitions=1)):
        pd.testing.assert_series_equal(gc.rho(lazy.SA, 10, p), gc.rho(frame.SA, 10, frame.p))


@pytest.mark.parametrize("place", ["attrs", "encoding"])
def test_results_keep_the_grid_mapping(place):
    SP = xr.DataArray([30.0], {"crs": 0}, "x")
    getattr(SP, place)["grid_mapping"] = "crs"
    result = gc.rho_estuary(t=xr.DataArray(20), SP=SP)
    assert getattr(result, place)["grid_mapping"] == "crs"
    assert ("grid_mapping" in result.attrs) != ("grid_mapping" in result.encoding)
    assert "crs" in result.coords


def test_coordinates_are_shared_but_not_their_attributes():
    SP = xr.DataArray(np.ones((2, 3)), {"lon": (("y", "x"), np.ones((2, 3)))}, ("y", "x"))
    result = gc.rho_estuary(SP, SP)
    result.lon.attrs["note"] = "mine"
    assert np.shares_memory(result.lon, SP.lon)
    assert not SP.lon.attrs


def test_pint_pandas_keeps_its_unit_through_xarray(ureg):
    t = pd.DataFrame({"t": pd.Series([50.0, np.nan], dtype="pint[degF]")}).to_xarray().t
    one_by_one = np.empty(2, dtype=object)
    one_by_one[0], one_by_one[1] = ureg.Quantity(50.0, "degF"), np.nan
    for each in (t, xr.DataArray(one_by_one)):
        assert_allclose(gc.T_from_t(each).data.magnitude, [283.15, np.nan])


def test_quantities_inside_the_chunks_keep_their_unit(ureg):
    p = xr.DataArray(da.from_array(ureg.Quantity([1.0, 2.0], "bar"), 1, asarray=False), dims="z")
    expected = gsw.rho_t_exact(35, 10, [10, 20])
    ds = xr.Dataset({"SA": ("z", [35.0, 35.0], {"units": "g/kg"}), "t": 10.0, "p": p})
    for result in (gc.rho_t_exact(35, 10, p), ds.coastal.rho()):
        assert result.chunks
        assert_allclose(result.compute().data.m_as("kg/m^3"), expected)
