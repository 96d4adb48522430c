"""df.coastal, and profiles(by=...) on tables and ragged arrays."""

import gsw
import numpy as np
import pandas as pd
import pint_pandas
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import gsw_coastal as gc

NAN = np.nan


@pytest.fixture
def df():
    return pd.DataFrame(
        {
            "line": [1, 1, 1, 2, 2],
            "station": ["B", "B", "B", "A", "A"],
            "time": pd.to_datetime(["2020-01-01"] * 3 + ["2020-01-02"] * 2),
            "lon": [-30.0, NAN, -30, -29, -29],
            "lat": [30.0, 30, 30, 31, 31],
            "pressure": [20.0, 0, 10, 5, 15],
            "salinity": [35.4, 35, 35.2, 34, 34.5],
            "temperature": [18.0, 20, 19, 21, 21],
            "bottle": [1, 3, 2, 2, 1],
            "chlorophyll": [NAN, 0.5, NAN, 0.7, NAN],
            "note": ["x", "y", "z", "u", "v"],
        },
        index=[10, 10, 30, 20, 50],
    )


def by_hand(df):
    SA = gsw.SA_from_SP(*df[["salinity", "pressure", "lon", "lat"]].to_numpy().T)
    return SA, gsw.CT_from_t(SA, df.temperature.values, df.pressure.values)


def test_results_are_on_the_frames_index(df):
    sigma0, table = df.coastal.sigma0(), df.coastal.derive(only=["SA", "sigma0"])
    assert sigma0.index.equals(df.index)
    assert sigma0.attrs["units"] == "kg/m^3"
    assert_allclose(sigma0, gsw.sigma0(*by_hand(df)))
    assert list(table) == ["SA", "sigma0"]
    assert_allclose(table.sigma0, sigma0)
    assert_allclose(df.set_index(["station", "pressure"]).coastal.sigma0(), sigma0)
    assert_allclose(df.coastal.sigma0(t=df.temperature), sigma0)
    assert df.coastal.inputs()["p"].variable == "pressure"
    with pytest.raises(gc.InputError, match="align"):
        df.coastal.sigma0(t=df.temperature[::-1])


def test_columns_of_pint_pandas(df):
    expected = df.coastal.rho()
    df["temperature"] = pint_pandas.PintArray(df.temperature.values + 273.15, "K")
    df["pressure"] = pint_pandas.PintArray(df.pressure.values * 10, "kPa")
    rho = df.coastal.rho()
    assert_allclose(rho.pint.to("g/L").pint.magnitude.astype(float), expected)
    assert_allclose(df.pint.dequantify().coastal.rho(), expected)
    laid_out = df.coastal.profiles(by="station").coastal.rho()
    assert_allclose(laid_out.data.m[1, :2], expected.values[3:])


def test_one_cast_in_a_frame(df):
    cast = df[df.station == "A"]
    N2, p_mid = gsw.Nsquared(*by_hand(cast), cast.pressure.values, 31)
    result = cast.coastal.Nsquared()
    assert_allclose([result.values, result.index], [N2, p_mid])
    assert isinstance(cast.coastal.mixed_layer_depth(), float)
    with pytest.raises(gc.InputError, match="profiles"):
        df.coastal.Nsquared()


@pytest.mark.parametrize("by", ["station", ["line", "station"], [7, 7, 7, 3, 3]])
def test_rows_become_profiles(df, by):
    ds = df.coastal.profiles(by=by)
    assert ds.salinity.dims == ("profile", "level")
    assert_array_equal(ds.pressure, [[0, 10, 20], [5, 15, NAN]])
    assert_array_equal(ds.temperature, [[20, 19, 18], [21, 21, NAN]])
    assert_array_equal(ds.chlorophyll, [[0.5, NAN, NAN], [0.7, NAN, NAN]])
    assert_array_equal(ds.note, [["y", "z", "x"], ["u", "v", ""]])
    depth = ds.coastal.mixed_layer_depth()
    assert_array_equal(depth.station, ["B", "A"])
    assert_array_equal([depth.lon, depth.lat, depth.time.dt.day], [[-30, -29], [30, 31], [1, 2]])


def test_profiles_can_be_selected_and_saved(df, tmp_path):
    ds = df.coastal.profiles(by=df.station)
    assert_array_equal(ds.sel(profile="A").salinity, [34, 34.5, NAN])
    ds.to_netcdf(tmp_path / "profiles.nc")
    with xr.open_dataset(tmp_path / "profiles.nc") as saved:
        assert_array_equal(saved.coastal.Nsquared(), ds.coastal.Nsquared())


def test_heights_are_sorted_from_the_top(df):
    ds = df.assign(z=-df.pressure).drop(columns="pressure").coastal.profiles(by="station")
    assert_array_equal(ds.z[0], [0, -10, -20])


@pytest.mark.filterwarnings("ignore:.*may be several casts")
@given(
    st.lists(
        st.tuples(st.sampled_from(["a", "b", None]), st.sampled_from([0, 1, 5, NAN])), min_size=1
    )
)
def test_no_row_is_lost(rows):
    df = pd.DataFrame(rows, columns=["cast", "p"]).assign(temp=10.0, level=1.5)
    df["salt"] = 1 + np.arange(len(df)) / 100
    ds = df.coastal.profiles(by="cast")
    assert_array_equal(np.sort(ds.salt.values[ds.salt.notnull().values]), df.salt)
    assert not (ds.p.diff("level") < 0).any()


def test_casts_that_were_put_together_are_told(df):
    with pytest.warns(gc.AssumptionWarning, match="several casts"):
        df.assign(cruise=1).coastal.profiles(by="cruise")
    with pytest.raises(gc.InputError, match="by="):
        df.coastal.profiles()
    with pytest.raises(gc.InputError, match="already"):
        df.coastal.profiles(by="station").coastal.profiles(by="station")


def test_a_record_that_goes_down_and_up():
    p = np.r_[0:40.0, 39.5:0:-1]
    df = pd.DataFrame({"dive": 1, "p": p, "salt": 30 + p / 10, "temp": 10.0})
    with pytest.warns(gc.AssumptionWarning, match="a way down and a way up"):
        df.coastal.profiles(by="dive")
    assert df.coastal.profiles(by=["dive", "cast_number"]).sizes["profile"] == 2
    assert df.sample(frac=1, random_state=0).coastal.profiles(by="dive").sizes["profile"] == 1


@pytest.mark.parametrize("lazy", [False, True])
@pytest.mark.parametrize("counted", [False, True])
def test_ragged_arrays(df, counted, lazy):
    ds = xr.Dataset(
        {name: ("obs", df[name].values) for name in ("pressure", "salinity", "temperature")}
    )
    ds = ds.assign(
        lon=("cast", [-30.0, 0, -29]), lat=("cast", [30.0, 0, 31]), id=("cast", [*"BCA"])
    )
    if counted:
        ds["row_size"] = "cast", [3, 0, 2], {"sample_dimension": "obs"}
    else:
        ds["parent"] = "obs", [0, 0, 0, 2, 2], {"instance_dimension": "cast"}
    ds = ds.chunk(obs=2) if lazy else ds
    expected = df.coastal.profiles(by="station").coastal.Nsquared()
    own, by_id = ds.coastal.profiles().coastal.Nsquared(), ds.coastal.profiles(by="id")
    assert (own.chunks is not None) == lazy
    assert_array_equal(own.id, [*"BCA"])  # the empty profile too
    assert_array_equal(own[[0, 2]], expected)
    assert_array_equal(by_id.coastal.Nsquared(), expected)
