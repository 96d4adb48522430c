import gsw
import matplotlib.pyplot as plt
import numpy as np
import pytest
import xarray as xr
from validation import BUTANOL_C, BUTANOL_SIGMA

import gsw_coastal as gc


@pytest.fixture
def ax():
    return plt.subplots()[1]


def lines(ax):
    return {line.get_label(): line.get_xydata() for line in ax.lines}


def test_density_excess(ax):
    assert gc.plot.density_excess(ax=ax) is ax
    printed = gc.datasets.changjiang_density().excess.values
    assert np.nanmax(abs(lines(ax)["measured"][:, 1] - printed)) < 0.001
    assert np.interp(5, *lines(ax)["rho_estuary (changjiang)"].T) == pytest.approx(0.0394, abs=1e-4)
    assert len(ax.collections) == 1
    t = float(gc.datasets.changjiang_density().t.median())
    for name in ("changjiang-ions", "changjiang-alkalinity"):
        excess = gc.rho_estuary(15, t, estuary=name) - gc.rho_eos80(15, t)
        assert np.interp(15, *lines(ax)[f"rho_estuary ({name})"].T) == pytest.approx(excess)
    assert "measured" not in lines(gc.plot.density_excess(estuary="baltic"))


def test_isopycnals_are_corrected(ax):
    gc.plot.ts_diagram([0.1, 0.3], [20, 20.5], estuary="changjiang", ax=ax)
    contours = ax.collections[0]
    SP, CT = contours.get_paths()[3].vertices.T
    assert gsw.sigma0(gc.SA_from_SP_estuary(SP), CT) == pytest.approx(contours.levels[3], abs=1e-3)


def test_surface_tension(ax):
    gc.plot.surface_tension(20, ax=ax)
    assert np.interp(35, *lines(ax)["iapws"].T) == pytest.approx(73.8195, abs=1e-4)
    assert len(lines(ax)["measured, moved to 20 °C"]) == 60
    assert "mN/m" in ax.get_ylabel()


@pytest.mark.parametrize("model", ["szyszkowski", "log-cubic"])
def test_isotherm(model, ax):
    fit = gc.fit_isotherm(
        BUTANOL_C / (BUTANOL_C + 55.56), BUTANOL_SIGMA, 25, model=model, mole_fraction=True
    )
    gc.plot.isotherm(fit, ax=ax)
    assert lines(ax)[f"{model} fit"][-1] == pytest.approx([0.24, 42.96], abs=0.3)
    assert "µmol/m²" in ax.figure.axes[1].get_ylabel()


@pytest.mark.parametrize("function", [gc.plot.cmc, gc.plot.isotherm])
def test_cmc(function, ax, ureg):
    c = np.array([0, 0.5, 1, 2, 3, 4, 6, 10, 15, 25])
    sigma = np.maximum(72 - 20 * np.log(1 + c / 2), 72 - 20 * np.log(1 + 8 / 2))
    function(gc.fit_cmc(c * ureg("mmol/L"), sigma * ureg("mN/m"), 25, ions=2), ax=ax)
    assert lines(ax)["CMC 8 mmol/L"][0, 0] == pytest.approx(8, rel=1e-3)
    assert lines(ax)["fit"][-1] == pytest.approx([25, sigma[-1]], rel=1e-3)
    assert ax.get_xlabel() == "concentration (mmol/L)"


@pytest.mark.parametrize(
    ("unit", "given"),
    [
        ("uM", lambda c: 1e6 * c),
        ("mol/L", lambda c: c),
        ("mole fraction", lambda c: c / (c + 55.56)),
    ],
)
def test_a_cmc_is_in_the_unit_of_the_data(unit, given, ax):
    c = np.array([0.5, 1, 2, 3, 4, 6, 10, 15, 25]) / 1000
    sigma = (72 - 20 * np.log(1 + np.minimum(c, 0.008) / 0.002)) / 1000
    data = xr.DataArray(given(c), attrs={"units": unit}) if unit == "uM" else given(c)
    gc.plot.cmc(gc.fit_cmc(data, sigma, 25, ions=2, mole_fraction="fraction" in unit), ax=ax)
    (label,) = (each for each in lines(ax) if each.startswith("CMC"))
    assert label.endswith(unit)
    assert float(label.split()[1]) == pytest.approx(given(0.008), rel=5e-3)
    assert lines(ax)["measured"][-1, 0] == pytest.approx(given(0.025))


def test_an_isotherm_is_in_the_unit_of_the_data(ax, ureg):
    gc.plot.isotherm(gc.fit_isotherm(1000 * BUTANOL_C * ureg("mM"), BUTANOL_SIGMA, 25), ax=ax)
    assert ax.get_xlabel() == "concentration (mM)"
    assert lines(ax)["szyszkowski fit"][-1] == pytest.approx([240, 42.96], abs=0.3)
