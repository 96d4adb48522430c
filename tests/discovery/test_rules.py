"""The rules of docs/inputs.md, each on input that once gave a plausible wrong number."""

import re
import warnings
from pathlib import Path

import gsw
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from casts import CT, LAT, LON, PT, RHO, SA, SP, P, T, Z, cast, check, std
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from test_discovery import in_situ, roms

import gsw_coastal as gc

CASES = Path(__file__).parents[1] / "cases"
C = gsw.C_from_SP(SP, T, P)
MOUTH = {"lon": 122.3, "lat": 31.2, "salinity": SP - 28, "pressure": P / 100}

# What the user says outranks what the file says


@pytest.mark.parametrize("role", ["z", "depth"])
@pytest.mark.parametrize(("positive", "values"), [("down", -Z), ("up", Z)])
def test_a_named_level_is_below_the_surface(role, positive, values):
    ds = cast("pressure", {"level": (values, {"positive": positive, "units": "m"})})
    with warnings.catch_warnings(action="ignore", category=gc.AssumptionWarning):
        check(ds, **{role: "level"})


def test_units_put_right_what_gsw_passed_on():
    ds = cast(variables={"salinity": (SP, std("sea_water_practical_salinity", units="1"))})
    ds["SA"] = gsw.SA_from_SP(ds.salinity, ds.pressure, ds.lon, ds.lat).assign_attrs(
        ds.salinity.attrs
    )
    check(ds)
    check(ds, SA="SA", units={"SA": "g/kg"})


# A measurement outranks what is derived from it


def test_a_stored_salinity_does_not_outrank_its_source():
    ds = cast(variables=MOUTH)
    ds["SA"] = ds.coastal.SA()
    assert_allclose(ds.coastal.SA(estuary="none"), gsw.SR_from_SP(SP - 28), rtol=1e-12)
    ds["salinity"] = ds.salinity + 1
    assert_array_equal(ds.coastal.SA(), ds.drop_vars("SA").coastal.SA())


def test_a_stored_temperature_does_not_outrank_its_source():
    ds, z = roms(2)
    ds["CT"] = ds.coastal.CT() + 3
    check(ds, in_situ(z))


@pytest.mark.parametrize("suffix", [".csv", ".nc"])
def test_the_command_on_its_own_output(suffix, command):
    cast(variables=MOUTH).to_dataframe().to_csv("in.csv")
    command("in.csv", "-o", f"first{suffix}")
    command(f"first{suffix}", "--estuary", "none", "--only", "rho", "-o", "second.nc")
    second = xr.load_dataset("second.nc")
    newest = [each for each in second.data_vars if each.startswith("rho")][-1]
    expected = gsw.rho_t_exact(gsw.SR_from_SP(SP - 28), T, P / 100)
    assert_allclose(second[newest], expected, rtol=0, atol=1e-8)


# When name, unit and standard_name disagree, ask


def test_a_salinity_that_kept_the_conductivitys_attributes():
    labels = std("sea_water_electrical_conductivity", units="mS/cm")
    alone = cast(variables={"salinity": (SP, labels)})
    with pytest.raises(gc.UnitError, match="disagree"):
        alone.coastal.rho()
    check(alone, SP="salinity", units={"salinity": "1"})
    with warnings.catch_warnings(action="ignore", category=gc.AssumptionWarning):
        check(alone.assign(cond=("n", C, labels)))


def test_an_absolute_salinity_that_kept_the_practical_ones_attributes():
    ds = cast("salinity", {"SA": (SA, std("sea_water_practical_salinity", units="1"))})
    with pytest.raises(gc.UnitError, match="disagree"):
        ds.coastal.rho()
    check(ds, SA="SA", units={"SA": "g/kg"})


# Not understood is not absent


@pytest.mark.parametrize(
    ("name", "values", "attrs"),
    [
        ("depth", -Z, std("depth_below_geoid", units="m")),
        ("k2", -Z, {"positive": "down", "units": "m"}),
        ("k2", P, {"axis": "Z", "units": "dbar"}),
        ("k2", P / 10, {"units": "bar"}),
    ],
)
def test_cf_marks_a_vertical_coordinate_whatever_its_name(name, values, attrs):
    check(cast("pressure", {name: (values, attrs)}).set_coords(name))


@pytest.mark.parametrize("attrs", [{"axis": "Z"}, {"positive": "down"}, {"units": "dbar"}])
def test_what_looks_vertical_is_never_the_surface(attrs):
    ds = cast("pressure", {"k2": (P, attrs)})
    with pytest.raises(gc.InputError, match="k2"):
        ds.coastal.rho()
    check(ds, p="k2")


def test_the_sea_floor_of_a_formula_is_not_the_depth_of_a_level():
    terms = {"formula_terms": "sigma: sigma eta: elev depth: depth", "positive": "up"}
    field = ("sigma", "x")
    ds = xr.Dataset(
        {
            "salinity": (field, np.full((2, 2), 33.0)),
            "pt": (field, np.full((2, 2), 9.0), std("sea_water_potential_temperature")),
            "depth": ("x", [400.0, 500.0], {"units": "m"}),
            "elev": ("x", [0.5, -0.5], {"units": "m"}),
        },
        {
            "sigma": ("sigma", [-0.1, -0.6], std("ocean_sigma_coordinate", **terms)),
            "lon": LON,
            "lat": LAT,
        },
    )
    check(ds.isel(sigma=0), in_situ(np.array([-40.05, -49.95])))


def test_the_nominal_depth_of_hybrid_layers_is_asked_about():
    ds = cast("pressure").rename(n="zl")
    ds["zl"] = (
        "zl",
        [1, 9, 90],
        {"long_name": "Layer z-rho", "units": "meter", "positive": "down"},
    )
    with pytest.raises(gc.InputError, match="nominal"):
        ds.coastal.rho()
    check(ds, p=xr.DataArray(P, dims="zl"))


@pytest.mark.parametrize("lacking", [[], ["Cs_r", "hc", "theta_s", "h"]])
def test_roms_heights_are_taken_from_the_free_surface(lacking):
    ds, z = roms(2)
    ds["z_rho"] = (ds.salt.dims, z + ds.zeta.values, {"units": "meter"})
    check(ds.drop_vars(lacking), in_situ(z))


# Ordinary input


def test_current_roms_has_a_position():
    ds, z = roms(2)
    ds.lon_rho.attrs = std("grid_longitude_at_cell_center", units="degree_east")
    ds.lat_rho.attrs = std("grid_latitude_at_cell_center", units="degree_north")
    check(ds, in_situ(z))


def test_woa_anomalies_do_not_tie():
    ds = xr.load_dataset(CASES / "woa_anomalies.nc", decode_times=False)
    assert_array_equal(ds.coastal.SP(), ds.s_an)


def test_a_pressure_is_the_seas_when_another_is_the_airs():
    air = {"air_pressure": (np.full(3, 1013.0), {"units": "hPa"}), "wind_speed": T}
    check(cast(variables=air))


def test_a_bare_P_may_be_phosphate():
    assert_allclose(cast("pressure", {"P": P, "z": Z}).coastal.rho(), RHO, rtol=0, atol=1e-8)
    with pytest.warns(gc.AssumptionWarning, match="for its name alone"):
        cast("pressure", {"P": [0.1, 0.5, 1.2], "z": Z}).coastal.rho()
    with pytest.warns(gc.AssumptionWarning, match="for its name alone"):
        roms(2)[0].assign(P=("s_rho", [1.2, 0.5, 0.1])).coastal.rho()


@pytest.mark.parametrize(("unit", "scale"), [("100 kPa", 10), ("0.1 bar", 1), ("1e4 Pa", 1)])
def test_a_unit_with_a_factor(unit, scale):
    check(cast(variables={"pressure": (P / scale, {"units": unit})}))


@pytest.mark.parametrize(
    ("name", "values"), [("tv290F", T * 1.8 + 32), ("t068", T * 1.00024), ("tnc90C", T)]
)
def test_sea_birds_temperatures(name, values):
    check(cast("temperature", {name: values}))


def test_pint_pandas_columns_after_to_xarray():
    pytest.importorskip("pint_pandas")
    table = cast().to_dataframe()
    table["temperature"] = pd.Series(T * 1.8 + 32, dtype="pint[degF]")
    table["pressure"] = pd.Series(P / 10, dtype="pint[bar]")
    rho = table.to_xarray().coastal.rho()
    assert_allclose(getattr(rho.data, "magnitude", rho.data), RHO, rtol=0, atol=1e-8)


def test_psi_that_the_ctd_package_calls_dbar():
    psi = P / 0.6894757293168
    ds = cast("pressure temperature", {"Pressure [dbar]": psi, "tv290F": T * 1.8 + 32})
    with pytest.raises(gc.InputError, match="psi"):
        ds.coastal.rho()
    check(ds, p="Pressure [dbar]", units={"Pressure [dbar]": "psi"})


def test_no_message_recommends_the_inverse_that_ignores_rivers():
    for path in Path(gc.__file__).parent.rglob("*.py"):
        assert not re.search(r"gsw\.SP_from_SA(?![(_`])", path.read_text(encoding="utf-8")), path


# Properties: a number changes only with a warning or an error


def told(ds):
    """Density, or None if anything was said."""
    with warnings.catch_warnings(action="error", category=gc.CoastalWarning):
        try:
            return ds.coastal.rho()
        except (gc.CoastalWarning, gc.InputError, gc.UnitError):
            return None


def model():
    ds, _ = roms(2)
    ds["salt"] = ds.salt - np.arange(6).reshape(3, 2)
    return ds


def levels():
    ds = cast("pressure lon lat", {"depth": (-Z, {"units": "m", "positive": "down"})})
    return ds.swap_dims(n="depth").expand_dims(lat=[30.0, 31.2], lon=[122.3, 123.5])


DATASETS = [
    cast(),
    cast(variables=MOUTH),
    cast("salinity", {"cond": (C / 10, {"units": "S/m"})}),
    cast("temperature", {"theta": (PT, std("sea_water_potential_temperature"))}),
    cast("salinity temperature", {"SA": SA, "CT": CT}),
    cast("pressure", {"z": Z}),
    model(),
    levels(),
]
UNRELATED = {
    "air_temperature": "degC",
    "AirTemp": None,
    "dew_point": "K",
    "optode_temp": "degC",
    "barometer": "hPa",
    "air_pressure": "mbar",
    "pCO2": "uatm",
    "bottom_depth": "m",
    "secchi_depth": "m",
    "mixed_layer_depth": "m",
    "wave_height": "m",
    "altimeter": "m",
    "PO4": "umol/kg",
    "P": None,
    "nitrate": "g/kg",
    "salinity_error": "1",
    "temperature_std": "degC",
    "turbidity": "NTU",
    "wind_speed": "m/s",
    "heading": "degree",
    "battery": "V",
}


@given(
    ds=st.sampled_from(DATASETS),
    names=st.lists(st.sampled_from(list(UNRELATED)), min_size=1, max_size=5, unique=True),
    value=st.sampled_from([0.0, 3.5, 27.0, 1013.0]),
    rank=st.integers(0, 3),
)
def test_unrelated_variables_change_nothing(ds, names, value, rank):
    before = ds.coastal.rho()
    shape = before.isel(dict.fromkeys(before.dims[rank:], 0), drop=True)
    added = {
        name: (shape.dims, np.full(shape.shape, value), {"units": unit} if unit else {})
        for name, unit in UNRELATED.items()
        if name in names
    }
    if (after := told(ds.assign(added))) is not None:
        assert_array_equal(after, before)


@given(
    ds=st.sampled_from(DATASETS),
    names=st.lists(
        st.sampled_from(["SA", "SR", "SP", "CT", "t", "pt", "p", "z", "rho", "sigma0"]), max_size=4
    ),
    prefix=st.sampled_from(["", "my_"]),
)
def test_stored_results_change_nothing(ds, names, prefix):
    results = {prefix + name: getattr(ds.coastal, name)(estuary="changjiang") for name in names}
    stored = ds.assign({name: each for name, each in results.items() if name not in ds.variables})
    assert_array_equal(stored.coastal.rho(), ds.coastal.rho())


@given(ds=st.sampled_from(DATASETS), data=st.data())
def test_selecting_before_or_after_changes_nothing(ds, data):
    whole = ds.coastal.rho()
    places = st.sampled_from([0, -1, [1], [1, 0], slice(1, None), slice(None)])
    chosen = {dim: data.draw(places) for dim in whole.dims}
    if (part := told(ds.isel(chosen))) is not None:
        assert_allclose(part, whole.isel(chosen), rtol=0, atol=1e-10)
