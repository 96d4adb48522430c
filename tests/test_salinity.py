"""The family of salinities: equal to gsw's away from estuaries, and true to itself within them."""

from pathlib import Path

import gsw
import numpy as np
import pytest
from numpy.testing import assert_allclose

import gsw_coastal as gc

FAMILY = [
    "SA_from_SP",
    "deltaSA_from_SP",
    "SP_from_SA",
    "Sstar_from_SP",
    "SP_from_Sstar",
    "SA_from_Sstar",
    "Sstar_from_SA",
]
CONCAVE = gc.Estuary("concave", 0.4, -0.2, (121, 123, 30, 32, 1.0))
LAGOON = gc.Estuary("lagoon", 0.2, 0.05, (10.6, 14, 54, 57))
DATE_LINE = gc.Estuary("date line", -0.01, 0.03, (178, 183, -20, -15))
MINE = [CONCAVE, "changjiang", LAGOON, DATE_LINE]


def scattered(box, n=20_000):
    """SP, p, lon and lat at random, with river water and the end of the curve among them."""
    low, high = (0, 0, box[0], box[2]), (42, 6000, box[1], box[3])
    SP, p, lon, lat = np.random.default_rng(2).uniform(low, high, (n, 4)).T
    SP[::7], SP[1::7] = 0, 35
    return SP, p, lon, lat


@pytest.mark.parametrize("name", FAMILY)
def test_gsw_check_values(name):
    casts = np.load(Path(gsw.__file__).parent / "tests" / "gsw_cv_v3_0.npz")
    given = name.split("_")[-1]
    salinity = casts["SP_chck_cast" if given == "SP" else f"{given}_from_SP"]
    args = salinity, *(casts[f"{each}_chck_cast"] for each in ("p", "long", "lat"))
    assert_allclose(getattr(gc, name)(*args), casts[name], rtol=0, atol=casts[f"{name}_ca"])


@pytest.mark.filterwarnings("ignore:.*86°S")
@pytest.mark.parametrize("name", FAMILY)
@pytest.mark.parametrize("box", [(-180, 115, -90, 90), (5, 35, 48, 70)], ids=["world", "Baltic"])
def test_equal_to_gsw_away_from_estuaries(name, box):
    S, *place = scattered(box)
    expected = getattr(gsw, name)(S + 0.1, *place)
    assert_allclose(getattr(gc, name)(S + 0.1, *place), expected, rtol=0, atol=1e-11)


@pytest.mark.parametrize(
    "box", [(116, 129, 28, 35), (10.3, 14.4, 54, 57), (20, 22, 56, 60), (-185, -175, -22, -13)]
)
def test_every_round_trip_closes(box):
    SP, *place = scattered(box)
    values = {"SP": SP}
    for name in ("SA", "Sstar"):
        values[name] = getattr(gc, f"{name}_from_SP")(SP, *place, estuaries=MINE)
    for name in FAMILY[2:]:
        result, given = name.split("_from_")
        found = getattr(gc, name)(values[given], *place, estuaries=MINE)
        assert_allclose(found, values[result], rtol=0, atol=1e-13, err_msg=name)
        assert (found >= 0).all()


def test_preformed_salinity_carries_the_river():
    SP, place = np.array([0, 5, 20, 36]), (10, 124, 31)
    added = gc.Sstar_from_SP(SP, *place) - gsw.Sstar_from_SP(SP, *place)
    assert_allclose(added, gc.deltaSA_estuary(SP), atol=1e-13)


@pytest.mark.parametrize("estuary", ["changjiang", "baltic", "none", CONCAVE, DATE_LINE])
def test_the_inverse_by_estuary(estuary):
    SP = np.linspace(0, 42, 421)
    found = gc.SP_from_SA_estuary(gc.SA_from_SP_estuary(SP, estuary=estuary), estuary=estuary)
    assert_allclose(found, SP, rtol=0, atol=1e-13)
    assert found[0] == 0


def test_water_fresher_than_the_river_has_no_SP():
    lon, lat = [122, 20, -30], [31, 58, 31]
    for inverse in (gc.SP_from_SA, gc.SP_from_Sstar):
        with pytest.warns(gc.OutsideRangeWarning, match="2 values set to NaN.*would be negative"):
            assert np.isnan(inverse(0.03, 0, lon, lat)).tolist() == [True, True, False]
    with pytest.warns(gc.OutsideRangeWarning, match="would be negative"):
        assert np.isnan(gc.SP_from_SA_estuary(0.06))
    in_baltic = gc.SP_from_SA(0.03, 0, 20, 58, outside="ignore")
    assert in_baltic == pytest.approx(gsw.SP_from_SA(0.03, 0, 20, 58))
    assert gc.Sstar_from_SA(0.03, 0, 124, 31) == gc.SA_from_Sstar(0.03, 0, 124, 31) == 0.03


def test_rounded_river_water_is_SP_0():
    SA = gc.SA_from_SP_estuary(0) - np.array([0, 1e-17, 1e-8, 5e-5])
    assert gc.SP_from_SA_estuary(SA).tolist() == gc.SP_from_SA(SA, 0, 122, 31).tolist() == [0] * 4


def test_an_anomaly_in_the_wrong_unit_has_no_inverse():
    with pytest.raises(ValueError, match="must be in g/kg"):
        gc.SP_from_SA_estuary(100, estuary=gc.Estuary("mg/kg", 60))


def test_the_inverse_keeps_to_the_calibrated_range():
    data = gc.datasets.changjiang_density()
    data = data.where(data.SP > 10, drop=True)
    salty = gc.fit_estuary(data.SP, data.t, data.rho, region=(0, 1, 0, 1))
    found = gc.SP_from_SA([5, 20, 5], 0, [0.5, 0.5, 9], 0.5, estuaries=salty, outside="nan")
    assert np.isnan(found).tolist() == [True, False, False]


@pytest.mark.parametrize("scatter", [False, True])
def test_uncertainty_by_position(scatter):
    SP = np.array([[0], [15], [40]])
    found = gc.deltaSA_uncertainty_from_SP(SP, [122, 127.5, 20], [31, 31, 58], scatter=scatter)
    assert_allclose(found, gc.deltaSA_uncertainty(SP, scatter=scatter) * [1, 0.5, 0])
    with pytest.raises(ValueError, match="'concave' was not fitted"):
        gc.deltaSA_uncertainty_from_SP(10, 122, 31, estuaries=MINE)


def test_many_regions_follow_the_rule_for_few():
    """The first prevails: each takes what its weight has beyond those before it."""
    rng = np.random.default_rng(3)
    boxes = rng.uniform([170, 0.1, 80, 0.1, 0.05], [190, 9, 85, 5, 3], (30, 5))
    rivers = [
        gc.Estuary("river", rng.uniform(), region=(w, w + width, s, s + height, taper))
        for w, width, s, height, taper in boxes
    ]
    _, _, lon, lat = scattered((165, 205, 75, 90), 4000)
    expected = taken = 0
    for river in rivers:
        box = river.region
        by_lon = np.interp(
            lon, [box.west - box.taper, box.west, box.east, box.east + box.taper], [0, 1, 1, 0]
        )
        by_lat = np.interp(
            lat, [box.south - box.taper, box.south, box.north, box.north + box.taper], [0, 1, 1, 0]
        )
        share = np.maximum(by_lon * by_lat - taken, 0)
        expected, taken = expected + share * river.a, taken + share
    for shift in (0, -360):
        assert_allclose(
            gc.SA_from_SP(0, 0, lon + shift, lat, estuaries=rivers), expected, atol=1e-11
        )


@pytest.mark.parametrize("name", FAMILY)
def test_a_missing_position_gives_nan(name):
    globe = gc.Estuary("globe", 0.1, region=(-180, 180, -90, 90))
    found = getattr(gc, name)(9, 0, [np.nan, 0, 0], [0, np.nan, 90], estuaries=globe)
    assert np.isnan(found).tolist() == [True, True, False]


@pytest.mark.parametrize("name", ["SA_from_SP", "Sstar_from_SP", "SP_from_SA", "Sstar_from_SA"])
def test_the_sea_in_kg_per_kg_is_not_taken_for_fresh_water_in_silence(name):
    function = getattr(gc, name)
    with pytest.warns(gc.AssumptionWarning, match=r"2 values .* fresh water.*kg/kg"):
        found = function([np.nan, 0.035, 0.036], 0, -30, 30)
    assert found[1] == pytest.approx(getattr(gsw, name)(0.035, 0, -30, 30))
    function(0.035, 0, -60, -3)  # the Amazon at Manaus
    function([0.035, 5, 30], 0, -3, 56)  # from a river to the sea
