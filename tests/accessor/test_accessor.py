import dask
import gsw
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from distributed import Client, LocalCluster
from numpy.testing import assert_allclose

import gsw_coastal as gc

NAMES = ["SA", "deltaSA", "CT", "rho", "sigma0", "density_excess", "surface_tension", "chlorinity"]


@pytest.fixture
def ds():
    rng, dims, shape = np.random.default_rng(13), ("time", "depth", "lat", "lon"), (4, 3, 2, 5)
    return xr.Dataset(
        {
            "so": (dims, rng.uniform(6, 34, shape), {"units": "1e-3", "comment": "old"}),
            "thetao": (dims, rng.uniform(16, 28, shape), {"units": "degrees_C"}),
        },
        {
            "time": pd.date_range("2020", periods=4),
            "depth": ("depth", [0.0, 10, 50], {"units": "m"}),
            "lat": ("lat", [31.0, 35], {"units": "degrees_north"}),
            "lon": ("lon", np.linspace(122, 130, 5), {"units": "degrees_east"}),
        },
    )


def test_results_follow_an_explicit_chain(ds):
    SP, lon, lat = ds.so.values, ds.lon.values, ds.lat.values[:, None]
    p = gsw.p_from_z(-ds.depth.values[:, None, None], lat)
    anomaly = gsw.deltaSA_from_SP(SP, p, lon, lat) + gc.deltaSA_estuary(SP) * (
        (lon < 127) & (lat < 33)
    )
    SA = gsw.SR_from_SP(SP) + anomaly
    CT = gsw.CT_from_pt(SA, ds.thetao.values)
    t = gsw.t_from_CT(SA, CT, p)
    rho = gsw.rho_t_exact(SA, t, p)
    expected = (
        SA,
        anomaly,
        CT,
        rho,
        gsw.sigma0(SA, CT),
        rho - gc.rho_eos80(SP, t, p),
        gc.surface_tension(SP, t),
        SP / 1.80655,
    )
    untouched, results = ds.copy(deep=True), ds.coastal.derive()
    assert list(results) == NAMES
    for name, values in zip(NAMES, expected, strict=True):
        assert_allclose(results[name], values, rtol=0, atol=1e-10)
        xr.testing.assert_identical(results[name], getattr(ds.coastal, name)())
        assert "comment" not in results[name].attrs
    assert results.coords.identical(ds.coords)
    assert "changjiang" in results.rho.attrs["source"]
    xr.testing.assert_identical(ds, untouched)


def test_water_is_never_taken_for_the_changjiangs():
    ds = xr.Dataset({"SP": 10.0, "t": 20.0, "p": 0.0})
    with pytest.raises(gc.MissingInputError, match="estuary="):
        ds.coastal.rho()
    with pytest.warns(gc.AssumptionWarning, match="leaves out SA, deltaSA, CT, rho.*estuary="):
        assert list(ds.coastal.derive()) == NAMES[-2:]
    assert ds.coastal.SA(estuary="none") == gsw.SR_from_SP(10)
    assert ds.coastal.rho(estuary="changjiang") == gc.rho_estuary(10, 20)
    assert ds.coastal.rho(estuary="changjiang", lon=0, lat=0) == gc.rho_estuary(10, 20)
    assert ds.coastal.density_excess(estuary="none", reference="teos10") == 0


def test_estuaries_may_be_an_iterator(ds):
    xr.testing.assert_identical(
        ds.coastal.derive(estuaries=iter(["changjiang"])), ds.coastal.derive()
    )


def test_surface_tension_needs_no_position(ds):
    found = ds.drop_vars(["lon", "lat"]).coastal.surface_tension()
    assert_allclose(found, ds.coastal.surface_tension(), rtol=0, atol=1e-8)


def test_inputs_can_be_named_or_given(ds, ureg):
    expected = gsw.rho_t_exact(gc.SA_from_SP(ds.so.values, 10, 122.5, 31), 20, 10)
    ds = ds.rename(so="odd")
    for t in (
        20,
        ureg.Quantity(68, "degF"),
        xr.DataArray([20] * 5, {"lon": ds.lon}),
        [20] * 5,
    ):
        found = ds.coastal.rho(SP="odd", t=t, p=10, lon=122.5, lat=31)
        assert_allclose(getattr(found.data, "magnitude", found.data), expected)
        assert hasattr(found.data, "units") == isinstance(t, ureg.Quantity)


@pytest.mark.parametrize(
    ("inputs", "error", "message"),
    [
        ({"SP": "sal"}, gc.InputError, "names no variable.*'so'"),
        ({"t": 1, "pt": 2}, gc.InputError, "only one"),
        ({"salt": "so"}, TypeError, "unknown argument"),
        ({"t": xr.DataArray([1, 2], {"lat": [1, 2]})}, gc.InputError, "do not match"),
        ({"t": [1, 2, 3]}, gc.InputError, "shape"),
        ({"units": {"sal": "psu"}}, gc.InputError, "no input"),
        ({"SP": "thetao", "t": 20}, gc.UnitError, "degrees_C"),
        ({"estuary": "styx"}, ValueError, "fit_estuary"),
    ],
)
def test_bad_arguments(ds, inputs, error, message):
    with pytest.raises(error, match=message):
        ds.coastal.rho(**inputs)


def test_given_inputs_must_be_at_the_same_points(ds):
    section = gc.datasets.changjiang_section().assign_coords(cast=range(17))
    for t in (section.t.drop_vars("cast")[::-1], pd.Series(section.t.values)[::-1]):
        with pytest.raises(gc.InputError, match="do not match"):
            section.coastal.rho(t=t)
    with pytest.raises(gc.InputError, match="'depth' differs"):
        ds.isel(depth=0).coastal.rho(t=ds.thetao.isel(depth=1))
    assert section.coastal.rho(t=section.t.to_series()).equals(section.coastal.rho())


def test_on_a_dataarray(ds):
    assert_allclose(ds.so.coastal.surface_tension(20), gc.surface_tension(ds.so, 20))
    assert_allclose(ds.so.rename(None).coastal.chlorinity(), gc.Cl_from_SP(ds.so))
    xr.testing.assert_identical(ds.so.coastal.rho(ds.thetao), ds.coastal.rho())
    SA = ds.coastal.SA()
    assert_allclose(SA.coastal.rho(ds.thetao), ds.coastal.rho())
    with pytest.raises(gc.InputError, match="on the salinity"):
        ds.thetao.coastal.chlorinity()


def test_inputs_explains(ds):
    found = ds.coastal.inputs()
    assert list(found) == ["SP", "t", "p", "lon", "lat", "mask", "estuary"]
    assert (found["t"].variable, found["t"].role, found["t"].unit) == ("thetao", "pt", "degrees_C")
    assert "converted to pressure" in repr(found)


def test_quantify(ds, ureg):
    ds["odd"] = (), 1.0, {"units": "ppt"}
    ds["t68"] = (), 25.006, {"units": "IPTS-68"}
    with pytest.warns(gc.AssumptionWarning, match="'odd' stays bare"):
        quantified = ds.coastal.quantify(ureg)
    assert quantified.odd.attrs["units"] == ds.odd.attrs["units"] == "ppt"
    assert quantified.so.data.dimensionless
    assert (quantified.so.data.to("").magnitude == ds.so.values).all()
    assert gc.T_from_t(quantified.t68).data.magnitude == pytest.approx(298.15)
    rho = quantified.coastal.rho(pt="thetao")
    assert isinstance(rho.data, ureg.Quantity)
    assert_allclose(rho.data.to("g/mL").magnitude * 1e3, ds.coastal.rho(pt="thetao"))
    assert gc.SA_from_SP(quantified.so, 0, quantified.lon, quantified.lat).dims == ds.so.dims
    assert ds.thetao.coastal.quantify().data.units == "degree_Celsius"


def refuse(*args, **kwargs):
    raise AssertionError("something was computed early")


@pytest.mark.filterwarnings("ignore:so.* masked outside valid_min")
def test_dask_computes_nothing_early_and_shares_work(ds, monkeypatch):
    ds["mask_rho"] = ds.so.isel(time=0, depth=0, drop=True).drop_attrs(deep=False) > 8
    ds.so.attrs["valid_max"] = 33
    with dask.config.set(scheduler=refuse):
        lazy = ds.chunk(time=1)
        lazy.coastal.inputs()
        results = lazy.coastal.derive()
    assert len(results.__dask_graph__()) < 20 * 4
    calls, look_up = [], gsw.SAAR
    monkeypatch.setattr(gsw, "SAAR", lambda *args: calls.append(1) or look_up(*args))
    xr.testing.assert_identical(results.compute(scheduler="sync"), xr.Dataset.compute(results))
    assert len(calls) == 2 * 2 * 4  # twice computed; SA and deltaSA; four chunks


def test_checks_run_when_dask_computes():
    SP = xr.DataArray([30.0, -999, 2]).chunk(1)
    with dask.config.set(scheduler=refuse):
        result = gc.surface_tension(SP, 20, outside="nan")
        with pytest.raises(ValueError, match="method"):
            gc.surface_tension(SP, 20, method="best")
    with pytest.warns(gc.ImpossibleValueWarning):
        assert np.isnan(result.values).tolist() == [False, True, True]


def test_chunks_and_clusters_give_identical_values(ds):
    estuary = gc.Estuary("mine", 0.1, region=(121, 125, 30, 32), fit=gc.CHANGJIANG.fit)
    expected = ds.coastal.derive(estuary=estuary)
    lazy = ds.chunk(time=3, lon=2).coastal.derive(estuary=estuary)
    xr.testing.assert_identical(lazy.compute(), expected)
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_port": 0}
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster, Client(cluster):
        xr.testing.assert_identical(lazy.compute(), expected)


@pytest.mark.parametrize("name", gc.datasets.__all__)
def test_datasets_are_credited_and_can_be_saved(name, tmp_path):
    data = getattr(gc.datasets, name)()
    assert data.attrs["references"].startswith(("Chen", "Wang"))
    assert all("units" in each.attrs for each in data.values() if each.dtype.kind == "f")
    data.to_netcdf(tmp_path / "data.nc")
    xr.testing.assert_equal(xr.load_dataset(tmp_path / "data.nc"), data)


def test_a_stored_SA_is_not_undone_with_another_anomaly_in_silence():
    rhine = xr.Dataset(
        {"salt": ("x", [0.5, 15]), "temp": 20.0, "pres": 0.0, "lon": 4.0, "lat": 52.0}
    )
    stored = rhine.coastal.derive(only=["SA", "CT"], estuaries="world")
    with pytest.warns(gc.AssumptionWarning, match="estuaries='world'.* give the same estuary="):
        stored.coastal.SP()
    assert_allclose(stored.coastal.SP(estuaries="world"), [0.5, 15])
    assert_allclose(rhine.coastal.derive(only=["SA", "CT"]).coastal.SP(), [0.5, 15])
