"""One plan for a call: each step once, few arrays held whole, and every argument read alike."""

import dataclasses
import tracemalloc

import gsw
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose

import gsw_coastal as gc
from gsw_coastal.accessor._plan import Request


def test_chlorinity_is_a_salinity():
    ds = xr.Dataset({"chlorinity": ("x", [5.0, 19.0], {"units": "g/kg"}), "temp": 20.0})
    SP = 1.80655 * ds.chlorinity.values
    expected = gsw.rho_t_exact(gsw.SR_from_SP(SP), 20, 0)
    assert_allclose(ds.coastal.rho(p=0, estuary="none"), expected)
    assert_allclose(ds.rename(chlorinity="x1").coastal.SP(Cl="x1"), SP)
    assert_allclose(ds.coastal.SP(standard="chinese"), 1.8063 * ds.chlorinity)
    assert (ds.coastal.chlorinity().values == ds.chlorinity.values).all()


def test_naming_the_estuary_spares_the_latitude_too():
    ds = xr.Dataset({"salt": 30.0, "temp": 20.0, "depth": 100.0})
    with pytest.warns(gc.AssumptionWarning, match="45°"):
        p = ds.coastal.p(estuary="none")
    assert_allclose(p, gsw.p_from_z(-100, np.array([0, 45, 90])), rtol=0.003)


def test_a_plan_reads_nothing_and_cannot_change():
    salt = (
        xr.DataArray([30.0]).chunk().map_blocks(pytest.fail, template=xr.DataArray([0.0]).chunk())
    )
    plan = Request(xr.Dataset({"salt": salt, "temp": 20.0}), {"estuary": "none"}).plan(["sigma0"])
    formulas = [each.formula.name for each in plan.lineage if each.formula]
    assert formulas == ["SA_from_SP_estuary", "CT_from_t", "sigma0"]
    with pytest.raises(dataclasses.FrozenInstanceError):
        plan.results["sigma0"].options = {}
    node = plan.results["sigma0"].real
    for mapping in (plan.results, plan.lacking, node.uses, node.options, node.needs):
        with pytest.raises(TypeError, match="does not support item assignment"):
            mapping["t"] = None


def test_steps_between_are_not_held_whole():
    shape, dims = (40, 20, 50, 50), ("time", "p", "lat", "lon")
    water = {"salt": (dims, np.full(shape, 30, "f4")), "temp": (dims, np.full(shape, 20, "f4"))}
    place = {"p": np.arange(20.0), "lat": np.linspace(28, 35, 50), "lon": np.linspace(120, 130, 50)}
    ds = xr.Dataset(water, place)
    ds.isel(time=0).coastal.sigma0()
    tracemalloc.start()
    with gc.set_options(threads=1):
        result = ds.coastal.sigma0()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.5 * result.nbytes


def test_a_result_cites_only_what_applies_where_it_is():
    water = xr.Dataset({"salt": 15.0, "temp": 20.0, "pres": 0.0}).coastal
    assert "Changjiang" in water.rho(lon=122.5, lat=31).references
    assert "Changjiang" not in water.rho(lon=5, lat=61).references
    assert "Roquet" in water.sigma0(lon=5, lat=61).references
    assert "Roquet" not in water.rho(lon=5, lat=61).references


def test_height_from_depth_does_not_claim_mean_sea_level():
    z = xr.Dataset({"salt": ("depth", [30.0, 31])}, {"depth": [1, 5]}).coastal.z()
    assert (z.values.tolist(), z.long_name) == ([-1, -5], "height above the sea surface")
    assert z.standard_name == "height"
    assert_allclose(gc.p_from_z(z, 30), gsw.p_from_z([-1, -5], 30))


def test_a_series_in_another_order_is_placed_by_its_index():
    table = pd.DataFrame({"salt": [10.0, 30.0]}, ["a", "b"])
    found = table.coastal.surface_tension(pd.Series([30.0, 20.0], ["b", "a"]))
    assert_allclose(found, gc.surface_tension([10, 30], [20, 30]))


def test_a_valid_range_follows_a_change_of_unit(ureg):
    attrs = {"units": "degC", "valid_min": -2.5, "valid_max": 40}
    ds = xr.Dataset({"salt": 30.0, "temp": ("x", [20.0, 45.0], attrs)})
    kelvin = ds.coastal.quantify(ureg).pint.to(temp="K")
    with pytest.warns(gc.CoastalWarning, match="1 value masked"):
        assert_allclose(kelvin.coastal.t().data.magnitude, [20, np.nan])
