import subprocess
import sys

import gsw
import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

import gsw_coastal as gc

salinity, temperature, pressure = st.floats(0, 42), st.floats(-2, 40), st.floats(0, 6000)


def tagged(value, units, **attrs):
    """A variable as it comes from a file."""
    array = xr.DataArray(value, attrs={"units": units, **attrs})
    array.encoding["source"] = "cast.nc"
    return array


@pytest.mark.parametrize(
    "unit",
    [
        "psu",
        "P.S.U.",
        "PSS-78",
        "1",
        1,
        "1e-3",
        "0.001",
        0.001,
        "ppt",
        "‰",
        "",
        " practical  SALINITY scale",
    ],
)
def test_practical_salinity_is_never_rescaled(unit):
    assert gc.SR_from_SP(tagged(35, unit)) == pytest.approx(35.16504)


@pytest.mark.parametrize(
    ("value", "unit"),
    [
        *((20, unit) for unit in ("deg C", "degrees_C", "Celsius", "℃", "ITS-90, deg C", "DEG_C")),
        (293.15, "K"),
        (293.15, "Kelvin"),
        (68, "degF"),
        (20.0048, "IPTS-68"),
        (20.0048, "ITS-68, deg C"),
    ],
)
def test_temperature_spellings(value, unit):
    assert gc.T_from_t(tagged(value, unit)).item() == pytest.approx(293.15, abs=1e-9)


@pytest.mark.parametrize(
    ("value", "unit"), [(100, "db"), (100, "DBAR"), (100, "decibars"), (1, "MPa"), (1e6, "Pa")]
)
def test_pressure_spellings(value, unit):
    assert gc.z_from_p(tagged(value, unit), 30).item() == pytest.approx(gsw.z_from_p(100, 30))


def test_cf_spellings():
    assert gc.SP_from_C(tagged(4, "S m-1"), 15, 0) == pytest.approx(gsw.SP_from_C(40, 15, 0))
    assert gc.p_from_z(tagged(-9, "M"), tagged(30, "degrees_north")) == gsw.p_from_z(-9, 30)
    assert gc.capillary_length(0.07, tagged(1025, "kg m-3")) == gc.capillary_length(0.07, 1025)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda u: gc.rho_estuary(tagged(35, "g/kg"), 20), "SP.*'g/kg'.*Absolute Salinity"),
        (lambda u: gc.rho_estuary(u.Quantity(35, "g/kg"), 20), "SP.*Absolute Salinity"),
        (lambda u: gc.rho(tagged(35, "psu"), 20, 0), "SA.*'psu'.*SA_from_SP"),
        (lambda u: gc.rho(u.Quantity(35, ""), 20, 0), "SA.*SA_from_SP"),
        (lambda u: gc.rho_estuary(35, u.Quantity(20, "delta_degC")), "t.*not a difference"),
        (lambda u: gc.rho_estuary(35, 20, tagged(10, "m")), "p.*'m'.*p_from_z"),
        (lambda u: gc.rho_estuary(35, tagged(20, "furlongs?")), "t.*'furlongs\\?'.*degC"),
        (lambda u: gc.SA_from_SP(35, 0, tagged(31, "degrees_north"), 12), "before latitude"),
    ],
)
def test_wrong_units_name_the_argument_and_the_fix(call, message, ureg):
    with pytest.raises(gc.UnitError, match=message):
        call(ureg)


def test_the_kind_of_temperature_is_checked():
    CT = gc.CT_from_t(35, tagged(20, "degC"), 1000)
    with pytest.warns(gc.AssumptionWarning, match="conservative.*read as in-situ"):
        gc.rho_t_exact(35, CT, 1000)
    assert gc.T_from_t(CT) == CT + 273.15


def test_the_usual_slips_of_other_libraries(ureg):
    depth = tagged(-100, "m", standard_name="depth")  # xarray keeps attributes through a minus
    assert gc.p_from_z(depth, 30) == gsw.p_from_z(-100, 30)
    assert gc.z_from_p(ureg.Quantity(100, "db"), 30).magnitude == gsw.z_from_p(100, 30)


def test_a_1968_result_is_converted_back():
    assert gc.T_from_t(gc.t68_from_t90(tagged(25, "degC"))).item() == pytest.approx(
        298.15, abs=1e-9
    )


@given(
    SP=salinity,
    t=temperature,
    p=pressure,
    t_unit=st.sampled_from(["K", "degF", "degR", "mK"]),
    p_unit=st.sampled_from(["Pa", "bar", "psi"]),
)
def test_units_do_not_change_a_result(SP, t, p, t_unit, p_unit, ureg):
    t_other, p_other = ureg.Quantity(t, "degC").to(t_unit), ureg.Quantity(p, "dbar").to(p_unit)
    expected = pytest.approx(gc.rho_estuary(SP, t, p), abs=1e-8)
    assert gc.rho_estuary(SP, t_other, p_other).magnitude == expected
    assert (
        gc.rho_estuary(SP, tagged(t_other.m, t_unit), tagged(p_other.m, p_unit)).item() == expected
    )


@given(salinity, temperature, pressure, st.floats(0, 0.2))
def test_round_trips(SP, t, p, anomaly):
    for standard in ("unesco", "chinese"):
        assert gc.SP_from_Cl(
            gc.Cl_from_SP(SP, standard=standard), standard=standard
        ) == pytest.approx(SP)
    assert gc.t_from_T(gc.T_from_t(t)) == pytest.approx(t, abs=1e-12)
    assert gc.t90_from_t68(gc.t68_from_t90(t)) == pytest.approx(t, abs=1e-12)
    rho = gsw.rho_t_exact(gsw.SR_from_SP(SP) + anomaly, t, p)
    assert gc.deltaSA_from_rho_t_exact(rho, SP, t, p) == pytest.approx(anomaly, abs=1e-10)


def test_conversion_constants():
    assert gc.SP_from_Cl([1, 2]).tolist() == [1.80655, 3.6131]
    assert gc.SP_from_Cl(1, standard="chinese") == 1.8063
    assert gc.t68_from_t90(np.float64(1)) == 1.00024


def test_importing_and_using_changes_neither_pint_nor_gsw():
    script = """
import sys, gsw, pint, xarray as xr
registry = pint.get_application_registry().get()
def state():
    return (pint.get_application_registry().get(), set(dir(registry)), hasattr(registry, "psu"),
            registry.force_ndarray_like, list(registry.preprocessors), dict(vars(gsw)))
state()
before, loaded = state(), set(sys.modules)
import gsw_coastal as gc
heavy = {"scipy", "dask", "matplotlib", "pint_xarray", "netCDF4"}
assert not heavy & (set(sys.modules) - loaded), heavy & set(sys.modules)
gc.rho_estuary(xr.DataArray(30, attrs={"units": "psu"}), 20)
gc.T_from_t(xr.DataArray(68, attrs={"units": "degF"}))
assert state() == before
"""
    subprocess.run([sys.executable, "-c", script], check=True)
