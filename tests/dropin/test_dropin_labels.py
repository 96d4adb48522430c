"""In the drop-in, Quantities convert and labels never do; results are labelled truly."""

import os
import runpy
from pathlib import Path

import dask.array as da
import gsw
import numpy as np
import pandas as pd
import pint
import pint_pandas
import pytest
import xarray as xr
from gsw_stand_in import UNITS

import gsw_coastal as gc
from gsw_coastal import dropin
from gsw_coastal.teos10 import ROWS
from gsw_coastal.teos10._help import example

Quantity = pint.UnitRegistry().Quantity
RHO = gsw.rho(35, [10, 20], 0)
KELVIN = np.array([283.15, 293.15])

# Quantities


@pytest.mark.parametrize("name", ROWS)
def test_each_argument_may_be_a_quantity_in_another_unit(name):
    bare = dict(zip(ROWS[name].kinds, example(ROWS[name]), strict=False))
    given = {key: Quantity(x, UNITS[key][0]).to(UNITS[key][1]) for key, x in bare.items()}
    results = [getattr(dropin, name)(**given), getattr(gsw, name)(*bare.values())]
    ours, theirs = (each if isinstance(each, tuple) else [each] for each in results)
    assert [each.units for each in ours] == [Quantity(1, k.units).units for k in ROWS[name].returns]
    np.testing.assert_allclose([each.magnitude for each in ours], theirs, rtol=1e-9)


def test_a_quantity_comes_back_in_the_container_that_gsw_gives():
    field = xr.DataArray(Quantity(KELVIN, "K"), {"z": [0, 1]}, name="temp", attrs={"a": 1})
    lazy = field.copy(data=Quantity(da.from_array(KELVIN, 1), "K"))
    for each, chunks in ((field, None), (field.chunk(1), ((1, 1),)), (lazy, ((1, 1),))):
        rho = dropin.rho(35, each, 0)
        assert (rho.name, rho.chunks, list(rho.z)) == ("temp", chunks, [0, 1])
        assert "units" not in rho.attrs
        np.testing.assert_allclose(rho.compute().data.m_as("g/L"), RHO, rtol=1e-14)
    assert field.attrs == {"a": 1}
    assert field.data.m_as("K").tolist() == KELVIN.tolist()

    listed = dropin.rho(35, [Quantity(283.15, "K"), Quantity(20, "degC")], 0)
    assert type(listed) is Quantity
    np.testing.assert_allclose(listed.magnitude, RHO, rtol=1e-14)
    series = dropin.rho(35, pd.Series(pint_pandas.PintArray(KELVIN, "K"), [7, 8]), 0)
    assert (series.attrs["units"], list(series.index)) == ("kg/m^3", [7, 8])
    np.testing.assert_allclose(series, RHO, rtol=1e-14)


def test_beside_a_quantity_a_label_still_does_not_convert_nor_is_a_value_checked():
    C = xr.DataArray([3.0, 9999], attrs={"units": "S/m"})
    SP = dropin.SP_from_C(C, Quantity(20, "degC"), 0)
    np.testing.assert_array_equal(SP.data.magnitude, gsw.SP_from_C([3, 9999], 20, 0))


def test_a_quantity_of_the_wrong_kind_is_refused():
    with pytest.raises(gc.UnitError, match="rho: p has the unit 'meter'"):
        dropin.rho(35, 10, Quantity(5, "m"))


def test_quantities_in_the_functions_that_fit_no_row():
    SA, CT, p = [30, 32, 33, 34], [20, 15, 14, 13], np.array([0, 10, 20, 30])
    bar = Quantity(p / 10, "bar")
    N2, p_mid = dropin.Nsquared(SA, CT, bar)
    assert N2.m_as("1/s^2").tolist() == gsw.Nsquared(SA, CT, p)[0].tolist()
    assert p_mid.m_as("dbar").tolist() == [5, 15, 25]
    height = dropin.geo_strf_dyn_height(SA, CT, p, p_ref=Quantity(2, "bar"))
    assert height.m_as("J/kg").tolist() == gsw.geo_strf_dyn_height(SA, CT, p, 20).tolist()
    SA_here = dropin.SA_from_SP(15, bar[0], Quantity(122.5, "degree"), 31)
    assert SA_here.m_as("g/kg") == gc.SA_from_SP(15, 0, 122.5, 31)

    assert dropin.pchip_interp(bar, Quantity(CT, "uM"), Quantity([10], "dbar")) == Quantity(
        15, "uM"
    )
    assert dropin.pchip_interp(bar, CT, [1]).tolist() == [15]
    assert dropin.gibbs(0, 0, 1, 35, 10, bar[0]).m_as("m^3/kg") == gsw.gibbs(0, 0, 1, 35, 10, 0)
    with pytest.raises(gc.UnitError, match="a unit for each order"):
        dropin.gibbs(0, 0, [0, 1], 35, 10, bar[0])
    if hasattr(gsw, "tracer_ct_interp"):
        O2, CT_i = dropin.tracer_ct_interp(Quantity(SA, "uM"), CT, p, [10])
        assert (O2.m_as("uM"), CT_i.m_as("degC")) == (pytest.approx(32), pytest.approx(15))


# Attributes

INHERITED = {"units": "psu", "long_name": "salinity", "valid_max": 41, "grid_mapping": "crs"}


@pytest.mark.parametrize(
    "make", [xr.DataArray, pd.Series, pd.DataFrame, lambda x: xr.Variable("z", x)]
)
def test_a_result_has_its_own_attributes(make):
    SA = make([35.0])
    SA.attrs = dict(INHERITED)
    rho, alpha, _ = dropin.rho_alpha_beta(SA, 10, 0)
    assert (rho.attrs["units"], alpha.attrs["units"]) == ("kg/m^3", "1/K")
    assert rho.attrs["standard_name"] == "sea_water_density"
    assert "valid_max" not in rho.attrs
    assert SA.attrs == INHERITED


def test_a_result_keeps_what_gsw_passes_on_about_the_grid():
    with xr.set_options(keep_attrs=True):
        SA = xr.DataArray([35.0], attrs=INHERITED)
        kept = [each.sigma0(SA, 10).attrs.get("grid_mapping") for each in (dropin, gsw)]
    assert kept == ["crs", "crs"]


def test_each_variable_of_a_dataset_is_labelled():
    dataset = xr.Dataset({"a": ("z", [35.0], INHERITED)})
    assert dropin.sigma0(dataset, 10).a.attrs["units"] == "kg/m^3"
    assert dataset.a.attrs == INHERITED


def test_a_result_cites_a_river_only_where_it_applies():
    lon = xr.DataArray([5, 122.5], attrs={"units": "radian"})  # stale, and never converted
    cited = [dropin.SA_from_SP(15, 0, each, 31).attrs["references"] for each in lon]
    assert ["Changjiang" in each for each in cited] == [False, True]
    assert lon.attrs == {"units": "radian"}


def test_gibbs_is_labelled_by_its_orders():
    SA = xr.DataArray([35.0, 35])
    assert dropin.gibbs(0, 1, 0, SA, 10, 0).attrs["units"] == "J/kg/K"
    assert "units" not in dropin.gibbs(0, np.array([0, 1]), 0, SA, 10, 0).attrs


# LabelWarning, which is an error in these tests unless it is expected

PRACTICAL = {"units": "1e-3", "standard_name": "sea_water_practical_salinity"}
VARIABLES = {
    "PSAL": ([2, 30], {"units": "PSU"}),
    "salinity": ([2, 30], PRACTICAL),
    "salt": ([2, 30], {"units": "1e-3", "standard_name": "sea_water_salinity"}),
    "soce": ([2, 30], PRACTICAL | {"online_operation": "average"}),
    "SA": ([2, 30], PRACTICAL),
    "so_abs": ([2, 30], {"units": "psu"}),
    "absolute": ([2, 30], {"units": "g/kg", "standard_name": "sea_water_absolute_salinity"}),
    "cond": ([0.3, 0.4], {"units": "S m-1"}),
    "temp": (KELVIN, {"units": "K"}),
    "t68": ([10, 20], {"units": "degC IPTS-68", "standard_name": "sea_water_temperature"}),
    "pres": ([1, 5], {"units": "bar"}),
    "depth": ([10, 50], {"units": "m"}),
    "y": ([20, 21], {"units": "degrees_north", "standard_name": "latitude"}),
}


@pytest.fixture
def ds(tmp_path):
    variables = {key: ("z", np.array(x, float), attrs) for key, (x, attrs) in VARIABLES.items()}
    xr.Dataset(variables).to_netcdf(tmp_path / "cast.nc")
    with xr.open_dataset(tmp_path / "cast.nc") as opened, xr.set_options(keep_attrs=True):
        yield opened


MISTAKES = {
    "rho(ds.PSAL, 10, 0)": "rho: SA is Practical Salinity .* convert it with SA_from_SP$",
    "sigma0(ds.load().salinity[:1], 10)": "SA is Practical Salinity",
    "Nsquared(ds.chunk().PSAL, [20, 10], [0, 9])": "SA is Practical Salinity",
    "SA_from_SP(ds.absolute, 0, 0, 0)": "SP is sea_water_absolute_salinity",
    "SA_from_SP(35, 0, ds.y, -30)": "lon is latitude",
    "SP_from_C(ds.cond, 20, 0)": "C is in 'S m-1' by its label, but was read as mS/cm",
    "z_from_p(ds.pres.isel(z=1), 0)": "p is in 'bar'",
    "rho(35, ds.temp + 0, 0)": "CT is in 'K'",
}


@pytest.mark.parametrize("call", MISTAKES)
def test_a_near_certain_mistake_is_told_and_the_numbers_are_gsws(call, ds):
    with pytest.warns(gc.LabelWarning, match=MISTAKES[call]) as caught:
        ours = eval(f"dropin.{call}")
    assert [each.filename for each in caught] == ["<string>"]
    np.testing.assert_array_equal(ours, eval(f"gsw.{call}"))


@pytest.mark.parametrize(
    "script",
    [
        "gsw.SP_from_C(10 * ds.cond, ds.temp - 273.15, 10 * ds.pres)",
        "ds['cond'] *= 10; gsw.SP_from_C(ds.cond, 20, 0)",
        "ds.pres.values *= 10; gsw.z_from_p(ds.pres, 0)",
        "ds.temp[:] = ds.temp - 273.15; gsw.rho(35, ds.temp, 0)",
        "gsw.rho(ds.PSAL * 35.16504 / 35, 10, 0)",
        "gsw.SR_from_SP(gsw.SA_from_SP(ds.PSAL, 0, -30, ds.y) / 1.0047)",
        "gsw.SP_from_C(ds.chunk().cond * 10, 20, 0)",
        "gsw.sigma0(ds.SA, 10); gsw.sigma0(ds.so_abs, 10); gsw.sigma0(ds.soce, 10)",
        "gsw.rho(ds.salt, ds.t68, ds.depth)",  # these may be meant, as approximations
    ],
)
def test_a_correct_script_stays_quiet(script, ds, recwarn):
    exec(script, {"gsw": dropin, "ds": ds})
    assert not recwarn.list


# A whole script

SCRIPT = """
import numpy as np
import xarray as xr
import gsw

with xr.open_dataset(path) as ds:
    SP = gsw.conversions.SP_from_C(10 * ds.conductivity, ds.temperature, ds.pressure)
    SA = gsw.SA_from_SP(SP, ds.pressure, ds.longitude, ds.latitude)
    CT = gsw.CT_from_t(SA, ds.temperature, ds.pressure)
    sigma0 = gsw.density.sigma0(SA, CT)
    depth = -gsw.z_from_p(ds.pressure, ds.latitude)
    with np.errstate(all="ignore"):
        N2, p_mid = gsw.Nsquared(SA, CT, ds.pressure, ds.latitude)
        ratio = N2 / (sigma0.diff("time") / depth.diff("time")) ** 2
    results = [SP, SA, CT, sigma0, depth, N2, p_mid, ratio]
"""


def made_up_glider(folder):
    variables = {
        "conductivity": ([3.1, 3.3, 3.4], "S m-1"),
        "temperature": ([14, 12, 9], "Celsius"),
        "pressure": ([1, 20, 90], "dbar"),
        "longitude": ([-130] * 3, "degrees_east"),
        "latitude": ([49] * 3, "degrees_north"),
    }
    glider = xr.Dataset({key: ("time", x, {"units": unit}) for key, (x, unit) in variables.items()})
    glider.to_netcdf(folder / "glider.nc")
    return folder / "glider.nc"


def real_glider(_):
    if not (folder := os.environ.get("GSW_COASTAL_OCEAN_FILES")):
        pytest.skip("set GSW_COASTAL_OCEAN_FILES")
    return Path(folder, "glider_pyglider_eva035.nc")


@pytest.mark.parametrize("glider", [made_up_glider, real_glider])
def test_a_script_that_converts_by_hand_runs_with_only_its_import_changed(glider, tmp_path):
    path, script, results = glider(tmp_path), tmp_path / "script.py", []
    for line in ("import gsw", "import gsw_coastal.dropin as gsw"):
        script.write_text(SCRIPT.replace("import gsw", line))
        results.append(runpy.run_path(script, {"path": path})["results"])
    for theirs, ours in zip(*results, strict=True):
        assert type(ours) is type(theirs)
        assert np.isfinite(theirs).any()
        np.testing.assert_array_equal(ours, theirs, strict=True)
