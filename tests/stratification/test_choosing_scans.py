"""Which scans of a raw record are binned. The records are made up, so the truth is known."""

import gsw
import numpy as np
import pytest
from numpy.testing import assert_allclose
from raw_casts import record, salinity

from gsw_coastal.stratification._casts import Fate, choose_scans

DECK = "deck", 60


def columns(df, timed=True):
    p, t = df.pressure.to_numpy(copy=True), df.temperature.to_numpy(copy=True)
    SP = np.nan_to_num(gsw.SP_from_C(df["conductivity (mS/cm)"].to_numpy(), t, p))
    seconds = (df.time - df.time.iloc[0]).dt.total_seconds().to_numpy()
    return p, SP, t, seconds if timed else seconds * np.nan


def check(df, spans, cast="down", within=0.3, timed=True):
    """Each cast has these first and last pressures, and none of the unsettled salinities."""
    p, SP, t, seconds = columns(df, timed)
    casts, fate = choose_scans(p, SP, t, seconds, cast)
    assert len(casts) == len(spans)
    assert_allclose([p[each.scans[[0, -1]]] for each in casts], spans, rtol=0, atol=within)
    for scans, is_down, _ in casts:
        onwards = p[scans] if is_down else -p[scans]
        assert (onwards > np.maximum.accumulate(onwards) - 0.04).all()  # the noise is 0.005
        assert_allclose(SP[scans], salinity(p[scans]), rtol=0, atol=0.02)
    assert set(np.flatnonzero(fate == Fate.BINNED)) == {i for each in casts for i in each.scans}
    return fate


@pytest.mark.parametrize("timed", [True, False])
@pytest.mark.parametrize("heave", [0, 0.5, 1])
@pytest.mark.parametrize("returns", [True, False])
@pytest.mark.parametrize("deck", [-0.4, 0.3])
@pytest.mark.parametrize("soak", [2, 10, 20])
def test_the_soak_is_left_out(soak, deck, returns, heave, timed):
    df = record(DECK, (soak, 90), *[(1, 10)] * returns, (60, 20), DECK, heave=heave, deck=deck)
    check(df, [(1 if returns else soak, 60)], within=0.3 + heave, timed=timed)
    check(df, [(60, 0)], "up", within=0.3 + heave, timed=timed)


def test_a_deep_soak_and_a_record_that_begins_in_it():
    check(record(DECK, (60, 120), 1, 300, DECK), [(1, 300)])
    check(record((10, 90), 1, 40, 0, start=10), [(1, 40), (40, 0)], "both")
    check(record((50, 90), 200, start=50), [(50, 200)])


def test_a_cell_that_stays_wet_on_deck():
    df = record(("deck", 300), (6, 90), 50, deck=0.3)
    df["conductivity (mS/cm)"] = df["conductivity (mS/cm)"].replace(0, 15)
    check(df, [(6, 50)])


@pytest.mark.parametrize("soak", [[(0.5, 60)], [(2, 60), (0.5, 5)], [(1, 60), 0.5]])
def test_a_cast_of_five_metres(soak):
    check(record(DECK, *soak, (5, 10), DECK, speed=0.2, heave=0.1), [(0.5, 5)])


@pytest.mark.parametrize("heave", [0, 1])
def test_no_soak(heave):
    check(record(40, heave=heave, settling=0), [(0, 40)], within=0.1 + heave)
    check(record(DECK, 5, DECK, heave=heave / 3, settling=0), [(0, 5)], within=0.1 + heave / 3)


def test_a_slow_start_or_a_later_stop_is_no_soak():
    df = record(12, speed=0.2, settling=0)
    faster = record(100, start=12, speed=1, settling=0)
    faster["time"] += df.time.iloc[-1] - df.time.iloc[0]
    check(df.merge(faster, how="outer"), [(0, 100)])
    check(record(DECK, (1, 90), (15, 40), (45, 200), 80), [(1, 80)])
    check(record(DECK, (10, 90), 1, (15, 200), 80), [(1, 80)])


def test_a_sonde_that_is_lowered_in_steps():
    check(record(DECK, *[(p, 60) for p in (0.3, 1, 2, 3, 4, 5, 6)], DECK), [(0.3, 6)])


def test_a_yo_yo():
    df = record(DECK, (5, 60), 1, 20, 1, (25, 5), 1, 12, 1, 30, DECK, heave=0.2)
    check(df, [(1, 20), (1, 25), (1, 12), (1, 30)], within=0.5)
    check(df, [(20, 1), (25, 1), (12, 1), (30, 0)], "up", within=0.5)
    check(record(20, 1, 30, 1, 40, settling=0), [(0, 20), (1, 30), (1, 40)])


@pytest.mark.parametrize("sleeps", [False, True])
def test_a_logger_that_visits_stations_of_any_depth(sleeps):
    visits = [each for p in (10, 100, 4) for each in (("deck", 200), (1, 60), (p, 60))]
    df = record(*visits, DECK)
    check(df[df.pressure > 0.1] if sleeps else df, [(1, 10), (1, 100), (1, 4)])


def test_wandering_at_depth_is_one_cast():
    check(record(280, 270, 315, 283, 298, 0, rate=2, settling=0), [(0, 315), (315, 0)], "both")


def test_an_upcast_alone():
    df = record((30, 20), (15, 30), DECK, start=30, settling=0)
    check(df, [(30, 0)], "up")
    assert choose_scans(*columns(df), "down")[0] == []


def test_downcasts_end_to_end_have_no_way_up():
    p = np.r_[1:20.0, 1:9, 2:40]
    casts, _ = choose_scans(p, salinity(p), 0 * p, np.nan * p, "both")
    assert [each.scans.tolist() for each in casts] == [
        [*range(19)],
        [*range(19, 27)],
        [*range(27, 65)],
    ]


def test_spikes_are_left_out_and_an_interface_is_not():
    p, SP, t, seconds = columns(record(50, settling=0))
    SP[p > 20] += 8
    p[[0, 100, 200, 201, 202]] = 900, 40, -5, -5, -5
    SP[400], t[500:502], SP[600:620], p[700] = 20, 35, 0, np.nan
    (cast,), fate = choose_scans(p, SP, t, seconds, "down")
    spikes = [0, 100, 200, 201, 202, 400, 500, 501, *range(600, 620)]
    assert np.flatnonzero(fate == Fate.SPIKE).tolist() == spikes
    assert fate[700] == Fate.NO_PRESSURE
    assert cast.scans.size == p.size - len(spikes) - 1


def test_a_noisy_gauge_is_not_heave():
    p = np.arange(1, 50, 0.02) + np.random.default_rng(0).normal(0, 0.04, 2450)
    fate = choose_scans(p, salinity(p), 0 * p, np.nan * p, "down")[1]
    assert np.mean(fate == Fate.BINNED) > 0.99


def test_a_layer_that_one_of_few_samples_meets_is_no_spike():
    p = np.arange(5.0, 200, 10)
    assert not choose_scans(p, 34 + 0.3 * (p == 95), 5 + (p == 95), np.nan * p, "down")[1].any()


def test_a_lake_is_not_the_air():
    p = np.arange(0.1, 20, 0.1)
    assert not choose_scans(p, 0 * p + 0.008, 0 * p, p, "down")[1].any()


@pytest.mark.parametrize("p", [[], [np.nan], [3], [3] * 50, [-1, -0.5]])
def test_records_with_no_cast(p):
    p = np.array(p, float)
    assert choose_scans(p, p + 30, p, p, "both")[0] == []
