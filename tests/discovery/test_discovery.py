"""Each trap of real files, in a small dataset. The expected values are gsw's."""

import gsw
import numpy as np
import pytest
import xarray as xr
from casts import CT, LAT, LON, PT, RHO, SA, SP, USUAL, P, T, Z, cast, check, std
from numpy.testing import assert_allclose

import gsw_coastal as gc

NAMES = {
    "salinity": {
        **dict.fromkeys(["PSAL", "CTDSAL", "SALNTY", "sal00", "salt", "so", "vosaline"], SP),
        **dict.fromkeys(["s_an", "S", "SP", "盐度", "sci_water_sal", "sea_water_salinity"], SP),
        "Salinity (Practical Salinity Scale)": SP,
        "Salinity, Practical [PSU]": SP,
        "盐度（‰）": SP,
        "sal_psu": SP,
        "SALT_CTD [psu (PSS-78)]": SP,
        "PSAL [P.S.U.]": SP,
        "PracticalSalinity": SP,
        "sal": (SP, {"units": "Practical Salinity Scale 78"}),
        "cond0S/m": gsw.C_from_SP(SP, T, P) / 10,
        "Cond \ufffdS/cm": gsw.C_from_SP(SP, T, P) * 1e3,
        "x1": (SP, std("sea_water_salinity", units="1e-3")),
        "x2": (SP, {"long_name": "Practical salinity"}),
        "Salinity (PSALPR01_UUUU) [dmnless]": SP,
        "SA": SA,
        "Absolute Salinity": SA,
        "x3": (SA, std("sea_water_absolute_salinity", units="1e-3")),
        "x4": (gsw.SR_from_SP(SP), std("sea_water_reference_salinity", units="g kg-1")),
        "c0S/m": gsw.C_from_SP(SP, T, P) / 10,
        "cond_mS_cm": gsw.C_from_SP(SP, T, P),
        "Conductivity (MicroSiemens per Centimeter)": gsw.C_from_SP(SP, T, P) * 1e3,
        "CNDC": (gsw.C_from_SP(SP, T, P) / 10, {"units": "S m-1"}),
    },
    "temperature": {
        **dict.fromkeys(
            [
                "TEMP",
                "CTDTMP",
                "t090C",
                "tv290C",
                "water_temp",
                "t_an",
                "T",
                "t",
                "温度",
                "水温",
                "Temp.",
            ],
            T,
        ),
        "Water Temperature(℃)": T,
        "Temperature [ITS-90, deg C]": T,
        "Temperature (in situ)": T,
        "Temp °C": T,
        "temp_K": T + 273.15,
        "T_degF": T * 1.8 + 32,
        "Temperature (°F)": T * 1.8 + 32,
        **dict.fromkeys(["t068C", "t068", "tnc68C", "t168"], T * 1.00024),
        **dict.fromkeys(["tnc90C", "OTMP", "WaterTemperature", "TEMP_CTD [°C (ITS-90)]"], T),
        **dict.fromkeys(["Temp \ufffdC", "Temp (Â°C)", "TEMP [Celsius degree]"], T),
        **dict.fromkeys(["tv290F", "t4990F", "Temp ?F"], T * 1.8 + 32),
        "tv268F": T * 1.00024 * 1.8 + 32,
        "Wt": (T, {"units": "degreesC"}),
        "Temperature [IPTS-68, deg C]": T * 1.00024,
        "x1": (T * 1.00024, std("sea_water_temperature", units="degC", reference_scale="IPTS-68")),
        "x2": (T, {"long_name": "in-situ temperature"}),
        **dict.fromkeys(
            ["thetao", "votemper", "THETA", "potemp090C", "位温", "Temperature (potential)"], PT
        ),
        "temp": (PT, {"long_name": "time-averaged potential temperature"}),
        "x3": (PT, std("sea_water_temperature", long_name="potential temperature")),
        **dict.fromkeys(["CT", "bigthetao", "Conservative Temperature"], CT),
        "toce": (CT, {"long_name": "conservative temperature"}),
    },
    "pressure": {
        **dict.fromkeys(["PRES", "CTDPRS", "prDM", "p", "压力", "Pressure [db]", "PRES_REL"], P),
        "sci_water_pressure": (P / 10, {"units": "bar"}),
        "Absolute pressure (dbar)": P + 10.1325,
        **dict.fromkeys(
            ["depth", "DEPH", "deptht", "depSM", "深度", "Depth (Meter)", "depth_m", "z"], -Z
        ),
        "z_l": (-Z, {"units": "meters"}),
        "x1": (Z, {"units": "m", "axis": "Z", "positive": "up"}),
        "x2": (P, std("sea_water_pressure", long_name="atmospheric pressure removed")),
        "press": (P / 10, {"Units": "bar"}),
        "Depth (ft)": -Z / 0.3048,
        **dict.fromkeys(["SENSORDEPTH[M]", "SampleDepth", "instrument_depth"], -Z),
        "PRES [decibar=10000 pascals]": P,
        "pres": (P / 10, {"units": "100 kPa"}),
        "Pres": (P, {"units": "0.1 bar"}),
        "SeaPressure": (P, {"units": "1e4 Pa"}),
        "x3": (-Z, std("depth_below_geoid", units="m")),
        "Z": Z,
        "DEPTH": (Z, {"positive": "up"}),
        "lev": (-Z, {"units": "m"}),
        "z_t": (-100 * Z, {"units": "centimeters", "positive": "down"}),
    },
    "lon": {
        **dict.fromkeys(["LONGITUDE", "nav_lon", "经度", "Long", "Longitude (°E)"], LON),
        "lon_rho": (LON, std("grid_longitude_at_cell_center", units="degree_east")),
        "x": (LON + 360, {"units": "degrees_east"}),
    },
}


@pytest.mark.parametrize(("usual", "name"), [(k, name) for k in NAMES for name in NAMES[k]])
def test_names_units_and_conversions(usual, name):
    check(cast(usual, {name: NAMES[usual][name]}))


LOOK_ALIKES = {
    "temperature": {
        **dict.fromkeys(
            [
                "air_temperature",
                "AirTemp",
                "TEMP_DOXY",
                "theta_s",
                "TEMP_QC",
                "气温",
                "bottomT",
                "Temperature (air)",
                "T QC flag",
                "t_sd",
            ],
            T + 1,
        ),
        "temperature_oxygen": (T + 1, std("sea_water_temperature")),
        "temp": (T + 1, std("air_temperature")),
        "TEMP": (T + 1, {"long_name": "Temperature of the optode"}),
        "t": (T + 1, {"units": "seconds"}),
    },
    "salinity": {
        **dict.fromkeys(
            [
                "PSAL_ADJUSTED_ERROR",
                "CTDSAL_FLAG_W",
                "smap_sss_uncertainty",
                "salt_flux",
                "Salinity (bottom)",
            ],
            SP + 1,
        ),
        "x": (SP + 1, std("sea_water_salinity standard_error")),
        "sp": (SP + 1, {"units": "Pa"}),
        **dict.fromkeys(["s_oa", "s_ma", "sigma0", "rho"], (SP + 1, std("sea_water_salinity"))),
    },
}


@pytest.mark.parametrize(
    ("usual", "name"), [(k, name) for k in LOOK_ALIKES for name in LOOK_ALIKES[k]]
)
def test_look_alikes_are_passed_over(usual, name):
    extra = {name: LOOK_ALIKES[usual][name]}
    check(cast("", extra | {"pressure": (P, {"units": "dbar"})}))
    with pytest.raises(gc.MissingInputError, match=f"found no {usual}"):
        cast(usual, extra).coastal.rho()


@pytest.mark.parametrize(
    "name",
    ["btm_depth", "Bottom Depth [m]", "Baro(hPa)", "Pressure (hPa)", "air_pressure", "h", "气压"],
)
def test_with_nothing_vertical_the_surface_is_taken(name):
    with pytest.warns(gc.AssumptionWarning, match="surface"):
        check(cast("pressure", {name: P}), gsw.rho_t_exact(gsw.SA_from_SP(SP, 0, LON, LAT), T, 0))


@pytest.mark.parametrize(
    "ds",
    [
        cast("pressure", {"Water Depth (m)": -Z}),
        cast("pressure", {"altitude": (-Z, std("altitude"))}),
        cast("pressure", {"PRES": (P, std("sea_water_pressure"))}, Conventions="CF-1.6,IMOS-1.4"),
        cast("pressure").rename(n="level"),
        cast("", {"air_temp": T, "pressure": P * 0 + 1013}),
        cast("", {"Wind speed": P, "pressure": (P, {"units": "kPa"})}),
        cast("pressure", {"cDepth": P}),
        cast("pressure", {"z": (P, {"long_name": "model level index"})}).rename(n="level"),
        cast("pressure").assign(depth=("other", [1.0, 2.0])),
    ],
)
def test_a_doubtful_vertical_is_asked_about(ds):
    with pytest.raises(gc.MissingInputError, match="p=0"):
        ds.coastal.rho()
    check(ds, p=P)


def test_a_map_of_depth_is_the_sea_floor():
    grid = ("lat", "lon"), np.full((2, 3), 30.0)
    ds = xr.Dataset(
        dict.fromkeys(["salt", "temp", "depth"], grid), {"lat": [1, 2], "lon": [1, 2, 3]}
    )
    with pytest.raises(gc.MissingInputError, match="sea floor"):
        ds.coastal.rho()


@pytest.mark.parametrize(
    ("without", "variables"),
    [
        ("salinity", {"s_mn": SP + 1, "s_an": SP}),
        ("pressure", {"Depth (m)": P + 9, "Sampling depth (m)": -Z}),
        ("pressure", {"Pressure (dbar)": P + 10, "Sea pressure (dbar)": P}),
        ("pressure", {"P": P * 0, "depth": -Z}),
        ("salinity", {"sal11": SP + 1, "sal00": SP}),
        (
            "salinity",
            {"bottle_salinity": (SP + 1, std("sea_water_practical_salinity")), "ctd_salinity": SP},
        ),
        ("salinity", {"salinity": SP + 1, "x": (SP, std("sea_water_practical_salinity"))}),
        (
            "",
            {"salinity2": SP + 1, "temperature_2": T + 1, "SA": SA + 1, "theta": T + 1, "depth": P},
        ),
        ("", {"x": (SP, std("sea_water_electrical_conductivity", units="S/m"))}),
        ("", {"sss": SP + 1, "sst": T + 1}),
        (
            "pressure",
            {
                "a": (P + 10, std("sea_water_pressure")),
                "b": (P, std("sea_water_pressure_due_to_sea_water")),
            },
        ),
        ("lat", {"latitude": (LAT, std("latitude")), "lat_uv": (0.0, std("latitude"))}),
    ],
)
def test_conventions_choose(without, variables):
    ds = cast(without, variables)
    check(ds)
    assert "before" in repr(ds.coastal.inputs())


@pytest.mark.parametrize(
    ("names", "decoys"),
    [
        ("sal_2 temp_2 pres_2", "sal_1 temp_1 pres_1"),
        ("sal3_psu temp3_degC pres3", "sal1_psu temp1_degC pres1"),
        ("bottom_sal bottom_temp bottom_pres", "surface_sal surface_temp pres"),
        ("底层盐度 底层温度 底层压力", "盐度 温度 压力"),
        ("sal11 t190C prDM", "sal00 t090C depSM"),
    ],
)
def test_a_named_salinity_brings_its_partners(names, decoys):
    values = [SP, T, P, SP + 1, T + 1, P + 1]
    variables = dict(zip(f"{names} {decoys}".split(), values, strict=True))
    check(cast("salinity temperature pressure", variables), SP=names.split()[0])


def test_bottom_salinity_does_not_take_the_surfaces_partners():
    ds = cast("", {"bottom_sal": SP})
    with pytest.raises(gc.MissingInputError, match="no temperature"):
        ds.coastal.rho(SP="bottom_sal")
    with pytest.raises(gc.MissingInputError, match="no pressure or depth"):
        ds.coastal.rho(SP="bottom_sal", t=T)


def test_a_plain_temperature_beside_sst_may_be_the_airs():
    with pytest.raises(gc.InputError, match="several"):
        cast("pressure", {"SST": T}).coastal.rho()


def test_salinity_in_g_per_kg_is_absolute_and_says_so():
    with pytest.warns(gc.AssumptionWarning, match="taken for Absolute"):
        check(cast("salinity", {"Salinity (g/kg)": SA}))
    check(cast("salinity", {"SALT": (SP, {"units": "gram/kilogram"})}), units={"SALT": "psu"})


def test_a_tie_is_an_error_that_lists_the_candidates():
    ds = cast("", {"salinity_corrected": SP})
    with pytest.raises(gc.InputError, match=r"'salinity', 'salinity_corrected'.*SP="):
        ds.coastal.derive()
    assert "several" in ds.coastal.inputs()["SP"].why
    check(ds, SP="salinity_corrected")


@pytest.mark.parametrize("modes", [np.array([b"R", b"A", b"D"], object), np.array(list("RAD"))])
def test_argo_modes(modes):
    adjusted = np.array([False, True, True])
    variables = {"DATA_MODE": modes}
    for name, values in (("PSAL", SP), ("TEMP", T), ("PRES", P)):
        variables |= {
            name: values + adjusted,
            f"{name}_ADJUSTED": np.where(adjusted, values, 99999),
        }
    ds = cast("salinity temperature pressure", variables)
    check(ds)
    ds["PSAL_ADJUSTED"][2] = np.nan  # rejected in delayed mode: the raw value must not return
    check(ds, [*RHO[:2], np.nan])


def test_argo_modes_by_parameter():
    ds = cast("salinity", {"PSAL": np.add(SP, [0, 1, 0]), "PSAL_ADJUSTED": np.add(SP, [1, 0, 1])})
    ds["STATION_PARAMETERS"] = ("n", "N_PARAM"), [[b"TEMP  ", b"PSAL  "]] * 3
    ds["PARAMETER_DATA_MODE"] = ("n", "N_PARAM"), [[b"D", b"R"], [b"R", b"D"], [b"A", b"R"]]
    check(ds)


def test_surface_temperature_is_not_spread_down_the_column():
    with pytest.raises(gc.MissingInputError, match="grid of the salinity"):
        cast("temperature", {"sst": 20.0}).coastal.rho()


def test_kelvin_without_a_unit():
    with pytest.warns(gc.AssumptionWarning, match="read as kelvin"):
        check(cast("", {"temperature": T + 273.15}))
    with pytest.warns(gc.AssumptionWarning, match="read as kelvin"):
        check(cast(), t=cast().temperature + 273.15)
    with pytest.warns(gc.ImpossibleValueWarning, match="looks like kelvin"):
        check(cast("", {"temperature": (T + 273.15, {"units": "degC"})}), np.nan)
    check(cast("", {"temperature": (T + 273.15, {"units": "degC"})}), units={"temperature": "K"})


@pytest.mark.parametrize(
    ("variables", "error", "message"),
    [
        ({"conductivity": SP}, gc.InputError, "no unit.*units="),
        ({"salinity (furlongs)": SP}, gc.UnitError, "furlongs"),
        ({"x": (SP, std("sea_water_practical_salinity", units="g/kg"))}, gc.UnitError, "g/kg"),
    ],
)
def test_units_that_cannot_be_guessed(variables, error, message):
    with pytest.raises(error, match=message):
        cast("salinity", variables).coastal.rho()


def test_degrees_west_are_not_read_as_east():
    with pytest.raises(gc.UnitError):
        cast("lon", {"Longitude (°W)": 30.0}).coastal.rho()
    with pytest.raises(gc.InputError, match="part of the position"):
        cast("", {"lon": 30.0, "E/W": "W"}).coastal.rho()
    with pytest.raises(gc.MissingInputError):
        cast("lon", **{"Longitude (W)": "30"}).coastal.rho()


def test_absolute_salinity_is_never_corrected_again():
    ds = cast("salinity lon lat", {"SA": SA})
    assert (ds.coastal.SA(estuary="changjiang") == SA).all()
    assert (ds.coastal.SA(lon=122, lat=31) == SA).all()
    assert_allclose(ds.coastal.chlorinity(lon=LON, lat=LAT), SP / 1.80655)
    with pytest.raises(gc.MissingInputError, match="Absolute already"):
        ds.coastal.deltaSA(lon=122, lat=31)


@pytest.mark.parametrize(
    "mask",
    [
        {"mask_rho": [1, 0, 1]},
        {"mask_rho": [1 - 1e-5, 1e-5, 1]},
        {"tmask": [1, np.nan, 1]},
        {"land_mask": [0, 1, 0]},
        {"land_mask": ([1, 0, 1], {"long_name": "1 = water, 0 = land"})},
        {"x": ([0, 1, 0], std("land_binary_mask"))},
        {"mask": ([0, 1, 2], {"flag_values": [0, 1, 2], "flag_meanings": "sea land lake"})},
        {"mask": ([1, 2, 9], {"flag_masks": [1, 2, 8], "flag_meanings": "water land ice"})},
    ],
    ids=str,
)
def test_land_masks(mask):
    check(cast("", mask), [RHO[0], np.nan, RHO[2]])
    check(cast("", mask), mask=False)


def test_a_mask_that_does_not_say_which_is_land():
    ds = cast("", {"mask": [1, 0, 1]})
    with pytest.warns(gc.AssumptionWarning, match="not applied"):
        check(ds)
    for mask in ("mask", ds.mask == 1, np.array([True, False, True])):
        check(ds, [RHO[0], np.nan, RHO[2]], mask=mask)


@pytest.mark.parametrize(
    "attrs", [{"valid_max": 34}, {"valid_range": [31, 33]}, {"valid_max": "34"}]
)
def test_valid_range(attrs):
    with pytest.warns(gc.CoastalWarning, match="salinity: 1 value masked outside valid_min"):
        check(cast("", {"salinity": (SP, attrs)}), [*RHO[:2], np.nan])


def test_a_declared_fill_is_no_number_to_begin_with():
    check(cast("", {"salinity": (SP, {"_FillValue": 34.5})}), [*RHO[:2], np.nan])


def test_valid_range_of_packed_data():
    packed = (
        np.int16((SP - 30) * 100),
        {"scale_factor": 0.01, "add_offset": 30.0, "valid_max": np.int16(300)},
    )
    with pytest.warns(gc.CoastalWarning, match="1 value masked outside valid_min"):
        check(xr.decode_cf(cast("", {"salinity": packed})), [*RHO[:2], np.nan])
    with pytest.raises(ValueError, match="still packed"):
        cast("", {"salinity": packed}).coastal.rho()


@pytest.mark.parametrize(
    ("name", "fill"),
    [
        ("salinity", 99.999),
        ("temperature", -9),
        ("temperature", -9.99e-29),
        ("pressure", 9999),
        ("lat", -999),
    ],
)
def test_undeclared_fills(name, fill):
    with pytest.warns(gc.ImpossibleValueWarning, match="fill value"):
        check(cast("", {name: np.where([0, 0, 1], fill, USUAL[name])}), [*RHO[:2], np.nan])


def test_oceansites_positions_add_no_dimension():
    lons = [-30.0, 122.0, 20.0]
    ds = cast("lon lat").rename(n="TIME").assign_coords(LONGITUDE=lons, LATITUDE=[LAT])
    assert ds.coastal.rho().dims == ("TIME",)
    check(ds, gsw.rho_t_exact(gsw.SA_from_SP(SP, P, lons, LAT), T, P))
    with pytest.raises(gc.MissingInputError, match="no longitude"):
        ds.isel(LONGITUDE=[0, 1]).coastal.rho()


@pytest.mark.parametrize(
    "attrs",
    [
        {"LATITUDE": 40, "LONGITUDE": "-30"},
        {"NMEA Latitude": "40 00.00 N", "NMEA Longitude": "030 00.00 W"},
        {
            f"geospatial_{k}_{end}": v
            for k, v in (("lon", LON), ("lat", LAT))
            for end in ("min", "max")
        },
    ],
)
def test_position_in_attributes(attrs):
    check(cast("lon lat", **attrs))


def roms(transform):
    s, C = np.array([-0.8, -0.5, -0.1]), np.array([-0.6, -0.2, -0.02])
    h, zeta, hc = np.array([50.0, 900.0]), np.array([0.5, -0.3]), 20.0
    s_, C_ = s[:, None], C[:, None]
    if transform == 1:
        S = hc * s_ + (h - hc) * C_
        z = S + zeta * (1 + S / h)
    else:
        z = zeta + (zeta + h) * (hc * s_ + h * C_) / (hc + h)
    field = ("s_rho", "xi_rho")
    ds = xr.Dataset(
        {
            "salt": (field, np.full((3, 2), 33.0)),
            "temp": (field, np.full((3, 2), 9.0), {"long_name": "potential temperature"}),
            **{"h": ("xi_rho", h), "zeta": ("xi_rho", zeta), "Cs_r": ("s_rho", C), "hc": hc},
            **{"theta_s": 5.0, "Vtransform": transform, "mask_u": ("xi_u", [0])},
            "lon_u": ("xi_u", [122.0], std("longitude")),
            "lon_rho": ("xi_rho", [LON, LON], std("longitude")),
            "lat_rho": ("xi_rho", [LAT, LAT]),
        },
        {"s_rho": s},
    )
    return ds, z - zeta


def in_situ(z):
    p = gsw.p_from_z(z, LAT)
    SA = gsw.SA_from_SP(33, p, LON, LAT)
    return gsw.rho_t_exact(SA, gsw.t_from_CT(SA, gsw.CT_from_pt(SA, 9), p), p)


@pytest.mark.parametrize("transform", [1, 2])
def test_roms(transform):
    ds, z = roms(transform)
    check(ds, in_situ(z))
    check(ds.where(ds.h > 100).drop_dims("xi_u"), np.where(ds.h > 100, in_situ(z), np.nan))
    check(ds.isel(s_rho=-1), in_situ(z)[-1])
    with pytest.raises(gc.MissingInputError, match="Vtransform"):
        ds.drop_vars("Vtransform").coastal.rho()
    terms = "s: s_rho C: Cs_r eta: zeta depth: h depth_c: hc"
    ds.s_rho.attrs = std(f"ocean_s_coordinate_g{transform}", formula_terms=terms)
    check(ds.drop_vars("Vtransform"), in_situ(z))
    with pytest.raises(gc.MissingInputError, match="needs h"):
        ds.drop_vars("h").coastal.rho()


def test_song_and_haidvogel_runs_from_floor_to_surface():
    ds = roms(1)[0].assign_coords(s_rho=[-1.0, -1.0, 0.0]).assign(theta_b=0.4)
    terms = "s: s_rho eta: zeta depth: h a: theta_s b: theta_b depth_c: hc"
    ds.s_rho.attrs = std("ocean_s_coordinate", formula_terms=terms)
    check(ds, in_situ(ds.s_rho.values[:, None] * (ds.h + ds.zeta).values))


def test_fvcom():
    ds = roms(2)[0].drop_vars(["Cs_r", "s_rho"]).rename(s_rho="siglay", xi_rho="node")
    sigma = np.array([[-0.1, -0.2], [-0.5, -0.5], [-0.9, -0.8]])
    ds["siglay"] = ("siglay", "node"), sigma, std("ocean_sigma/general_coordinate")
    check(ds, in_situ(sigma * (ds.h + ds.zeta).values))


C25 = gsw.C_from_SP(SP, T, P) / (1 + 0.0191 * (T - 25))
AT_25 = "sea_water_electrical_conductivity_at_reference_temperature"
SPECIFIC = {
    "SpCond (mS/cm)": C25,
    **dict.fromkeys(["SpCond µS/cm", "Conductivity at 25C (uS/cm)"], C25 * 1e3),
    "specc": gsw.C_from_SP(SP, T, P) / (1 + 0.02 * (T - 25)) * 1e3,
    "EC25 [mS/cm]": C25,
    "Specific conductance (MicroSiemens per Centimeter)": C25 * 1e3,
    "cond": (C25 * 1e3, {"units": "uS/cm @25C"}),
    "x1": (C25 / 10, std(AT_25, units="S/m")),
    "x2": (
        C25,
        std("sea_water_electrical_conductivity", units="mS/cm", long_name="Specific Conductivity"),
    ),
}


@pytest.mark.parametrize("name", SPECIFIC)
def test_specific_conductance_is_never_read_as_conductivity(name):
    ds = cast("salinity", {name: SPECIFIC[name]})
    check(ds)
    with pytest.raises(gc.UnitError, match="C25="):
        ds.coastal.rho(C=name)
    check(ds, C25=name)
