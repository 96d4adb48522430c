"""binned(): raw scans on a common pressure grid."""

import gsw
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from raw_casts import record, salinity, temperature

import gsw_coastal as gc

pytestmark = pytest.mark.filterwarnings("ignore:binned .* scans")
DECK, C = ("deck", 30), "conductivity (mS/cm)"


def one_cast(bottom=30, **options):
    return record(DECK, (10, 60), (1, 5), (bottom, 10), DECK, heave=0.3, **options)


def cruise():
    casts = [one_cast(bottom, seed=bottom) for bottom in (20, 30, 14)]
    later = pd.Timedelta(hours=2)
    return [
        each.assign(station=f"S{n}", lon=-30.0 + n, time=each.time + n * later)
        for n, each in enumerate(casts)
    ]


def steady(**columns):
    """Twenty scans in each of the bins from 1 to 10 dbar, with nothing to leave out."""
    p = np.arange(0.525, 10.5, 0.05)
    usual = {"pressure": p, "salinity": 30 + p / 10, "temperature": 20 - p / 10}
    pairs = {k: v if isinstance(v, tuple) else (v, {}) for k, v in (usual | columns).items()}
    variables = {
        k: ("scan", np.resize(v, p.size), a) for k, (v, a) in pairs.items() if v is not None
    }
    return xr.Dataset(variables, {"lon": -30.0, "lat": 40.0})


P = np.arange(1.0, 11)


def check_water(cast, bottom):
    whole = cast.sel(p=slice(2, bottom - 1))  # the bins at either end are only partly filled
    assert_allclose(whole.SP, salinity(whole.p), atol=0.1)
    assert_allclose(whole.t, temperature(whole.p), atol=0.04)


def test_one_cast():
    df = one_cast()
    with pytest.warns(gc.CoastalWarning, match="in 1 cast; left out .* on deck, .* in the soak"):
        cast = df.coastal.binned()
    assert cast.SP.dims == cast.scans.dims == ("p",)
    assert_array_equal(cast.p, np.arange(1, 31))
    check_water(cast, 30)
    assert (cast.lon, cast.lat) == (-30, 40)
    start = (cast.time.values - df.time[0]) / pd.Timedelta(seconds=1)
    assert start == pytest.approx(30 + 22 + 60 + 18 + 5, abs=8)
    counts = {key: n for key, n in cast.attrs.items() if key.startswith("scans_")}
    assert sum(counts.values()) == len(df)
    assert counts["scans_binned"] == cast.scans.sum()
    assert counts["scans_on_deck"] == (df[C] == 0).sum()
    assert "medians in bins of 1 dbar" in cast.coastal.methods()
    assert "for each scan from electrical conductivity" in cast.attrs["history"]
    xr.testing.assert_equal(df.to_xarray().drop_vars("index").chunk(500).coastal.binned(), cast)


def test_the_grid(ureg):
    ds = steady()
    assert_array_equal(ds.coastal.binned().scans, [20] * 10)
    assert_allclose(ds.coastal.binned().SP, 30 + P / 10)
    assert_array_equal(ds.coastal.binned(4).p, [0, 4, 8, 12])
    assert_array_equal(ds.coastal.binned(0.4 * ureg.bar).scans, [30, 80, 80, 10])
    assert ds.coastal.binned(0.1).scans.sel(p=0.7) == 2
    gap = ds.where(abs(ds.pressure - 5) > 0.5, drop=True).coastal.binned().sel(p=5)
    assert (np.isnan(gap.SP), gap.scans) == (True, 0)


def test_salinity_is_computed_before_the_median():
    t = np.resize([10.0, 10.05, 10.1], 200)
    SP = np.resize([30.0, 30.01, 29.99], 200)
    conductivity = gsw.C_from_SP(SP, t, steady().pressure.values)
    ds = steady(salinity=None, temperature=t, cond=(conductivity, {"units": "mS/cm"}))
    assert_allclose(ds.coastal.binned().SP, 30, atol=1e-9)


def test_an_offset_on_deck_is_told():
    with pytest.warns(gc.CoastalWarning, match="on deck is -0.8 dbar"):
        one_cast(deck=-0.8).coastal.binned()


def test_up_and_both():
    df = one_cast()
    both = df.coastal.binned(cast="both")
    assert list(both.direction) == ["down", "up"]
    assert_array_equal(both.SP[1], df.coastal.binned(cast="up").SP)
    check_water(both.isel(profile=1), 30)
    with pytest.raises(gc.InputError, match="cast='up'"):
        df.iloc[df.pressure.idxmax() :].coastal.binned()


def as_ragged(df):
    ds = xr.Dataset({name: ("obs", df[name].values) for name in (C, "temperature", "pressure")})
    first = df.groupby("station").first()
    ds["size"] = "cast", df.groupby("station").size().values, {"sample_dimension": "obs"}
    labels = {name: ("cast", first[name].values) for name in ("lon", "lat")}
    return ds.assign(
        labels | {"station": ("cast", list(first.index)), "time": ("obs", df.time.values)}
    )


WAYS = {
    "a continuous record": lambda df: df.coastal.binned(),
    "by": lambda df: df.sample(frac=1, random_state=0).coastal.binned(by="station").sortby("time"),
    "times as text": lambda df: df.assign(time=df.time.astype(str)).coastal.binned(by=df.station),
    "ragged": lambda df: as_ragged(df).coastal.binned(),
    "concat": lambda df: xr.concat(
        [each.coastal.binned() for _, each in df.groupby("station")],
        "profile",
        join="outer",
        coords="all",
    ),
}


@pytest.mark.parametrize("way", [*WAYS, "profiles"])
def test_several_casts(way):
    df = pd.concat(cruise(), ignore_index=True)
    if way == "profiles":
        with pytest.warns(gc.AssumptionWarning, match=r"use binned\(\)"):
            laid_out = df.coastal.profiles(by="station")
    section = WAYS[way](df) if way in WAYS else laid_out.coastal.binned()
    assert section.SP.dims == ("profile", "p")
    assert list(section.station) == ["S0", "S1", "S2"]
    assert_array_equal(section.lon, [-30, -29, -28])
    assert_array_equal(section.time.dt.hour, [6, 8, 10])
    for n, alone in enumerate(each.coastal.binned() for each in cruise()):
        assert_allclose(section.SP[n].dropna("p"), alone.SP)
    assert section.coastal.mixed_layer_depth().dims == ("profile",)


def test_profiles_that_have_lost_their_order_are_told():
    laid_out = steady(station=1).coastal.profiles(by="station")
    with pytest.warns(gc.AssumptionWarning, match=r"call binned\(by=...\) on the table"):
        assert_allclose(laid_out.coastal.binned().SP, 30 + P / 10)


def test_a_station_with_no_cast_is_told():
    df = pd.concat([*cruise(), record(DECK).assign(station="aborted")])
    with pytest.warns(gc.CoastalWarning, match="of 4 groups of scans, 1 gave no cast"):
        assert df.coastal.binned(by="station").sizes["profile"] == 3


def test_every_method_works_with_no_note(tmp_path):
    section = pd.concat(cruise()).coastal.binned()
    SA = gsw.SA_from_SP(section.SP, section.p, section.lon, section.lat)
    section.to_netcdf(tmp_path / "section.nc")
    with xr.open_dataset(tmp_path / "section.nc") as saved:
        for each in (section, saved):
            assert_allclose(each.coastal.rho(), gsw.rho_t_exact(SA, section.t, section.p))
            each.coastal.derive()
            for name in ("Nsquared", "pycnocline_depth", "freshwater_thickness", "distance"):
                assert getattr(each.coastal, name)().notnull().any()


def test_nothing_is_converted_twice():
    t, p = steady().temperature.values, steady().pressure.values
    ds = steady(
        pressure=((p + 10.1325) * 10, {"units": "kPa", "valid_max": 300}),
        temperature=None,
        t068C=t * 1.00024,
        t168C=(t + 1) * 1.00024,
        other=(np.full(200, 5.0), {"standard_name": "sea_water_practical_salinity"}),
    )
    cast = ds.coastal.binned(p_abs="pressure", SP="salinity", units={"pressure": "kPa"})
    assert_allclose(cast.coastal.t(), 20 - P / 10)
    assert_allclose(cast.coastal.t(t="t168C"), 21 - P / 10)
    assert_allclose(cast.coastal.SP(), 30 + P / 10)
    assert_array_equal(cast.coastal.p(), P)
    assert "from IPTS-68" in cast.attrs["history"]
    assert "for each scan" not in cast.attrs["history"]


def test_absolute_salinity_and_conservative_temperature_stay():
    cast = steady(SP=5.0).coastal.binned(SA="salinity", CT="temperature")
    assert_allclose(cast.coastal.sigma0(), gsw.sigma0(30 + P / 10, 20 - P / 10))


def test_flags():
    bad = np.arange(200) < 15
    meanings = {"flag_values": [1, 4], "flag_meanings": "good bad"}
    flag = np.where(bad, 4, 1), meanings
    ds = steady(salinity=30.0 - 9 * bad, salinity_qc=flag, oxygen=200.0 - 99 * bad, oxygen_qc=flag)
    assert ds.coastal.binned().SP[0] == 21
    with pytest.warns(gc.CoastalWarning, match="15 values set to NaN, as not good"):
        cast = ds.coastal.binned(qc="good")
    assert (cast.SP[0], cast.oxygen[0], cast.scans[0]) == (30, 200, 5)
    assert cast.attrs["scans_incomplete"] == 15
    assert set(cast) == {"SP", "t", "scans", "oxygen"}
    with pytest.raises(gc.InputError, match="cannot be honoured"):
        steady().coastal.binned(qc="good")


def test_other_variables_come_along():
    ds = steady(
        oxygen=([-1.0, 200, 210], {"units": "umol/kg", "valid_min": 0, "ancillary_variables": "x"}),
        chlorophyll=([np.nan] * 19 + [2], {"units": "mg/m^3"}),
        counts=([50, 52], {"units": "counts"}),
        heading=([359.0, 3], {"units": "degrees"}),
        yaw=([3.1, -3.0], {"units": "rad"}),
        longitude=[179.99, -179.97],
        scan_number=np.arange(200),
        cast=7,
        ship="Tern",
        remark=["a", "b"],
        t=([1.0, 3.0], {"units": "s"}),
    ).drop_vars("lon")
    with pytest.warns(gc.CoastalWarning, match="oxygen: 67 values masked"):
        cast = ds.coastal.binned()
    assert list(cast)[3:] == ["oxygen", "chlorophyll", "counts", "heading", "yaw", "t_"]
    assert cast.oxygen.attrs == {"units": "umol/kg"}
    assert cast.oxygen.min() >= 200
    expected = {"chlorophyll": 2, "counts": 51, "heading": 1, "yaw": 0.05 - np.pi, "lon": -179.99}
    for name, value in expected.items():
        assert_allclose(cast[name], value)
    assert (cast.coords["cast"], cast.coords["ship"]) == (7, "Tern")


def test_a_position_that_is_known_only_at_the_surface():
    casts = [each.assign(lon=each.lon.where(each.index == 0)) for each in cruise()]
    assert_array_equal(pd.concat(casts).coastal.binned().lon, [-30, -29, -28])


def test_quantities():
    ds = steady(temperature=(293.15, {"units": "K"}), oxygen=(0.2, {"units": "mmol/kg"}))
    cast = ds.coastal.quantify().coastal.binned()
    assert_allclose(cast.t.pint.to("K").data.magnitude, 293.15)
    assert_allclose(cast.oxygen.pint.to("umol/kg").data.magnitude, 200)
    assert_allclose(cast.coastal.rho().data.magnitude, ds.coastal.binned().coastal.rho())


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"step": 0}, ValueError, "step"),
        ({"step": [1, 2]}, ValueError, "step"),
        ({"step": 1e-8}, gc.InputError, "larger step"),
        ({"cast": "downcast"}, ValueError, "'down', 'up' or 'both'"),
        ({"estuary": "none"}, TypeError, "a method of the result"),
        ({"p": 5}, gc.InputError, "found no cast"),
    ],
)
def test_bad_arguments(options, error, message):
    with pytest.raises(error, match=message):
        steady().coastal.binned(**options)


def test_scans_with_no_pressure():
    with pytest.raises(gc.InputError, match="needs a pressure"):
        steady(pressure=None).coastal.binned()


@pytest.mark.parametrize("suffix", [".nc", ".zarr", ".csv"])
def test_the_command(suffix, command):
    df = pd.concat(cruise()).rename(columns={C: "Wert/1"}).assign(mud=100.0)
    df.to_csv("in.csv", index=False)
    inputs = "--C", "Wert/1", "--units", "C=mS/cm", "--SSC", "mud", "--units", "SSC=mg/L"
    options = "--by", "station", "--only", "rho", "mixed_layer_depth", "--methods"
    out = command("in.csv", "--bin", 2, *inputs, *options, "-o", f"out{suffix}").out
    for words in ("'Wert/1' as C", "in 3 casts; left out", "bins of 2 dbar"):
        assert words in out
    section = df.coastal.binned(2, C="Wert/1", units={"C": "mS/cm"})
    expected = section.coastal.rho(SSC="mud", units={"mud": "mg/L"})
    with gc.open_dataset(f"out{suffix}") as saved:
        assert_allclose(saved.rho.values.ravel(), expected.values.ravel())


def test_the_commands_table_figure_and_errors(command):
    one_cast().to_csv("in.csv", index=False)
    out = command("in.csv", "--bin", 5, "--cast", "up", "--only", "rho", "--plot", "out.png").out
    assert [line.split()[-2] for line in out.splitlines()[-4:-1]] == ["20", "25", "30"]
    assert "add --bin" in command("in.csv", "--cast", "up", fails=True).err
    assert "step" in command("in.csv", "--bin", 0, fails=True).err
    assert "--bin STEP" in command("in.csv", "--by", "lon", "--only", "rho").out


def test_the_deep_cast(ocean):
    """The check values are from a separate trial. With its soak left in, the layer is 6.3 m."""
    cast = gc.open_dataset(ocean / "sbe_raw_deep.cnv.gz").coastal.binned()
    assert_array_equal(cast.p, np.arange(6, 1037))
    assert_allclose([cast.SP.sel(p=100), cast.t.sel(p=100)], [37.051, 23.138], atol=0.001)
    assert cast.coastal.mixed_layer_depth() == pytest.approx(56.8, abs=0.05)
    assert cast.coastal.Nsquared().min() > -1e-4


def test_the_cast_in_a_plume(ocean):
    cast = gc.open_dataset(ocean / "sbe_raw_plume.cnv.gz").coastal.binned()
    assert_array_equal(cast.p, np.arange(1, 18))
    assert cast.SP.sel(p=5) == pytest.approx(31.495, abs=0.001)
    assert cast.coastal.sigma0().sel(p=[9, 13]).diff("p") == pytest.approx(2, abs=0.1)


def test_a_glider(ocean):
    """Against the dives that pyglider found, and the plain median of each."""
    ds = gc.open_dataset(ocean / "glider_pyglider_eva035.nc")
    section = ds.coastal.binned(10)
    down = ds.to_dataframe().query("profile_direction == 1 and 15 < pressure < 495")
    theirs = down.groupby(["profile_index", down.pressure.round(-1)]).salinity.median().unstack()
    assert_allclose(section.SP.sel(p=slice(20, 490)).dropna("profile"), theirs.dropna(), atol=0.03)


@pytest.mark.parametrize("form", ["%Y-%m-%d", "%m/%d/%Y"])
@pytest.mark.parametrize("with_time_of_day", [True, False])
def test_a_date_does_not_hide_the_soak(form, with_time_of_day):
    s = np.arange(0, 300, 0.25)
    when = pd.Timestamp("2020-06-21 10:00") + pd.to_timedelta(s, "s")
    p = np.interp(s, [10, 14, 150, 210, 290], [-1, 2, 2, 40, -1])
    scans = pd.DataFrame({"p": p, "salinity": np.where(s < 110, 30, 31), "temp": 10.0})
    scans["Date"] = when.strftime(form)
    if with_time_of_day:
        scans["Time"] = when.strftime("%H:%M:%S")
    cast = scans.coastal.binned()
    assert_array_equal(cast.SP, 31)
    start = np.datetime64("2020-06-21T10:02:30" if with_time_of_day else "2020-06-21")
    assert abs(cast.time - start) < np.timedelta64(3, "s")


def test_a_soak_in_a_heavy_swell():
    s = np.arange(0, 600, 0.25)
    p = np.interp(s, [30, 40, 160, 170, 375, 575], [-1, 10, 10, 4, 200, -1])
    p += 3 * np.sin(s * 2 * np.pi / 10) * (p > 0.3)
    scans = pd.DataFrame({"p": p, "salinity": np.where(s < 150, 30, 32), "temp": 10.0})
    with pytest.warns(gc.AssumptionWarning, match="give a larger reversal= than 5"):
        scans.coastal.binned()
    cast = scans.coastal.binned(reversal=10)
    assert cast.SP.dims == ("p",)
    assert_array_equal(cast.SP.dropna("p"), 32)


def test_sensors_that_take_turns_are_refused_with_a_way_out():
    scans = steady().to_dataframe()
    scans.loc[::2, "pressure"] = scans.loc[1::2, "salinity"] = np.nan
    with pytest.raises(gc.InputError, match=r"DataFrame\.interpolate"):
        scans.coastal.binned()
    assert_allclose(scans.interpolate().coastal.binned().SP, 30 + P / 10, atol=0.01)


@pytest.mark.parametrize(("name", "stored"), [("%O2", "_O2"), ("ml/L", "ml_L")])
def test_bins_can_be_saved_whatever_a_column_is_called(name, stored, tmp_path):
    scans = pd.DataFrame({"p": [1, 2, 3], "salt": [10, 20, 30], name: [9.5, 8.5, 7.5]})
    scans.coastal.binned(t=20).to_netcdf(tmp_path / "bins.nc")
    assert xr.load_dataset(tmp_path / "bins.nc")[stored].values.tolist() == [9.5, 8.5, 7.5]
