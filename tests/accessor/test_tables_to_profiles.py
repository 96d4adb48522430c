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


def two_casts(stations):
    p = [1, 5, 10, 2, 8, 20]
    return pd.DataFrame({"Station": stations, "p": p, "salt": [12, 12, 28, 31, 31, 33], "temp": 20})


TWO_CASTS = [[12, 12, 28], [31, 31, 33]]


@pytest.mark.parametrize(
    "stations",
    [["A", "", "", "B", "", ""], ["A", None, " ", "B ", None, None], [7, NAN, NAN, 8, NAN, NAN]],
)
def test_a_label_on_the_first_row_holds_for_its_cast(stations):
    with pytest.warns(gc.AssumptionWarning, match="4 rows have no 'Station', so each takes"):
        ds = two_casts(stations).coastal.profiles(by="Station")
    assert_array_equal(ds.salt, TWO_CASTS)
    assert list(ds.profile) in (["A", "B"], [7, 8])


@pytest.mark.parametrize("dtype", [object, "U", "S", "category", "string"])
def test_spaces_around_a_label_do_not_count(dtype):
    labels = ["A ", "A", " A", "B", "B\t", "B"]
    if dtype in ("U", "S"):
        table = two_casts(0).to_xarray().assign(Station=("index", np.array(labels, dtype)))
    else:
        table = two_casts(pd.Series(labels, dtype=dtype))
    assert_array_equal(table.coastal.profiles(by="Station").salt, TWO_CASTS)


def test_rows_with_no_label_are_not_merged():
    with pytest.warns(gc.AssumptionWarning, match="each run of such rows is kept apart"):
        ds = two_casts(["", "A", "A", "A", None, ""]).coastal.profiles(by="Station")
    assert_array_equal(ds.salt, [[12, NAN, NAN], [31, 12, 28], [31, 33, NAN]])


def test_rows_with_neither_a_label_nor_a_pressure_stay_together():
    df = two_casts(0).assign(p=[1, NAN, 10, NAN, 20, NAN])
    assert_array_equal(df.coastal.profiles(by="cast_number").salt, [[12, 28, 31], [12, 31, 33]])


def test_the_advice_for_cast_number_works(command):
    p = np.r_[0:4:0.1, 3.95:0:-0.1]
    df = pd.DataFrame({"p": p, "salt": 30 + p / 10, "temp": 10.0, "lon": -30, "lat": 40})
    for by in ("cast_number", df.coastal.cast_number()):
        with pytest.warns(gc.AssumptionWarning, match="casts: give cast_number a smaller reversal"):
            df.coastal.profiles(by=by)
    assert df.coastal.profiles(by="cast_number", reversal=1).sizes["profile"] == 2
    df.to_csv("in.csv", index=False)
    arguments = "in.csv", "--by", "cast_number", "--only", "mixed_layer_depth"
    assert "--set reversal=1" in command(*arguments).out
    assert "2 profiles" in command(*arguments, "--set", "reversal=1").out


def test_the_limit_on_padding_is_named():
    cast = np.r_[np.zeros(12_000), np.arange(12_000) // 2 + 1]
    df = pd.DataFrame({"cast": cast, "p": np.arange(24_000) / 10, "salt": 30.0, "temp": 10.0})
    with pytest.raises(gc.InputError, match=r"6,001 profiles of up to 12,000 .* 10,000,000 cells"):
        df.coastal.profiles(by="cast")
    assert df[df.cast > 0].coastal.profiles(by="cast").salt.shape == (6000, 2)


def test_each_variable_on_a_sample_dimension_of_its_own(command):
    """As in the World Ocean Database. The second cast has no temperature, the third no salinity."""
    ds = xr.Dataset({"lon": ("casts", [-30.0] * 4), "lat": ("casts", [30.0, 31, 32, 33])})
    for name, counts, values in [
        ("pressure", [2, 1, 2, 3], [0, 10, 5, 1, 2, 0, 20, 40]),
        ("temperature", [2, 0, 2, 3], [20, 19, 15, 14, 10, 9, 8]),
        ("salinity", [2, 1, 0, 3], [30, 31, 32, 33, 34, 35]),
    ]:
        ds[name] = f"{name}_obs", np.array(values, float)
        ds[f"{name}_row_size"] = "casts", counts, {"sample_dimension": f"{name}_obs"}
    laid_out = ds.coastal.profiles()
    assert_array_equal(laid_out.temperature, [[20, 19, NAN], [NAN] * 3, [NAN] * 3, [10, 9, 8]])
    p = [0, 20, 40]
    SA = gsw.SA_from_SP([33, 34, 35], p, -30, 33)
    N2 = gsw.Nsquared(SA, gsw.CT_from_t(SA, [10, 9, 8], p), p, 33)[0]
    assert_allclose(laid_out.coastal.Nsquared()[3], N2)
    ds.to_netcdf("in.nc")
    command("in.nc", "--only", "Nsquared", "mixed_layer_depth", "sigma0", "-o", "out.nc")
    with xr.open_dataset("out.nc") as out:
        assert_allclose(out.Nsquared[3], N2)
        assert out.mixed_layer_depth.dims == ("casts",)
        assert_allclose(out.sigma0, ds.coastal.sigma0())


@pytest.mark.parametrize(
    "inputs",
    [
        {"units": {"temp": "degF"}},
        {"qc": "good=1"},
        {"SA": "sal"},
        {"estuary": "rhine"},
        {"p_abs": "p"},
    ],
)
def test_a_keyword_that_the_profiles_would_forget_is_told(inputs):
    df = pd.DataFrame({"cast": 1, "p": [11, 12], "sal": 30, "sal_qc": [1, 4], "temp": 50})
    with pytest.warns(gc.AssumptionWarning, match=f"give {next(iter(inputs))}= to its results too"):
        df.coastal.profiles(by="cast", **inputs)
    df.coastal.profiles(by="cast", SP="sal", lat=31)


@pytest.mark.filterwarnings("ignore:binned .* scans")
@pytest.mark.parametrize("label", ["Station", "Lon"])
def test_places_in_order_of_depth_are_not_merged_in_silence(label):
    depth = np.repeat(np.arange(1.0, 9), 2)
    rows = {"Station": ["A", "B"] * 8, "Lon": [-70.5, -69] * 8}
    df = pd.DataFrame({"Lon": -70.0, "Lat": 41.5, "Depth": depth, "Sal": [30, 20] * 8, "Temp": 10})
    df[label] = rows[label]
    with pytest.warns(gc.AssumptionWarning, match=rf"'{label}' .* 1 cast: .*profiles\(by="):
        df.coastal.mixed_layer_depth()
    with pytest.warns(gc.AssumptionWarning, match=f"'{label}' .* 1 cast: .* by="):
        df.coastal.binned()
    assert df.coastal.profiles(by=label).coastal.mixed_layer_depth().size == 2
    assert df.coastal.binned(by=label).sizes["profile"] == 2
