"""Real files go from opening to N², mixed layer and a figure in three lines, as gsw by hand."""

import gsw
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose

import gsw_coastal as gc

pytestmark = pytest.mark.filterwarnings("ignore::gsw_coastal.CoastalWarning")

CAST = ["Line", "Station", "Date(YYYY-MM-DD)"]


def by_hand(SA, CT, p, lat):
    """N² and the mixed layer of one profile, which runs downwards."""
    with np.errstate(divide="ignore", invalid="ignore"):
        N2 = np.where(np.diff(p) == 0, np.nan, gsw.Nsquared(SA, CT, p, lat)[0])
    good = ~np.isnan(SA + CT + p)
    depth, sigma = np.maximum(-gsw.z_from_p(p, lat), 0)[good], gsw.sigma0(SA, CT)[good]
    if depth.size < 2 or depth[0] > 20:
        return N2, np.nan
    for i in range(1, depth.size):
        if sigma[i] > sigma[0] + 0.03:
            return N2, np.interp(sigma[0] + 0.03, sigma[i - 1 : i + 1], depth[i - 1 : i + 1])
    return N2, depth[-1]


def compare(N2, layer, profiles, at_least):
    """Results with a row for each profile, against each profile's SA, CT, p and lat."""
    assert np.isfinite(layer).sum() >= at_least
    for found, depth, profile in zip(N2, layer, profiles, strict=True):
        expected, expected_depth = by_hand(*profile)
        assert_allclose(found[: expected.size], expected, rtol=1e-7, atol=1e-12)
        assert np.isnan(found[expected.size :]).all()
        assert_allclose(depth, expected_depth, atol=1e-5)


def stations(ax):
    return ax.lines[0].get_xdata()


def korean_casts(path):
    """With the Changjiang's anomaly written out."""
    for _, cast in pd.read_csv(path, sep="\t").groupby(CAST, sort=False):
        lon, lat = cast.Longitude.iloc[0], cast.Latitude.iloc[0]
        SP, t, depth = cast[["Salinity(psu)", "Water Temperature(℃)", "Depth(m)"]].to_numpy().T
        p, river = gsw.p_from_z(-depth, lat), np.maximum(1 - SP / 35, 0)
        inside = np.minimum([lon - 117.5, lat - 29.5], [127.25 - lon, 33.5 - lat])
        anomaly = (0.02916 * river + 0.03141 * river**2) * np.clip(1 + 2 * inside, 0, 1).prod()
        SA = gsw.SA_from_SP(SP, p, lon, lat) + anomaly
        yield SA, gsw.CT_from_t(SA, t, p), p, lat


def test_the_korean_table(ocean):
    ds = gc.open_dataset(ocean / "ecs_kodc_nso_2016.txt").coastal.profiles(by=CAST)
    N2, layer = ds.coastal.Nsquared(), ds.coastal.mixed_layer_depth()
    ax = gc.plot.section(ds.isel(profile=(ds.Line == 315) & (ds[CAST[2]].dt.month == 8)))

    compare(N2.values, layer.values, korean_casts(ocean / "ecs_kodc_nso_2016.txt"), 1100)
    assert stations(ax).size == 11


def test_the_argo_float(ocean):
    ds = gc.open_dataset(ocean / "argo_2901746_prof.nc")
    N2, layer = ds.coastal.Nsquared(), ds.coastal.mixed_layer_depth()
    ax = gc.plot.section(ds, "CT", x="JULD")

    raw = xr.load_dataset(ocean / "argo_2901746_prof.nc")
    SP, t, p = (
        raw[name].where(raw.DATA_MODE == b"R", raw[f"{name}_ADJUSTED"]).values.astype(float)
        for name in ("PSAL", "TEMP", "PRES")
    )
    lon, lat = raw.LONGITUDE.values[:, None], raw.LATITUDE.values[:, None]
    SA = gsw.SA_from_SP(np.where(raw.PSAL.valid_min <= SP, SP, np.nan), p, lon, lat)
    compare(N2.values, layer.values, zip(SA, gsw.CT_from_t(SA, t, p), p, lat, strict=True), 200)
    assert stations(ax).size == np.isfinite(SA).any(axis=1).sum()


def test_the_roms_file(ocean):
    ds = gc.open_dataset(ocean / "roms_nordic4km.nc").chunk(xi_rho=10, s_rho=20)
    N2, layer = ds.coastal.Nsquared(), ds.coastal.mixed_layer_depth()
    ax = gc.plot.section(ds.isel(eta_rho=10), "Nsquared")

    assert N2.chunks
    assert layer.chunks
    raw = xr.load_dataset(ocean / "roms_nordic4km.nc").squeeze()
    z = (raw.zeta + raw.h) * (raw.hc * raw.s_rho + raw.h * raw.Cs_r) / (raw.hc + raw.h)
    p = gsw.p_from_z(z.where(raw.mask_rho > 0.5), raw.lat_rho)
    SA = gsw.SA_from_SP(raw.salt, p, raw.lon_rho, raw.lat_rho)

    def top_first(array):
        return array.squeeze().transpose("eta_rho", "xi_rho", ...).values.reshape(651, -1)[:, ::-1]

    columns = map(top_first, (SA, gsw.CT_from_pt(SA, raw.temp), p, raw.lat_rho))
    compare(top_first(N2), layer.values.ravel(), zip(*columns, strict=True), 400)
    assert stations(ax).size == (raw.mask_rho[10] > 0.5).sum()


@pytest.mark.parametrize(
    ("name", "number"),
    [("glider_pyglider_eva035.nc", "profile_index"), ("erddap_glider_whoi406.csv", "profile_id")],
)
def test_a_glider_is_split_as_the_error_says(name, number, ocean):
    ds = gc.open_dataset(ocean / name)
    with pytest.raises(gc.InputError, match=r"by=ds\.coastal\.cast_number\(\)"):
        ds.coastal.mixed_layer_depth()
    ours = ds.coastal.profiles(by=ds.coastal.cast_number())
    theirs = ds.coastal.profiles(by=number).sel(profile=slice(1, None))  # 0 is between dives
    found, expected = (
        each.coastal.mixed_layer_depth(reference_depth=10).values for each in (ours, theirs)
    )
    found, expected = found[~np.isnan(found)], expected[~np.isnan(expected)]
    assert expected.size > 20
    # The file leaves its first shallow dive unnumbered, and ends its casts at other samples.
    assert_allclose(found[-expected.size :], expected, atol=1e-3)
    assert not np.isinf(ours.coastal.Nsquared()).any()


@pytest.mark.parametrize(
    ("river", "percent"),
    [
        ("changjiang", [[0.05, 0.40], [0.05, 0.24], [0.04, 0.34]]),
        ("changjiang-ions", [[0.31, 2.59], [0.27, 1.46], [0.19, 2.06]]),
    ],
)
def test_the_manuals_table_of_what_river_salts_change(river, percent, ocean):
    ds = gc.open_dataset(ocean / "ecs_kodc_nso_2016.txt").coastal.profiles(by=CAST)
    ds = ds.isel(profile=(ds.Latitude <= 33.5) & (ds.Longitude <= 127.25))
    assert ds.sizes["profile"] == 217
    floors = {"Nsquared": 1e-4, "potential_energy_anomaly": 10, "mixed_layer_depth": 0}
    for (name, floor), expected in zip(floors.items(), percent, strict=True):
        plain, ours = (getattr(ds.coastal, name)(estuaries=each).values for each in ([], [river]))
        change = abs(ours[plain > floor] / plain[plain > floor] - 1)
        assert_allclose(100 * np.quantile(change, [0.5, 1]), expected, atol=0.005)
