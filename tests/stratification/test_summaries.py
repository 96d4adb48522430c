"""Means, integrals and crossings of any quantity, against closed forms and a plain loop."""

import pickle

import gsw
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from test_stratification import LAT, NOT_PROFILES, untidy_casts

import gsw_coastal as gc

nan = np.nan
DEPTH = np.array([0, 0.5, 3, 4, 17, 18.5, 40])
P = gsw.p_from_z(-DEPTH, LAT)
SUMMARIES = {
    "mean": lambda values, p, **along: gc.depth_mean(values, p, LAT, **along),
    "integral": lambda values, p, **along: gc.depth_integral(values, p, LAT, **along),
    "difference": gc.bottom_less_top,
    "depth_of": lambda values, p, **along: gc.depth_of(values, 30.02, p, LAT, **along),
    "fresh": lambda values, p, **along: gc.freshwater_thickness(values, p, LAT, **along),
}


def at_depths(*depths):
    return gsw.p_from_z(-np.array(depths, float), LAT)


def labelled(values, units):
    return xr.DataArray(values, dims="z", name="x", attrs={"units": units} if units else {})


@pytest.mark.parametrize("order", [1, -1])
def test_a_straight_line_on_uneven_levels(order):
    values, p = (3 + DEPTH / 2)[::order], P[::order]
    assert gc.depth_integral(values, p, LAT) == pytest.approx(3 * 40 + 40**2 / 4)
    assert gc.depth_mean(values, p, LAT) == pytest.approx(13)
    assert gc.bottom_less_top(values, p) == pytest.approx(20)
    assert gc.depth_of(values, 8, p, LAT) == pytest.approx(10)


def test_the_water_above_the_first_level_is_like_that_level():
    assert gc.depth_integral([5, 7], at_depths(4, 10), LAT) == pytest.approx(5 * 4 + 6 * 6)


def test_freshwater_thickness():
    p = at_depths(0, 10)
    assert gc.freshwater_thickness([20, 35], p, LAT) == pytest.approx(15 / 35 * 10 / 2)
    assert gc.freshwater_thickness([0, 0], p, LAT) == pytest.approx(10)
    assert gc.freshwater_thickness([36, 37], p, LAT) == 0
    two = gc.freshwater_thickness(np.full((2, 2), 15), p, LAT, SP_ref=[20, 30])
    assert_allclose(two, [2.5, 5])
    with pytest.raises(ValueError, match="SP_ref = 0"):
        gc.freshwater_thickness([20, 35], p, LAT, SP_ref=0)


@pytest.mark.parametrize(
    ("value", "depth"), [(2, 1), (3, 5), (4, 9), (1, 9 + 3 / 4 * 8), (0, 17), (5, nan), (nan, nan)]
)
def test_the_shallowest_crossing_counts_whichever_way_it_goes(value, depth):
    found = gc.depth_of([2, 4, 0, 4], value, at_depths(1, 9, 17, 25), LAT)
    assert found == pytest.approx(depth, nan_ok=True)


def test_several_isopycnals_at_once():
    values = xr.DataArray([5.0, 10], dims="sigma")
    assert_allclose(gc.depth_of(labelled(DEPTH, ""), values, labelled(P, "dbar"), LAT), [5, 10])


@pytest.mark.parametrize("name", ["mean", "integral", "fresh"])
def test_a_column_that_is_mostly_unsampled_gives_nan_and_a_warning(name):
    p = np.array([[0, 3000, 3000], [10, 4000, 4000]])
    with pytest.warns(gc.AssumptionWarning, match="2 values .* starts below half its depth"):
        found = SUMMARIES[name](np.full(p.shape, 30), p)
    assert np.isnan(found).tolist() == [False, True, True]


@pytest.mark.parametrize("summary", SUMMARIES.values(), ids=SUMMARIES)
def test_one_level_and_land_give_nan_and_a_time_series_is_refused(summary):
    for values, p in ([30], [5]), ([30], [0]), ([nan, 30], [0, 5]), ([nan, nan], [0, 5]):
        assert np.isnan(summary(values, p))
    for p in NOT_PROFILES.values():
        with pytest.raises(gc.InputError, match=r"profiles\(by="):
            summary(30 + p / 100, p)


def by_hand(values, p):
    rows = [row for row in zip(p, values, strict=True) if not np.isnan(sum(row))]
    if len(rows) < 2:
        return dict.fromkeys(SUMMARIES, nan)
    rows = rows[::-1] if rows[0][0] > rows[-1][0] else rows
    p, values = np.transpose(sorted(rows, key=lambda row: row[0]))
    depth = np.maximum(-gsw.z_from_p(p, LAT), 0)
    integral, fresh = (
        np.trapezoid(np.r_[each[0], each], np.r_[0, depth]) if 2 * p[0] <= p[-1] else nan
        for each in (values, np.maximum((35 - values) / 35, 0))
    )
    crossings = [
        depth[i] + (30.02 - values[i]) / (values[i + 1] - values[i]) * (depth[i + 1] - depth[i])
        for i in range(len(p) - 1)
        if min(values[i : i + 2]) <= 30.02 <= max(values[i : i + 2])
    ]
    results = integral / depth[-1], integral, values[-1] - values[0], [*crossings, nan][0], fresh
    return dict(zip(SUMMARIES, results, strict=True))


@pytest.mark.filterwarnings("ignore:.*starts below half its depth")
@pytest.mark.parametrize("name", SUMMARIES)
def test_untidy_profiles_against_a_loop_and_lazily(name):
    values, _, p, _ = untidy_casts(150)
    expected = [by_hand(*each)[name] for each in zip(values.T, p.T, strict=True)]
    assert 50 < np.isfinite(expected).sum() < 125
    assert_allclose(SUMMARIES[name](values, p), expected, atol=1e-10)
    arrays = [xr.DataArray(each.T, dims=("cast", "k")).chunk(cast=70, k=9) for each in (values, p)]
    lazy = SUMMARIES[name](*arrays, dim="k")
    assert lazy.chunks
    assert_allclose(pickle.loads(pickle.dumps(lazy)), expected, atol=1e-10)


@pytest.mark.parametrize(
    ("units", "integral", "difference"),
    [
        ("kg/m^3", "kg/m^2", "kg/m^3"),
        ("mg m-3", "mg m-2", "mg m-3"),
        ("umol/kg", "(umol/kg) m", "umol/kg"),
        ("1", "m", "1"),
        ("PSU", "m", "PSU"),
        ("NTU", "NTU m", "NTU"),
        ("degrees Celsius", "degC m", "K"),
        ("degF", "degF m", "degR"),
        (None, None, None),
    ],
)
def test_the_units_of_results(units, integral, difference):
    values = labelled(DEPTH, units).assign_attrs(standard_name="anything", valid_max=1)
    results = {name: SUMMARIES[name](values, P) for name in ("mean", "integral", "difference")}
    assert [each.attrs.get("units") for each in results.values()] == [units, integral, difference]
    assert not any({"standard_name", "valid_max"} & set(each.attrs) for each in results.values())
    assert results["mean"].long_name == "depth mean of x"
    assert SUMMARIES["depth_of"](values, P).units == "m"


def test_a_difference_of_temperatures_is_no_temperature():
    difference = gc.bottom_less_top(labelled([20, 15], "degC"), [0, 10])
    with pytest.raises(gc.UnitError, match="temperature difference"):
        gc.sigma0(35, difference)


def test_quantities(ureg):
    Q, p = ureg.Quantity, at_depths(0, 10) / 10 * ureg.bar
    assert gc.depth_integral(Q([1, 3], "mg/L"), p, LAT).m_as("g/m^2") == pytest.approx(20)
    t = Q([20, 10], "degC")
    assert gc.depth_mean(t, p, LAT).m_as("K") == pytest.approx(288.15)
    assert gc.depth_integral(t, p, LAT).m_as("K m") == pytest.approx(150)
    for unit in ("degC", "degF", "K"):
        difference = gc.bottom_less_top(t.to(unit), p)
        assert (t[0] + difference).m_as("degC") == pytest.approx(10)
        assert gc.depth_of(t, Q(12, "degC").to(unit), p, LAT).m_as("m") == pytest.approx(8)
    assert isinstance(gc.depth_mean([1, 3], p, LAT), float)  # its unit is unknown


@pytest.mark.parametrize(
    ("units", "value"), [("Celsius", (285.15, "K")), ("mg m-3", (0.012, "mg/L")), ("psu", (12, ""))]
)
def test_a_value_is_converted_to_the_unit_of_a_label(units, value, ureg):
    values = pd.Series([20.0, 10])
    values.attrs["units"] = units
    depth = gc.depth_of(values, ureg.Quantity(*value), at_depths(0, 10), LAT)
    assert depth.m_as("m") == pytest.approx(8)


@pytest.mark.parametrize(
    ("units", "wrong"),
    [("degC", "m"), ("degC", "delta_degC"), ("1", "g/kg"), ("g/kg", ""), ("NTU", "m"), (None, "K")],
)
def test_a_value_in_a_unit_that_does_not_convert_is_refused(units, wrong, ureg):
    with pytest.raises(gc.UnitError, match="depth_of: value"):
        gc.depth_of(labelled([20, 10], units), ureg.Quantity(12, wrong), [0, 10], LAT)


def test_values_between_levels_need_the_pressures_there():
    p = labelled(P, "dbar")
    N2, p_mid = gc.Nsquared(labelled(30 + DEPTH / 10, "g/kg"), 20, p, LAT)
    assert N2.min() < gc.depth_mean(N2, p_mid, LAT) < N2.max()
    with pytest.raises(gc.InputError, match="z_mid"):
        gc.depth_mean(N2, p, LAT)
