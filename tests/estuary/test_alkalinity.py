"""The anomaly from alkalinity, for each sample and as an estuary."""

import pickle

import gsw
import numpy as np
import pandas as pd
import pytest
import xarray as xr

import gsw_coastal as gc

SP = np.array([0.1, 15.0, 34.0])
TA = np.array([1810e-6, 2020e-6, 2290e-6])
SI = np.array([110e-6, 60e-6, 5e-6])
# Worked by hand from the rule.
EXPECTED = [0.09199, 0.07393, 0.00471]
LITRE = gsw.rho_t_exact(gsw.SR_from_SP(SP), 25, 0) / 1000


def stored(values, units):
    """As a variable comes from a file."""
    array = xr.DataArray(values, dims="bottle", attrs={"units": units})
    array.encoding["dtype"] = array.dtype
    return array


def test_the_rule():
    assert gc.deltaSA_from_alkalinity(SP, TA, SI) == pytest.approx(EXPECTED, abs=1e-5)
    assert gc.deltaSA_from_alkalinity([0, 17.5, 35], [0, 0.00115, 0.0023]) == pytest.approx([0] * 3)


def test_deep_pacific_water_is_as_the_open_ocean_formula_has_it():
    theirs = gc.deltaSA_from_nutrients(34.6, 2430e-6, 2380e-6, 40e-6, 170e-6)
    assert gc.deltaSA_from_alkalinity(34.6, 2430e-6, 170e-6) == pytest.approx(theirs, rel=0.06)


@pytest.mark.parametrize(
    ("units", "factor"),
    [
        *((each, 1e6) for each in ("µmol/kg", "umol kg-1", "micromol/kg-SW", "µEq/kg")),
        *((each, 1e3 * LITRE) for each in ("meq/L", "mEq l-1", "mmol/L", "mM", "mol m-3")),
        *((each, 1e6 * LITRE) for each in ("ueq/L", "mmol m-3", "meq/m^3")),
        *((each, 50043.5 * LITRE) for each in ("mg/L as CaCO₃", "mg/l CaCO3", "mg CaCO3 L-1")),
        ("mg/kg as CaCO3", 50043.5),
        ("mg/L as HCO3", 61017 * LITRE),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_units_of_alkalinity(units, factor):
    found = gc.deltaSA_from_alkalinity(SP, stored(TA * factor, units), SI)
    assert found.values == pytest.approx(EXPECTED, abs=1e-5)


@pytest.mark.parametrize(
    ("units", "factor"),
    [
        ("umol/kg", 1e6),
        ("uM", 1e6 * LITRE),
        ("mg/L as Si", 28085 * LITRE),
        ("mg SiO2/L", 60084 * LITRE),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_units_of_silicate(units, factor):
    found = gc.deltaSA_from_alkalinity(SP, TA, SiOH4=stored(SI * factor, units))
    assert found.values == pytest.approx(EXPECTED, abs=1e-5)


def test_per_litre_in_every_container(ureg):
    values = TA * 1e3 * LITRE
    found = gc.deltaSA_from_alkalinity(SP, ureg.Quantity(values, "mmol/L"), SI)
    assert found.m_as("g/kg") == pytest.approx(EXPECTED, abs=1e-5)
    column = pd.Series(values, list("abc"))
    column.attrs["units"] = "meq/L"
    assert gc.deltaSA_from_alkalinity(SP, column, SI)["b"] == pytest.approx(EXPECTED[1], abs=1e-5)
    lazy = gc.deltaSA_from_alkalinity(SP, stored(values, "meq/L").chunk(1), SI)
    assert lazy.chunks
    assert pickle.loads(pickle.dumps(lazy)).values == pytest.approx(EXPECTED, abs=1e-5)


@pytest.mark.parametrize("function", [gc.deltaSA_from_alkalinity, gc.estuary_from_alkalinity])
def test_wrong_units_are_errors(function, ureg):
    with pytest.raises(
        gc.UnitError, match=r"TA = 2020 looks like µmol/kg.*bare numbers are mol/kg"
    ):
        function(15, [2020, np.nan, np.nan])
    with pytest.raises(gc.UnitError, match="SiOH4 = 60 looks like µmol/kg"):
        function(SP, TA, SI * 1e6)
    for ambiguous in (stored([90, 100, 115], "mg/L"), ureg.Quantity(100, "mg/L")):
        with pytest.raises(gc.UnitError, match=r"'mg/L as CaCO3'.*g/mol$"):
            function(SP, ambiguous)


def test_a_fill_value_or_a_stale_unit_is_told():
    with pytest.warns(gc.ImpossibleValueWarning, match="fill value"):
        found = gc.deltaSA_from_alkalinity(SP, [9999, 9999, TA[2]], SI)
    assert np.isnan(found).tolist() == [True, True, False]
    with pytest.warns(gc.CoastalWarning) as caught:
        gc.deltaSA_from_alkalinity(SP, xr.DataArray(TA, attrs={"units": "umol/kg"}))
    assert {each.category for each in caught} == {gc.AssumptionWarning, gc.OutsideRangeWarning}


def test_an_estuary_follows_the_rule_along_its_mixing_line():
    grid = np.linspace(0, 35, 36)
    line = 1800e-6 + 500e-6 * grid / 35, 100e-6 * (1 - grid / 35)
    rule = gc.deltaSA_from_alkalinity(grid, *line)
    one = gc.estuary_from_alkalinity(0, 1800e-6, 100e-6, name="mine", region=(0, 1, 0, 1))
    assert abs(gc.deltaSA_estuary(grid, estuary=one) - rule).max() < 0.08 * rule[0]
    assert (one.name, one.region.east, one.relative_uncertainty) == ("mine", 1, 0.2)
    many = gc.estuary_from_alkalinity(grid, np.where(grid == 3, np.nan, line[0]), line[1])
    assert (many.a, many.b) == pytest.approx((one.a, one.b))
    assert "1800 µmol/kg (34 samples)" in many.source


def test_an_estuary_from_per_litre_is_saved_whole(tmp_path):
    river = gc.estuary_from_alkalinity(SP, stored(TA * 50043.5 * LITRE, "mg/L as CaCO3"))
    assert river.a == pytest.approx(gc.estuary_from_alkalinity(SP, TA).a)
    river.save(tmp_path / "mine.json")
    assert gc.Estuary.load(tmp_path / "mine.json") == river


def test_salty_samples_say_little_of_the_river():
    def from_one(SP):
        return gc.estuary_from_alkalinity(SP, 1800e-6 + 500e-6 * SP / 35)

    # 50 µmol/kg in the sea is 6 times as much in the river, as seen from SP 30.
    assert from_one(30).relative_uncertainty == pytest.approx(np.hypot(0.2, 300 / 1800))
    with pytest.warns(gc.FitWarning, match="add fresher samples"):
        from_one(33)
    with pytest.raises(ValueError, match="add fresher samples"):
        from_one(34.9)
    with pytest.raises(ValueError, match="below SP 35"):
        from_one(36)
    with pytest.raises(ValueError, match="Check the unit"):
        gc.estuary_from_alkalinity(15, 1e-6)
