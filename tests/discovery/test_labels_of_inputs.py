"""A label that is stale or mistaken gives the right number, a warning or an error."""

import gsw
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from casts import LAT, LON, RHO, SA, SP, P, T, cast, check, density, std
from numpy.testing import assert_allclose

import gsw_coastal as gc

FRESH = np.array([1.0, 1.5, 2.0])
C = gsw.C_from_SP(FRESH, T, P)


def from_a_file(ds):
    for variable in ds.variables.values():
        variable.encoding["source"] = "cast.nc"
    return ds


@pytest.mark.parametrize(
    ("usual", "name", "values", "unit", "ours", "scale"),
    [
        ("salinity", "cond", C, "S/m", "mS/cm", 10),
        ("salinity", "cond", C, "uS/cm", "mS/cm", 1e-3),
        ("pressure", "pres", P / 10, "bar", "dbar", 10),
    ],
)
def test_a_label_that_may_be_stale_never_rescales_in_silence(
    usual, name, values, unit, ours, scale
):
    ds = cast(usual, {name: (values / scale, {"units": unit})})
    expected = density(FRESH) if name == "cond" else density(p=values)
    check(ds, expected)
    by_hand = ds.assign({name: (ds[name] * scale).assign_attrs(units=unit)})
    for call in (by_hand.coastal.rho, by_hand.chunk().coastal.rho):
        with pytest.warns(gc.AssumptionWarning, match=f"{name} is converted from {unit} to {ours}"):
            call()
    check(by_hand, expected, units={name: ours})
    check(ds.drop_encoding(), expected, units={name: unit})


def test_a_given_value_with_a_stale_label_and_a_quantity(ureg):
    ds = cast("pressure")
    with pytest.warns(gc.AssumptionWarning, match=r"units=\{'p': 'bar'\}"):
        ds.coastal.rho(p=xr.DataArray(P / 10, dims="n", attrs={"units": "bar"}))
    assert_allclose(ds.coastal.rho(p=ureg.Quantity(P / 10, "bar")).data.magnitude, RHO)


@pytest.mark.parametrize(
    "units", [{}, {"temp": "K"}, {"temp": "degF"}, {"pres": "Pa"}, {"cond": "mS/cm"}], ids=str
)
def test_a_valid_range_follows_its_unit(units):
    ds = cast(
        "salinity temperature pressure",
        {
            "cond": (gsw.C_from_SP(SP, T, P) / 10, {"units": "S/m", "valid_range": [0.0, 10]}),
            "temp": (T, {"units": "degC", "valid_min": 5.0, "valid_max": 40.0}),
            "pres": (
                P,
                {"standard_name": "sea_water_pressure", "units": "dbar", "valid_max": 12000.0},
            ),
        },
    )
    changed = ds.coastal.quantify().pint.to(units)
    for each in (changed, changed.pint.chunk({}), from_a_file(changed.pint.dequantify())):
        with pytest.warns(gc.CoastalWarning, match="temp: 1 value masked"):
            rho = each.coastal.rho().pint.dequantify().compute()
        assert_allclose(rho, [*RHO[:2], np.nan], rtol=0, atol=1e-8)


def test_a_valid_range_of_unknown_unit_that_cannot_hold_is_not_applied(ureg):
    limits = {"valid_min": -5.0, "valid_max": 40.0}
    kelvin = cast("", {"temperature": (T + 273.15, {"units": "K", **limits})})
    check(kelvin)
    assert "not applied" in kelvin.coastal.inputs()["t"].why
    pascals = cast("", {"pressure": (ureg.Quantity(P * 1e4, "Pa"), {"valid_max": 12000.0})})
    assert_allclose(pascals.coastal.rho().data.magnitude, RHO)


@pytest.mark.parametrize("attrs", [{}, {"valid_min": 0.0}])
def test_a_models_salinity_just_below_zero_is_zero(attrs):
    ds = cast("", {"salinity": (np.array([-1e-6, 33, 34.5]), attrs)})
    with pytest.warns(gc.AssumptionWarning, match="1 value"):
        check(ds, density([0, 33, 34.5]))


def test_the_same_index_in_another_order():
    ds = cast("temperature").assign_coords(n=[10, 20, 30])
    backwards = pd.Series(T, pd.Index([10, 20, 30], name="n"))[::-1]
    for t in (backwards, backwards.to_xarray()):
        check(ds, t=t)
    with pytest.raises(gc.InputError, match="do not match"):
        ds.coastal.rho(t=backwards.rename({30: 40}))


def test_a_surface_parcel_at_a_deep_pressure():
    ds = cast().set_coords("pressure").swap_dims(n="pressure")
    rho = ds.isel(pressure=0).coastal.rho(p=ds.pressure[-1])
    assert_allclose(rho, density(SP[0], T[0], P[-1]), rtol=0, atol=1e-8)


def test_a_salinity_in_kg_per_kg_without_a_label():
    with pytest.warns(gc.AssumptionWarning, match="kg/kg"):
        cast("", {"salinity": SA / 1e3}).coastal.rho()
    with pytest.warns(gc.AssumptionWarning, match="taken for Absolute"):
        check(cast("", {"salinity": SA / 1e3}), units={"salinity": "kg/kg"})


@pytest.mark.parametrize(
    "attrs", [{"units": "psu"}, std("sea_water_practical_salinity", units="1")]
)
def test_psu_given_as_absolute_salinity_is_not_offered_a_new_label(attrs):
    ds = cast("", {"salinity": (SP, attrs)})
    for value in ("salinity", ds.salinity):
        with pytest.raises(gc.UnitError, match=r"is Practical Salinity.*give it as SP=$"):
            ds.coastal.rho(SA=value)
        check(ds, SP=value)


def test_chlorinity_is_no_salinity():
    ds = cast("salinity").assign(x=gc.Cl_from_SP(cast().salinity))
    check(ds)
    for role in ("SP", "SA", "SR"):
        with pytest.raises(gc.UnitError, match="give it as Cl="):
            ds.coastal.rho(**{role: "x"})
    check(ds, Cl="x")
    assert_allclose(ds.x.coastal.rho(T, P, lon=LON, lat=LAT), RHO, rtol=0, atol=1e-8)


@pytest.mark.filterwarnings("ignore::gsw_coastal.CoastalWarning")
@pytest.mark.parametrize(
    ("file", "name"),
    [("glider_pyglider_eva035.nc", "temperature"), ("argo_2901746_prof.nc", "TEMP")],
)
def test_real_files_in_kelvin(ocean, file, name):
    ds = xr.load_dataset(ocean / file)
    units = {key: "K" for key in (name, f"{name}_ADJUSTED") if key in ds}
    rho = ds.coastal.quantify().pint.to(units).coastal.rho()
    assert_allclose(rho.data.magnitude, ds.coastal.rho(), rtol=0, atol=1e-4)  # float32 kelvins
