import iapws
import numpy as np
import pytest
from numpy.testing import assert_allclose
from validation import BUBBLE_HEAD, BUBBLE_T

import gsw_coastal as gc

METHODS = ["chen", "fleming_revelle", "liss", "iapws", "sharqawy"]
SP_PER_SR = 35 / 35.16504
SP, t = np.random.default_rng(3).uniform([5, 15], [35, 35], (200, 2)).T


@pytest.mark.parametrize(
    ("method", "expected", "decimals"),
    [
        ("chen", 73.4354, 4),
        ("iapws", 73.8195, 4),
        ("sharqawy", 73.521, 3),
        ("liss", 75.64 - 0.144 * 20 + 0.0221 * 35, 9),
        ("fleming_revelle", 75.64 - 0.144 * 20 + 0.0399 * 35 / 1.80655, 9),
    ],
)
def test_check_values(method, expected, decimals):
    found = 1e3 * gc.surface_tension(35, 20, method=method)
    assert found == pytest.approx(expected, abs=0.5 * 10**-decimals)


def test_sharqawy_against_openpnm():
    """OpenPNM's water_correlation has the coefficients to more digits."""
    SR, t = np.meshgrid(np.linspace(0, 40, 9), np.linspace(0, 40, 9))
    gain = (2.2637334337e-4 * t + 9.4579521377e-3) * np.log(1 + 3.3104954843e-2 * SR)
    found = gc.surface_tension(SR * SP_PER_SR, t, method="sharqawy")
    assert_allclose(found, gc.surface_tension_pure_water(t) * (1 + gain), rtol=0, atol=1e-6)


def test_the_warning_names_a_method_for_an_estuary_all_year():
    estuary = [0, 12, 34], [0, 8, 32]
    with pytest.warns(gc.OutsideRangeWarning, match="all year, use method='sharqawy'"):
        gc.surface_tension(*estuary)
    assert np.isfinite(gc.surface_tension(*estuary, method="sharqawy", outside="raise")).all()


@pytest.mark.parametrize(
    ("T", "SR", "expected"),
    [
        (253.15, 35, 79.225179610),
        (298.15, 35, 73.068674787),
        (353.15, 35, 63.910806802),
        (298.15, 60, 73.851867328),
        (353.15, 60, 64.795058112),
        (293.15, 120, 76.432940211),
        (353.15, 120, 66.917261258),
    ],
)
def test_iapws_table(T, SR, expected):
    found = gc.surface_tension_kelvin(SR * SP_PER_SR, T, method="iapws")
    assert 1e3 * found == pytest.approx(expected, abs=1e-9)


def test_against_the_iapws_package():
    SR, T = np.random.default_rng(4).uniform([0, 274.2], [131, 365], (200, 2)).T
    expected = [iapws.iapws08._Tension_SeaWater(*each) for each in zip(T, SR / 1e3, strict=True)]
    assert_allclose(gc.surface_tension_kelvin(SR * SP_PER_SR, T, method="iapws"), expected, 1e-12)
    assert_allclose(gc.surface_tension_pure_water(T - 273.15), list(map(iapws._Tension, T)), 1e-12)


def test_iapws_range_is_not_a_box():
    found = gc.surface_tension([35, 60, 60, 35], [-20, -20, 5, -30], method="iapws", outside="nan")
    assert np.isnan(found).tolist() == [False, True, False, True]


@pytest.mark.parametrize(
    ("SP", "intercept", "slope", "within"),
    [
        (4.965, 75.671, -0.14134, (0.02, 0.001)),
        (15.220, 75.867, -0.13952, (5e-4, 5e-6)),
        (20.006, 76.011, -0.14049, (5e-4, 5e-6)),
        (25.062, 75.9998, -0.13655, (5e-5, 5e-6)),
        (29.494, 76.249, -0.14295, (0.02, 0.001)),
        (34.486, 76.403, -0.14537, (0.02, 0.001)),
    ],
)
def test_equations_4_to_9(SP, intercept, slope, within):
    data = gc.datasets.seawater_surface_tension().query(measurement=f"SP == {SP}")
    found = np.polyfit(data.t, 1e3 * data.sigma, 1)[::-1]
    assert (abs(found - (intercept, slope)) < within).all()


def test_equation_11():
    T = t + 273.15
    printed = 112.40 + 0.10201 * SP - 0.13476 * T - 0.00029529 * SP * T
    assert_allclose(1e3 * gc.surface_tension_kelvin(SP, T), printed, rtol=0, atol=0.001)
    by_SP, by_t = gc.surface_tension_first_derivatives(SP, t)
    assert_allclose(1e3 * by_SP, 0.10201 - 0.00029529 * T, rtol=0, atol=1e-6)
    assert_allclose(1e3 * by_t, -0.13476 - 0.00029529 * SP)


@pytest.mark.parametrize("method", METHODS)
def test_derivatives_against_differences(method):
    def sigma(SP, t):
        return gc.surface_tension(SP, t, method=method, outside="ignore")

    h = 1e-3
    expected = sigma(SP + h, t) - sigma(SP - h, t), sigma(SP, t + h) - sigma(SP, t - h)
    found = gc.surface_tension_first_derivatives(SP, t, method=method)
    assert_allclose(found, np.divide(expected, 2 * h), 1e-7)


def test_the_slowest_wave():
    water = gc.surface_tension(35, 20, method="iapws"), gc.rho_estuary(35, 20)
    c, wavelength = gc.minimum_phase_speed(*water)
    assert (round(c, 4), round(wavelength, 5)) == (0.2306, 0.01703)
    speeds = gc.phase_speed(wavelength * np.array([0.99, 1, 1.01]), *water)
    assert speeds.min() == speeds[1] == pytest.approx(c)
    assert gc.group_speed(wavelength, *water) == pytest.approx(c)
    assert gc.capillary_length(*water) == pytest.approx(wavelength / 2 / np.pi)


def test_wave_limits():
    assert gc.phase_speed(1e4, 0.07, 1000, 1) == pytest.approx(9.80665**0.5)
    for wavelength, ratio in ((1e3, 0.5), (1e-6, 1.5)):
        speeds = (f(wavelength, 0.07, 1000) for f in (gc.group_speed, gc.phase_speed))
        assert np.divide(*speeds) == pytest.approx(ratio)
    with pytest.warns(gc.OutsideRangeWarning):
        assert np.isnan(gc.phase_speed(1, 0.07, 1000, 9.97e36))


@pytest.mark.parametrize("depth", [0.002, 0.05, np.inf])
def test_group_speed_is_the_slope_of_frequency(depth):
    k = np.geomspace(1, 3000, 20)

    def omega(k):
        return k * gc.phase_speed(2 * np.pi / k, 0.07, 1020, depth)

    slope = (omega(k * 1.00001) - omega(k * 0.99999)) / (2e-5 * k)
    assert_allclose(gc.group_speed(2 * np.pi / k, 0.07, 1020, depth), slope, 1e-8)


def test_laplace_pressure(ureg):
    found = gc.laplace_pressure(ureg.Quantity(72, "mN/m"), ureg.Quantity(1, "um"))
    assert found.to("bar").magnitude == pytest.approx(1.44)


def test_bubble_pressure(ureg):
    rig = gc.fit_bubble_constant(ureg.Quantity(100 * BUBBLE_HEAD, "cm"), BUBBLE_T)
    each = np.array([iapws._Tension(t + 273.15) for t in BUBBLE_T]) / BUBBLE_HEAD
    found = [x.to("N/m^2").magnitude for x in (rig.K, rig.spread, rig.K_error)]
    assert found == pytest.approx([each.mean(), each.std(ddof=1), each.std(ddof=1) / 6**0.5])
    assert gc.surface_tension_from_bubble(0.16, 0.4559) == pytest.approx(0.072944)
    with pytest.raises(ValueError, match="looks like cm"):
        gc.fit_bubble_constant(100 * BUBBLE_HEAD, BUBBLE_T)


@pytest.mark.parametrize(
    ("t68", "V", "rho_Pt"),
    [(15.011, 28.65606, 21.4883), (20.007, 28.657823, 21.4854), (25.004, 28.659584, 21.4826)],
)
def test_magnetic_float(t68, V, rho_Pt, ureg):
    expected = (1.5 + 1.1053 * 0.1 + 27.7275) / (V + 1.5 / rho_Pt)
    found = gc.rho_from_magnetic_float(ureg("1.5 g"), ureg("100 mA"), t68 / 1.00024)
    assert found.to("g/mL").magnitude == pytest.approx(expected, abs=1e-12)


def test_another_densimeter(ureg):
    V = ureg.Quantity([30, 32], "mL")
    mine = gc.Densimeter("mine", ureg("1 g/A"), ureg("31 g"), [10, 30], V, [21450, 21450])
    assert gc.rho_from_magnetic_float(0, 0, 20, instrument=mine) == pytest.approx(1000)
    with pytest.warns(gc.OutsideRangeWarning, match="calibration"):
        gc.rho_from_magnetic_float(0, 0, 35, instrument=mine)
    with pytest.raises(ValueError, match="looks like grams"):
        gc.Densimeter("mine", 1e-3, 31, [20], [3e-5], [21450])


@pytest.mark.parametrize("method", gc.surface._METHODS)
def test_the_stated_scatter_is_that_about_the_measurements(method):
    data = gc.datasets.seawater_surface_tension()
    misses = gc.surface_tension(data.SP, data.t, method=method, outside="ignore") - data.sigma
    assert gc.surface._METHODS[method].scatter == pytest.approx(
        np.sqrt(np.mean(misses.values**2)), abs=5e-7
    )
