import inspect
from pathlib import Path

import gsw
import numpy as np
import pytest
import seawater
from formulas import FORMULAS, call
from numpy.testing import assert_allclose
from validation import rms

import gsw_coastal as gc

DATA = gc.datasets.changjiang_density()


def test_both_routes_match_the_measurements():
    by_position = gsw.rho_t_exact(gc.SA_from_SP(DATA.SP, 0, 123, 32), DATA.t, 0)
    assert rms(gc.rho_estuary(DATA.SP, DATA.t) - DATA.rho) < 0.0028
    assert rms(by_position - DATA.rho) < 0.0028


def test_the_printed_excesses_are_reproduced():
    error = DATA.rho - gc.rho_eos80(DATA.SP, DATA.t68) - DATA.excess
    assert rms(error) < 1e-4


def test_scatter_within_samples():
    excess = (DATA.rho - gc.rho_estuary(DATA.SP, DATA.t)).values.reshape(25, 3)
    assert np.sqrt(excess.var(axis=1, ddof=1).mean()) == pytest.approx(0.0027, abs=5e-5)


@pytest.mark.parametrize(
    ("SP", "t", "deltaSA", "rho", "excess"),
    [
        (0.134, 20, 0.0602, 998.3561, 0.0481),
        (5, 20, 0.0481, 1002.0459, 0.0394),
        (15, 5, 0.0269, 1011.8754, 0.0174),
        (30, 20, 0.0048, 1020.9616, 0.0090),
    ],
)
def test_anomaly_model(SP, t, deltaSA, rho, excess):
    found = gc.deltaSA_estuary(SP), gc.rho_estuary(SP, t), gc.density_excess(SP, t)
    assert found == pytest.approx((deltaSA, rho, excess), abs=5e-5)
    assert gc.SA_from_SP_estuary(SP) == pytest.approx(gsw.SR_from_SP(SP) + deltaSA, abs=5e-5)


def test_no_anomaly_in_ocean_water():
    assert gc.density_excess([35, 40], 10, 500, reference="teos10").tolist() == [0, 0]


def test_the_two_standards_differ():
    fresh = gc.density_excess(0, [15, 20, 25], estuary="none")
    assert (fresh.min(), fresh.max()) == pytest.approx((0.0012, 0.0018), abs=5e-5)
    assert gc.density_excess(33, 20, estuary="none") == pytest.approx(0.005, abs=5e-4)


def test_chen():
    assert gc.rho_chen([15, 30], 20) == pytest.approx([1009.58716, 1020.96439], abs=5e-6)
    t = [30, 10, 0]
    off = abs(gc.rho_chen(35, t, outside="ignore") - gc.rho_eos80(35, t))
    assert [float(f"{each:.2g}") for each in off] == [0.11, 0.31, 4.1]


@pytest.mark.parametrize(
    ("SP", "t68", "expected"),
    [
        (0, 5, [999.96675, 1044.12802]),
        (0, 25, [997.04796, 1037.90204]),
        (35, 5, [1027.67547, 1069.48914]),
        (35, 25, [1023.34306, 1062.53817]),
    ],
)
def test_eos80_against_unesco(SP, t68, expected):
    assert gc.rho_eos80(SP, t68 / 1.00024, [0, 10000]) == pytest.approx(expected, abs=5e-6)


def test_eos80_against_seawater():
    SP, t, p = np.random.default_rng(1).uniform([0, -2, 0], [42, 40, 1e4], (5000, 3)).T
    assert_allclose(gc.rho_eos80(SP, t, p), seawater.dens(SP, t, p), rtol=0, atol=1e-10)


@pytest.mark.parametrize("name", ["SA_from_SP", "deltaSA_from_SP"])
def test_equal_to_gsw_on_its_check_casts(name):
    casts = np.load(Path(gsw.__file__).parent / "tests" / "gsw_cv_v3_0.npz")
    args = [casts[f"{each}_chck_cast"] for each in ("SP", "p", "long", "lat")]
    assert_allclose(getattr(gc, name)(*args), getattr(gsw, name)(*args), rtol=0, atol=1e-11)


@pytest.mark.filterwarnings("ignore:.*86°S")
@pytest.mark.parametrize("shift", [0, -360, 360])
@pytest.mark.parametrize("box", [(-180, 180, -90, 90), (5, 35, 48, 70)], ids=["world", "Baltic"])
def test_equal_to_gsw_outside_the_region(box, shift):
    low, high = (0, 0, box[0], box[2]), (42, 6000, box[1], box[3])
    SP, p, lon, lat = np.random.default_rng(2).uniform(low, high, (50_000, 4)).T
    away = ~((lon > 117) & (lon < 127.75) & (lat > 29) & (lat < 34))
    args = SP[away], p[away], lon[away] + shift, lat[away]
    assert_allclose(gc.SA_from_SP(*args), gsw.SA_from_SP(*args), rtol=0, atol=1e-11)
    assert_allclose(gc.deltaSA_from_SP(*args), gsw.deltaSA_from_SP(*args), rtol=0, atol=1e-11)


@pytest.mark.parametrize(
    ("lon", "lat", "weight"),
    [
        (122, 31, 1),
        (-238, 31, 1),
        (127.25, 33.5, 1),
        (127.5, 31, 0.5),
        (117.1, 31, 0.2),
        (122, 29.25, 0.5),
        (122, 33.9, 0.2),
        (127.75, 31, 0),
    ],
)
def test_the_region_tapers(lon, lat, weight):
    added = gc.SA_from_SP(15, 0, lon, lat) - gsw.SA_from_SP(15, 0, lon, lat)
    assert added == pytest.approx(weight * gc.deltaSA_estuary(15), abs=1e-12)


def test_the_baltic_is_corrected_once():
    SP = np.array([0, 7, 20])
    expected = pytest.approx(gsw.SA_from_SP(SP, 0, 20, 58), abs=1e-12)
    assert gc.SA_from_SP_estuary(SP, estuary="baltic") == expected
    assert gc.SA_from_SP(SP, 0, 20, 58, estuaries=["baltic", "changjiang"]) == expected
    lagoon = gc.Estuary("lagoon", 0.2, region=(19, 21, 57, 59))
    own = gc.SA_from_SP_estuary(SP, estuary=lagoon)
    assert gc.SA_from_SP(SP, 0, 20, 58, estuaries=lagoon) == pytest.approx(own, abs=1e-12)


def test_overlapping_regions_do_not_add_up():
    mine = gc.Estuary("mine", 0.1, region=(121, 123, 30, 32))
    found = gc.deltaSA_from_SP(0, 0, [122, 125], 31, estuaries=[mine, "changjiang", "changjiang"])
    assert found == pytest.approx([0.1, 0.02916 + 0.03141])
    assert gc.deltaSA_from_SP(0, 0, 122, 31, estuaries=()) == 0


@pytest.mark.parametrize(
    "name", [n for n in FORMULAS if getattr(gc, n).__module__.endswith("teos10")]
)
def test_gsw_does_the_work(name):
    expected = getattr(gsw, name)(*(values for values, _ in FORMULAS[name]))
    assert (call(name)[0] == expected).all()
    ours, theirs = (list(inspect.signature(getattr(m, name)).parameters) for m in (gc, gsw))
    assert ours[:-1] == theirs[: len(ours) - 1]


def test_a_density_below_pure_water_is_flagged():
    with pytest.warns(gc.OutsideRangeWarning, match="Check the measurement"):
        found = gc.deltaSA_from_rho_t_exact(gsw.rho_t_exact(0, 20, 0) - 0.0076, 0, 20, 0)
    assert found == pytest.approx(-0.01, rel=0.02)


def test_composition():
    assert gc.density_excess_from_calcium(0.0348, 0.134) == pytest.approx(0.0472, abs=5e-5)
    assert gc.ion_ratio(0.0348, 0.134) == pytest.approx(0.2597, abs=5e-5)
    assert np.isnan(gc.ion_ratio(0.03, 0))
    for ion, ratio in {"Ca": 0.01177, "Mg": 0.03704, "SO4": 0.07750, "Sr": 2.26e-4}.items():
        assert gc.ion_enrichment(35 * ratio, 35, ion=ion) == pytest.approx(1)


def test_mean_ion_ratios_off_the_estuary():
    ions = gc.datasets.changjiang_ions()
    sea = ions.where(ions.group.isin(["dry", "flood"]) & (ions.method == "titration"), drop=True)
    for ion, printed in {"Ca": 0.01183, "Mg": 0.03743, "SO4": 0.07698}.items():
        assert gc.ion_ratio(sea[ion], sea.SP).mean().item() == pytest.approx(printed, rel=1e-3)


def test_strontium_and_the_span_of_figure_3b():
    ions = gc.datasets.changjiang_ions()
    flood = ions.where(ions.group == "flood", drop=True)
    ratio = gc.ion_ratio(flood.Ca, flood.SP).round(5)
    assert (ratio.min(), ratio.max()) == (0.01173, 0.01189)
    # The paper's ratios for dry 4041 use the SP of its titration table.
    dry = ions.where((ions.group == "dry") & (ions.method == "ICP"), drop=True)
    ratio = gc.ion_ratio(dry.Sr, dry.SP.where(dry["sample"] != "4041", 33.729))
    assert ratio.mean().item() == pytest.approx(2.26e-4, abs=5e-7)


def test_chen_wanders_between_its_temperatures():
    SP, t = np.linspace(5, 35, 31)[:, None], np.linspace(15, 25, 21)
    assert rms(gc.rho_chen(SP, t) - gc.rho_estuary(SP, t)) == pytest.approx(0.01, abs=0.005)


def test_nutrients(ureg):
    standard = np.array([0.0023, 0.00208, 0, 0])
    found = gc.deltaSA_from_nutrients(35, *(standard + 1e-4 * np.eye(4)).T)
    assert found == pytest.approx(1e-4 * np.array([55.6, 4.7, 38.9, 50.7]))
    found = gc.deltaSA_from_nutrients(35, *ureg.Quantity([2300, 2080, 0, 100], "umol/kg"))
    assert found.magnitude == pytest.approx(0.00507)
    with pytest.warns(gc.ImpossibleValueWarning, match="µmol/kg"):
        assert np.isnan(gc.deltaSA_from_nutrients(35, 2300, 2080, 0, 0))
