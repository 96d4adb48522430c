"""Checks on a file that the command wrote."""

import warnings

import netCDF4
import numpy as np
import xarray as xr
from compliance_checker.base import BaseCheck
from compliance_checker.suite import CheckSuite
from numpy.testing import assert_array_equal


def assert_nothing_lost(before, after):
    """Every group, dimension, variable and attribute is stored as it was, history aside."""

    def same_attributes(old, new):
        for key in set(old.ncattrs()) - {"history"}:
            assert_array_equal(new.getncattr(key), old.getncattr(key), strict=True)

    def same(old, new):
        same_attributes(old, new)
        for name, dim in old.dimensions.items():
            other = new.dimensions[name]
            assert (len(other), other.isunlimited()) == (len(dim), dim.isunlimited())
        for name, variable in old.variables.items():
            assert new[name].dimensions == variable.dimensions
            assert sorted(new[name].ncattrs()) == sorted(variable.ncattrs())
            same_attributes(variable, new[name])
            assert_array_equal(np.asarray(new[name][:]), np.asarray(variable[:]), strict=True)
        for name, group in old.groups.items():
            same(group, new[name])

    with netCDF4.Dataset(before) as old, netCDF4.Dataset(after) as new:
        for file in (old, new):
            file.set_auto_maskandscale(False)
        same(old, new)
        assert new.history.startswith(getattr(old, "history", "").rstrip("\n"))


def cf_errors(path):
    """The errors that the IOOS compliance checker finds against CF."""
    with warnings.catch_warnings(action="ignore"), netCDF4.Dataset(path) as file:
        suite = CheckSuite()
        suite.load_all_available_checkers()
        results = suite.run_all(file, ["cf:1.8"])["cf:1.8"][0]
    errors = [each for each in results if each.weight == BaseCheck.HIGH and not _passed(each.value)]
    return {message for each in errors for message in each.msgs}


def _passed(score):
    return score[0] == score[1] if isinstance(score, tuple) else score


def assert_same_in_zarr(before, after, group=None):
    """A store has the values and attributes of a netCDF file, as they were stored."""
    options = {"group": group, "decode_cf": False}
    old, new = xr.load_dataset(before, **options), xr.load_dataset(after, engine="zarr", **options)
    for name, variable in old.variables.items():
        if "original__FillValue" in new[name].attrs:
            variable.attrs["original__FillValue"] = variable.attrs.pop("_FillValue")
        assert (new[name].dims, new[name].attrs.keys()) == (variable.dims, variable.attrs.keys())
        strict = variable.dtype.kind not in "OU"
        assert_array_equal(new[name].values, variable.values, strict=strict)
        for key, value in variable.attrs.items():
            assert_array_equal(new[name].attrs[key], value)
    for key in old.attrs.keys() - {"history"}:
        assert_array_equal(new.attrs[key], old.attrs[key])
    assert new.attrs.get("history", "").startswith(old.attrs.get("history", "").rstrip("\n"))
