"""The column results as methods of Datasets and DataFrames, and in the command."""

import gsw
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

import gsw_coastal as gc

P, LON, LAT = np.array([0.0, 4, 10, 18, 30]), 122.5, 31.0  # in the Changjiang's plume
SP = np.array([[12, 13, 25, 31, 33], [28, 28, 28.5, 33, np.nan]])
T = np.array([[24.0], [22]]) - P / 10
SA = gc.SA_from_SP(SP, P, LON, LAT)
CT, U, MUD = gsw.CT_from_t(SA, T, P), np.array([[0.5], [0.9]]) * np.exp(-P / 9), 0 * SP + P / 30
SIGMA = gsw.sigma0(SA, CT)
N2, P_MID = gsw.Nsquared(SA, CT, P, LAT, axis=1)
CALLS = {
    "depth_mean": (["sigma0"], gc.depth_mean(SIGMA, P, LAT, axis=1)),
    "depth_integral": (["mud"], gc.depth_integral(MUD, P, LAT, axis=1)),
    "bottom_less_top": (["CT"], gc.bottom_less_top(CT, P, axis=1)),
    "depth_of": (["sigma0", 20], gc.depth_of(SIGMA, 20, P, LAT, axis=1)),
    "freshwater_thickness": ([], gc.freshwater_thickness(SP, P, LAT, axis=1)),
    "pycnocline_depth": ([], gc.pycnocline_depth(SA, CT, P, LAT, axis=1)),
    "mixed_layer_resolution": ([], gc.mixed_layer_resolution(SA, CT, P, LAT, axis=1)),
    "shear_squared": (["u", "v"], gc.shear_squared(U, U / 2, P, LAT, axis=1)[0]),
    "Richardson_number": (["u", "v"], gc.Richardson_number(SA, CT, U, U / 2, P, LAT, axis=1)[0]),
}


@pytest.fixture
def ds():
    dims = "cast", "level"
    return xr.Dataset(
        {
            "salinity": (dims, SP),
            "temperature": (dims, T, {"units": "degC"}),
            "pressure": ("level", P, {"units": "dbar"}),
            "u": (dims, U, {"units": "m/s"}),
            "v": (dims, U / 2, {"units": "m/s"}),
            "mud": (dims, MUD, {"units": "kg/m^3"}),
        },
        {"lon": LON, "lat": LAT},
    )


@pytest.mark.parametrize("name", CALLS)
def test_each_method_bottom_first_lazy_quantified_and_on_a_table(name, ds):
    arguments, expected = CALLS[name]
    plain = getattr(ds.coastal, name)(*arguments)
    assert_allclose(plain, expected)
    lazy = getattr(ds.isel(level=slice(None, None, -1)).chunk(1).coastal, name)(*arguments)
    assert lazy.chunks
    assert_allclose(lazy[..., ::-1] if lazy.ndim > 1 else lazy, expected)
    quantity = getattr(ds.coastal.quantify().coastal, name)(*arguments).data
    assert_allclose(quantity.m_as(plain.units), expected)
    table = ds.isel(cast=0).to_dataframe()
    assert_allclose(getattr(table.coastal, name)(*arguments), expected[0])


def test_labels(ds):
    assert ds.coastal.depth_integral("sigma0").units == "kg/m^2"
    mean = ds.coastal.depth_mean("CT")
    assert (mean.long_name, mean.units) == ("depth mean of Conservative Temperature", "degC")
    assert "standard_name" not in mean.attrs
    assert "changjiang" in mean.source
    assert "difference" in ds.coastal.bottom_less_top("temperature").units_metadata
    assert "temperature" in ds.coastal.mixed_layer_depth(temperature_threshold=0.2).standard_name


def test_a_variable_in_an_unknown_unit_or_none(ds):
    ds["turbidity"], ds["counts"] = ds.mud.assign_attrs(units="NTU"), (ds.mud.dims, MUD)
    ds["salinity"] = ds.salinity.pint.quantify("")
    assert ds.coastal.depth_integral("turbidity").units == "NTU m"
    assert "units" not in ds.coastal.depth_mean("counts").attrs
    assert ds.coastal.depth_integral("counts", units={"counts": "mg/m^3"}).pint.dequantify().units


def test_river_salts_and_sediment_count(ds):
    clear = ds.coastal.depth_mean("sigma0")
    assert (clear > ds.coastal.depth_mean("sigma0", estuary="none")).all()
    turbid = ds.coastal.depth_mean("sigma0", SSC="mud")
    assert_allclose(turbid, gc.depth_mean(gc.rho_turbid(1000 + SIGMA, MUD) - 1000, P, LAT, axis=1))
    assert "sediment" in turbid.long_name
    Ri = ds.coastal.Richardson_number(u="u", v="v", SSC="mud")
    assert_allclose(Ri, ds.coastal.Nsquared(SSC="mud") / ds.coastal.shear_squared(u="u", v="v"))


def test_a_result_between_levels_is_summarised_there(ds):
    expected = gc.depth_mean(N2, P_MID, LAT, axis=1)
    assert_allclose(ds.coastal.depth_mean("Nsquared"), expected)
    stored = ds.assign(N2=ds.coastal.Nsquared(), wet=("cast", [1, 0]))
    assert_allclose(stored.coastal.depth_mean("N2", mask="wet"), [expected[0], np.nan])
    drifting = ds.assign_coords(lat=(ds.u.dims, np.full(U.shape, LAT)))
    assert_allclose(drifting.coastal.depth_mean("Nsquared"), expected)
    critical = ds.coastal.depth_of("Richardson_number", 5, u="u", v="v")
    assert_allclose(critical, gc.depth_of(CALLS["Richardson_number"][1], 5, P_MID, LAT, axis=1))


def test_values_with_units_and_values_for_each_profile(ds, ureg):
    isotherm = ds.coastal.depth_of("t", ureg.Quantity(294.65, "K"))
    assert_allclose(isotherm, -gsw.z_from_p([25, 5], LAT), rtol=1e-4)
    assert isotherm.units == "m"  # as the dataset holds no Quantity
    ds["isotherm"] = "cast", [294.65, 294.65], {"units": "K"}
    with pytest.warns(gc.AssumptionWarning, match="converted from K to degC"):
        assert_allclose(ds.coastal.depth_of("t", "isotherm"), isotherm)
    ds["rise"] = "cast", [0.1, 0.5]
    expected = gc.mixed_layer_depth(SA, CT, P, LAT, threshold=[0.1, 0.5], axis=1)
    for threshold in ("rise", ds.rise, [0.1, 0.5]):
        assert_allclose(ds.coastal.mixed_layer_depth(threshold=threshold), expected)
    assert_allclose(ds.coastal.depth_of("sigma0", ds.rise + SIGMA[:, 0]), expected)


def test_staggered_velocities_are_refused(ds):
    ds["u"] = ("xi_u", "level"), U
    with pytest.raises(gc.InputError, match="xgcm"):
        ds.coastal.Richardson_number(u="u", v="v")


@pytest.mark.skipif(not hasattr(gsw, "sa_ct_interp"), reason="needs gsw 3.6.20")
def test_the_interpolators_take_levels_in_either_order(ds):
    new = np.array([2.0, 12])
    levels = np.tile(P, (2, 1)), np.tile(new, (2, 1))
    for each in (ds, ds.isel(level=slice(None, None, -1)), ds.isel(level=[0, 1, 1, 2, 3, 4])):
        found = each.coastal.sa_ct_interp(p_i=new)
        assert_array_equal(found, gsw.sa_ct_interp(SA, CT, *levels, axis=1))
        found = each.coastal.tracer_ct_interp(tracer="mud", p_i=new, factor=2)
        assert_array_equal(found, gsw.tracer_ct_interp(MUD, CT, *levels, factor=2, axis=1))
        assert found[0].units == "kg/m^3"


@pytest.mark.parametrize("name", CALLS)
def test_the_command(name, ds, command):
    arguments, expected = CALLS[name]
    keys = ["u", "v"] if "u" in arguments else ["name", "value"]
    settings = [
        word for k, v in zip(keys, arguments, strict=False) for word in ("--set", f"{k}={v}")
    ]
    ds.to_netcdf("in.nc")
    command("in.nc", "--only", name, *settings, "-o", "out.nc")
    assert_allclose(xr.load_dataset("out.nc")[name], expected)
    ds.to_dataframe().to_csv("in.csv")
    command("in.csv", "--by", "cast", "--only", name, *settings, "-o", "out.csv")
    column = pd.read_csv("out.csv", comment="#").filter(regex=f"^{name}").squeeze()
    assert column.dropna().iloc[0] == pytest.approx(expected.flat[0], rel=1e-5)
