"""Any other argument of a formula is read as a role is, and no samples are paired by accident."""

import gsw
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from casts import SP, P, T, cast, check, density
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import gsw_coastal as gc
from gsw_coastal import quantities as q
from gsw_coastal._discovery.finder import Finder
from gsw_coastal._discovery.grid import on_one_dimension

CA = np.array([0.36, 0.39, 0.41])


def finder(ds, units=None, qc=None):
    return Finder(ds, {}, units or {}, False, qc)


@pytest.mark.parametrize(
    ("name", "attrs", "units"),
    [
        ("Ca", {"units": "mg/kg"}, {}),
        ("Ca (mg/kg)", {}, {}),
        ("Ca_mg_kg", {}, {}),
        ("calcium", {"units": "g/kg"}, {"calcium": "mg/kg"}),
        ("calcium", {}, {"Ca": "mg/kg"}),
    ],
)
def test_the_unit_of_an_argument(name, attrs, units):
    find = finder(cast("", {name: (CA * 1e3, attrs)}), units)
    assert_allclose(find.argument("Ca", name, q.CALCIUM).fetch(), CA)
    find.check_units()


def test_an_argument_in_any_container(ureg):
    for value in (CA, list(CA), pd.Series(CA), ureg.Quantity(CA * 1e3, "mg/kg")):
        fetched = finder(cast()).argument("Ca", value, q.CALCIUM).fetch()
        assert fetched.dims == ("n",)
        assert_allclose(fetched, CA)


def test_a_unit_for_nothing_is_refused():
    with pytest.raises(gc.InputError, match="'Ca', which is no input"):
        finder(cast(), {"Ca": "mg/kg"}).check_units()


@pytest.mark.parametrize("kind", [q.CALCIUM, None])
@pytest.mark.parametrize(
    ("variables", "qc"),
    [
        ({"Ca": (CA, {"_FillValue": 0.41})}, None),
        ({"Ca": (CA, {"valid_max": 0.4})}, None),
        ({"Ca": [0.36, 0.39, -9999]}, None),
        ({"Ca": CA, "Ca_qc": [1, 1, 4]}, "argo"),
        ({"Ca": CA, "mask_rho": [1, 1, 0]}, None),
    ],
)
@pytest.mark.filterwarnings("ignore::gsw_coastal.CoastalWarning")
def test_what_is_not_data_becomes_nan(variables, qc, kind):
    for ds in (cast("", variables), cast("", variables).chunk(2)):
        assert_array_equal(finder(ds, qc=qc).argument("Ca", "Ca", kind).fetch(), [*CA[:2], np.nan])


def test_a_tracer_keeps_its_own_unit():
    attrs = {"units": "umol/kg", "long_name": "oxygen"}
    fetched = finder(cast("", {"O2": (SP * 7, attrs)})).argument("tracer", "O2", None).fetch()
    assert (fetched.name, fetched.attrs) == ("O2", attrs)
    assert_array_equal(fetched, SP * 7)


def test_float32_is_neither_copied_nor_widened():
    ds = cast("", {"salinity": np.float32([31, np.nan, 34]), "mask_rho": [1, 0, 1]})
    assert np.shares_memory(finder(ds).source("salinity").fetch().data, ds.salinity.data)
    assert finder(ds.chunk(2)).source("salinity").fetch().compute().dtype == np.float32


def test_a_named_argument_on_another_dimension_is_refused():
    ds = cast().assign(Ca=("bottle", CA[:2]), u=("xi_u", [0.1, 0.2]))
    with pytest.raises(gc.InputError, match="cannot be paired"):
        finder(ds).argument("Ca", "Ca", q.CALCIUM)
    for u in ("u", ds.u):
        with pytest.raises(gc.InputError, match=r"staggered.*xgcm.*xroms"):
            finder(ds).argument("u", u, q.SPEED)
    assert finder(ds).argument("Ca", ds.Ca, q.CALCIUM).fetch().dims == ("bottle",)
    for levels in ("Ca", ds.Ca, CA[:2]):
        assert finder(ds).argument("p_i", levels, q.SEA_PRESSURE, on_grid=False).fetch().size == 2


@pytest.mark.parametrize("role", ["t", "p", "lon"])
def test_measurements_on_different_dimensions_are_not_paired(role):
    ds = cast().assign(other=("m", [5.0, 6.0, 7.0]))
    for value in ("other", ds.other):
        with pytest.raises(gc.InputError, match=r"cannot be paired.*broadcast"):
            ds.coastal.rho(**{role: value})
    assert xr.broadcast(ds)[0].coastal.rho(**{role: "other"}).shape == (3, 3)


def test_an_oceansites_track_given_by_value_adds_no_dimension():
    lons = [-30.0, 122.0, 20.0]
    ds = cast("lon").rename(n="TIME").assign_coords(LONGITUDE=lons)
    check(ds, density(lon=lons), lon=ds.LONGITUDE)


def test_axes_of_trial_values_make_a_table():
    ds = xr.Dataset(coords={"S": SP, "T": T})
    expected = gsw.rho_t_exact(gsw.SR_from_SP(SP)[:, None], T, 0)
    assert_allclose(ds.coastal.rho(SP="S", t="T", p=0, estuary="none"), expected)


@pytest.mark.parametrize("name", ["chlorinity", "Chlorinity (‰)", "氯度"])
def test_chlorinity_is_found_as_a_last_resort(name):
    assert finder(cast("salinity", {name: SP / 1.80655})).source("salinity").role == "Cl"
    C = gsw.C_from_SP(SP, T, P)
    check(cast("salinity", {name: SP, "cond": (C, {"units": "mS/cm"})}))
    with pytest.raises(gc.UnitError, match="Cl="):
        cast("salinity", {name: SP / 1.80655}).coastal.rho(SA=name)


@pytest.mark.parametrize("name", ["chl", "Chlorophyll", "chloride", "Cl (mg/L)", "Cl"])
def test_chlorophyll_and_chloride_are_not_chlorinity(name):
    with pytest.raises(gc.MissingInputError, match="Cl="):
        cast("salinity", {name: SP}).coastal.rho()


# The World Ocean Database, where each variable has a sample dimension of its own


def wod(levels, has):
    """Casts of so many levels, and for each variable the casts that have it."""
    cast_of = np.repeat(np.arange(len(levels)), levels)
    n = np.arange(cast_of.size)
    whole = {"z": 10.0 * n, "Temperature": 20.0 - n / 2, "Salinity": 30 + n / 4}
    lat, lon = 40.0 + np.arange(len(levels)), -30.0 - np.arange(len(levels))
    ds = xr.Dataset({"lat": ("casts", lat), "lon": ("casts", lon)})
    for name, values in whole.items():
        kept = np.array(has.get(name, [True] * len(levels)))
        ds[name] = f"{name}_obs", values[kept[cast_of]]
        counts = np.where(kept, levels, np.nan)
        ds[f"{name}_row_size"] = "casts", counts, {"sample_dimension": f"{name}_obs"}
        whole[name] = np.where(kept[cast_of], values, np.nan)
    ds.z.attrs = {"standard_name": "depth", "units": "m"}
    p = gsw.p_from_z(-whole["z"], lat[cast_of])
    SA = gsw.SA_from_SP(whole["Salinity"], p, lon[cast_of], lat[cast_of])
    return ds, gsw.rho_t_exact(SA, whole["Temperature"], p)[~np.isnan(whole["Salinity"])]


@given(st.lists(st.tuples(st.integers(1, 4), st.booleans(), st.booleans()), max_size=4))
def test_no_result_has_more_values_than_its_samples(casts):
    levels, t, s = zip((2, True, True), *casts, strict=True)
    ds, expected = wod(levels, {"Temperature": t, "Salinity": s})
    for inputs in ({}, {"t": "Temperature", "depth": "z"}, {"t": ds.Temperature, "depth": ds.z}):
        rho = ds.coastal.rho(**inputs)
        assert rho.dims == ("Salinity_obs",)
        assert_allclose(rho, expected, rtol=0, atol=1e-9)


def test_wod_lazily_with_flags_units_and_a_partial_pressure():
    ds, expected = wod([2, 1, 3], {"Salinity": [True, False, True]})
    ds["Pressure"] = "Pressure_obs", [0.0, 10.1], {"units": "dbar"}
    ds["Pressure_row_size"] = "casts", [2, 0, 0], {"sample_dimension": "Pressure_obs"}
    check(ds, expected)
    check(
        on_one_dimension(ds.drop_vars(["Pressure", "Pressure_row_size"]), "Salinity_obs"), expected
    )
    ds.Temperature.attrs["units"] = "degC"
    kelvin = ds.coastal.quantify().pint.to(Temperature="K")
    assert_allclose(kelvin.coastal.rho().data.magnitude, expected)

    meanings = {"flag_values": [0, 1], "flag_meanings": "accepted range_out"}
    ds.Temperature.attrs["ancillary_variables"] = "level_flag cast_flag"
    ds["level_flag"] = "Temperature_obs", [0, 0, 0, 0, 1, 0], meanings
    ds["cast_flag"] = "casts", [1, 0, 0], meanings
    with pytest.warns(gc.CoastalWarning, match="not good"):
        check(ds, np.where([0, 0, 1, 0, 1], expected, np.nan), qc="good")


def test_wod_levels_that_do_not_match_are_refused():
    ds, _ = wod([2, 3], {})
    with pytest.raises(gc.InputError, match="compute first"):
        ds.isel(casts=[0]).coastal.rho()
    ds["Temperature_row_size"][:] = [3, 2]
    with pytest.raises(gc.InputError, match="different numbers of levels"):
        ds.coastal.rho()


def oxygen(odd):
    values = np.array([8.0, 8.2, odd, 7.8, 8.0])
    return pd.DataFrame({"Lat": 41.5, "Depth": [0, 1, 2, 3, 4], "Sal": 30, "DO": values})


@pytest.mark.parametrize("fill", [99.999, 9999, -999.9, 1e35, -1e34])
def test_an_undeclared_fill_in_a_tracer_is_not_averaged_in(fill):
    with pytest.warns(gc.ImpossibleValueWarning, match="DO: 1 value set to NaN for the fill"):
        assert_allclose(oxygen(fill).coastal.depth_mean("DO"), 8)


@pytest.mark.parametrize("fill", [-9, -99, 999])
def test_a_value_that_may_be_a_fill_is_told(fill):
    with pytest.warns(
        gc.AssumptionWarning, match=f"'DO' has the value {fill}, far from its others"
    ):
        oxygen(fill).coastal.depth_mean("DO")
    oxygen(fill).assign(DO=fill + np.arange(5)).coastal.depth_mean("DO")


def test_a_temperature_has_its_fills_as_a_tracer_too():
    table = oxygen(-9).rename(columns={"DO": "Temp"})
    with pytest.warns(gc.ImpossibleValueWarning, match="fill value -9"):
        assert_allclose(table.coastal.depth_mean("Temp"), 8)
