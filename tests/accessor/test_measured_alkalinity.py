"""TA= and SiOH4= on the accessor and the command."""

import gsw
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose

import gsw_coastal as gc

SP, P = np.array([0.1, 15.0, 34.0]), np.array([0.0, 5.0, 20.0])
TA, SI = np.array([1810.0, 2020.0, 2290.0]), np.array([110.0, 60.0, 5.0])
DELTA = ((46 + 5.8 * np.sqrt(SP)) * (TA - 2300 * SP / 35) + 52 * SI) * 1e-6
SA = gsw.SR_from_SP(SP) + DELTA
RHO = gsw.rho_t_exact(SA, 20, P)
LITRE = gsw.rho_t_exact(gsw.SR_from_SP(SP), 25, 0) / 1000
NAMED = {"TA": "alk", "SiOH4": "sil"}


@pytest.fixture
def bottles():
    ds = xr.Dataset({"SP": ("x", SP), "t": ("x", [20.0] * 3), "p": ("x", P)})
    ds["alk"] = xr.Variable("x", TA, {"units": "umol/kg"}, {"source": "a file"})
    ds["sil"] = xr.Variable("x", SI * LITRE, {"units": "umol/L"}, {"source": "a file"})
    return ds


@pytest.mark.parametrize(
    "place", [{}, {"lon": 122.5, "lat": 31}, {"lon": 20, "lat": 57}, {"estuary": "danube"}]
)
def test_it_replaces_every_other_anomaly(bottles, place):
    names = ["SA", "Sstar", "deltaSA", "rho", "sound_speed", "rho_uncertainty"]
    found = bottles.coastal.derive(only=names, **NAMED, **place)
    assert_allclose([found.SA, found.Sstar, found.deltaSA, found.rho], [SA, SA, DELTA, RHO], 1e-12)
    assert_allclose(found.sound_speed, gsw.sound_speed(SA, gsw.CT_from_t(SA, 20, P), P), 1e-12)
    assert_allclose(found.rho_uncertainty, 0.2 * DELTA * RHO * gsw.beta_const_t_exact(SA, 20, P))
    references = found.rho.attrs["references"]
    assert "alkalinity" in references
    assert not any(each in references for each in ("Changjiang", "Baltic", "global algorithm"))
    assert "alkalinity" in bottles.coastal.inputs(**NAMED, **place)["estuary"].why


def test_it_is_never_looked_for(bottles):
    ds = bottles.rename(alk="TA", sil="SiOH4")
    assert_allclose(ds.coastal.deltaSA(estuary="none"), 0)


def test_lazily_on_depths_and_with_gaps(bottles):
    ds = bottles.rename(p="depth").assign(alk=bottles.alk.copy(data=[1810, np.nan, 2290])).chunk(1)
    with pytest.warns(gc.AssumptionWarning, match="no latitude"):
        rho = ds.coastal.rho(**NAMED)
    assert rho.chunks
    assert_allclose(rho, np.where([1, 0, 1], RHO, np.nan), atol=1e-3)


def test_silicate_is_optional_and_the_function_is_a_method(bottles):
    for name in ("deltaSA", "deltaSA_from_alkalinity"):
        assert_allclose(getattr(bottles.coastal, name)(TA="alk"), DELTA - 52e-6 * SI)
        assert_allclose(bottles.coastal.uncertainty(name, **NAMED).composition, 0.2 * DELTA)


def test_units_by_name_by_keyword_or_as_a_quantity(ureg):
    table = pd.DataFrame({"SP": SP, "Alk (mg/L as CaCO3)": TA * 0.0500435 * LITRE})
    table["plain"], table["Si (umol/kg)"] = TA * LITRE / 1000, SI
    for given in (
        {"TA": "Alk (mg/L as CaCO3)"},
        {"TA": "plain", "units": {"TA": "meq/L"}},
        {"TA": "plain", "units": {"plain": "meq/L"}},
        {"TA": TA * 1e-6},
    ):
        assert_allclose(table.coastal.deltaSA(**given, SiOH4="Si (umol/kg)"), DELTA)
    ds = table.to_xarray()
    found = ds.coastal.deltaSA(TA=ureg.Quantity(TA * LITRE, "umol/L"), SiOH4="Si (umol/kg)")
    assert_allclose(found.data.m_as("g/kg"), DELTA)


def test_what_is_refused(bottles):
    for bare in ("bare", TA, 2020):
        with pytest.raises(gc.UnitError, match="looks like µmol/kg"):
            bottles.assign(bare=("x", TA)).coastal.derive(TA=bare)
    with pytest.raises(gc.UnitError, match="mg/L as CaCO3"):
        bottles.coastal.rho(TA="alk", units={"TA": "mg/L"})
    with pytest.raises(gc.InputError, match="no use without TA="):
        bottles.coastal.rho(SiOH4="sil", estuary="none")
    with pytest.raises(gc.InputError, match="Absolute already"):
        bottles.rename(SP="SA").coastal.rho(TA="alk")


@pytest.mark.parametrize("name", ["SA", "Sstar", "deltaSA"])
def test_the_error_bar(bottles, name):
    ds = bottles.assign(da=((), 4, {"units": "umol/kg"}), ds=((), 2, {"units": "umol/L"}))
    found = ds.coastal.uncertainty(name, errors={"TA": "da", "SiOH4": "ds"}, **NAMED)
    assert_allclose(found.TA, (46 + 5.8 * np.sqrt(SP)) * 4e-6, 1e-6)
    assert_allclose(found.SiOH4, 52 * 2e-6 / LITRE, 1e-6)
    assert_allclose(found.composition, 0.2 * DELTA, 1e-6)


def test_the_paragraph(bottles):
    text = bottles.coastal.methods(only="rho", **NAMED)
    assert all(each in text for each in ("(46 + 5.8 √SP)", "'alk', in umol/kg", "Parkhurst"))
    assert "Changjiang" not in text


def test_the_command(command):
    columns = {"Salinity": SP, "Temp": 20, "Pres (dbar)": P, "Alk": TA, "Si (umol/kg)": SI}
    pd.DataFrame(columns).to_csv("in.csv", index=False)
    options = "in.csv", "--TA", "Alk", "--SiOH4", "Si (umol/kg)", "--only", "rho", "-o", "out.csv"
    assert "looks like µmol/kg" in command(*options, fails=True).err
    command(*options, "--units", "TA=umol/kg")
    assert_allclose(gc.open_dataset("out.csv").rho, RHO, atol=1e-4)


def test_the_formula_for_the_open_ocean_takes_them_as_before(command):
    amounts = {"TA": 2430e-6, "DIC": 2380e-6, "NO3": 40e-6, "SiOH4": 170e-6}
    ds = xr.Dataset({"SP": ("x", [34.6]), **{k.lower(): ("x", [v]) for k, v in amounts.items()}})
    expected, named = gc.deltaSA_from_nutrients(34.6, **amounts), {k: k.lower() for k in amounts}
    assert ds.coastal.deltaSA_from_nutrients(**named) == expected
    assert ds.coastal.deltaSA_from_nutrients(**amounts) == expected
    ds.to_netcdf("in.nc")
    sets = [word for pair in named.items() for word in ("--set", "=".join(pair))]
    command("in.nc", "--only", "deltaSA_from_nutrients", *sets, "-o", "out.nc")
    assert xr.load_dataset("out.nc").deltaSA_from_nutrients == expected
