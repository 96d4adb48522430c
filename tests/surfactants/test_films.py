"""Wang and Jiang's lines, and Qu and Li's isotherms."""

import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import optimize, stats
from validation import BUTANOL_C as C
from validation import BUTANOL_SIGMA as SIGMA

import gsw_coastal as gc

RT = 8.314462618 * 298.15
MODELS = ["szyszkowski", "log-cubic"]


def szyszkowski(c, Gamma_max=6e-6, K=20.0, solvent=0.072):
    return solvent - RT * Gamma_max * np.log1p(K * c)


@pytest.mark.parametrize(("series", "sigma0"), [("alcohol", 0.04742), ("acid", 0.04839)])
def test_lines_meet_at_the_common_point(series, sigma0):
    found = gc.solution_surface_tension(187.7, [0.068, 0.072], 20, series=series, outside="ignore")
    assert found == pytest.approx(sigma0)
    slope = gc.solution_surface_tension_slope(0.07, 20, series=series)
    assert slope == pytest.approx((0.07 - sigma0) / (20 - 187.7))


def test_common_point_errors_cover_the_truth():
    rng, hits = np.random.default_rng(11), []
    t, b = np.meshgrid([10.0, 15, 20, 25, 30], -1e-4 * np.array([0.4, 0.8, 1.2, 1.5]))
    for _ in range(300):
        point = gc.fit_common_point(t, 0.047 + b * (t - 190) + rng.normal(0, 3e-5, t.shape), b)
        misses = (point.t0 - 190) / point.t0_error, (point.sigma0 - 0.047) / point.sigma0_error
        hits.append(np.abs(misses) < stats.t.ppf(0.975, 14))
    assert np.mean(hits, axis=0) == pytest.approx(0.95, abs=0.035)
    assert gc.solution_surface_tension(10, 0.064, 20, series=point) == pytest.approx(
        0.065, abs=3e-5
    )


def test_common_point_units_and_bad_input(ureg):
    t, sigma = [10, 20, 30] * 2, np.array([74, 72.5, 71, 68.6, 67.4, 66.2])
    point = gc.fit_common_point(t, ureg.Quantity(sigma, "mN/m"), list("aaabbb"))
    assert point.t0.to("K").magnitude == pytest.approx(463.15)
    assert gc.solution_surface_tension(30, 0.0725, 20, series=point) == pytest.approx(0.071)
    with pytest.raises(ValueError, match="two or more lines"):
        gc.fit_common_point(t, sigma / 1e3, list("aaaaaa"))
    with pytest.raises(ValueError, match="parallel"):
        gc.fit_common_point(t, np.array([74, 73, 72, 70, 69, 68]) / 1e3, list("aaabbb"))


def test_the_published_butanol_fit():
    fit = gc.fit_isotherm(C, SIGMA, 25)
    published = 0.0719 * (1 - 0.23797 * np.log(1 + C / 0.05368))
    assert fit.sigma(C) == pytest.approx(published, abs=5e-6)  # half the last digit of the data
    assert np.sum((fit.sigma(C) - SIGMA) ** 2) <= np.sum((published - SIGMA) ** 2)
    assert "Gamma_max" in str(pickle.loads(pickle.dumps(fit)))


def test_szyszkowski_against_curve_fit():
    fit = gc.fit_isotherm(C, SIGMA, 25, solvent="fit")
    best, covariance = optimize.curve_fit(szyszkowski, C, SIGMA, (6e-6, 20, 0.072))
    assert [fit.Gamma_max, fit.K, fit.coefficients["sigma_solvent"]] == pytest.approx(
        best, rel=1e-4
    )
    errors = [fit.Gamma_max_error, fit.K_error, fit.coefficient_errors["sigma_solvent"]]
    assert errors == pytest.approx(np.sqrt(np.diag(covariance)), rel=1e-3)
    assert fit.area_error / fit.area == pytest.approx(fit.Gamma_max_error / fit.Gamma_max)


def test_log_cubic_against_numpy_and_scipy():
    fit = gc.fit_isotherm(C, SIGMA, 25, model="log-cubic")
    best, covariance = np.polyfit(np.log(C[1:]), SIGMA[1:], 3, cov=True)
    assert list(fit.coefficients.values()) == pytest.approx(best[::-1])
    assert list(fit.coefficient_errors.values()) == pytest.approx(
        np.sqrt(np.diag(covariance))[::-1]
    )
    cubic = fit.regressions["cubic"]
    assert pytest.approx(np.corrcoef(SIGMA[1:], fit.sigma(C[1:]))[0, 1]) == cubic.R
    assert cubic.p == pytest.approx(stats.f.sf(cubic.F, 3, 5), rel=1e-9, abs=0)
    line, own = stats.linregress(C[1:], C[1:] / fit.Gamma(C[1:])), fit.regressions["langmuir"]
    expected = line.rvalue, (line.slope / line.stderr) ** 2, line.pvalue
    assert (own.R, own.F, own.p) == pytest.approx(expected, rel=1e-9, abs=0)


@pytest.mark.parametrize("model", MODELS)
def test_gibbs(model):
    fit, c = gc.fit_isotherm(C, SIGMA, 25, model=model), C[2:-1]
    slope = (fit.sigma(c * np.exp(1e-5)) - fit.sigma(c * np.exp(-1e-5))) / 2e-5
    assert fit.Gamma(c) == pytest.approx(-slope / RT, rel=1e-6)
    with pytest.warns(gc.OutsideRangeWarning):
        fit.sigma(1.0)


@pytest.mark.parametrize("K", [2.0, 2e3, 2e7])
@pytest.mark.parametrize("solvent", [None, 0.072])
def test_any_scale_of_concentration(K, solvent):
    c = np.geomspace(0.1, 10, 8) / K
    fit = gc.fit_isotherm(c, szyszkowski(c, K=K), 25, solvent=solvent)
    assert (fit.Gamma_max * 1e6, fit.K) == pytest.approx((6, K), rel=1e-7)


@pytest.mark.parametrize(
    "options", [{}, {"solvent": "fit"}, {"solvent": 0.072}, {"model": "log-cubic"}], ids=str
)
def test_errors_cover_the_truth(options):
    rng, c, hits = np.random.default_rng(12), np.r_[0, np.geomspace(0.02, 0.5, 14)], []
    # The log-cubic route has a bias of its own, so its truth is its answer without noise.
    truth = gc.fit_isotherm(c, szyszkowski(c), 25, **options)
    for _ in range(200):
        fit = gc.fit_isotherm(c, szyszkowski(c) + rng.normal(0, 1e-4, c.size), 25, **options)
        misses = [
            (getattr(fit, x) - getattr(truth, x)) / getattr(fit, f"{x}_error")
            for x in ("Gamma_max", "K", "area")
        ]
        misses.append((fit.Gamma(0.1) - truth.Gamma(0.1)) / fit.Gamma_error(0.1))
        hits.append(
            np.abs(misses) < stats.t.ppf(0.975, next(iter(fit.regressions.values())).dof[1])
        )
    assert np.mean(hits, axis=0) == pytest.approx(0.95, abs=0.045)


def test_units_and_mole_fraction(ureg):
    bare, x = gc.fit_isotherm(C, SIGMA, 25), C / (C + 55.56)
    fit = gc.fit_isotherm(
        ureg.Quantity(C * 1e3, "mmol/L"),
        ureg.Quantity(SIGMA * 1e3, "mN/m"),
        ureg.Quantity(298.15, "K"),
    )
    assert fit.area.to("nm^2").magnitude == pytest.approx(bare.area * 1e18)
    assert fit.Gamma(ureg("100 mmol/L")).to("mol/m^2").magnitude == pytest.approx(bare.Gamma(0.1))
    flagged = gc.fit_isotherm(x, SIGMA, 25, mole_fraction=True)
    assert flagged.sigma(x) == pytest.approx(bare.sigma(C))
    tagged = gc.fit_isotherm(xr.DataArray(x, attrs={"units": "mol/mol"}), SIGMA, 25)
    assert tagged.K.attrs["units"] == "L/mol"
    assert tagged.K.item() == pytest.approx(bare.K) == flagged.K


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(
    ("c", "sigma", "t", "message"),
    [
        (C[:3], SIGMA[:3], 25, "too few"),
        (C, SIGMA[::-1], 25, "raises"),
        (C, 0.072 + 0 * C, 25, "does not lower"),
        (C, SIGMA * 1e3, 25, "mN/m"),
        (C, SIGMA, 20 + 40 * C, "one temperature"),
        (C, SIGMA, 298.15, "kelvin"),
    ],
)
def test_bad_input(c, sigma, t, message, model):
    with pytest.raises(ValueError, match=message):
        gc.fit_isotherm(c, sigma, t, model=model)


@pytest.mark.parametrize("model", MODELS)
def test_a_plateau_is_flagged(model):
    c = np.geomspace(1e-5, 3e-2, 12)
    with pytest.warns(gc.FitWarning) as caught:
        fit = gc.fit_isotherm(c, szyszkowski(np.minimum(c, 5e-3), 3e-6, 2e4), 25, model=model)
    assert "critical micelle" in str(caught[0].message)
    assert "fit_cmc" in str(caught[0].message)
    assert "plateau" in str(fit)


def test_negative_excess_is_flagged():
    c, sigma = [1e-3, 3e-3, 1e-2, 3e-2, 0.1, 0.3], np.array([70, 71, 70.5, 66, 57, 44]) / 1e3
    with pytest.warns(gc.FitWarning, match="negative.*cannot be trusted"):
        gc.fit_isotherm(c, sigma, 25, model="log-cubic")


def test_a_straight_line_is_flagged():
    c = np.linspace(0, 0.01, 8)
    with pytest.warns(gc.FitWarning, match="wider range"):
        gc.fit_isotherm(c, 0.072 - 0.1 * c + 2e-5 * (-1) ** np.arange(8), 25)


def test_thermoml(ocean):
    table = pd.read_csv(ocean / "thermoml_aqueous.csv").query("T_K == 298.15 and x_solute < 0.015")
    sets = {
        key: rows
        for key, rows in table.groupby(["solute", "doi"])
        if (rows.x_solute > 0).sum() >= 5
    }
    assert len(sets) == 9
    negative, areas = [], {}
    for key, rows in sets.items():
        data = rows.x_solute, rows.sigma_mN_m / 1e3, 25
        with warnings.catch_warnings(record=True, action="always") as caught:
            cubic = gc.fit_isotherm(*data, model="log-cubic", mole_fraction=True)
        negative.append(((cubic.Gamma(data[0][data[0] > 0]) < 0).any(), cubic.K < 0))
        assert any("negative" in str(each.message) for each in caught) == any(negative[-1])
        water = gc.surface_tension_pure_water(25)
        fit = gc.fit_isotherm(*data, solvent=water, mole_fraction=True)
        assert fit.K > 0
        areas[key] = fit.area * 1e18
    assert (*np.sum(negative, axis=0), np.any(negative, axis=1).sum()) == (3, 2, 4)
    assert all(0.1 < area < 1 for area in areas.values())
    assert round(areas["butan-1-ol", "10.1021/je049955d"], 3) == 0.273


@pytest.mark.parametrize("model", MODELS)
def test_two_ions_halve_the_excess(model):
    one, two = (gc.fit_isotherm(C, SIGMA, 25, model=model, ions=n) for n in (1, 2))
    ratios = [getattr(two, x) / getattr(one, x) for x in ("Gamma_max", "K", "area", "area_error")]
    assert ratios == pytest.approx([0.5, 1, 2, 2])
    assert two.Gamma(0.1) / one.Gamma(0.1) == pytest.approx(0.5)
    assert two.sigma(0.1) == one.sigma(0.1)


@pytest.mark.parametrize("ions", [0, 0.5, np.nan, "2", None])
def test_a_wrong_number_of_ions(ions):
    with pytest.raises(ValueError, match="ions is"):
        gc.fit_isotherm(C, SIGMA, 25, ions=ions)


def test_pickles_of_the_first_release_find_their_classes():
    fit = gc.fit_isotherm(C, SIGMA, 25)
    stored = pickle.dumps(fit, protocol=0)
    stored = stored.replace(b"surfactants._fits", b"surfactants")
    stored = stored.replace(b"surfactants._adsorption", b"_adsorption")
    assert b"gsw_coastal._adsorption\nSzyszkowski" in stored
    assert pickle.loads(stored).sigma(0.1) == fit.sigma(0.1)
