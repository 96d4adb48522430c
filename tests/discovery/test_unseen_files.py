"""Names, flags and conventions that we may not know: the answer is right, or says why not."""

import re
import warnings

import gsw
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from casts import CT, LAT, LON, PT, RHO, SP, P, T, Z, cast, check, density, std
from hypothesis import example, given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import gsw_coastal as gc
from gsw_coastal._discovery.finder import Finder

C = gsw.C_from_SP(SP, T, P)


def note(ds):
    find = Finder(ds, {}, {}, False)
    assert find.source("vertical") is None
    return find.surface_note


# The surface is never assumed in silence

WORDS = "prof dep pr pres level h tide air bottom sal temp lat x num bins gps ship wave flag 深"
NAMES = st.one_of(
    st.text("abdeprstz_ ", min_size=1, max_size=6),
    st.lists(st.sampled_from(WORDS.split()), min_size=1, max_size=3).map("_".join),
)


@given(
    name=NAMES,
    unit=st.sampled_from(["", " (m)", "_m", " [dbar]", ";dbar"]),
    salinity=st.sampled_from(["salinity", "sss"]),
)
@example(name="pressure", unit="", salinity="sss")
@example(name="depth", unit="_m", salinity="sss")
def test_renaming_the_vertical_never_changes_a_number_without_naming_it(name, unit, salinity):
    name += unit
    values = P if "dbar" in unit else -Z
    ds = cast("pressure salinity", {salinity: SP})
    if name in ds.variables:
        return
    ds[name] = "n", values
    with warnings.catch_warnings(record=True, action="always") as told:
        try:
            rho = ds.coastal.rho()
        except (gc.InputError, gc.UnitError) as error:
            rho = np.nan
            warnings.warn(str(error), stacklevel=1)
    # With no unit, a name such as "pres" or "z" says itself what the numbers are.
    is_right = any(np.allclose(rho, each, rtol=0, atol=1e-8) for each in (RHO, density(p=values)))
    assert is_right or any(name in str(each.message) for each in told)


@pytest.mark.parametrize(
    ("name", "attrs", "role"),
    [
        ("PROF_NUM", {}, "depth"),
        ("Dep", {}, "depth"),
        ("SmpDep", {}, "depth"),
        ("Meters", {}, "depth"),
        ("Immersion", {}, "depth"),
        ("Niveau (m)", {}, "depth"),
        ("foo_m", {}, "depth"),
        ("foo", {"units": "metres"}, "depth"),
        ("Ship_Depth", {}, "depth"),
        ("Depth sed [m]", {}, "depth"),
        ("Depth [m]", {"long_name": "DEPTH, sediment/rock"}, "depth"),
        ("Depth [m]", {"long_name": "DEPTH, ice/snow"}, "depth"),
        ("LEVEL", {"units": "m"}, "depth"),
        ("Water Level (m)", {}, "depth"),
        ("pr", {}, "p"),
        ("prDM_mean_of_cast", {}, "p"),
        ("foo;DBAR", {}, "p"),
    ],
)
def test_what_may_be_vertical_is_asked_about_and_the_answer_works(name, attrs, role):
    ds = cast("pressure", {name: (P if role == "p" else -Z, attrs)})
    with pytest.raises(gc.MissingInputError) as error:
        ds.coastal.rho()
    assert f"{role}={name!r}" in str(error.value)
    check(ds, **{role: name})


def test_the_bins_of_groupby_are_asked_about_and_give_their_midpoints():
    binned = cast("pressure", {"prDM": P}).groupby_bins("prDM", [0, 10, 590, 3410]).mean()
    binned = binned.drop_vars("prDM", errors="ignore")
    with pytest.raises(gc.MissingInputError, match="p='prDM_bins'"):
        binned.coastal.rho()
    assert_allclose(binned.coastal.rho(p="prDM_bins"), RHO, rtol=0, atol=1e-8)


@pytest.mark.parametrize(
    "name",
    [
        "Distance (km)",
        "Easting (m)",
        "x_m",
        "wave height (m)",
        "kd_per_m",
        "Kd (m-1)",
        "profile",
        "foo",
    ],
)
def test_the_note_names_what_was_passed_over(name):
    told = note(cast("pressure", {name: P, "station": np.array(list("abc"))}))
    assert f"Passed over: {name!r}. If" in told


def test_the_note_with_nothing_passed_over():
    assert note(cast("pressure")).endswith("the surface is taken (p=0)")


def test_a_surface_salinity_does_not_hide_a_pressure():
    ds = cast("salinity", {"sss": SP})
    with pytest.raises(gc.MissingInputError, match="p='pressure'"):
        ds.coastal.rho()
    check(ds, p="pressure")
    for name, values in (("pressure", P * 0 + 1013), ("depth", P)):
        told = note(cast("salinity pressure", {"sss": SP, name: values}))
        assert "'sss' is a surface salinity" in told
        assert repr(name) in told


def test_a_pressure_with_gaps_offers_the_surface():
    ds = cast("pressure", {"Press(kPa)": [np.nan, 0.02, np.nan]})
    with pytest.warns(gc.AssumptionWarning, match="missing for many samples.*p=0"):
        ds.coastal.rho()
    check(ds, density(p=0), p=0)


def test_a_gauge_that_reads_above_the_surface_is_kept_and_told():
    depth = np.array([-1.5, -0.8, 2])
    ds = cast("pressure", {"depth": depth})
    with pytest.warns(gc.AssumptionWarning, match="2 values read as above the surface.*z='depth'"):
        check(ds, density(p=gsw.p_from_z(-depth, LAT)))
    check(ds, density(p=gsw.p_from_z(depth, LAT)), z="depth")


# Names and makers' conventions

RARE = {
    "salinity": {
        **dict.fromkeys(
            ["SALINITE", "Salinité", "Salinidad", "TSG_Sal", "Calc. SALINITY; PSU"], SP
        ),
        "High Range, μS/cm (LGR S/N: 1, SEN S/N: 1)": C * 1e3,
        "Conduct(mS/cm)": C,
        "SBE45_Sal": SP,
    },
    "temperature": {
        **dict.fromkeys(
            ["TE90", "Température (°C)", "Temperatura", "TSG_T", "Tem-TSG", "Temp de l'eau"], T
        ),
        "TE68": T * 1.00024,
        "contemp": CT,
    },
    "pressure": {"PROFONDEUR": -Z, "Tiefe [m]": -Z, "Pression": P, "pr [db]": P, "depS (m)": -Z},
    "lon": dict.fromkeys(
        ["gpsLong*", "GPS_Longitude", "Ship Lon", "longitud", "decimalLongitude"], LON
    ),
}


@pytest.mark.parametrize(("usual", "name"), [(k, name) for k in RARE for name in RARE[k]])
def test_a_rare_name_serves_only_for_want_of_a_usual_one(usual, name):
    ds = cast(usual, {name: RARE[usual][name]})
    check(ds)
    check(cast("", {name: RARE[usual][name] + 1}))
    stored = ds.assign(SA=ds.coastal.SA(), CT=ds.coastal.CT())
    check(stored.assign(SA=stored.SA.copy(data=SP), CT=stored.CT.copy(data=T)))


@pytest.mark.parametrize(
    ("name", "scale"),
    [("SpCond.uS", 1e3), ("SpCond_mS", 1), ("SPC-uS/cm", 1e3), ("SpCond;mS/cm", 1)],
)
def test_a_unit_at_the_end_of_a_name(name, scale):
    check(cast("salinity", {name: C * scale / (1 + 0.0191 * (T - 25))}))


def test_sea_bird_compensates_by_two_percent():
    check(cast("salinity", {"specc": C * 1e3 / (1 + 0.02 * (T - 25))}))
    check(cast("salinity", {"specc": C * 1e3 / (1 + 0.0191 * (T - 25))}), coefficient=0.0191)


def test_only_sea_birds_spelling_of_pre_means_psi():
    check(cast("pressure", {"prE": P / 0.6894757293168}))
    with pytest.raises(gc.MissingInputError, match=r"units=\{'PRE': 'dbar'\}"):
        cast("pressure", {"PRE": P}).coastal.rho()
    check(cast("pressure", {"PRE": P}), units={"PRE": "dbar"})


def test_specific_conductance_without_a_unit_is_missing():
    ds = cast("salinity", {"Specific conductance": C * 1e3 / (1 + 0.0191 * (T - 25))})
    with pytest.raises(gc.MissingInputError, match=r"give units=\{[^}]*'uS/cm'\}$"):
        ds.coastal.rho()
    check(ds, units={"Specific conductance": "uS/cm"})


def test_99_microsiemens_is_river_water():
    C = np.array([98.0, 99, 99.9])
    check(cast("salinity", {"Cond (uS/cm)": C}), density(gsw.SP_from_C(C / 1e3, T, P)))


def test_fvcoms_temperature_is_potential_whatever_its_label():
    ds = cast("temperature", {"temp": (PT, std("sea_water_temperature"))}).rename(n="siglay")
    check(ds)
    check(ds, density(t=PT), t="temp")


@pytest.mark.parametrize("key", ["Initial_{} [deg]", "{} start", "GPS {}"])
def test_a_position_in_the_header(key):
    attrs = {key.format("Latitude"): "40", key.format("Longitude"): "-30"}
    check(cast("lon lat", **attrs, latitude=" "))
    check(cast("lon lat", latitude=40, longitude=-30, **dict.fromkeys(attrs, "10")))


@pytest.mark.parametrize(
    ("flag", "values", "qc"),
    [
        ("F_salinity", ["<0> ", "<0> (CND)", "<-3> [SSM]"], "good=0"),
        ("qSalinity", [2, 2, 4], "good=2"),
        ("Q_salinity", ["", "", "B"], "good="),
        ("Q_salinity", [np.nan, 1, 4], "good=,1"),
    ],
)
def test_flags_in_tables(flag, values, qc):
    with pytest.warns(gc.CoastalWarning, match=f"1 value set to NaN, as not good by {flag}"):
        check(cast("", {flag: np.array(values)}), [*RHO[:2], np.nan], qc=qc)


# Real files, against gsw by hand


def by_hand(SP, t, depth, lon, lat):
    p = gsw.p_from_z(-np.asarray(depth, float), lat)
    return gsw.rho_t_exact(gsw.SA_from_SP(np.asarray(SP, float), p, lon, lat), np.asarray(t), p)


@pytest.mark.filterwarnings("ignore::gsw_coastal.CoastalWarning")
def test_nerrs(ocean):
    path, place = ocean / "nerrs_cdmo_flags.csv", {"lon": -88.43, "lat": 30.38}
    table = pd.read_csv(path)
    good = table[["F_Sal", "F_Temp", "F_Depth"]].apply(lambda x: x.str[:3] == "<0>").all(axis=1)
    expected = np.where(good, by_hand(table.Sal, table.Temp, table.Depth, **place), np.nan)
    assert np.isfinite(expected).sum() == 5333
    for source in (gc.open_dataset(path), table):
        assert_allclose(source.coastal.rho(qc="good=0", **place), expected, rtol=0, atol=1e-9)


def test_san_francisco_bay(ocean):
    path, place = ocean / "usgs_sfbay_wq22.csv", {"lon": -122.3, "lat": 37.8}
    table = pd.read_csv(path)
    columns = ["Salinity", "Temperature (Degrees Celsius)", "Depth (m)"]
    expected = by_hand(*(table[each] for each in columns), **place)
    assert_allclose(gc.open_dataset(path).coastal.rho(**place), expected, rtol=0, atol=1e-9)


@pytest.mark.filterwarnings("ignore::gsw_coastal.CoastalWarning")
def test_the_world_ocean_database(ocean, command):
    path = ocean / "wod_osd.nc"
    ds = xr.load_dataset(path, decode_timedelta=False)  # an older xarray fails on GMT_time
    casts = [
        np.split(ds[name].values, ds[f"{name}_row_size"].fillna(0).values.astype(int).cumsum())
        for name in ("Salinity", "Temperature", "z")
    ]
    each_cast = zip(*casts, ds.lon.values.tolist(), ds.lat.values.tolist(), strict=False)
    expected = np.concatenate([by_hand(*each) for each in each_cast if each[0].size])
    command(path, "-o", "out.nc", "--only", "rho")
    for rho in (
        ds.coastal.rho(),
        gc.open_dataset(path).coastal.rho(),
        xr.load_dataset("out.nc", decode_timedelta=False).rho,
    ):
        assert_allclose(rho, expected, rtol=0, atol=1e-9)


@pytest.mark.parametrize("unit", ["degW", "degrees_west", "DegreesW", "deg_W", "°W"])
def test_a_longitude_to_the_west_is_not_read_as_east(unit):
    ds = xr.Dataset({"sal": 7.0, "temp": 10.0, "p": 0.0, "lat": 58.0})
    with pytest.raises(gc.InputError, match="found no longitude"):
        ds.assign_attrs({f"Longitude [{unit}]": "20"}).coastal.SA()
    with pytest.raises(gc.UnitError, match="west is negative"):
        ds.assign(lon=((), 20.0, {"units": unit})).coastal.SA()
    SA = ds.assign_attrs({"Longitude [degrees]": "-20"}).coastal.SA()
    assert_allclose(SA, gsw.SA_from_SP(7, 0, -20, 58))


@pytest.mark.parametrize("flag", ["Sal (flag)", "Sal [QC]"])
def test_a_flag_may_be_marked_in_brackets(flag):
    table = pd.DataFrame({"Sal": [30.0, 3], flag: [1, 4], "Temp": 10, "Temp_qc": 1, "p": 0})
    with pytest.warns(gc.CoastalWarning, match="1 value set to NaN"):
        rho = table.coastal.rho(qc="good=1", estuary="none")
    assert_allclose(rho, [gsw.rho_t_exact(gsw.SR_from_SP(30), 10, 0), np.nan])


def test_a_unit_that_is_joined_to_a_name_counts():
    table = pd.DataFrame({"Sal": [30.0], "TempF": 41.0, "DepthFeet": 100.0, "PressureBar": 3.0})
    for vertical, p in (
        ({"depth": "DepthFeet"}, gsw.p_from_z(-30.48, 40)),
        ({"p": "PressureBar"}, 30),
    ):
        rho = table.coastal.rho(t="TempF", estuary="none", lat=40, **vertical)
        assert_allclose(rho, gsw.rho_t_exact(gsw.SR_from_SP(30), 5, p), rtol=0, atol=1e-9)


@pytest.mark.parametrize(("unit", "dbar"), [("psia", 0.6894757293), ("bara", 10)])
def test_an_absolute_unit_includes_the_atmosphere(unit, dbar):
    table = pd.DataFrame({"Sal": [30.0], "Temp": 10.0, f"Pressure ({unit})": 30.1325 / dbar})
    expected = gsw.rho_t_exact(gsw.SR_from_SP(30), 10, 20)
    assert_allclose(table.coastal.rho(estuary="none"), expected, rtol=0, atol=1e-8)


@pytest.mark.parametrize("remark", ["ref 20C", "Tref 25 °C", "temperature corrected"])
def test_a_remark_beside_the_unit_may_say_that_conductivity_is_not_in_situ(remark):
    name = f"Conductivity ({remark}) [mS/cm]"
    table = xr.Dataset({name: ((), 40.0, {"units": "mS/cm"}), "Temp": 10.0, "p": 0.0})
    with pytest.raises(gc.InputError, match="referred to"):
        table.coastal.SP()


@pytest.mark.parametrize(
    ("name", "beside"),
    [
        ("Depth", "Depth_Units"),
        ("Depth", "Depth_UOM"),
        ("Depth", "Units"),
        ("Height/MeasureValue", "Height/MeasureUnitCode"),
    ],
)
def test_a_unit_in_a_column_of_its_own_counts(name, beside):
    table = pd.DataFrame({"Sal": 30.0, name: 100.0, beside: ["ft", "feet", None]})
    assert_allclose(table.coastal.p(depth=name, lat=40), gsw.p_from_z(-30.48, 40))
    table.loc[2, beside] = "m"
    with pytest.raises(gc.UnitError, match="is in feet and ft and m"):
        table.coastal.p(depth=name, lat=40)
    assert_allclose(table.coastal.p(depth=name, lat=40, units={name: "m"}), gsw.p_from_z(-100, 40))


@pytest.mark.parametrize(
    ("remark", "asked", "answer"),
    [
        ("Depths are in feet", "units={'Depth': 'ft'}", {"units": {"Depth": "ft"}}),
        ("Column 2: Depth (ft)", "units={'Depth': 'ft'}", {"units": {"Depth": "ft"}}),
        ("Conductivity is compensated to 25 C", "C25='Cond", {"C25": "Cond (mS/cm)"}),
        ("Cond: specific conductance at 25 C", "C25='Cond", {"C25": "Cond (mS/cm)"}),
    ],
)
def test_a_remark_that_bears_on_a_column_is_asked_about(remark, asked, answer, tmp_path):
    rows = "Lat,Depth,Temp,Cond (mS/cm)\n" + "40,100,10,30\n" * 2
    (tmp_path / "in.csv").write_text(f"# {remark}\n{rows}")
    water = gc.open_dataset(tmp_path / "in.csv").coastal
    with pytest.raises((gc.InputError, gc.AssumptionWarning), match=re.escape(asked)):
        water.SP()
    depth, C = (30.48, 30) if "units" in answer else (100, 30 * (1 - 0.0191 * 15))
    assert_allclose(water.SP(**answer), gsw.SP_from_C(C, 10, gsw.p_from_z(-depth, 40)))


def test_degrees_west_are_not_offered_a_new_label():
    table = pd.DataFrame({"Lat": [31.0], "Lon (°W)": 122.5, "p": 1, "Sal": 30})
    with pytest.raises(gc.UnitError, match="Give lon= the values with their sign changed"):
        table.coastal.SA()
    assert_allclose(
        table.coastal.SA(lon=-table["Lon (°W)"].values), gsw.SA_from_SP(30, 1, -122.5, 31)
    )
