"""Each row of the tables is gsw's function, with its own labels, limits and help."""

import doctest
import inspect
import pickle
import re

import cf_units
import gsw
import numpy as np
import pint
import pytest
import xarray as xr
from numpy.testing import assert_array_equal

import gsw_coastal as gc
from gsw_coastal.teos10 import ROWS
from gsw_coastal.teos10._help import example

UREG = pint.UnitRegistry()


def as_tuple(results):
    return results if isinstance(results, tuple) else (results,)


@pytest.mark.parametrize("name", ROWS)
def test_a_row_gives_gsws_numbers_under_its_own_labels(name):
    function, values = getattr(gc, name), example(ROWS[name])
    arguments = dict(zip(inspect.signature(function).parameters, values, strict=False))
    results = as_tuple(function(**{k: xr.DataArray([v], name="in") for k, v in arguments.items()}))
    expected = as_tuple(getattr(gsw, name)(*values))
    assert np.isfinite(expected[0])
    assert_array_equal([result.item() for result in results], expected)
    assert len({"in", *(result.name for result in results)}) == len(results) + 1
    assert pickle.loads(pickle.dumps(function)) is function is getattr(gc.teos10, name)


def test_units_mean_the_same_to_udunits_and_pint():
    for units in {kind.units for row in ROWS.values() for kind in row.returns}:
        unit = UREG.Quantity(1.0, units).to_base_units()
        base = " ".join(f"{UREG.get_symbol(u)}^{n:g}" for u, n in unit.unit_items()) or "1"
        assert cf_units.Unit(units).convert(1.0, base) == pytest.approx(unit.magnitude), units


def test_standard_names_and_their_units_are_cfs():
    from compliance_checker.cf.util import StandardNameTable

    table = StandardNameTable()
    for kind in {kind for row in ROWS.values() for kind in row.returns if kind.standard_name}:
        canonical = table[kind.standard_name].canonical_units
        assert cf_units.Unit(kind.units).is_convertible(canonical), kind


def test_help_gives_units_range_and_a_true_example():
    runner = doctest.DocTestRunner()
    for name, row in ROWS.items():
        text = getattr(gc, name).__doc__
        flat = re.sub(r"\s+", " ", text)
        assert all(kind.units in flat or kind.units == "1" for kind in row.returns)
        assert not row.valid or row.valid.description in flat
        test = doctest.DocTestParser().get_doctest(text, {"gc": gc}, name, None, 0)
        assert runner.run(test) == (0, 1)


def test_ice_has_limits_of_its_own():
    assert gc.rho_ice(-60, 0) == gsw.rho_ice(-60, 0)
    assert gc.rho_ice(UREG.Quantity(213.15, "K"), 0).m == pytest.approx(gsw.rho_ice(-60, 0))
    with pytest.warns(gc.ImpossibleValueWarning, match="kelvin"):
        assert np.isnan(gc.rho_ice(150, 0))
    with pytest.warns(gc.OutsideRangeWarning, match="ice"):
        gc.rho_ice(5, 0)
    with pytest.warns(gc.ImpossibleValueWarning, match="percentage"):
        gc.frazil_ratios_adiabatic(35, 0, 20)


def test_freezing_reaches_into_brines():
    SA = gc.SA_freezing_from_t(-6, 0, 0)
    assert 90 < SA < 120
    assert gc.t_freezing_poly(SA, 0, 0) == pytest.approx(-6, abs=2e-3)
    found = gc.CT_freezing([119, 121, 84, 86, 49], [4900, 0, 7500, 7500, 9900], 0, outside="nan")
    assert np.isnan(found).tolist() == [False, True, False, True, False]


def test_a_difference_of_temperature_is_not_a_temperature():
    warming = gc.adiabatic_lapse_rate_from_CT(UREG("35 g/kg"), 10, 0) * UREG("1000 dbar")
    assert warming.m_as("delta_degC") == pytest.approx(gsw.t_from_CT(35, 10, 1000) - 10, abs=0.02)
    with pytest.raises(gc.UnitError, match="difference"):
        gc.rho(35, warming.to("delta_degC"), 0)


def test_results_feed_the_next_function():
    SA, CT = xr.DataArray([35.0]), xr.DataArray([10.0])
    assert gc.SA_from_rho(gc.rho(SA, CT, 100), CT, 100) == pytest.approx(35)
    assert gc.CT_from_enthalpy(SA, gc.enthalpy(SA, CT, 100), 100) == pytest.approx(10)
    assert gc.CT_from_entropy(SA, gc.entropy_from_CT(SA, CT)) == pytest.approx(10)
    assert gc.t_from_CT(SA, gc.CT_freezing(SA, 9, 1), 9) == pytest.approx(gsw.t_freezing(35, 9, 1))
    assert gc.rho_ice(gc.t_freezing(SA, 0, 0), 0) == gsw.rho_ice(gsw.t_freezing(35, 0, 0), 0)
    with pytest.warns(gc.ImpossibleValueWarning, match="less 1000"):
        assert np.isnan(gc.SA_from_rho(gc.sigma0(SA, CT), CT, 0))
    with pytest.raises(gc.UnitError):
        gc.CT_from_enthalpy(SA, gc.entropy_from_CT(SA, CT), 0)


def test_z_from_p_is_not_held_to_the_limit_of_p_from_z():
    assert gc.z_from_p(-10, 45) == gsw.z_from_p(-10, 45) > 5


def test_nan_from_possible_input_names_its_cause():
    with pytest.warns(gc.ImpossibleValueWarning, match="freezes at that temperature"):
        assert np.isnan(gc.SA_freezing_from_t(5, 0, 0))
    with pytest.warns(gc.ImpossibleValueWarning, match="86°S"):
        assert np.isnan(gc.SAAR(0, 0, -88))
    assert np.isnan(gc.SA_from_SP_Baltic(35, -30, 45))


def test_infunnel_is_an_integer_and_missing_is_outside():
    for wrap in (np.array, xr.DataArray, lambda values: xr.DataArray(values).chunk(1)):
        found = gc.infunnel(35, wrap([2, 25, np.nan]), 4000)
        assert found.dtype == np.int32
        assert np.asarray(found).astype(bool).tolist() == [True, False, False]


def test_the_orders_of_gibbs():
    SA = xr.DataArray([30.0, 35.0], dims="x").chunk(1)
    assert gc.gibbs(1, 0, 1, SA, 10, 0).attrs["units"] == "J/kg/(g/kg)/Pa"
    mixed = gc.gibbs(xr.DataArray([0, 1], dims="order"), 0, 0, SA, 10, 0)
    assert "units" not in mixed.attrs
    assert_array_equal(mixed, gsw.gibbs([[0], [1]], 0, 0, SA.values, 10, 0))
    with pytest.raises(gc.UnitError, match="once for each"):
        gc.gibbs_ice([0, 1], 0, UREG("260 K"), 0)
    for order in (3, -1, 1.5):
        with pytest.raises(ValueError, match="nt must be the integer 0, 1 or 2"):
            gc.gibbs(0, order, 0, 35, 10, 0)
