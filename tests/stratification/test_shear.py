"""Shear and the Richardson number, on the midpoints of N²."""

import gsw
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from test_stratification import LAT, NOT_PROFILES, UNTIDY, G, casts, water

import gsw_coastal as gc

DEPTH = np.array([0, 0.5, 3, 4, 7, 8.5, 10])


@pytest.mark.parametrize("order", [1, -1])
def test_uniform_shear_in_uniform_stratification(order):
    depth = DEPTH[::order]
    SA, CT, p, lat = water(depth, 25 + 0.1 * depth)
    u, v = 0.03 * depth, 1 - 0.04 * depth
    S2, p_mid = gc.shear_squared(u, v, p, lat)
    assert_allclose(S2, 0.05**2)
    assert_array_equal(p_mid, gsw.Nsquared(SA, CT, p)[1])
    Ri, _ = gc.Richardson_number(SA, CT, u, v, p, lat)
    assert_allclose(Ri, G / 1025.5 * 0.1 / 0.05**2, rtol=5e-3)  # gsw's depth is a standard ocean's


def test_gaps_in_the_velocities_need_not_be_those_in_the_water():
    SA, CT, p = casts()
    u, v = np.random.default_rng(0).uniform(-1, 1, (2, *p.shape))
    u[3, 0] = v[9, 0] = SA[14, 0] = SA[:, 1] = u[:, 2] = u[20:, 3] = p[22:, 3] = np.nan
    N2, p_mid = gsw.Nsquared(SA, CT, p, LAT)
    du, dv, dz = (np.diff(each, axis=0) for each in (u, v, gsw.z_from_p(p, LAT)))
    S2 = (du / dz) ** 2 + (dv / dz) ** 2
    assert_allclose(gc.shear_squared(u, v, p, LAT), [S2, p_mid], rtol=1e-12)
    Ri, where = gc.Richardson_number(SA, CT, u, v, p, LAT)
    assert_allclose([Ri, where], [N2 / S2, p_mid], rtol=1e-12)
    assert np.flatnonzero(np.isnan(Ri[:, 0])).tolist() == [2, 3, 8, 9, 13, 14]


def test_nothing_is_infinite():
    SA, u, p = [30, 31, 32, 33], [0, 0, 1, 2], [0, 5, 5, 10]
    assert_array_equal(np.isnan(gc.shear_squared(u, 0, p, LAT)[0]), [False, True, False])
    assert_array_equal(np.isnan(gc.Richardson_number(SA, 20, u, 0, p, LAT)[0]), [True, True, False])


def test_sediment_counts():
    profile, load = water(DEPTH, np.full(7, 10)), {"SSC": DEPTH / 10}
    Ri, _ = gc.Richardson_number(*profile[:2], DEPTH / 50, 0, *profile[2:], **load)
    assert_allclose(Ri, UNTIDY["Nsquared"](*profile, **load)[0] * 50**2)
    assert (Ri > 1).all()


def test_units_labels_and_laziness(ureg):
    p = xr.DataArray(gsw.p_from_z(-DEPTH, LAT), dims="z")
    u = xr.DataArray([DEPTH / 50] * 3, dims=("x", "z"), attrs={"units": "m s-1"}).chunk(x=2, z=3)
    S2, _ = gc.shear_squared(u, 0, p, LAT)
    assert S2.chunks
    assert (S2.dims, S2.units) == (("x", "z_mid"), "1/s^2")
    assert_allclose(S2, 0.02**2)
    S2, _ = gc.shear_squared(DEPTH * ureg.knot, 0, p.values, LAT)
    assert_allclose(S2.m_as("s^-2"), (1852 / 3600) ** 2)
    with pytest.warns(gc.ImpossibleValueWarning, match="looks like cm/s"):
        gc.shear_squared([80, 20], 0, [0, 10], LAT)


@pytest.mark.parametrize("u_dims", [("z", "xi_u"), ("z_u", "xi_rho")])
def test_a_staggered_grid_is_refused_with_advice(u_dims):
    SA, CT, p = (xr.DataArray(each, dims=("z", "xi_rho")) for each in casts())
    u = xr.DataArray(np.zeros(p.shape), dims=u_dims)
    with pytest.raises(gc.InputError, match=r"staggered grid, with xgcm"):
        gc.Richardson_number(SA, CT, u, 0, p, LAT)
    with pytest.raises(gc.InputError, match=r"staggered grid, with xgcm"):
        gc.shear_squared(u, 0, p, LAT)


def test_a_record_that_goes_down_and_up_is_refused():
    p = NOT_PROFILES["down and up"]
    with pytest.raises(gc.InputError, match=r"profiles\(by="):
        gc.shear_squared(p / 100, 0, p, LAT)


@pytest.mark.parametrize(
    ("name", "size"),
    [
        ("u cm/s", 0.01),
        ("u_cm_s", 0.01),
        ("East, mm/s", 0.001),
        ("u_fps", 0.3048),
        ("u (kt)", 1852 / 3600),
    ],
)
def test_the_unit_in_a_velocitys_name(name, size):
    table = pd.DataFrame({"salt": 30, "depth": [0, 10], name: np.array([0.1, 0]) / size})
    assert_allclose(table.coastal.shear_squared(u=name, v=0, lat=LAT), 1e-4)
