"""Estuaries and conductivities from ions. The analyses here are made up."""

import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import alkalinity
import gsw
import numpy as np
import pandas as pd
import pint
import pytest
import river_data
import river_validation
import xarray as xr
from river_validation import NO_IONS, SEA, curve

import gsw_coastal as gc
from gsw_coastal.estuary import _error_bar

MILLIMOLAR = {"Ca": 1.2, "Mg": 0.5, "Na": 0.6, "K": 0.05, "Cl": 0.45, "SO4": 0.7, "HCO3": 2.1}
MILLIMOLAR |= {"SiO2": 0.15, "NO3": 0.1}
RIVER = {ion: amount / 1000 for ion, amount in MILLIMOLAR.items()}
WEIGHT = {"Ca": 40.08, "Mg": 24.31, "Na": 22.99, "K": 39.1, "Cl": 35.45, "SO4": 96.06}
WEIGHT |= {"HCO3": 61.02, "SiO2": 60.08, "NO3": 62.0}
CHARGE = dict.fromkeys(RIVER, 1) | {"Ca": 2, "Mg": 2, "SO4": 2}
UREG = pint.UnitRegistry()
UREG.define("equivalent = mole = eq")


def labelled(value, unit):
    return xr.DataArray(value, attrs={"units": unit})


def test_potassium_chloride_standards():
    """The standards for calibrating a meter: 146.9, 1412 and 12890 µS/cm at 25 °C."""
    c = [0.001, 0.01, 0.1]
    found = gc.C_from_ions(25, **NO_IONS | {"K": c, "Cl": c})
    assert found == pytest.approx([0.1469, 1.412, 12.89], rel=0.01)


@pytest.mark.parametrize(("t", "within"), [(25, 0.004), (5, 0.03)])
def test_seawater_against_pss78(t, within):
    SP = np.array([0.1, 1, 10, 35])
    ions = {ion: labelled(amount * SP / 35, "mol/kg") for ion, amount in SEA.items()}
    assert gc.C_from_ions(t, **ions).values == pytest.approx(gsw.C_from_SP(SP, t, 0), rel=within)


def test_diluted_seawater_has_no_anomaly():
    _, deltaSA = curve({ion: amount / 200 for ion, amount in SEA.items()})
    assert abs(deltaSA).max() < 3e-4


@pytest.mark.parametrize("solute", [{"SiO2": 5e-4}, {"Ca": 1e-3, "HCO3": 2e-3}])
def test_near_the_sea_it_is_the_open_oceans_formula(solute):
    salt = {"Na": 1e-4, "Cl": 1e-4}
    SP, deltaSA = (each[-2] for each in curve(salt | solute))
    alkalinity, silica = (solute.get(name, 0) * (1 - SP / 35) for name in ("HCO3", "SiO2"))
    TA, DIC = np.array([0.0023, 0.00208]) * SP / 35 + alkalinity
    assert deltaSA == pytest.approx(gc.deltaSA_from_nutrients(SP, TA, DIC, 0, silica), rel=0.3)


@pytest.mark.parametrize(
    "ions",
    [RIVER, {"Ca": 5e-3, "SO4": 5e-3}, {"Na": 8e-3, "HCO3": 8e-3}, {"Mg": 1e-3, "NO3": 2e-3}],
)
def test_the_fit_stays_within_a_tenth_of_the_peak(ions):
    river, (SP, deltaSA) = gc.estuary_from_ions("x", **NO_IONS | ions), curve(ions)
    assert abs(gc.deltaSA_estuary(SP, estuary=river) - deltaSA).max() < 0.1 * abs(deltaSA).max()
    assert gc.deltaSA_uncertainty(10, estuary=river) == pytest.approx(
        0.15 * gc.deltaSA_estuary(10, estuary=river)
    )


def test_a_curve_of_another_shape_is_told():
    with pytest.warns(gc.FitWarning, match="misses the computed anomaly"):
        river = gc.estuary_from_ions("x", **NO_IONS | {"Ca": 1e-3, "Cl": 2e-3})
    assert river.relative_uncertainty > 0.18


@pytest.mark.parametrize("wrap", [UREG.Quantity, labelled])
@pytest.mark.parametrize(
    ("unit", "per_mole"),
    [
        ("mol/L", lambda ion: 1),
        ("µM", lambda ion: 1e6),
        ("mmol/m^3", lambda ion: 1e6),
        ("mg/L", lambda ion: 1e3 * WEIGHT[ion]),
        ("meq/L", lambda ion: 1e3 * CHARGE[ion]),
        ("µmol/kg", lambda ion: 1e6 / 0.99726),
        ("ueq/kg", lambda ion: 1e6 * CHARGE[ion] / 0.99726),
        ("ppm", lambda ion: 1e3 * WEIGHT[ion] / 0.99726),
    ],
)
def test_units(wrap, unit, per_mole):
    ions = RIVER | {ion: wrap(RIVER[ion] * per_mole(ion), unit) for ion in RIVER if ion != "SiO2"}
    found, expected = (gc.estuary_from_ions("x", **each) for each in (ions, RIVER))
    assert (found.a, found.b) == pytest.approx((expected.a, expected.b), rel=3e-4)


@pytest.mark.parametrize(
    ("ion", "unit", "per_mole"),
    [
        ("SO4", "mg/L as S", 32060),
        ("SO4", "mg/l as SO4", 96060),
        ("HCO3", "mg/L as CaCO₃", 50044),
        ("HCO3", "mmol/L as CaCO3", 500),
        ("HCO3", "mEq L-1", 1000),
        ("Ca", "mg/L as CaCO3", 100087),
        ("NO3", "MG/L AS N", 14007),
        ("SiO2", "mg L-1 as Si", 28085),
    ],
)
def test_reported_as_something_else(ion, unit, per_mole):
    found = gc.estuary_from_ions("x", **RIVER | {ion: labelled(RIVER[ion] * per_mole, unit)})
    assert found.a == pytest.approx(gc.estuary_from_ions("x", **RIVER).a, rel=1e-4)


@pytest.mark.parametrize(
    ("ion", "unit"), [("Ca", "m"), ("Ca", "1"), ("Na", "mg/L as N"), ("SiO2", "meq/L")]
)
def test_wrong_units(ion, unit):
    with pytest.raises(gc.UnitError, match=f"{ion} has the unit"):
        gc.C_from_ions(25, **RIVER | {ion: labelled(1, unit)})


def test_charge_balance_is_reported():
    river = gc.estuary_from_ions("x", **RIVER | {"Na": 0.00085}, region=(0, 1, 0, 1))
    assert river.charge_balance == pytest.approx(100 * 0.25 / 8.35)
    assert "charge balance of +3.0%" in str(river)
    assert river.region == gc.Region(0, 1, 0, 1)


@pytest.mark.parametrize(
    ("slip", "cause"),
    [({"SO4": 0.0007 / 3}, "sulphate is given as S"), ({"HCO3": 0.0021 / 1.4}, "given as CaCO3")],
)
def test_a_poor_balance_warns(slip, cause):
    with pytest.warns(gc.AssumptionWarning, match=f"more than 5% out of charge balance.*{cause}"):
        gc.estuary_from_ions("x", **RIVER | slip)


@pytest.mark.parametrize(
    "call", [gc.estuary_from_ions, lambda _, **ions: gc.C_from_ions(25, **ions)]
)
@pytest.mark.parametrize(
    ("ions", "cause"),
    [
        ({ion: MILLIMOLAR[ion] * WEIGHT[ion] for ion in RIVER}, "looks like mg/L"),
        ({ion: amount / 10 for ion, amount in MILLIMOLAR.items()}, "or mmol/L"),
        (NO_IONS | {"Ca": 0.003, "SO4": 0.001}, "sulphate is given as S"),
        (NO_IONS | {"Ca": 0.001, "HCO3": 0.001}, "moles of CaCO3"),
        (RIVER | {"Na": 0.02}, "missing ion"),
        (RIVER | {"K": -999}, "fill value"),
        (RIVER | {"pH": 3}, "pH that no water"),
        (RIVER | {"pH": 12}, "pH that no water"),
    ],
)
def test_refusals(call, ions, cause):
    with pytest.raises(ValueError, match=cause):
        call("x", **ions)


@pytest.mark.parametrize(
    ("ions", "cause"),
    [
        (RIVER | {"K": np.nan}, "missing value"),
        (RIVER | {"K": [5e-5, 6e-5]}, "one analysis, not 2"),
        ({ion: labelled(amount, "umol/L") for ion, amount in RIVER.items()}, "Check their unit"),
        (SEA, "add up to 36 g/kg"),
    ],
)
def test_not_one_river(ions, cause):
    with pytest.raises(ValueError, match=cause):
        gc.estuary_from_ions("x", **ions)


def test_columns_keep_their_good_rows():
    table = pd.DataFrame([RIVER | {"pH": 7.5}] * 8, index=list("abcdefgh"))
    table.loc["b", "Mg"], table.loc["c", "Na"], table.loc["d", "pH"] = np.nan, 0.02, 12
    with pytest.warns(gc.ImpossibleValueWarning, match="1 value set to NaN") as caught:
        found = gc.C_from_ions(25, **table)
    assert len(caught) == 2
    assert found.index[found.isna()].tolist() == ["b", "c", "d"]
    assert found.dropna().tolist() == pytest.approx([gc.C_from_ions(25, **RIVER)] * 5)
    assert found.attrs["units"] == "mS/cm"


def test_containers():
    expected = gc.C_from_ions([5, 25], **RIVER)
    t = xr.DataArray([278.15, 298.15], {"site": ["a", "b"]}, attrs={"units": "K"})
    found = gc.C_from_ions(t.chunk(1), **RIVER | {"K": xr.DataArray([5e-5] * 3, dims="day")})
    assert found.dims == ("site", "day")
    assert found.values[:, 0] == pytest.approx(expected)
    masked = gc.C_from_ions(np.ma.masked_equal([5, 99], 99), **RIVER)
    assert masked.tolist() == [pytest.approx(expected[0]), None]
    assert gc.C_from_ions(UREG.Quantity(25, "degC"), **RIVER).m_as("mS/cm") == expected[1]
    assert gc.C_from_ions([], **RIVER).shape == (0,)
    assert np.isnan(gc.C_from_ions(np.nan, **RIVER))
    assert np.isnan(gc.C_from_ions(60, **RIVER, outside="nan"))


def test_threads():
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda t: gc.C_from_ions(t, **RIVER), range(8)))
    assert found == pytest.approx(gc.C_from_ions(np.arange(8), **RIVER))


def test_without_phreeqc():
    script = f"""import sys; sys.modules["phreeqc"] = None
import gsw_coastal as gc
print(gc.SA_from_SP(0, 0, 29.7, 45.2, estuaries="world") > 0.1)
gc.estuary_from_ions("x", **{RIVER})"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout == "True\n"
    assert "pip install phreeqc" in done.stderr.splitlines()[-1]


def test_under_a_decimal_comma(tmp_path):
    if shutil.which("localedef"):  # few machines that run tests have such a locale ready
        subprocess.run(["localedef", "-i", "de_DE", "-f", "ISO-8859-1", tmp_path / "de_DE"])
    script = f"""import locale, sys, gsw_coastal as gc
try: locale.setlocale(locale.LC_ALL, "de_DE")
except locale.Error: sys.exit(77)
print(gc.C_from_ions(25, **{RIVER}), locale.localeconv()["decimal_point"])"""
    env = os.environ | {"LOCPATH": str(tmp_path)}
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, env=env)
    if done.returncode == 77:
        pytest.skip("no German locale can be had")
    assert done.stdout == f"{gc.C_from_ions(25, **RIVER)} ,\n", done.stderr


@pytest.mark.skipif(
    not os.environ.get("GSW_COASTAL_RIVERS"), reason="GSW_COASTAL_RIVERS is not set"
)
class TestRealRivers:
    folder = os.environ.get("GSW_COASTAL_RIVERS")

    @pytest.mark.parametrize(
        ("name", "expected"),
        {
            "Amazon": (0.021, 0.017),
            "Mississippi": (0.098, 0.082),
            "Changjiang": (0.106, 0.087),
            "Danube": (0.173, 0.146),
        }.items(),
    )
    def test_values_worked_out_apart_from_this_package(self, name, expected):
        ions = river_validation.rivers.analyses(self.folder).loc[name].drop("discharge")
        assert river_validation.ends(*curve(ions)) == pytest.approx(expected, abs=0.001)

    def test_the_presets_are_what_the_tables_give(self):
        tool = river_validation.rivers
        assert tool.presets(self.folder) == tool.PRESETS.read_text("utf-8")

    def test_the_manual_shows_the_validation(self):
        page = (Path(__file__).parents[2] / "docs" / "validation.md").read_text("utf-8")
        for table in (*river_validation.tables(self.folder), *alkalinity.quick_tables(self.folder)):
            assert table in page

    def test_the_rule_from_alkalinity_on_the_large_rivers(self):
        SP, excess, silicate, deltaSA = alkalinity.mixtures(river_data.analyses(self.folder))
        rule = gc.deltaSA_from_alkalinity(SP, excess + 0.0023 * SP / 35, silicate)
        assert alkalinity.within(rule / deltaSA) == "12%, 44%"

    def test_the_figures_behind_the_error_bar(self):
        spread = alkalinity.rms(np.concatenate(alkalinity.seasons(self.folder)))
        assert round(spread, 2) == _error_bar.SEASONS
        assert round(alkalinity.baltic_spread(self.folder), 2) == _error_bar.BALTIC_BASINS
