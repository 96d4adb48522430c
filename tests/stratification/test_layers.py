"""The mixed layer's criteria and resolution, and the pycnocline."""

import gsw
import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from test_stratification import LAT, untidy_casts, water

import gsw_coastal as gc

nan = np.nan
LAYER = [gc.mixed_layer_depth, gc.mixed_layer_resolution]


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    ("sigma", "gap"),
    [
        ([20, 24, 25, 26], 10),
        ([22, 22, 22, 23], 25),
        ([22, 22, nan, 23], 40),
        ([22, 22, 22, 22], nan),
        ([22, nan, nan, nan], nan),
    ],
)
def test_the_resolution_is_the_gap_around_the_base(sigma, gap, order):
    profile = water([0, 10, 25, 50][::order], sigma[::order])
    assert gc.mixed_layer_resolution(*profile) == pytest.approx(gap, nan_ok=True)


@pytest.mark.parametrize("function", LAYER)
@pytest.mark.parametrize("reference", [None, 10])
def test_a_cast_that_starts_far_down_has_no_mixed_layer(function, reference):
    profile = water([[10, 3000, 21], [50, 3500, 50]], [[25, 27, 25], [26, 28, 26]])
    with pytest.warns(gc.AssumptionWarning, match="2 values .* starts more than 20 m down"):
        found = function(*profile, reference_depth=reference)
    assert np.isnan(found).tolist() == [False, True, True]


def test_the_limit_of_a_deep_start_and_the_way_past_it():
    assert gc.mixed_layer_depth(*water([20, 30], [25, 26])) == pytest.approx(20.3)
    deep = water([3000, 3100], [27, 28])
    assert gc.mixed_layer_depth(*deep, reference_depth=3000) == pytest.approx(3003)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_temperature_criterion_holds_for_warmer_water_below_too(sign, ureg):
    SA, _, p, lat = water([0, 5, 20, 30], [20, 24, 24, 24])  # a plume on a deeper isothermal layer
    profile = SA, 10 + sign * np.array([0, 0, 0, 1]), p, lat
    assert gc.mixed_layer_depth(*profile) < 1
    assert gc.mixed_layer_depth(*profile, temperature_threshold=0.2) == pytest.approx(22)
    assert gc.mixed_layer_resolution(*profile, temperature_threshold=0.2) == pytest.approx(10)
    for change in (0.2, "degC"), (0.2, "K"), (0.36, "delta_degF"), (0.36, "degF"):
        found = gc.mixed_layer_depth(*profile, temperature_threshold=ureg.Quantity(*change))
        assert found.m_as("m") == pytest.approx(22)
    with pytest.raises(ValueError, match="only one of threshold= and temperature_threshold="):
        gc.mixed_layer_depth(*profile, threshold=0.1, temperature_threshold=0.2)


def test_the_labels_state_the_criterion():
    SA, CT, p, lat = water([0, 10], [20, 24])
    profile = xr.DataArray(SA, dims="z"), CT, p, lat
    by_density = gc.mixed_layer_depth(*profile)
    assert by_density.source == "mixed_layer_depth(threshold=0.03) by gsw_coastal"
    by_temperature = gc.mixed_layer_depth(*profile, temperature_threshold=0.2)
    assert by_temperature.source == "mixed_layer_depth(temperature_threshold=0.2) by gsw_coastal"
    assert by_temperature.standard_name == "ocean_mixed_layer_thickness_defined_by_temperature"


def test_a_threshold_and_a_reference_for_each_profile():
    SA, CT, p, lat = water([[0] * 3, [40] * 3], [[20] * 3, [22] * 3])
    found = gc.mixed_layer_depth(SA, CT, p, lat, threshold=[0.5, 1, nan], reference_depth=[0, 5, 5])
    assert_allclose(found, [10, 25, nan])
    arrays = (xr.DataArray(each, dims=("z", "cast")) for each in (SA, CT, p))
    threshold = xr.DataArray([0.5, 1, 1.5], dims="cast").chunk(1)
    lazy = gc.mixed_layer_depth(*arrays, lat, threshold=threshold)
    assert lazy.chunks
    assert_allclose(lazy, [10, 20, 30])


@pytest.mark.parametrize("order", [1, -1])
def test_the_pycnocline_of_a_tanh_is_at_its_centre(order):
    depth = np.arange(0.0, 30)[::order]
    sigma = 22 + np.tanh((depth - 12.5) / 3)
    assert gc.pycnocline_depth(*water(depth, sigma)) == pytest.approx(12.5, abs=1e-5)
    sigma[abs(depth - 12.5) < 1] = nan
    assert gc.pycnocline_depth(*water(depth, sigma)) == pytest.approx(12.5, abs=1e-4)


@pytest.mark.parametrize("sigma", [[22, 22, 22], [23, 22, 21], [22, nan, nan], [nan] * 3, [22]])
def test_no_pycnocline_without_stable_water(sigma):
    assert np.isnan(gc.pycnocline_depth(*water([0, 5, 10][: len(sigma)], sigma)))


def test_a_lutocline_is_a_pycnocline():
    profile = water([0, 2, 4, 6], [5, 5.1, 5.1, 5.1])
    assert gc.pycnocline_depth(*profile) == pytest.approx(1, abs=1e-5)
    assert gc.pycnocline_depth(*profile, SSC=[0, 0, 0, 1]) == pytest.approx(5, abs=1e-5)


def test_untidy_pycnoclines_against_a_loop():
    def by_hand(rows):
        rows = rows[:, ~np.isnan(rows.sum(axis=0))]
        if rows.shape[1] < 2:
            return nan
        rows = rows[:, ::-1] if rows[2, 0] > rows[2, -1] else rows
        with np.errstate(divide="ignore"):
            N2, p_mid = gsw.Nsquared(*rows[:, np.argsort(rows[2], kind="stable")], LAT)
        return -gsw.z_from_p(p_mid[np.argmax(np.where(np.isinf(N2), 0, N2))], LAT)

    arrays = np.array(untidy_casts()[:3])
    expected = [by_hand(each) for each in np.moveaxis(arrays, 2, 0)]
    assert 100 < np.isfinite(expected).sum() < 250
    assert_allclose(gc.pycnocline_depth(*arrays, LAT), expected)
