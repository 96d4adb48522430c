"""A pytest plugin that puts this package in gsw's place, for gsw's own tests.

With --quantities, each argument is given in a unit that is not gsw's. With --dropin, the drop-in
takes gsw's place, as it is.
"""

import inspect
import sys
from types import ModuleType

import gsw
import numpy as np
import pandas as pd
import pint
import pytest
import xarray as xr

import gsw_coastal as gc

Quantity = pint.UnitRegistry().Quantity

# gsw's unit and another, by the names of arguments. This table owes nothing to the package's.
UNITS = {
    name: (own, other)
    for own, other, names in [
        ("g/kg", "mg/kg", "SA SR SK Sstar SA_bulk SA_seaice"),
        ("degC", "K", "t CT t68 t_Ih pt0_ice"),
        ("degC", "degF", "pt pt0 t_seaice"),
        ("dbar", "Pa", "p p_i p_deep"),
        ("dbar", "bar", "p_ref p_shallow max_dp"),
        ("degree", "arcminute", "lon lat"),
        ("m", "km", "z x xi"),
        ("mS/cm", "S/m", "C"),
        ("kg/m^3", "g/cm^3", "rho"),
        ("J/kg", "kJ/kg", "h h_bulk h_pot_bulk pot_enthalpy_ice"),
        ("J/kg/K", "J/g/K", "entropy"),
        ("m^2/s^2", "cm^2/s^2", "geo_strf geo_strf_dyn_height sea_surface_geopotential"),
        ("1", "percent", "saturation_fraction w_Ih w_seaice Rt"),
        ("1", "1", "SP tracer y"),
    ]
    for name in names.split()
}


def with_unit(value, own, other):
    if isinstance(value, xr.DataArray):
        return value.copy(data=with_unit(value.data, own, other))
    if isinstance(value, pd.Series):
        series = pd.Series(with_unit(value.to_numpy(), own, other).magnitude, value.index)
        series.attrs["units"] = other
        return series
    return Quantity(np.array(value, float) if isinstance(value, list) else value, own).to(other)


def without_unit(result):
    if isinstance(result, tuple):
        return tuple(map(without_unit, result))
    if isinstance(result, xr.DataArray):
        return result.copy(data=result.data.magnitude)
    return result if isinstance(result, pd.Series) else result.magnitude


def through_quantities(function):
    def call(*args, **kwargs):
        given = inspect.signature(function).bind(*args, **kwargs).arguments
        converted = {name: with_unit(given[name], *UNITS[name]) for name in given.keys() & UNITS}
        return without_unit(function(**given | converted))

    return call


def missing_only_where_gsw_is(ours, theirs):
    """gsw's check values let any NaN pass."""

    def call(*args, **kwargs):
        results = ours(*args, **kwargs)
        np.testing.assert_array_equal(missing(results), missing(theirs(*args, **kwargs)))
        return results

    return call


def missing(results):
    results = results if isinstance(results, tuple) else (results,)
    return np.concatenate([np.isnan(np.ma.filled(each, np.nan)).ravel() for each in results])


def pytest_addoption(parser):
    parser.addoption("--quantities", action="store_true")
    parser.addoption("--dropin", action="store_true")


def pytest_configure(config):
    if config.option.dropin:
        package = gc.dropin.__name__
        for name in [name for name in sys.modules if name.startswith(package)]:
            sys.modules[name.replace(package, "gsw")] = sys.modules[name]
        return
    stand_in = ModuleType("gsw")
    stand_in.__path__, stand_in._gsw_ufuncs = gsw.__path__, gsw._gsw_ufuncs
    for name, theirs in inspect.getmembers(gsw, inspect.isfunction):
        ours = getattr(gc, name)
        if config.option.quantities:
            ours = through_quantities(ours)
        setattr(stand_in, name, missing_only_where_gsw_is(ours, theirs))
    sys.modules["gsw"] = stand_in


def pytest_collection_modifyitems(config, items):
    """The few tests that the main namespace fails on purpose, and how."""
    if config.option.dropin:
        return
    differences = {"test_p_from_z_bad": pytest.fail.Exception}  # we give NaN, and a warning
    if config.option.quantities:
        differences["test_gibbs_1"] = gc.UnitError  # mixed orders have no one unit
        differences["test_dyn_height_grid_bug"] = AssertionError  # conversion rounds the last bit
    for item in items:
        if item.originalname in differences:
            item.add_marker(pytest.mark.xfail(raises=differences[item.originalname]))
        check = item.callspec.params.get("cfcf") if hasattr(item, "callspec") else None
        if check and check.name == "CT_from_enthalpy_exact":  # gsw's check swaps SA and h
            item.add_marker(pytest.mark.xfail(raises=gc.UnitError))
