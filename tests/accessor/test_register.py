"""Users' functions as methods of the accessor, and the accessor of a DataTree."""

import dask
import gsw
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from distributed import Client, LocalCluster
from numpy.testing import assert_allclose

import gsw_coastal as gc
from gsw_coastal.accessor import _functions

q = gc.quantities
HEAT = gc.QuantityKind("heat", "heat content", "J/kg")
SP, T, P = np.array([[10.0, 30], [20, 33]]), np.array([[20.0, 18], [22, 16]]), np.array([1.0, 10])
SA = gsw.SA_from_SP(SP, P, -30, 30)
CT = gsw.CT_from_t(SA, T, P)


@pytest.fixture(autouse=True)
def _forget(monkeypatch):
    monkeypatch.setattr(_functions, "_REGISTERED", {})


@pytest.fixture
def ds():
    water = {"salt": (("cast", "p"), SP), "temp": (("cast", "p"), T + 273.15, {"units": "K"})}
    return xr.Dataset(water, {"p": ("p", P, {"units": "dbar"}), "lon": -30, "lat": 30})


def heat_function():
    @gc.unit_aware(
        returns=HEAT,
        salinity=q.ABSOLUTE_SALINITY,
        CT=q.CONSERVATIVE_TEMPERATURE,
        p_ref=q.SEA_PRESSURE,
    )
    def heat(salinity, CT, p_ref=0):
        """Enthalpy at a pressure of reference."""
        return gsw.enthalpy(salinity, CT, p_ref)

    return heat


def test_a_function_becomes_a_method_and_a_name(ds):
    heat = heat_function()
    assert gc.register(heat) is gc.register(heat) is heat
    assert_allclose(ds.coastal.heat(), gsw.enthalpy(SA, CT, 0))  # p_ref is not the sample's
    assert ds.coastal.heat().attrs["units"] == "J/kg"
    ds["level"] = "cast", [1.0, 2.0]
    found = ds.coastal.derive(only=["heat", "rho"], p_ref="level", units={"level": "bar"})
    assert_allclose(found.heat, gsw.enthalpy(SA, CT, np.array([[10], [20]])))
    assert "heat" in dir(pd.DataFrame().coastal)
    assert "Enthalpy" in ds.coastal.heat.__doc__
    assert ds.coastal.depth_mean("heat").dims == ("cast",)


def test_an_argument_comes_in_the_unit_of_its_own_kind(ds):
    kelvin = gc.QuantityKind("t", "temperature", "K")
    gc.register(gc.unit_aware(returns=kelvin, t=kelvin)(_same))
    assert_allclose(ds.coastal.same(), T + 273.15)


def _same(t):
    return t


_same.__name__ = "same"


def test_a_profile_function_finds_the_vertical(ds):
    @gc.register
    @gc.unit_aware(returns=q.TEMPERATURE, profile="reduced", t=q.TEMPERATURE)
    def warmest(t):
        return t.max(axis=0)

    assert_allclose(ds.coastal.warmest(), [20, 22])


@pytest.mark.parametrize("name", ["rho", "derive", "sound_speed", "depth", "units"])
def test_a_name_of_ours_is_refused(name):
    def function(SP):
        return SP

    function.__name__ = name
    with pytest.raises(ValueError, match="another name"):
        gc.register(gc.unit_aware(returns=HEAT, SP=q.PRACTICAL_SALINITY)(function))


def test_a_second_function_of_one_name_must_say_that_it_replaces(ds):
    gc.register(heat_function())
    with pytest.raises(ValueError, match="replace=True"):
        gc.register(heat_function())
    gc.register(heat_function(), replace=True)
    assert_allclose(ds.coastal.heat(), gsw.enthalpy(SA, CT, 0))


def test_what_a_dataset_cannot_supply_is_refused():
    def twice(t):
        return 2 * t

    with pytest.raises(TypeError, match="above @unit_aware"):
        gc.register(twice)
    with pytest.raises(TypeError, match="does not supply"):
        gc.register(gc.unit_aware(returns=HEAT, t=HEAT)(twice))


def test_it_stays_lazy_and_runs_on_a_cluster(ds):
    gc.register(heat_function())
    with dask.config.set(scheduler=lambda *args, **kwargs: pytest.fail("computed early")):
        lazy = ds.chunk(cast=1).coastal.heat()
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_port": 0}
    with LocalCluster(n_workers=1, threads_per_worker=1, **options) as cluster, Client(cluster):
        assert_allclose(lazy.compute(), gsw.enthalpy(SA, CT, 0))


def test_a_tree_gets_results_where_it_has_a_salinity(ds):
    weather = xr.Dataset({"wind": ("time", [3.0, 4.0])})
    nodes = {"/": weather, "/leg/a": ds, "/leg/b": ds.isel(cast=0).chunk()}
    tree = xr.DataTree.from_dict(nodes, name="cruise")
    found = tree.coastal.derive(only=["CT", "SA"], estuaries=iter(["changjiang"]))
    assert found.isomorphic(tree)
    assert not found.data_vars
    assert_allclose(found["leg/a"].CT, CT)
    assert found["leg/b"].SA.chunks
    assert_allclose(tree["leg"].coastal.derive(only="SA")["b"].SA, SA[0])


def test_a_tree_tells_of_a_node_whose_salinity_has_another_name(ds):
    salt = ds.coastal.inputs()["SP"].variable
    tree = xr.DataTree.from_dict({"a": ds, "b": ds.rename({salt: "PSAL"}), "weather": None})
    with pytest.warns(gc.AssumptionWarning, match=f"node '/b'.*not called '{salt}'") as told:
        found = tree.coastal.derive(only="SA", C=None, SP=salt)
    assert len(told) == 1
    assert_allclose(found["a"].SA, SA)
    assert not found["b"].data_vars
    assert_allclose(tree["b"].coastal.derive(only="SA").SA, SA)


def test_a_tree_refuses_an_unknown_keyword_even_if_it_is_none(ds):
    with pytest.raises(TypeError, match="estuarry"):
        xr.DataTree.from_dict({"a": ds}).coastal.derive(estuarry=None)


def test_a_tree_names_the_node_at_fault(ds):
    tree = xr.DataTree.from_dict({"a": ds, "b": ds.drop_vars("temp")})
    with pytest.raises(gc.MissingInputError, match="node '/b': found no temperature"):
        tree.coastal.derive(only="rho")
    with pytest.warns(gc.AssumptionWarning, match="node '/b': derive leaves out CT"):
        tree.coastal.derive(method="sharqawy")
    with pytest.raises(gc.MissingInputError, match="any node"):
        xr.DataTree().coastal.derive()


def test_an_argument_that_may_not_be_the_samples_own_is_not_filled_in(ds):
    water = {"returns": HEAT, "SA": q.ABSOLUTE_SALINITY, "CT": q.CONSERVATIVE_TEMPERATURE}

    @gc.unit_aware(S_ocean=q.PRACTICAL_SALINITY, **water)
    def fresh(SA, CT, S_ocean=35.0):
        return 1 - SA / S_ocean

    @gc.unit_aware(t_air=q.TEMPERATURE, **water)
    def flux(SA, CT, t_air):
        return CT - t_air

    for function in (fresh, flux):
        with pytest.raises(TypeError, match="put 'ref' in its name"):
            gc.register(function)

    @gc.register
    @gc.unit_aware(returns=HEAT, temp=q.TEMPERATURE, t_ref=q.TEMPERATURE)
    def excess(temp, t_ref=10.0):
        return temp - t_ref

    assert_allclose(ds.coastal.excess(), T - 10)
    assert_allclose(ds.coastal.excess(t_ref=4), T - 4)


def test_a_land_mask_in_a_parent_holds_for_its_children(ds):
    grid = xr.Dataset({"mask_rho": ("cast", [1, 0])})
    tree = xr.DataTree.from_dict({"/": grid, "run/day": ds}).coastal.derive(only="rho")
    assert tree["run/day"].rho.isnull().values.tolist() == [[False, False], [True, True]]
