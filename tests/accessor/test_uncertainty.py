"""uncertainty(), against derivatives from gsw, science's check values and Monte Carlo."""

import dask
import gsw
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose

import gsw_coastal as gc

SP, T, P = np.array([0, 15.0, 30, 35]), np.array([24.0, 20, 18, 16]), np.array([1.0, 5, 10, 20])
C = gsw.C_from_SP(SP + 0.1, T, P)


@pytest.fixture
def ds():
    water = {"salt": ("level", SP), "temp": ("level", T), "pres": ("level", P)}
    return xr.Dataset(water | {"lon": -30.0, "lat": 30.0})


def test_each_share_is_a_derivative_times_an_error(ds):
    found = ds.coastal.uncertainty(
        "rho", errors={"SP": 0.005, "t": 0.002, "p": 0.5}, estuary="none"
    )
    SA = gsw.SR_from_SP(SP)
    rho = gsw.rho_t_exact(SA, T, P)
    per_SA = rho * gsw.beta_const_t_exact(SA, T, P)
    assert list(found) == ["SP", "t", "p", "composition", "total"]
    assert_allclose(found.SP, per_SA * 0.005 * 35.16504 / 35, rtol=1e-3)
    assert_allclose(found.t, rho * gsw.alpha_wrt_t_exact(SA, T, P) * 0.002, rtol=1e-4)
    assert_allclose(found.p, (gsw.rho_t_exact(SA, T, P + 1) - rho) / 2, rtol=1e-4)
    assert_allclose(found.composition / per_SA, [0.126, 0.099, 0.032, 0], atol=0.006)
    assert_allclose(found.total**2, sum(found[key] ** 2 for key in list(found)[:-1]))
    assert found.total.attrs["units"] == ds.coastal.rho().attrs["units"]
    assert found.total.standard_name == "sea_water_density standard_error"


def test_temperature_enters_twice_with_conductivity():
    cond = xr.DataArray(gsw.C_from_SP(15, 20, 0), attrs={"units": "mS/cm"})
    water = xr.Dataset({"cond": cond, "temp": 20.0, "pres": 0.0}).coastal
    found = water.uncertainty("rho", errors={"t": 0.01, "C": 0.01}, estuary="none")
    assert_allclose([found.t / 0.01, found.C / 0.01], [0.500, 0.557], atol=6e-4)


@pytest.mark.parametrize(
    "name", ["rho", "sigma0", "sound_speed", "Nsquared", "potential_energy_anomaly", "SA"]
)
def test_against_monte_carlo(name):
    errors = {"C": 0.01, "t": 0.005, "p": 0.1, "composition": 0.02}
    cast = xr.Dataset({"cond": ("level", C, {"units": "mS/cm"}), "temp": ("level", T)})
    cast = cast.assign(pres=("level", P), lon=-30.0, lat=30.0)
    found = cast.coastal.uncertainty(name, errors=errors).total

    rng = np.random.default_rng(0)
    dC, dt, dp, dSA = (rng.normal(0, size, 20_000) for size in errors.values())
    t, p = T[:, None] + dt, P[:, None] + dp
    SA = gsw.SA_from_SP(gsw.SP_from_C(C[:, None] + dC, t, p), p, -30, 30) + dSA
    CT = gsw.CT_from_t(SA, t, p)
    trials = {
        "SA": lambda: SA,
        "rho": lambda: gsw.rho_t_exact(SA, t, p),
        "sigma0": lambda: gsw.sigma0(SA, CT),
        "sound_speed": lambda: gsw.sound_speed(SA, CT, p),
        "Nsquared": lambda: gsw.Nsquared(SA, CT, p, 30)[0],
        "potential_energy_anomaly": lambda: gc.potential_energy_anomaly(SA.clip(0), CT, p, 30),
    }[name]()
    assert_allclose(found, trials.std(axis=-1), rtol=0.03)


def test_composition_holds_the_disagreement_and_can_be_replaced(ds):
    water = ds.isel(level=1).assign(lon=122.5, lat=31.0).coastal
    assert water.uncertainty("SA").composition == pytest.approx(0.05, abs=0.005)
    assert water.uncertainty("deltaSA").total == pytest.approx(water.uncertainty("SA").total)
    for name in ("SA", "Sstar", "SA_correction", "SA_from_SP_estuary"):
        found = water.uncertainty(name, errors={"composition": 0.01}, estuary="changjiang")
        assert found.total == pytest.approx(0.01)
    assert water.uncertainty("chlorinity").total == 0
    assert water.uncertainty("rho", SA=15).composition == 0
    with pytest.raises(gc.InputError, match="uncertainty of rho"):
        water.uncertainty("rho_estuary", estuary="changjiang")


def test_surface_tension_has_its_methods_scatter():
    data = gc.datasets.seawater_surface_tension()
    found = data.coastal.uncertainty("surface_tension", errors={"t": 0.1})
    residuals = data.coastal.surface_tension() - data.sigma
    assert_allclose(found.method, np.sqrt((residuals**2).mean()), rtol=0.02)
    assert_allclose(found.t, 1e-4 * (0.13476 + 0.00029529 * data.SP), rtol=1e-6)


def test_errors_in_any_form(ds, ureg):
    expected = ds.coastal.uncertainty("CT", errors={"t": 0.5}).t
    ds["off"] = "level", np.full(4, 0.9), {"units": "degF"}, {"source": "a file"}
    forms = (
        "off",
        ureg.Quantity(500, "mK"),
        ureg.Quantity(0.5, "degC"),
        ureg.Quantity(0.5, "delta_degC"),
    )
    for error in (*forms, [0.5] * 4):
        found = ds.coastal.uncertainty("CT", errors={"temp": error}).temp
        assert_allclose(getattr(found.data, "magnitude", found.data), expected, rtol=1e-6)
    assert expected.attrs["units"] == "K"


def test_an_unknown_error_gives_an_unknown_result(ds):
    ds["off"] = "level", [0.01, np.nan, 0.01, 0.01]
    assert ds.coastal.uncertainty("rho", errors={"SP": "off"}).total.isnull().values.tolist() == [
        0,
        1,
        0,
        0,
    ]
    for name in ("Nsquared", "mixed_layer_depth"):
        assert ds.coastal.uncertainty(name, errors={"SP": "off"}).total.isnull().all()


def test_a_bare_error_beside_a_variable_in_another_unit_is_pointed_out(ds):
    ds["cond"] = "level", C / 10
    with pytest.warns(gc.AssumptionWarning, match="read in mS/cm, although 'cond' is in S/m"):
        ds.coastal.uncertainty("SP", errors={"C": 0.003}, C="cond", units={"cond": "S/m"})


@pytest.mark.parametrize(
    ("errors", "inputs", "error", "message"),
    [
        ({"salinty": 1}, {}, gc.InputError, "errors of SP, p, lon, lat, t"),
        ({"t": 1}, {"pt": "temp"}, gc.InputError, "errors of .*pt"),
        ({"SP": -1}, {}, gc.InputError, "negative"),
        ({"SP": "nothing"}, {}, gc.InputError, "names no variable"),
        ({"SP": xr.DataArray(1, attrs={"units": "m"})}, {}, gc.UnitError, "'m'"),
        ({"t": 0.1, "temp": 0.1}, {}, gc.InputError, "one input"),
        ({"TA": 2}, {"TA": 0.002}, gc.UnitError, "2 mol/kg, .* state its unit"),
        (0.01, {}, TypeError, "mapping"),
    ],
)
def test_bad_errors(ds, errors, inputs, error, message):
    with pytest.raises(error, match=message):
        ds.coastal.uncertainty("sigma0", errors=errors, **inputs)


def test_an_input_that_does_not_count_has_no_share(ds):
    assert not ds.coastal.uncertainty("chlorinity", errors={"t": 1, "pres": 1}).total.any()


def test_results_with_arguments_and_with_several_values(ds):
    mean = ds.coastal.uncertainty("depth_mean", "SP", errors={"SP": 0.01})
    assert mean.total == pytest.approx(0.01)
    assert ds.coastal.uncertainty(
        "depth_mean", "temp", errors={"temp": 0.1}
    ).total == pytest.approx(0.1)
    rho, alpha, _ = ds.coastal.uncertainty("rho_alpha_beta", errors={"t": 0.1})
    assert_allclose(
        alpha.total, ds.coastal.uncertainty("alpha", errors={"t": 0.1}).total, rtol=1e-6
    )
    assert "density" in rho.total.long_name


def test_a_dataframe_and_lazy_data(ds):
    errors = {"SP": 0.005, "t": 0.002, "p": 0.1, "lat": 0.1}
    expected = ds.coastal.uncertainty("sigma0", errors=errors)
    table = ds.to_dataframe().set_axis(list("abcd"))
    found = table.coastal.uncertainty(
        "sigma0", errors=errors | {"SP": pd.Series(0.005, table.index)}
    )
    assert list(found.index) == list("abcd")
    assert_allclose(found[list(expected)], expected.to_dataarray().T)
    with dask.config.set(scheduler=lambda *args, **kwargs: pytest.fail("computed early")):
        lazy = ds.chunk(2).coastal.uncertainty("sigma0", errors=errors)
    xr.testing.assert_allclose(lazy.compute(), expected)


def test_a_share_never_hides_behind_a_dimension(ds):
    with pytest.warns(gc.AssumptionWarning, match="p_coastal"):
        found = ds.rename(pres="p").swap_dims(level="p").coastal.uncertainty("rho", errors={"p": 1})
    assert_allclose(found.p_coastal, 0.0045, rtol=0.03)


def test_a_result_that_moves_in_steps_has_no_error_bar(ds):
    with pytest.warns(gc.AssumptionWarning, match="is no error bar"):
        ds.coastal.uncertainty("pycnocline_depth", errors={"SP": 0.1})


@pytest.mark.parametrize("of_data", ["umol/kg", "umol/L"])
@pytest.mark.parametrize("of_error", ["umol/kg", "umol/L"])
def test_an_error_in_alkalinity_is_per_litre_or_per_kilogram(ds, ureg, of_data, of_error):
    ds["alk"] = "level", np.full(4, 2300.0), {"units": of_data}
    found = ds.coastal.uncertainty("deltaSA", errors={"TA": ureg.Quantity(5, of_error)}, TA="alk")
    assert_allclose(found.TA, (46 + 5.8 * SP**0.5) * 5e-6, rtol=0.025)


def test_a_stored_SA_does_not_lose_its_composition_in_silence(ds):
    stored = ds.coastal.derive(only=["SA", "CT"]).coastal
    with pytest.warns(gc.AssumptionWarning, match="leaves out what is not known"):
        stored.uncertainty("sigma0", errors={"SA": 0.005})
    found = stored.uncertainty("sigma0", errors={"SA": 0.03, "composition": 0.04})
    assert_allclose(found.total, 0.05 * 0.755, rtol=0.02)


def test_the_error_of_a_layer_says_what_it_leaves_out(ds, command):
    found = ds.coastal.uncertainty("mixed_layer_depth", errors={"SP": 0.01})
    assert "spacing of the levels are not counted" in found.total.comment
    ds.to_netcdf("in.nc")
    assert "not counted" in command("in.nc", "--only", "Nsquared", "--error", "t=0.1").out
    assert "not counted" not in command("in.nc", "--only", "rho", "--error", "t=0.1").out


@pytest.mark.parametrize("index", [None, "bottle"])
def test_a_series_of_errors_goes_by_its_index(index):
    table = pd.DataFrame({"salt": [30.0, 20, 10]}).rename_axis(index)
    errors = {"SP": 0.01 * table.salt}
    found = table[::-1].coastal.uncertainty("chlorinity", errors=errors)
    assert_allclose(found.SP[[0, 1, 2]], np.array([0.3, 0.2, 0.1]) / 1.80655)
    assert "given by salt" in table[::-1].coastal.methods("chlorinity", errors=errors)
    with pytest.raises(gc.InputError, match="align them first"):
        table[:2].coastal.uncertainty("chlorinity", errors={"SP": errors["SP"][1:]})


def test_an_error_made_from_a_variable_is_not_bound_by_its_labels(ds):
    ds.salt.attrs.update(valid_min=0.0, valid_max=41.0)
    ds.temp.attrs.update(valid_min=2.0, valid_max=40.0)
    errors = {"t": xr.full_like(ds.temp, 0.002)}
    expected = ds.coastal.uncertainty("rho", errors={"t": 0.002})
    assert_allclose(ds.coastal.uncertainty("rho", errors=errors).total, expected.total)


@pytest.mark.parametrize("named", [False, True])
def test_an_error_whose_unit_may_be_stale_is_told(ds, named):
    ds["dp"] = xr.full_like(ds.pres, 0.5).assign_attrs(units="bar")
    with pytest.warns(gc.AssumptionWarning, match=r"errors\['p'\] is converted from bar to dbar"):
        ds.coastal.uncertainty("rho", errors={"p": "dp" if named else ds.dp})
    ds.coastal.uncertainty("rho", errors={"p": "dp"}, units={"dp": "bar"})


def test_an_error_in_per_cent_is_no_mass_fraction(ds, ureg):
    with pytest.raises(gc.UnitError, match="per cent"):
        ds.coastal.uncertainty("rho", errors={"composition": ureg.Quantity(2, "percent")})


def test_an_error_in_t_does_not_reach_a_binned_salinity_in_silence():
    scans = {"cond (mS/cm)": 23.0, "temp": 20.0, "p": np.linspace(0.6, 3.4, 30)}
    cast = pd.DataFrame(scans).coastal.binned().coastal
    with pytest.warns(gc.AssumptionWarning, match="name the binned conductivity with C="):
        cast.uncertainty("rho", errors={"t": 0.01}, estuary="none")
    cast.uncertainty("rho", errors={"t": 0.01, "SP": 0.01}, estuary="none")
    found = cast.uncertainty("rho", errors={"t": 0.01}, estuary="none", C="cond (mS/cm)")
    rho = [gsw.rho_t_exact(gsw.SR_from_SP(gsw.SP_from_C(23, t, 2)), t, 2) for t in (20, 20.01)]
    assert_allclose(found.t, rho[0] - rho[1], rtol=2e-3)
