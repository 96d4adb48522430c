"""The command's choice of results, of their arguments, and of profiles."""

import gsw
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from casts import CT, LAT, LON, RHO, SA, SP, P, T, cast
from numpy.testing import assert_allclose, assert_array_equal

import gsw_coastal as gc

N2, P_MID = gsw.Nsquared(SA, CT, P, LAT)


def result(command, ds, *options):
    ds.to_netcdf("in.nc")
    command("in.nc", *options, "-o", "out.nc")
    return xr.load_dataset("out.nc")


@pytest.fixture
def cruise():
    """Two casts with their rows mixed: A has three levels, and B, further north, the upper two."""
    first = cast().to_dataframe().assign(station="A", time="2024-05-01 10:00", note=["", "x", ""])
    second = first[:2].assign(station="B", time="2024-05-02 11:00", lat=LAT + 1)
    return pd.concat([first, second], ignore_index=True).loc[[4, 0, 2, 3, 1]]


def test_list(command):
    lines = {line.split()[0]: line for line in command("--list").out.splitlines()}
    assert "in-situ density, kg/m^3" in lines["rho"]
    assert "sediment," not in lines["sigma0"]
    assert "[p_ref" in lines["geo_strf_dyn_height"]
    assert "depth mean of a quantity [name]" in lines["depth_mean"]
    assert {"sound_speed", "SA_correction"} <= lines.keys()


def test_only_and_set(command):
    out = result(command, cast(), "--only", "sound_speed", "pt_from_t", "--set", "p_ref=1000")
    assert set(out.data_vars) - set(cast().variables) == {"sound_speed", "pt_from_t"}
    assert_allclose(out.sound_speed, gsw.sound_speed(SA, CT, P), rtol=1e-12)
    assert_allclose(out.pt_from_t, gsw.pt_from_t(SA, T, P, 1000), rtol=1e-12)


def test_set_may_name_a_variable(command):
    ds = cast(variables={"measured": (RHO + 0.01, {"units": "kg/m3"})})
    out = result(command, ds, "--only", "SA_from_rho", "--set", "rho=measured")
    assert_allclose(out.SA_from_rho, gsw.SA_from_rho(RHO + 0.01, CT, P), rtol=1e-12)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--only", "mld"), "mixed_layer_depth"),
        (("--only", "rho,CT"), "--only rho CT"),
        (("--only", "rho", "--set", "p_ref=0"), "p_ref"),
        (("--only", "pt_from_t"), "p_ref"),
        (("--only", "sound_speed", "--SSC", "1"), "--SSC"),
        (("--by", "ship", "--only", "Nsquared"), "ship"),
        (("--qc", "good"), "flag"),
        (("--threads", "0"), "from 1 up"),
    ],
)
def test_an_option_that_cannot_be_honoured(options, message, command):
    cast().to_netcdf("in.nc")
    assert message in command("in.nc", *options, fails=True).err


def test_sediment(command):
    ds = cast(variables={"mud": (np.full(3, 2000.0), {"units": "mg/L"})})
    out = result(command, ds, "--SSC", "mud", "--only", "rho")
    assert_allclose(out.rho, RHO + 2 * (1 - RHO / 2650), rtol=1e-12)


def test_turbidity_is_refused(command):
    cast(variables={"mud": (T, {"units": "NTU"})}).to_netcdf("in.nc")
    assert "NTU" in command("in.nc", "--SSC", "mud", fails=True).err


def test_specific_conductance(command):
    C25 = gsw.C_from_SP(SP, T, P) / (1 + 0.02 * (T - 25))
    ds = cast("salinity", {"x": (C25, {"units": "mS/cm"})})
    out = result(command, ds, "--C25", "x", "--set", "coefficient=0.02")
    assert_allclose(out.rho, RHO, rtol=1e-11)


def test_quality_flags(command):
    ds = cast(variables={"salinity_FLAG_W": np.array([2, 4, 2])})
    assert_allclose(result(command, ds, "--qc", "good").rho, RHO * [1, np.nan, 1], rtol=1e-12)


def test_every_river_by_position(command):
    ds = cast(variables={"lon": -89.3, "lat": 29.0, "salinity": SP - 28, "pressure": P / 200})
    out = result(command, ds, "--estuary", "world", "--threads", 1)
    assert_array_equal(
        out.SA, gc.SA_from_SP(SP - 28, P / 200, -89.3, 29, estuaries=["mississippi"])
    )


def test_a_single_profile_needs_no_split(command):
    out = result(command, cast(), "--only", "Nsquared")
    assert_allclose(out.Nsquared, N2, rtol=1e-10)
    assert_allclose(out.p_mid, P_MID)


def test_profiles_go_back_to_their_rows(cruise, command):
    cruise.to_csv("in.csv", index=False)
    assert "--by" in command("in.csv", "--only", "Nsquared", fails=True).err
    command("in.csv", "--by", "station", "--only", "Nsquared", "mixed_layer_depth", "-o", "o.csv")
    out = pd.read_csv("o.csv", comment="#")
    assert_array_equal(out[cruise.columns].fillna(""), cruise)

    north = gsw.SA_from_SP(SP, P, LON, LAT + 1)
    B = gsw.Nsquared(north, gsw.CT_from_t(north, T, P), P, LAT + 1)[0]
    assert_allclose(out.filter(regex="^Nsquared").squeeze(), [np.nan, N2[0], np.nan, B[0], N2[1]])
    layer = out.filter(regex="^mixed_layer_depth").squeeze()[out.station == "A"]
    assert_allclose(layer, np.full(3, gc.mixed_layer_depth(SA, CT, P, LAT)))


@pytest.mark.parametrize("suffix", [".nc", ".zarr"])
@pytest.mark.filterwarnings("ignore:::zarr")
def test_a_table_is_stored_as_profiles(suffix, cruise, command):
    cruise.to_csv("in.csv", index=False)
    command("in.csv", "--by", "station", "--only", "Nsquared", "rho", "-o", f"out{suffix}")
    with gc.open_dataset(f"out{suffix}") as out:
        A = out.isel(profile=list(out.station.values).index("A"))
        assert_allclose(A.rho, RHO, rtol=1e-12)
        assert_allclose(A.Nsquared, N2, rtol=1e-10)
        assert A.time == np.datetime64("2024-05-01T10:00")
        assert A.note.values.tolist() == ["", "x", ""]
        assert out.salinity.count() == len(cruise)


def test_a_saw_tooth_is_split_at_its_turns(command):
    p = np.r_[np.arange(1.0, 60, 2), np.arange(60.0, 0, -2)]
    ds = cast(variables={"pressure": p, "salinity": 30 + p / 30, "temperature": 20 - p / 10})
    out = result(command, ds, "--by", "cast_number", "--only", "potential_energy_anomaly")
    assert_array_equal(out.pressure, p)
    down = ds.isel(n=out.profile_number == 0).coastal.potential_energy_anomaly()
    assert out.potential_energy_anomaly.size == 2
    assert_allclose(out.potential_energy_anomaly[0], down)


def test_errors_and_methods(command):
    rows = {"Salinity": [15.0, 30], "Temp": 20.0, "Pressure": [1, 9], "off": [0.1, 0.2]}
    pd.DataFrame(rows).to_csv("in.csv", index=False)
    options = "--estuary", "none", "--only", "rho", "--error", "SP=off", "--error", "t=9 mK"
    told = command("in.csv", *options, "--error", "composition=0", "--methods", "-o", "out.csv").out
    found = pd.read_csv("out.csv", comment="#")
    SA = gsw.SR_from_SP(found.Salinity)
    state = SA, 20, found.Pressure
    assert_allclose(found.rho_error_t, found.rho * gsw.alpha_wrt_t_exact(*state) * 0.009, rtol=1e-4)
    per_SP = found.rho * gsw.beta_const_t_exact(*state) * SA / found.Salinity
    assert_allclose(found.rho_error_SP, per_SP * found.off, rtol=1e-4)
    assert_allclose(found.rho_error, np.hypot(found.rho_error_SP, found.rho_error_t))
    assert "an error in t of 0.009 degC" in told
    assert "\nReferences\nIOC" in told
    command("out.csv", *options, "-o", "again.nc")  # its own columns are no inputs
    assert "--errors names 'S'" in command("in.csv", *options, "--error", "S=1", fails=True).err


def test_an_error_is_read_once_and_may_bear_on_only_some_results(command):
    pd.DataFrame({"Salinity": [15.0, 30], "Temp": 20.0, "off": [0.1, None]}).to_csv("in.csv")
    options = "--estuary", "none", "--error", "SP=off", "--error", "method=0.0001", "-o", "out.nc"
    told = command("in.csv", "--only", "rho", "surface_tension", *options).out
    assert "off: 1 value missing" in told
    found = xr.load_dataset("out.nc")
    assert_allclose(found.surface_tension_error_method, 0.0001)
    assert_allclose(found.rho_error_method, 0)


def test_the_methods_count_what_was_extrapolated_in_a_file(command):
    xr.Dataset({"salt": ("x", [2.0, 3, 30]), "temp": 20.0}).to_netcdf("in.nc")
    told = command("in.nc", "--only", "surface_tension", "--methods").out.partition("\nMethods")[2]
    assert "for surface_tension, 2 values extrapolated" in told


def test_errors_of_results_for_each_profile(command):
    rows = {"Cast": list("AABB"), "Salinity": [15.0, 30] * 2, "Temp": 20.0, "Depth": [0, 10] * 2}
    pd.DataFrame(rows).to_csv("in.csv", index=False)
    options = "--lon", -30, "--lat", 30, "--by", "Cast", "--error", "SP=0.35"
    command("in.csv", *options, "--only", "freshwater_thickness", "Nsquared", "-o", "out.nc")
    assert_allclose(xr.load_dataset("out.nc").freshwater_thickness_error_SP, [0.1, 0.1])
    assert "Nsquared_error" in command("in.csv", *options, "--only", "Nsquared").out


def test_names_with_a_slash_serve_after_binning(command):
    scans = {"Pressure": [1, 2, 3], "Salinity": 15, "Temp": 20, "Alk (umol/kg)": 2000}
    pd.DataFrame(scans).to_csv("in.csv", index=False)
    command("in.csv", "--bin", 1, "--TA", "Alk (umol/kg)", "--only", "deltaSA", "-o", "out.nc")
    expected = (46 + 5.8 * 15**0.5) * (0.002 - 0.0023 * 15 / 35)
    assert xr.load_dataset("out.nc").deltaSA.values == pytest.approx([expected] * 3)
