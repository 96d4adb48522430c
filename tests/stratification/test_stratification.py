"""Mixed layers, potential energy and gsw's profile functions, on tidy and untidy profiles."""

from itertools import pairwise

import gsw
import numpy as np
import pytest
import xarray as xr

import gsw_coastal as gc
from gsw_coastal import stratification as S
from gsw_coastal.stratification import FOR_UNTIDY_PROFILES as UNTIDY

LAT, nan = 31.0, np.nan
G = gsw.grav(LAT, 0)
BOTH = [S.mixed_layer_depth, S.potential_energy_anomaly]
BETWEEN_LEVELS = ["Nsquared", "Turner_Rsubrho", "IPV_vs_fNsquared_ratio"]
EVERY = BOTH + list(UNTIDY.values())


def water(depth, sigma):
    """SA, CT, p and lat of a profile with these depths and this σ₀."""
    SA = gsw.SA_from_rho(1000 + np.asarray(sigma, float), 15, 0)
    return SA, np.full(SA.shape, 15.0), gsw.p_from_z(-np.asarray(depth, float), LAT), LAT


def call(function, SA, CT, p, **options):
    return function(SA, CT, p, *([LAT] if function in BOTH else []), **options)


def casts(levels=25, columns=6):
    """Stable profiles with uneven spacing, levels first."""
    rng = np.random.default_rng(1)
    SA, CT, p = rng.uniform(0.01, 1, (3, levels, columns)).cumsum(axis=1)
    return 30 + SA / 5, 25 - CT, 4 * p


def untidy_casts(columns=300):
    """Gaps, padding, land, repeats, reversals, inversions, and either order."""
    rng = np.random.default_rng(2)
    shape = (30, columns)
    p = rng.uniform(0, 14, columns) + rng.choice([0, 1, 2, 3.5], shape).cumsum(axis=0)
    p[1:-1] -= 1.2 * (rng.random(shape) < 0.05)[1:-1]
    SA = 30 + rng.normal(0.004, 0.015, shape).cumsum(axis=0)
    CT, SSC = 20 - rng.normal(0.004, 0.01, shape).cumsum(axis=0), rng.uniform(0, 0.02, shape)
    for each in (SA, CT, p, SSC):
        each[rng.random(shape) < 0.04] = nan
    SA[np.arange(30)[:, None] >= rng.choice([0, 1, 15, 22, 30], columns)] = nan
    flipped = rng.random(columns) < 0.5
    return [np.where(flipped, each[::-1], each) for each in (SA, CT, p, SSC)]


def by_hand(SA, CT, p, SSC):
    """One profile's depths and densities from the top down."""
    rho = gsw.rho(SA, CT, 0)
    rows = [row for row in zip(p, rho + SSC * (1 - rho / 2650), strict=True) if row[0] + row[1] > 0]
    if rows and rows[0][0] > rows[-1][0]:
        rows.reverse()
    return [(max(-gsw.z_from_p(p, LAT), 0), rho) for p, rho in sorted(rows, key=lambda row: row[0])]


def mixed_layer_by_hand(rows, reference):
    if rows and reference is None:
        reference = rows[0][0]
    limit = None
    for (d0, rho0), (d1, rho1) in pairwise(rows):
        if d0 <= reference < d1:
            limit = np.interp(reference, [d0, d1], [rho0, rho1]) + 0.03
        if limit and rho1 > limit:
            return np.interp(limit, [rho0, rho1], [d0, d1])
    return rows[-1][0] if limit else nan


def energy_by_hand(rows):
    if len(rows) < 2 or rows[0][0] > rows[-1][0] / 2:
        return nan
    depth, rho = np.transpose(rows)
    fine = (np.arange(20_000) + 0.5) / 20_000 * depth[-1]
    rho = np.interp(fine, depth, rho)
    return np.mean((rho.mean() - rho) * G * -fine)


def test_a_linear_profile_with_uneven_spacing():
    depth = np.array([0, 0.5, 3, 4, 17, 18.5, 40])
    profile = water(depth, 20 + 2 * depth / 40)
    assert S.potential_energy_anomaly(*profile) == pytest.approx(G * 2 * 40 / 12, rel=1e-8)
    assert S.mixed_layer_depth(*profile) == pytest.approx(0.03 / 0.05)
    assert S.mixed_layer_depth(*profile, threshold=0.5, reference_depth=10) == pytest.approx(20)


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("top", [0, 3])
def test_two_layers(top, order):
    profile = water([top, 8, 8, 30][::order], [18, 18, 23, 23][::order])
    assert S.potential_energy_anomaly(*profile) == pytest.approx(G * 5 * 8 * 22 / (2 * 30))
    assert S.mixed_layer_depth(*profile) == pytest.approx(8)


def test_mixed_and_overturned_water():
    mixed = water([1, 10, 25, nan], [22, 22, 22, 22])
    assert S.mixed_layer_depth(*mixed) == pytest.approx(25)
    assert S.potential_energy_anomaly(*mixed) == 0
    assert S.potential_energy_anomaly(*water([0, 12], [23, 22])) == pytest.approx(-G)


def test_an_inversion_does_not_end_the_mixed_layer():
    profile = water([0, 5, 10, 20], [22, 21.8, 22, 22.3])
    assert S.mixed_layer_depth(*profile) == pytest.approx(11)


@pytest.mark.parametrize(("reference", "expected"), [(5, nan), (10, 13), (31, nan)])
def test_a_reference_at_the_edge_of_the_data(reference, expected):
    SA, CT, p, lat = water([10, 20, 30], [22, 22.1, 23])
    depth = S.mixed_layer_depth(SA, CT, p + 1e-5, lat, reference_depth=reference)
    assert depth == pytest.approx(expected, abs=1e-4, nan_ok=True)


@pytest.mark.parametrize("function", BOTH)
@pytest.mark.parametrize("depth", [[5], [0], [5, 5], [nan, 5, nan], [nan, nan]])
def test_a_single_level_and_land_give_nan(function, depth):
    assert np.isnan(function(*water(depth, np.linspace(20, 21, len(depth)))))


def test_no_energy_for_a_column_that_is_mostly_unsampled():
    assert np.isnan(S.potential_energy_anomaly(*water([500, 600, 800], [27, 27.1, 27.2])))


@pytest.mark.parametrize("reference", [None, 10])
def test_untidy_mixed_layers_against_a_loop(reference):
    SA, CT, p, SSC = arrays = untidy_casts()
    expected = [
        mixed_layer_by_hand(by_hand(*each), reference) for each in np.moveaxis(arrays, 2, 0)
    ]
    assert 100 < np.isfinite(expected).sum() < 250
    found = S.mixed_layer_depth(SA, CT, p, LAT, SSC=SSC, reference_depth=reference)
    np.testing.assert_allclose(found, expected, atol=1e-6)


def test_untidy_energy_against_a_loop():
    SA, CT, p, SSC = arrays = untidy_casts()
    expected = [energy_by_hand(by_hand(*each)) for each in np.moveaxis(arrays, 2, 0)]
    assert 100 < np.isfinite(expected).sum() < 250
    found = S.potential_energy_anomaly(SA, CT, p, LAT, SSC=SSC)
    np.testing.assert_allclose(found, expected, atol=1e-3)


@pytest.mark.filterwarnings("ignore:.*fewer than two good levels")
@pytest.mark.parametrize("function", EVERY)
def test_a_profile_does_not_depend_on_its_neighbours(function):
    SA, CT, p, _ = untidy_casts(30)
    together = np.asarray(call(function, SA, CT, p))
    assert not np.isinf(together).any()
    for i in range(30):
        alone = call(function, SA[:, i], CT[:, i], p[:, i])
        np.testing.assert_allclose(alone, together[..., i], rtol=1e-12)


DOWN = np.arange(0.0, 50, 2)
NOT_PROFILES = {
    "down and up": np.r_[DOWN, DOWN[::-1]],
    "saw-tooth": np.tile(np.r_[DOWN, DOWN[::-1]], 5)[:-30],
    "cruise table": np.tile([0.0, 10, 20, 30], 6),
    "a shallow cast, then a deep one": np.r_[0, 10, 20, 20 * DOWN],
    "casts with gaps between": np.r_[DOWN, nan, DOWN],
    "mooring in a tide": 8 + np.sin(np.arange(100) / 4),
    "mooring": np.full(50, 3.0),
}


@pytest.mark.parametrize("function", EVERY)
@pytest.mark.parametrize("p", NOT_PROFILES.values(), ids=NOT_PROFILES)
def test_what_is_not_a_profile_is_refused(function, p):
    with pytest.raises(gc.InputError, match=r"profiles\(by="):
        call(function, 30 + p / 1000, 20 - p / 100, p)


CASTS = {
    "heave": ([0, 10, 6, 20, 30, 15, 19, 1], [0, 0, 0, 0, 0, 1, 1, 1]),
    "a soak": ([0, 5, 10, 10, 2, 1, 20, 40, 60], [0, 0, 0, 0, 1, 2, 2, 2, 2]),
    "from the bottom": ([29, 30, 20, 10, 0, 15, 30], [1, 1, 1, 1, 1, 2, 2]),
    "a table": ([0, 10, 20, 0, 10, 0, 10, 50], [0, 0, 0, 2, 2, 4, 4, 4]),
    "a table, bottom first": ([20, 10, 0, 50, 10, 0], [1, 1, 1, 3, 3, 3]),
    "gaps": ([nan, 0, 10, nan, 20, 10, 0], [nan, 0, 0, nan, 0, 1, 1]),
    "one sample": ([3], [0]),
    "none": ([nan, nan], [nan, nan]),
}


@pytest.mark.parametrize(("p", "expected"), CASTS.values(), ids=CASTS)
def test_cast_numbers(p, expected):
    np.testing.assert_array_equal(S.cast_number(p), expected)


def test_shallow_casts_are_numbered_lazily(ureg):
    p = xr.DataArray([0, 1, 2, 3, 2, 1], dims="time", attrs={"units": "dbar"}).chunk(2)
    assert not S.cast_number(p).any()
    number = S.cast_number(p, reversal=0.1 * ureg.bar)
    assert number.chunks
    np.testing.assert_array_equal(number.data, [0, 0, 0, 0, 1, 1])


def test_a_table_sorted_by_depth_is_refused():
    p, lat = np.repeat([0, 10, 20], 2), np.tile([30, 34], 3)
    with pytest.raises(gc.InputError, match="latitude changes by 4°"):
        S.mixed_layer_depth(30 + p / 10, 20, p, lat)


@pytest.mark.parametrize("function", BOTH)
def test_containers_and_units(function, ureg):
    SA, CT, p = casts()
    lat = np.linspace(-60, 60, 6)
    expected = [function(SA[:, i], CT[:, i], p[:, i], lat[i]) for i in range(6)]
    np.testing.assert_allclose(function(SA, CT, p, lat), expected)
    np.testing.assert_allclose(function(SA.T, CT.T, p.T, lat[:, None], axis=1), expected)
    assert function(SA, CT, p / 10 * ureg.bar, lat).magnitude == pytest.approx(expected)
    arrays = [xr.DataArray(each, dims=("z", "x")).T.chunk(x=2, z=10) for each in (SA, CT, p)]
    lazy = function(*arrays, xr.DataArray(lat, dims="x"), dim="z")
    assert lazy.chunks
    assert lazy.dims == ("x",)
    np.testing.assert_allclose(lazy, expected)


def test_the_criterion_takes_units(ureg):
    profile = water([0, 40], [20, 22])
    criterion = {"threshold": 500 * ureg("g/m^3"), "reference_depth": 1000 * ureg.cm}
    depth = S.mixed_layer_depth(*profile, **criterion)
    assert getattr(depth, "magnitude", depth) == pytest.approx(20)


@pytest.mark.parametrize("name", [name for name in UNTIDY if hasattr(gsw, name)])
@pytest.mark.parametrize("order", [1, -1])
def test_equal_to_gsw_level_for_level(name, order):
    SA, CT, p = casts()
    SA[7, 0] = SA[20:, 1] = p[20:, 1] = CT[:, 2] = nan
    extra = {"Nsquared": (LAT,), "Turner_Rsubrho": ()}.get(name, (20,))
    found = np.asarray(UNTIDY[name](SA[::order], CT[::order], p[::order], *extra))
    np.testing.assert_array_equal(found[..., ::order, :], getattr(gsw, name)(SA, CT, p, *extra))


@pytest.mark.parametrize("name", BETWEEN_LEVELS)
def test_a_repeated_pressure_gives_nan(name):
    SA, CT, p = (each[:, 0] for each in casts())
    p[5] = p[4]
    *results, p_mid = UNTIDY[name](SA, CT, p)
    assert p_mid[4] == p[4]
    for result in results:
        assert np.flatnonzero(~np.isfinite(result)).tolist() == [4]
        assert np.isnan(result[4])


def test_a_reversal_keeps_the_sign_of_stable_water():
    p = np.array([0, 5, 10, 9, 15, 20.0])
    assert (UNTIDY["Nsquared"](30 + p / 10, 20 - p / 10, p)[0] > 0).all()
    assert (abs(UNTIDY["Turner_Rsubrho"](30 + p / 10, 20 - p / 10, p)[0]) < 45).all()


def test_dynamic_height_with_a_reversal_and_repeats():
    p, SA = np.array([0.1, 0.1, 0.1, 10, 9, 30]), np.array([29, 30, 31, 32, 31.5, 33])
    heights = UNTIDY["geo_strf_dyn_height"](SA, 20, p, 30)
    tidy = gsw.geo_strf_dyn_height([30, 31.5, 32, 33], [20] * 4, [0.1, 9, 10, 30], 30)
    np.testing.assert_allclose(heights, tidy[[0, 0, 0, 2, 1, 3]])


@pytest.mark.parametrize("grains", [{}, {"rho_sediment": 1400}])
def test_sediment_alone_stratifies(grains):
    depth = np.linspace(0, 10, 6)
    profile, load = water(depth, np.full(6, 10)), {"SSC": depth / 10, **grains}
    rise = 1 - 1010 / grains.get("rho_sediment", 2650)  # kg/m³, from the top to the bottom
    assert S.potential_energy_anomaly(*profile, **load) == pytest.approx(G * rise * 10 / 12)
    assert S.mixed_layer_depth(*profile, **load) == pytest.approx(0.03 / rise * 10)
    N2, p_mid = UNTIDY["Nsquared"](*profile, **load)
    rise = 1 - gsw.rho(profile[0][0], 15, p_mid) / grains.get("rho_sediment", 2650)  # in situ
    np.testing.assert_allclose(N2, G**2 * rise / (1e4 * profile[2][-1]), rtol=3e-5)


@pytest.mark.parametrize("grains", [2650, np.linspace(1200, 2700, 25)[:, None]])
def test_Nsquared_with_sediment_is_that_of_the_turbid_density(grains):
    SA, CT, p = casts()
    SSC = np.random.default_rng(3).uniform(0, 5, p.shape)
    N2, p_mid = UNTIDY["Nsquared"](SA, CT, p, SSC=SSC, rho_sediment=grains)
    upper, lower = (
        gsw.rho(SA[levels], CT[levels], p_mid) * (1 - (SSC / grains)[levels]) + SSC[levels]
        for levels in (np.s_[:-1], np.s_[1:])
    )
    expected = 9.7963**2 * (lower - upper) / (1e4 * np.diff(p, axis=0))
    clear, _ = gsw.Nsquared(SA, CT, p)  # gsw's own is linearised about the mid-point
    assert (abs(N2 - expected) < 1e-4 * clear).all()
