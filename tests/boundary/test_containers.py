"""What goes in comes out."""

import inspect
import pickle

import cf_units
import dask.array as da
import gsw
import netCDF4
import numpy as np
import pandas as pd
import pint
import pytest
import xarray as xr
from formulas import FORMULAS, call
from numpy.testing import assert_allclose, assert_array_equal

import gsw_coastal as gc

UREG = pint.UnitRegistry(force_ndarray_like=True)
INDEX = pd.Index([7, 8, 9], name="x")


def labelled(values, unit):
    return xr.DataArray(values, {"x": INDEX}, "x", "input", {"units": unit, "history": "old"})


def frozen(values, unit):
    values.flags.writeable = False
    return values


CONTAINERS = {
    "scalar": (lambda v, u: v[0].item(), float),
    "list": (lambda v, u: v.tolist(), np.ndarray),
    "read-only": (frozen, np.ndarray),
    "masked": (lambda v, u: np.ma.array(v, mask=[0, 1, 0]), np.ma.MaskedArray),
    "Series": (lambda v, u: pd.Series(v, INDEX), pd.Series),
    "nullable Series": (lambda v, u: pd.Series(v, INDEX, dtype="Float64"), pd.Series),
    "DataArray": (labelled, xr.DataArray),
    "dask": (lambda v, u: da.from_array(v, 2), da.Array),
    "lazy DataArray": (lambda v, u: labelled(v, u).chunk(2), xr.DataArray),
    "Quantity": (UREG.Quantity, UREG.Quantity),
    "lazy Quantity": (lambda v, u: UREG.Quantity(da.from_array(v, 2), u), UREG.Quantity),
    "quantified": (lambda v, u: xr.DataArray(UREG.Quantity(v, u), {"x": INDEX}), xr.DataArray),
}


def test_every_public_formula_is_listed():
    public = {name for name in dir(gc) if hasattr(getattr(gc, name), "__wrapped__")}
    elsewhere = {*gc.teos10.__all__, *gc.stratification.__all__}
    assert public - elsewhere <= set(FORMULAS) <= public


@pytest.mark.parametrize("container", CONTAINERS)
@pytest.mark.parametrize("name", FORMULAS)
def test_every_formula_in_every_container(name, container):
    wrap, expected_type = CONTAINERS[container]
    references = zip(call(name), call(name, labelled), strict=True)
    for result, (expected, described) in zip(call(name, wrap), references, strict=True):
        assert np.isfinite(expected).all()
        assert isinstance(result, expected_type)
        if isinstance(result, pd.Series | xr.DataArray):
            index = result.index if isinstance(result, pd.Series) else result.indexes["x"]
            assert index.equals(INDEX)
            assert result.name != "input"
            assert "history" not in result.attrs
            result = result.to_numpy() if isinstance(result, pd.Series) else result.data
        if "uanti" in container:
            assert result.units == UREG.Unit(described.attrs["units"])
            result = result.magnitude
        assert isinstance(result, da.Array) == ("lazy" in container or container == "dask")
        if container == "masked":
            assert result.mask.tolist() == [False, True, False]
            result, expected = result[::2], expected[::2]
        assert_allclose(
            np.asarray(result), expected[0] if container == "scalar" else expected, 1e-13
        )


@pytest.mark.parametrize("name", FORMULAS)
def test_metadata_suit_udunits_and_pint(name):
    for result in call(name, labelled):
        assert {"long_name", "units", "source", "references"} <= set(result.attrs)
        assert name in result.attrs["source"]
        unit = UREG.Quantity(1.0, result.attrs["units"]).to_base_units()
        base = " ".join(f"{UREG.get_symbol(u)}^{n:g}" for u, n in unit.unit_items()) or "1"
        in_udunits = cf_units.Unit(result.attrs["units"]).convert(1.0, base)
        assert in_udunits == pytest.approx(unit.magnitude)


def test_standard_names_are_in_the_cf_table():
    from compliance_checker.cf.util import StandardNameTable

    names = {r.name: r.attrs.get("standard_name") for f in FORMULAS for r in call(f, labelled)}
    table = StandardNameTable()
    assert all(name in table for name in names.values() if name)
    assert not any(
        names[each] for each in ("surface_tension", "chlorinity", "deltaSA", "density_excess")
    )


@pytest.mark.parametrize("name", FORMULAS)
def test_keywords_and_pickling(name):
    function = pickle.loads(pickle.dumps(getattr(gc, name)))
    assert function is getattr(gc, name)
    assert "outside" in inspect.signature(function).parameters


def test_containers_mix(ureg):
    SP = xr.DataArray([[10.0, 30.0]] * 3, dims=("z", "x")).chunk(1)
    p = xr.DataArray([0, 10, 20], dims="z")
    result = gc.rho_estuary(p=p, t=ureg.Quantity([293.15, 283.15], "K"), SP=SP)
    assert result.dims == ("z", "x")
    assert result.chunks
    expected = gc.rho_estuary([10, 30], [20, 10], [[0], [10], [20]])
    assert_allclose(result.compute().data.to("kg/m^3").magnitude, expected)


def test_dimensions_line_up_by_name():
    SP = xr.DataArray([[10, 20], [30, 35]], dims=("a", "b"))
    t = xr.DataArray([[15, 20], [25, 30]], dims=("b", "a"))
    assert_array_equal(gc.rho_estuary(SP, t), gc.rho_estuary(SP.values, t.values.T))


def test_float32_is_computed_in_float64():
    assert gc.rho_estuary(np.float32(30), np.int8(20)) == gc.rho_estuary(30.0, 20.0)


def test_lists_and_netcdf_variables_keep_units_and_masks(ureg):
    expected = gc.rho_estuary(30, 20, 100)
    assert_allclose(gc.rho_estuary(30, 20, [ureg("10 bar"), ureg("1 MPa")]).magnitude, expected)
    with pytest.raises(TypeError, match="join them"):
        gc.rho_estuary(30, 20, [labelled([1, 2, 3], "bar")])
    masked = np.ma.array([30, 30], mask=[0, 1])
    assert gc.rho_estuary([masked, masked], 20).mask.tolist() == [[False, True]] * 2
    with netCDF4.Dataset("memory.nc", "w", diskless=True) as file:
        p = file.createVariable("p", "f4")
        p[...], p.units = 10, "bar"
        assert gc.rho_estuary(30, 20, p) == pytest.approx(expected)


def test_empty_input():
    assert gc.SA_from_SP(np.empty((0, 3)), 0, 122, [30, 31, 60]).shape == (0, 3)


def test_labels_that_differ_are_an_error():
    SP = xr.DataArray([10.0, 20.0], {"x": [1, 2]})
    with pytest.raises(ValueError, match="do not match"):
        gc.rho_estuary(SP, SP.assign_coords(x=[2, 3]))
    with pytest.raises(ValueError, match="does not match"):
        gc.rho_estuary(*(SP.assign_coords(station=("x", [1, n])) for n in (2, 3)))
    with pytest.raises(ValueError, match="indexes"):
        gc.rho_estuary(SP.to_series(), SP.to_series().set_axis([2, 3]))
    with pytest.raises(ValueError, match=r"SP \(2,\), t \(3,\)"):
        gc.rho_estuary([1, 2], [1, 2, 3])


def test_a_parcel_from_the_surface_can_be_taken_to_depth():
    cast = xr.Dataset(
        {"SA": ("z", [30, 35]), "CT": ("z", [20, 4]), "p": ("z", [0, 900])},
        {"z": [0, -900], "station": 7},
    )
    top, bottom = cast.isel(z=0), cast.isel(z=1)
    result = gc.rho(top.SA, bottom.CT, top.p)
    assert list(result.coords) == ["station"]
    assert gc.rho(top.SA, top.CT, bottom.p) == gsw.rho(30, 20, 900)


@pytest.mark.parametrize("container", [lambda x: x, lambda x: x.chunk(1), lambda x: x.to_series()])
def test_the_same_index_in_another_order_is_lined_up(container):
    SA = xr.DataArray([[10.0, 20, 30], [11, 21, 31]], {"y": [5, 6], "x": list("abc")})
    CT = (SA / 2).isel(x=[2, 0, 1], y=[1, 0])
    result = gc.rho(container(SA), container(CT), 0)
    assert_array_equal(np.ravel(result), gsw.rho(SA.values, SA.values / 2, 0).ravel())


def test_an_array_without_the_index_cannot_be_lined_up_with_two_orders():
    SA = xr.DataArray([10.0, 20.0], {"x": [1, 2]})
    for p in ([0, 100], xr.DataArray([0, 100], dims="x")):
        with pytest.raises(ValueError, match="do not match"):
            gc.rho(SA, SA[::-1], p)
    twice = pd.Series([10.0, 20, 30], [1, 1, 2])
    with pytest.raises(ValueError, match="indexes"):
        gc.rho(twice, twice[::-1], 0)


@pytest.mark.parametrize("value", ["35", None, 1j, [True], xr.Dataset(), np.datetime64("2020")])
def test_what_is_no_number_is_refused(value):
    with pytest.raises(TypeError, match="SP"):
        gc.rho_estuary(value, 20)


def test_blocks_and_broadcasting_change_no_value():
    rng = np.random.default_rng(0)
    SP = rng.uniform(0, 36, (5, 4, 90, 110))
    place = (
        np.linspace(0, 90, 4)[:, None, None],
        np.linspace(-40, 40, 110),
        np.linspace(-9, 66, 90)[:, None],
    )
    expected = gsw.SA_from_SP(SP, *place)
    assert_allclose(gc.SA_from_SP(SP, *place), expected, rtol=0, atol=1e-11)
    assert_allclose(
        gc.SA_from_SP(SP.T, *(each.T for each in np.broadcast_arrays(SP, *place)[1:])),
        expected.T,
        rtol=0,
        atol=1e-11,
    )


def test_the_atlas_is_looked_up_once_for_all_time_steps(monkeypatch):
    points, look_up = [], gsw.SAAR
    monkeypatch.setattr(gsw, "SAAR", lambda *a: points.append(np.broadcast(*a).size) or look_up(*a))
    ds = xr.Dataset(
        {"salt": (("time", "lat", "lon"), np.full((12, 150, 200), 30.0))},
        {"lon": np.linspace(120, 130, 200), "lat": np.linspace(28, 35, 150), "p": 0.0},
    )
    ds.coastal.SA()
    assert sum(points) == 150 * 200


def test_users_can_wrap_their_own(ureg):
    @gc.unit_aware(
        returns=gc.QuantityKind("twice", "twice the pressure", "dbar"),
        valid=gc.Validity("my tank.", {"p": (0, 5)}),
        p=gc.quantities.SEA_PRESSURE,
    )
    def twice(p, *, plus=0):
        return 2 * p + plus

    assert twice(ureg.Quantity(0.1, "bar"), plus=1).to("dbar").magnitude == pytest.approx(3)
    with pytest.warns(gc.OutsideRangeWarning, match="my tank"):
        assert twice(6) == 12
