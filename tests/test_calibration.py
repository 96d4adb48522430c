import dataclasses
import json
import pickle

import gsw
import numpy as np
import pytest
import xarray as xr

import gsw_coastal as gc

DATA = gc.datasets.changjiang_density()
SALINITIES = np.array([0.2, 3, 6, 10, 14, 19, 24, 28, 31, 34])


def measure(rng, a=0.08, b=0.02, SP=SALINITIES):
    """Three temperatures for each sample, whose own error is shared among them."""
    f = 1 - SP / 35
    SA = gsw.SR_from_SP(SP) + a * f + b * f**2 + rng.normal(0, 0.004, SP.size)
    SP, SA, t = (
        each.ravel() for each in np.broadcast_arrays(SP[:, None], SA[:, None], [15, 20, 25])
    )
    return SP, t, gsw.rho_t_exact(SA, t, 0) + rng.normal(0, 0.001, SP.size)


def test_the_preset_is_the_fit_to_the_bundled_data():
    fitted, preset = gc.fit_estuary(DATA.SP, DATA.t68, DATA.rho), gc.CHANGJIANG
    assert (round(fitted.a, 5), round(fitted.b, 5)) == (preset.a, preset.b) == (0.02916, 0.03141)
    for name, value in dataclasses.asdict(fitted.fit).items():
        assert getattr(preset.fit, name) == pytest.approx(value, rel=1e-4, abs=1e-6), name


def test_the_baltic_is_recovered_from_gsw():
    rho = gsw.rho_t_exact(gsw.SA_from_SP(SALINITIES, 0, 20, 58), 10, 30)
    fitted = gc.fit_estuary(SALINITIES, 10, rho, 30)
    assert (fitted.a, fitted.b) == pytest.approx((0.087, 0), abs=1e-9)


def test_errors_cover_the_truth_as_often_as_they_claim():
    rng, truth, hits = np.random.default_rng(5), gc.Estuary("truth", 0.08, 0.02), []
    for _ in range(400):
        fitted = gc.fit_estuary(*measure(rng))
        misses = [
            (fitted.a - truth.a) / fitted.fit.a_error,
            (fitted.b - truth.b) / fitted.fit.b_error,
            (gc.rho_estuary(12, 20, estuary=fitted) - gc.rho_estuary(12, 20, estuary=truth))
            / gc.rho_uncertainty(12, 20, estuary=fitted),
        ]
        hits.append(np.abs(misses) < 2.306)  # Student's t: 95%, 8 degrees of freedom
    assert np.mean(hits, axis=0) == pytest.approx(0.95, abs=0.03)


def test_repeats_do_not_shrink_the_errors():
    data = measure(np.random.default_rng(6))
    once, often = gc.fit_estuary(*data), gc.fit_estuary(*np.tile(data, 5))
    assert often.fit.a_error == pytest.approx(once.fit.a_error)
    labelled = gc.fit_estuary(
        data[0] + np.tile([0, 1e-6, 2e-6], 10), *data[1:], sample=np.repeat(list("abcdefghij"), 3)
    )
    assert labelled.fit.n_samples == 10
    assert labelled.fit.a_error == pytest.approx(once.fit.a_error, rel=1e-3)


def test_uncertainty_limits():
    assert gc.deltaSA_uncertainty(35) == 0
    assert gc.deltaSA_uncertainty(35, scatter=True) == gc.CHANGJIANG.fit.scatter
    with pytest.raises(ValueError, match="not fitted"):
        gc.deltaSA_uncertainty(10, estuary="baltic")


def test_save_and_load(tmp_path):
    SP, t, rho = measure(np.random.default_rng(7))
    rho[4] = np.nan
    fitted = gc.fit_estuary(SP, t, rho, name="珠江", region=(113, 114, 21, 23))
    fitted.save(path := tmp_path / "river.json")
    for copy in (gc.Estuary.load(path), pickle.loads(pickle.dumps(fitted))):
        assert copy == fitted
        assert hash(copy) == hash(fitted)
        np.testing.assert_array_equal(copy.fit.residuals, fitted.fit.residuals)
    assert np.isnan(fitted.fit.residuals).nonzero()[0].tolist() == [4]
    assert "NaN" not in path.read_text("utf-8")
    with pytest.raises(FileExistsError):
        fitted.save(path)
    with pytest.raises(dataclasses.FrozenInstanceError):
        fitted.a = 0


def test_version_1_files_open(tmp_path):
    (path := tmp_path / "river.json").write_text(
        """{"format": "gsw_coastal estuary", "version": 1, "name": "river", "a": 0.08, "b": 0.02,
        "region": {"west": 1, "east": 2, "south": 3, "north": 4, "taper": 0.25}, "source": "me",
        "fit": {"a_error": 0.1, "b_error": 0.2, "correlation": -0.9, "scatter": 0.3, "rms": 0.4,
        "rms_left_out": 0.5, "n_samples": 3, "SP_range": [0, 30], "t_range": [15, 25],
        "residuals": [0.1, null, -0.1]}}"""
    )
    fit = gc.EstuaryFit(0.1, 0.2, -0.9, 0.3, 0.4, 0.5, 3, (0, 30), (15, 25), ())
    assert gc.Estuary.load(path) == gc.Estuary(
        "river", 0.08, 0.02, (1, 2, 3, 4, 0.25), fit=fit, source="me"
    )


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 3}, "newer"),
        ({"format": "x"}, "lacks"),
        ({"a": "1"}, "a must be"),
        ({"a": np.nan}, "finite"),
    ],
)
def test_bad_files(change, message, tmp_path):
    record = {"format": "gsw_coastal estuary", "version": 1, "name": "x", "a": 0.1} | change
    (path := tmp_path / "x.json").write_text(json.dumps(record))
    with pytest.raises(ValueError, match=message):
        gc.Estuary.load(path)


def test_a_fitted_estuary_applies_by_position(command):
    fitted = gc.fit_estuary(*measure(np.random.default_rng(8)), region=(179, 181, -20, -15))
    ds = xr.Dataset({"SP": 10.0, "t": 20.0, "p": 0.0, "lat": -17.0, "lon": ("x", [-179.5, 170])})
    ds["SP"] = ds.SP + 0 * ds.lon
    expected = gsw.SA_from_SP(10, 0, ds.lon.values, -17)
    expected[0] += gc.deltaSA_estuary(10, estuary=fitted)
    assert ds.coastal.SA(estuary=fitted).values == pytest.approx(expected)
    fitted.save("river.json")
    ds.to_netcdf("in.nc")
    command("in.nc", "-o", "out.nc", "--estuary", "river.json")
    assert xr.load_dataset("out.nc").SA.values == pytest.approx(expected)


def test_water_fresher_than_the_samples_is_outside():
    data = measure(np.random.default_rng(9), SP=SALINITIES[4:])
    fitted = gc.fit_estuary(*data, region=(0, 1, 0, 1))
    assert np.isnan(gc.rho_estuary([2, 20], 20, estuary=fitted, outside="nan")).tolist() == [
        True,
        False,
    ]
    found = gc.SA_from_SP(2, 0, [0.5, 50], 0.5, estuaries=[fitted], outside="nan")
    assert np.isnan(found).tolist() == [True, False]


def test_bad_input():
    SP, t, rho = measure(np.random.default_rng(10))
    with pytest.raises(ValueError, match="3 or more"):
        gc.fit_estuary(SP[:6], t[:6], rho[:6])
    with pytest.raises(ValueError, match="different waters"):
        gc.fit_estuary(DATA.SP, DATA.t, DATA.rho, sample=DATA["sample"])
    with pytest.raises(ValueError, match="do not pair up"):
        gc.fit_estuary(SP[:, None], t, rho)
    with pytest.warns(gc.FitWarning, match="too narrow"):
        fresh = gc.fit_estuary(*measure(np.random.default_rng(10), SP=np.array([0.1, 0.2, 0.5])))
    assert np.isnan(gc.deltaSA_estuary(17, estuary=fresh, outside="nan"))
    with pytest.raises(ValueError, match="g/mL"):
        gc.fit_estuary(SP, t, rho / 1000)
    with pytest.warns(gc.FitWarning, match="row 7"):
        gc.fit_estuary(SP, t, rho + (np.arange(30) == 7))
    with pytest.raises(ValueError, match="no region"):
        gc.SA_from_SP(10, 0, 0, 0, estuaries=[gc.Estuary("nowhere", 0.1)])
    with pytest.raises(ValueError, match="longitudes come first"):
        gc.Region(29, 33, 117, 127)
