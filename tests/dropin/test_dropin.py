"""The drop-in has gsw's names, and gives gsw's types, values and exceptions."""

import importlib
import inspect
import pickle
import pkgutil
import subprocess
import sys
import warnings

import dask.array as da
import gsw
import netCDF4
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

import gsw_coastal as gc
from gsw_coastal import dropin
from gsw_coastal.dropin import _calls, _ufunc

FUNCTIONS = sorted(name for name in _calls.FUNCTIONS if hasattr(gsw, name))
SEVEN = sorted(_calls.WITH_RIVERS)
MODULES = [each.name for each in pkgutil.iter_modules(gsw.__path__) if not each.ispkg]
NEW_GSW = pytest.mark.skipif(
    "kwargs" not in inspect.signature(gsw.rho).parameters, reason="an old gsw refuses this too"
)

# The namespace


def test_every_function_of_gsw_is_wrapped_but_its_helpers():
    theirs = dict(inspect.getmembers(gsw, inspect.isfunction))
    assert theirs.keys() - set(gc.teos10.HELPERS) == set(FUNCTIONS)
    assert len(SEVEN) == 7
    for name in FUNCTIONS:
        ours = getattr(dropin, name)
        assert pickle.loads(pickle.dumps(ours)) is ours
        assert ours.__name__ == name
        assert ours.__doc__.startswith(theirs[name].__doc__.rstrip())
        assert inspect.signature(ours) == inspect.signature(theirs[name])


def starred(module):
    names = {}
    exec(f"from {module} import *", names)
    return names


@pytest.mark.parametrize("tail", [*(f".{name}" for name in MODULES), ""])
def test_each_module_has_gsws_names(tail):
    theirs, ours = starred(f"gsw{tail}"), starred(f"gsw_coastal.dropin{tail}")
    assert ours.keys() == theirs.keys()
    for name, thing in theirs.items():
        if name in FUNCTIONS and thing is getattr(gsw, name):
            assert ours[name] is getattr(dropin, name)
        elif not inspect.ismodule(thing):
            assert ours[name] is thing
    if tail:
        assert importlib.import_module(f"gsw_coastal.dropin{tail}") is getattr(dropin, tail[1:])


def test_the_rest_of_the_namespace_is_gsws():
    assert dropin.__version__ == gsw.__version__
    assert dropin._gsw_ufuncs.__file__ == gsw._gsw_ufuncs.__file__  # for ctypes and Numba
    assert dropin.LabelWarning is gc.LabelWarning
    assert set(dir(dropin)) - set(dir(gsw)) <= {"freezing"}
    assert set(dir(gsw)) <= set(dir(dropin))
    assert not hasattr(dropin, "rho_estuary")
    assert not hasattr(dropin.ice, "rho")


def test_a_fresh_process_finds_the_submodules_and_imports_little():
    script = f"""
import importlib.util, sys, gsw
before = set(vars(gsw))
assert all(importlib.util.find_spec("gsw_coastal.dropin." + name) for name in {MODULES})
import gsw_coastal.dropin
assert set(vars(gsw)) == before
assert "rho" not in vars(gsw_coastal.dropin)
assert not {{"pint", "scipy", "dask"}} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", script], check=True)


# Any call


def outcome(function, args, kwargs):
    """The results, computed, or else the exception; and the classes of the warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            results = function(*args, **kwargs)
            results = [(type(results), None), *map(computed, listed(results))]
        except Exception as error:
            return error, None
    return results, {each.category for each in caught}


def listed(results):
    return list(results) if isinstance(results, tuple) else [results]


def computed(result):
    lazy = getattr(result, "chunks", None)
    return (type(result), lazy), result.compute(scheduler="sync") if lazy else result


def assert_same(ours, theirs):
    """Equal to the last bit, in all but attributes."""
    assert type(ours) is type(theirs)
    if isinstance(theirs, xr.Dataset | xr.DataArray | xr.Variable):
        xr.testing.assert_equal(ours, theirs)
        assert getattr(ours, "name", None) == getattr(theirs, "name", None)
        assert getattr(ours, "dtype", None) == getattr(theirs, "dtype", None)
    elif isinstance(theirs, pd.Series):
        pd.testing.assert_series_equal(ours, theirs, check_exact=True)
    elif isinstance(theirs, pd.DataFrame):
        pd.testing.assert_frame_equal(ours, theirs, check_exact=True)
    elif theirs is not None:
        np.testing.assert_array_equal(np.ma.getmaskarray(ours), np.ma.getmaskarray(theirs))
        assert np.shape(ours) == np.shape(theirs)
        assert np.asarray(ours).dtype == np.asarray(theirs).dtype
        assert np.ma.filled(ours, 0).tobytes() == np.ma.filled(theirs, 0).tobytes()
        assert np.asarray(ours).flags.f_contiguous == np.asarray(theirs).flags.f_contiguous


def assert_as_gsw(name, args, kwargs):
    inputs = [*args, *kwargs.values()]
    labels = [dict(getattr(each, "attrs", {})) for each in inputs]
    ours, our_warnings = outcome(getattr(dropin, name), args, kwargs)
    assert [dict(getattr(each, "attrs", {})) for each in inputs] == labels
    theirs, their_warnings = outcome(getattr(gsw, name), args, kwargs)
    if isinstance(theirs, Exception):
        assert type(ours) is type(theirs), (ours, theirs)
        return
    assert not isinstance(ours, Exception), repr(ours)
    assert our_warnings == their_warnings
    for (our_type, our_result), (their_type, their_result) in zip(ours, theirs, strict=True):
        assert our_type == their_type
        assert_same(our_result, their_result)


def labelled(thing, units):
    thing.attrs = {"units": units, "standard_name": "sea_water_practical_salinity"}
    return thing


CONTAINERS = {
    "float": lambda x, _: float(x[0]),
    "int": lambda x, _: int(np.nan_to_num(x[0]).clip(-999, 999)),
    "0-d": lambda x, _: np.array(x[0]),
    "list": lambda x, _: list(x),
    "array": lambda x, _: x,
    "float32": lambda x, _: x.astype(np.float32),
    "column": lambda x, _: x[:, None],
    "Fortran": lambda x, _: np.asfortranarray(np.tile(x[:, None], 4)),
    "short": lambda x, _: x[:3],
    "empty": lambda x, _: x[:0],
    "masked": lambda x, _: np.ma.MaskedArray(x, [0, 1, 0, 0]),
    "dask": lambda x, _: da.from_array(x, 2),
    "text": lambda x, _: x.astype(str),
    "None": lambda x, _: [*x[:3], None],
    "Series": lambda x, u: labelled(pd.Series(x, name="a"), u),
    "shifted Series": lambda x, u: labelled(pd.Series(x, [3, 2, 1, 7], name="b"), u),
    "nullable Series": lambda x, _: pd.Series(x, dtype="Float64"),
    "Index": lambda x, _: pd.Index(x),
    "DataFrame": lambda x, u: labelled(pd.DataFrame({"a": x, "b": x}), u),
    "DataArray": lambda x, u: labelled(xr.DataArray(x, {"z": range(4)}, name="a"), u),
    "shifted DataArray": lambda x, u: labelled(xr.DataArray(x, {"z": range(1, 5)}, name="b"), u),
    "crossed DataArray": lambda x, u: labelled(xr.DataArray(x.astype("f4"), dims="x"), u),
    "lazy DataArray": lambda x, u: labelled(xr.DataArray(x, {"z": range(4)}).chunk(2), u),
    "Variable": lambda x, u: labelled(xr.Variable("z", x), u),
    "Dataset": lambda x, u: xr.Dataset({"a": ("z", x, {"units": u}), "b": ("z", x)}),
}
# Ordinary values by the start of an argument's name. The place is in the open Atlantic.
ORDINARY = {
    ("lon",): -30,
    ("lat",): 20,
    ("SA_seaice", "x", "y"): 5,
    ("S", "C"): 30,
    ("t_", "pt0_"): -5,
    ("z",): -90,
    ("rho",): 1025,
    ("h", "pot_"): -40000,
    ("w_", "Rt", "saturation"): 0.1,
    ("",): 8,
}
BAD = [np.nan, -999.0, 1e36, -1e-6, 0.0, np.inf]


@st.composite
def calls(draw, names):
    name = draw(st.sampled_from(names))
    parameters = inspect.signature(getattr(gsw, name)).parameters.values()
    keys = [
        each.name for each in parameters if each.default is each.empty and each.name != "kwargs"
    ]
    # Few kinds in one call, as in real scripts, so that most calls succeed.
    kinds = [*draw(st.lists(st.sampled_from(list(CONTAINERS)), min_size=1, max_size=2)), "float"]
    if "masked" in kinds:  # beside dask or pandas, gsw leaves the masked points uninitialised
        kinds = [kind for kind in kinds if kind.islower() and kind != "dask"]
    arguments = {}
    for key in keys:
        first = 10 if key == "CT" else next(v for k, v in ORDINARY.items() if key.startswith(k))
        values = first * np.linspace(1, 1.3, 4)
        if draw(st.integers(0, 3)) == 0:
            bad = BAD[:-1] if key == "lon" else BAD  # an infinite longitude crashes gsw itself
            values[draw(st.integers(0, 3))] = draw(st.sampled_from(bad))
        units = draw(st.sampled_from(["psu", "S/m", "degC", "bar", "no such unit"]))
        arguments[key] = CONTAINERS[draw(st.sampled_from(kinds))](values, units)
    arguments |= {key: 1 for key in keys if key in ("ns", "nt")} | {k: 0 for k in keys if k == "np"}
    by_position = draw(st.integers(0, len(keys)))
    return name, [arguments.pop(key) for key in keys[:by_position]], arguments


# These get good profiles only: a fill value as a pressure asks gsw for a grid of 1e36 levels.
ON_A_GRID = ("geo_strf", "sa_ct_interp", "tracer_ct_interp", "pchip_interp")


@settings(max_examples=250)
@given(calls([name for name in FUNCTIONS if not name.startswith(ON_A_GRID)]))
def test_any_call_is_as_gsws(call):
    assert_as_gsw(*call)


@settings(max_examples=250)
@given(calls(SEVEN))
def test_the_seven_salinities_are_gsws_outside_the_estuaries(call):
    assert_as_gsw(*call)


@settings(max_examples=150)
@given(calls(["rho", "rho_alpha_beta", "z_from_p", "p_from_z", "SA_from_SP", "f", "infunnel"]))
def test_any_call_is_as_gsws_when_it_is_cut_into_blocks(call):
    with pytest.MonkeyPatch.context() as patch, gc.set_options(threads=2):
        for module in (_calls, _ufunc):
            patch.setattr(module, "LARGE", 4)
        assert_as_gsw(*call)


@pytest.mark.parametrize("kind", ["list", "float32", "masked", "Series", "DataArray", "DataFrame"])
@pytest.mark.parametrize("name", [name for name in FUNCTIONS if name.startswith(ON_A_GRID)])
def test_integrals_and_interpolators_are_gsws(name, kind):
    cast = [np.linspace(*ends, 4) for ends in [(30, 35), (20, 5), (0, 90), (10, 40)]]
    cast = {"pchip_interp": [cast[2], cast[1], cast[3]]}.get(name, cast[: 3 + ("interp" in name)])
    assert_as_gsw(name, [CONTAINERS[kind](each, "psu") for each in cast], {})


@pytest.mark.parametrize(
    ("name", "args", "kwargs"),
    [
        ("rho", (35, 10), {}),
        ("rho", (xr.DataArray(35), 10, 0, 0), {}),
        ("rho", (35, 10, 0), {"outside": "nan"}),
        ("rho", (35, 10, 0), {"estuaries": "world"}),
        ("SA_from_SP", (35, 0, 0), {"SP": 35}),
        ("SA_from_SP", ([35, 36], [0, 1, 2], 0, 0), {}),
        ("p_from_z", (np.linspace(0, 10, 2 * _ufunc.LARGE), 0), {}),
        ("Nsquared", ([35, 35], [20, 10], [0, 9], 91), {}),
    ],
)
def test_an_error_is_in_gsws_words(name, args, kwargs):
    ours, theirs = (outcome(getattr(each, name), args, kwargs)[0] for each in (dropin, gsw))
    if name == "p_from_z" and not isinstance(theirs, Exception):
        pytest.skip("this gsw takes any height")
    assert isinstance(theirs, Exception)
    assert repr(ours) == repr(theirs)


def test_large_arrays_are_shared_among_threads(monkeypatch):
    counts, share_out = [], _ufunc.share_out
    monkeypatch.setattr(
        _ufunc, "share_out", lambda *args: counts.append(args[2]) or share_out(*args)
    )
    SA, p = np.linspace(0, 40, 2000), np.linspace(0, 5000, 300, dtype=np.float32)[:, None]
    with gc.set_options(threads=3):
        assert_as_gsw("rho", (SA, 10), {"p": p})
        assert_as_gsw("z_from_p", (xr.DataArray(p[:, 0], dims="z"), xr.DataArray(SA, dims="y")), {})
    assert counts == [3, 3]


# River salts

RIVER = {
    "SP": 15.0,
    "p": 5.0,
    "lon": np.array([122.5, -30, 122.5 - 1080, 20]),
    "lat": [31, 31, 31, 58],
}


@pytest.mark.parametrize("name", SEVEN)
def test_river_salts_are_those_of_the_main_namespace(name):
    ours, theirs = (getattr(each, name)(*RIVER.values()) for each in (dropin, gsw))
    assert ours[0] == ours[2] == getattr(gc, name)(15, 5, 122.5, 31) != theirs[0]
    assert ours[1::2].tolist() == theirs[1::2].tolist()
    assert getattr(dropin, name)(*RIVER.values(), estuaries=[]).tolist() == theirs.tolist()


@pytest.mark.filterwarnings("ignore:'where' used without 'out'")  # by gsw, for masked arrays
@pytest.mark.parametrize("kind", sorted(CONTAINERS.keys() - {"text", "None", "empty"}))
def test_river_salts_reach_every_container(kind):
    SP = CONTAINERS[kind](np.full(4, 15.0), "psu")
    ours, theirs = (each.SA_from_SP(SP, 0, 122.5, 31) for each in (dropin, gsw))
    assert type(ours) is type(theirs)
    extra = (ours - theirs).to_dataarray() if kind == "Dataset" else ours - theirs
    extra = extra.compressed() if kind == "masked" else np.asarray(extra, float)
    np.testing.assert_allclose(extra, 0.0269, atol=5e-5)  # the anomaly at SP 15, in models.md


@NEW_GSW
def test_river_salts_reach_a_variable_of_netcdf4(tmp_path):
    xr.Dataset({"SP": ("z", [15.0])}).to_netcdf(tmp_path / "cast.nc")
    with netCDF4.Dataset(tmp_path / "cast.nc") as file:
        assert dropin.SA_from_SP(file["SP"], 0, 122.5, 31) == gc.SA_from_SP(15, 0, 122.5, 31)


def test_river_salts_stay_lazy_and_can_be_sent_to_a_cluster():
    lon = xr.DataArray([-89.4, -30], dims="x").chunk(1)
    SA = dropin.SA_from_SP(15, 0, lon, 28.9, estuaries=iter(["world"]))
    expected = (
        gc.SA_from_SP(15, 0, -89.4, 28.9, estuaries="world"),
        gsw.SA_from_SP(15, 0, -30, 28.9),
    )
    assert SA.chunks
    assert tuple(pickle.loads(pickle.dumps(SA)).values) == expected
    with pytest.raises(ValueError, match="atlantis"):
        dropin.SA_from_SP(15, 0, lon, 28.9, estuaries="atlantis")


def test_river_salts_are_in_every_block_of_a_large_array():
    SP, lon = np.linspace(1, 35, 600)[:, None], np.linspace(121.5, 123, 500)
    assert_same(dropin.SA_from_SP(SP, 0, lon, 31), gc.SA_from_SP(SP, 0, lon, 31))


def test_bad_values_in_an_estuary_are_as_in_gsw():
    SP, p = [np.nan, -999, 9999, 15], [0, 0, 0, np.nan]
    assert_as_gsw("SA_from_SP", (SP, p, 122.5, 31), {})


@NEW_GSW
def test_out_and_where():
    SP = np.full(3, 15.0)
    assert dropin.SA_from_SP(SP, 0, 122.5, 31, out=SP, where=[True, False, True]) is SP
    SA = gc.SA_from_SP(15, 0, 122.5, 31)
    assert SP.tolist() == [SA, 15, SA]
    out = labelled(pd.Series([0.0]), "mine")
    assert dropin.rho(pd.Series([35.0]), 10, 0, out=out).tolist() == [gsw.rho(35, 10, 0)]
    assert out.attrs["units"] == "mine"


def test_a_container_that_takes_only_real_ufuncs_is_not_left_without_river_salts():
    class Strict:
        def __array_ufunc__(self, ufunc, method, *inputs):
            return "computed" if isinstance(ufunc, np.ufunc) else NotImplemented

    with pytest.raises(TypeError, match=r"cannot add river salts to a Strict.*estuaries=\(\)"):
        dropin.SA_from_SP(Strict(), 0, 122.5, 31)
    assert dropin.SA_from_SP(Strict(), 0, 122.5, 31, estuaries=()) == "computed"
