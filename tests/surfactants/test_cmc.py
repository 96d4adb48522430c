"""The critical micelle concentration. Run this file for the figures in docs/films.md."""

import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import optimize
from validation import BUTANOL_C, BUTANOL_SIGMA

import gsw_coastal as gc

RT = 8.314462618 * 298.15
CMC, GAMMA = 1e-3, 4e-6
C = CMC * np.geomspace(0.005, 8, 20)
RESULTS = "cmc", "sigma_cmc", "Gamma_max", "area"


def frumkin(c, attraction=0.0, K=4e4):
    """σ and Γ by Frumkin's isotherm, which is Szyszkowski's with no attraction, up to the CMC."""

    def imbalance(theta, c):
        return theta * np.exp(-2 * attraction * theta) - K * min(c, CMC) * (1 - theta)

    theta = np.array([optimize.brentq(imbalance, 0, 1, each) for each in np.ravel(c)])
    return 0.072 + RT * GAMMA * (np.log1p(-theta) + attraction * theta**2), GAMMA * theta


def truth(**options):
    (sigma,), (Gamma,) = frumkin(CMC, **options)
    return np.array([CMC, sigma, Gamma, 1 / (6.02214076e23 * Gamma)])


def results(fit, suffix=""):
    return np.array([getattr(fit, name + suffix) for name in RESULTS])


def close_to(expected, rel):
    return pytest.approx(expected, rel=rel, abs=0)


SIGMA = frumkin(C)[0]


@pytest.mark.parametrize("scale", [1e-4, 1, 100])
@pytest.mark.parametrize("K", [2e3, 4e4])
def test_exact_data_at_any_scale(K, scale):
    fit = gc.fit_cmc(C * scale, frumkin(C, K=K)[0], 25)
    assert results(fit) == close_to(truth(K=K) * [scale, 1, 1, 1], 1e-5)


@pytest.mark.parametrize("ceiling", [0.072, np.inf])
def test_two_straight_lines(ceiling):
    sigma = np.minimum(0.035 - RT * GAMMA * np.log(np.minimum(C / CMC, 1)), ceiling)
    fit = gc.fit_cmc(C, sigma, 25, ions=2)
    assert results(fit)[:3] == close_to([CMC, 0.035, GAMMA / 2], 1e-3)


@pytest.mark.parametrize(("attraction", "K"), [(1, 1.2e4), (1.8, 5e3), (-2, 3e5)])
def test_isotherms_that_are_not_szyszkowski(attraction, K):
    fit = gc.fit_cmc(C, frumkin(C, attraction, K)[0], 25)
    assert results(fit)[:3] == close_to(truth(attraction=attraction, K=K)[:3], 0.06)


def test_a_sloping_plateau():
    sigma = SIGMA - 1.5e-3 * np.log(np.maximum(C / CMC, 1))
    assert results(gc.fit_cmc(C, sigma, 25)) == close_to(truth(), 1e-5)


def test_order_replicates_solvent_and_gaps():
    c, sigma = np.r_[0, 0, C, C, np.nan], np.r_[0.072, 0.072, SIGMA + 2e-4, SIGMA - 2e-4, 0.05]
    order = np.random.default_rng(1).permutation(c.size)
    fit = gc.fit_cmc(c[order], sigma[order], 25)
    assert results(fit) == close_to(truth(), 1e-4)
    assert fit.rms == close_to(2e-4, 1e-4)
    assert fit.c.size == 42
    assert not fit.used[fit.c == 0].any()


def test_units_and_the_curve(ureg):
    fit = gc.fit_cmc(ureg.Quantity(C * 1e3, "mmol/L"), ureg.Quantity(SIGMA * 1e3, "mN/m"), 25)
    assert fit.cmc.m_as("mmol/L") == close_to(1, 1e-5)
    assert fit.area_error.check("[area]")
    assert fit.sigma(ureg("0.5 mmol/L")).m_as("N/m") == close_to(frumkin(5e-4)[0][0], 1e-6)
    x = xr.DataArray(C / (C + 55.56), attrs={"units": "mol/mol"})
    fit = pickle.loads(pickle.dumps(gc.fit_cmc(x, SIGMA, 25)))
    assert (fit.cmc.item(), fit.cmc.units) == (close_to(CMC, 1e-5), "mol/L")
    with pytest.warns(gc.OutsideRangeWarning):
        fit.sigma(x[0])


def test_the_dip_of_an_impure_surfactant_is_told():
    with pytest.warns(gc.FitWarning, match="minimum near .* impurity"):
        fit = gc.fit_cmc(C, SIGMA - 4e-3 * np.exp(-2 * np.log(C / CMC) ** 2), 25)
    assert "impurity" in str(fit)
    assert fit.cmc == close_to(CMC, 0.3)


def test_an_impossible_packing_is_told():
    c = C[C > CMC / 6]
    sigma = 0.03 - 2 * RT * 5e-6 * np.log(np.minimum(c / CMC, 1))
    with pytest.warns(gc.FitWarning, match="check ions"):
        gc.fit_cmc(c, sigma, 25)
    assert gc.fit_cmc(c, sigma, 25, ions=2).Gamma_max == close_to(5e-6, 1e-4)


def test_a_plateau_of_one_concentration_is_told():
    c = np.r_[C[C < CMC], 3 * CMC, 3 * CMC]
    with pytest.warns(gc.FitWarning, match="one concentration"):
        assert gc.fit_cmc(c, frumkin(c)[0], 25).cmc == close_to(CMC, 1e-5)


@pytest.mark.parametrize(
    ("c", "sigma"),
    [
        (BUTANOL_C, BUTANOL_SIGMA),
        (C[C < CMC], SIGMA[C < CMC]),
        (C[C > CMC / 2], SIGMA[C > CMC / 2]),
        (C[C < 1.5 * CMC], SIGMA[C < 1.5 * CMC]),
        (C, 0.072 - 4 * C),
        (C, 0.02 - 0.004 * np.log(C)),
        (C, 0.04 + 0 * C),
        (C, SIGMA[::-1]),
        (C, 0.11 - SIGMA),
        (C, SIGMA - 0.005 * np.log(np.maximum(C / CMC, 1))),  # only a bend
        (C * 3000, SIGMA),  # not dilute
        (C[::4], SIGMA[::4]),
        ([], []),
    ],
)
def test_no_break_is_an_error(c, sigma):
    with pytest.raises(ValueError, match="no break"):
        gc.fit_cmc(c, sigma, 25)


def test_bad_input():
    with pytest.raises(ValueError, match="mN/m"):
        gc.fit_cmc(C, SIGMA * 1e3, 25)
    with pytest.raises(ValueError, match="one temperature"):
        gc.fit_cmc(C, SIGMA, np.linspace(20, 25, C.size))


def quiet_fit(*args, **options):
    """The fit, or None if the series shows no break."""
    with warnings.catch_warnings(action="ignore", category=gc.FitWarning):
        try:
            return gc.fit_cmc(*args, **options)
        except ValueError as error:
            if "no break" in str(error):
                return None
            raise


def coverage(trials):
    """How often each result lies within two standard errors of the truth."""
    rng, hits = np.random.default_rng(2), []
    for _ in range(trials):
        c = C * rng.uniform(0.7, 1.4)
        fit = quiet_fit(c, frumkin(c)[0] + rng.normal(0, 3e-4, c.size), 25)
        hits.append(np.abs(results(fit) - truth()) < 2 * results(fit, "_error"))
    return np.mean(hits, axis=0)


def false_breaks(trials):
    """How many of these series without a plateau are given a CMC."""
    rng, found = np.random.default_rng(3), 0
    for trial in range(trials):
        x = np.geomspace(rng.choice([0.001, 0.03]), 1, rng.integers(6, 25))
        x = np.repeat(x, rng.choice([1, 1, 3]))
        shapes = np.log1p(10 ** rng.uniform(0, 3) * x), np.log(x / x[0]), x, 0 * x
        fall = shapes[trial % 4] / (shapes[trial % 4].max() or 1) * rng.uniform(0.005, 0.04)
        noise = rng.normal(0, rng.uniform(1e-4, 2e-3), x.size)
        found += quiet_fit(0.01 * x, 0.07 - fall + noise, 25) is not None
    return found


def test_errors_cover_the_truth():
    assert coverage(100) == pytest.approx(0.93, abs=0.065)


def test_noise_makes_no_break():
    assert false_breaks(120) <= 1


def test_the_published_surfactants(ocean):
    published = pd.read_csv(ocean / "pendant_drop_cmc.csv", index_col=0)
    published = published.map(lambda cell: float(cell.split()[0]))
    ratios = []
    for name, rows in pd.read_csv(ocean / "pendant_drop_isotherms.csv").groupby("surfactant"):
        ions = 1 if name.startswith("C12E") else 2
        if fit := quiet_fit(
            rows.concentration_mM / 1e3, rows.sigma_mN_m / 1e3, rows.t_C, ions=ions
        ):
            ratios.append(results(fit)[[0, 2]] * [1e3, 1e6] / published.loc[name].values[:2])
    cmc, Gamma = np.transpose(ratios)
    assert len(cmc) >= 9
    assert cmc == pytest.approx(1, abs=0.25)
    assert np.all((Gamma > 0.5) & (Gamma < 2))


def test_alcohols_and_acids_have_no_cmc(ocean):
    table = pd.read_csv(ocean / "thermoml_aqueous.csv").query("x_solute < 0.99")
    for (*_, T), rows in table.groupby(["solute", "doi", "T_K"]):
        assert not quiet_fit(rows.x_solute, rows.sigma_mN_m / 1e3, T - 273.15, mole_fraction=True)


if __name__ == "__main__":
    print("within two standard errors, of 1000:", RESULTS, coverage(1000))
    print("false breaks, of 2000:", false_breaks(2000))
