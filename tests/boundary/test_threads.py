"""Threads change nothing but the time."""

import os
import signal
import subprocess
import sys
import threading
import time
import tracemalloc
import warnings

import dask.array as da
import gsw
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import gsw_coastal as gc
from gsw_coastal._boundary import blocks, threads
from gsw_coastal._boundary.kernel import Kernel
from gsw_coastal._boundary.notices import Tally, warn
from gsw_coastal.options import set_options

PRESSURE = gc.quantities.SEA_PRESSURE
BLOCK = blocks.BLOCK_SIZE
NUMBERED = np.repeat(np.arange(12.0), BLOCK)  # each point holds the number of its block


@pytest.fixture(autouse=True)
def _two_threads():
    with set_options(threads=2):
        yield


def threaded(formula, **options):
    options = {"threads": True, "profile": False} | options
    return gc.unit_aware(returns=PRESSURE, p=PRESSURE, **options)(formula)


def threads_used(p=NUMBERED, **options):
    seen = set()

    def formula(p):
        seen.add(threading.current_thread())
        time.sleep(0.005)
        return p

    threaded(formula, **options)(p)
    return seen


def outcome(function, count):
    with set_options(threads=count), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return function().tobytes(), [(w.category, str(w.message), w.filename) for w in caught]


def test_results_and_warnings_are_the_same_on_any_number(monkeypatch):
    monkeypatch.setattr(Kernel, "_room", lambda self, total: min(total, 99))
    rng = np.random.default_rng(0)
    C, t = rng.uniform([-1, -5], [120, 45], (9 * BLOCK, 2)).T.copy()
    C[::7001], C[5::9001], C[7::8001] = rng.uniform(1e3, 1e4, 52), 1e-5, 299
    first, *others = (outcome(lambda: gc.SP_from_C(C, t, 0), count) for count in (1, 2, 3, 8))
    assert [filename for *_, filename in first[1]] == [__file__] * 4
    assert others == [first] * 3


def test_a_formulas_own_warnings_are_added_up():
    def formula(p):
        warn(gc.AssumptionWarning, Tally("mine", p.size, "seen"))
        return p

    told = [(gc.AssumptionWarning, f"mine: {NUMBERED.size:,} values seen", __file__)]
    assert outcome(lambda: threaded(formula)(NUMBERED), 2)[1] == told


def test_who_gets_threads():
    assert len(threads_used()) == 2
    assert len(threads_used(NUMBERED.reshape(12, -1), profile="levels")) == 2
    assert threads_used(threads=False) == {threading.main_thread()}
    with set_options(threads=1):
        assert threads_used() == {threading.main_thread()}
    assert len(threads_used()) == 2


@pytest.mark.parametrize(
    ("setting", "omp", "expected"),
    [(None, "", 3), (None, "2,1", 2), (None, "8", 3), (None, "0", 3), (None, "x", 3), (5, "1", 5)],
)
def test_affinity_and_omp_set_the_default(monkeypatch, setting, omp, expected):
    monkeypatch.setattr(os, "sched_getaffinity", lambda pid: {0, 4, 5}, raising=False)
    monkeypatch.setenv("OMP_NUM_THREADS", omp)
    set_options(threads=setting)
    assert threads.thread_count(1000, 9) == expected


@pytest.mark.parametrize("value", [0, -1, 1.5, True, "2"])
def test_a_bad_setting_is_refused(value):
    with pytest.raises(ValueError, match="whole number"):
        set_options(threads=value)


@pytest.mark.parametrize("scheduler", ["sync", "threads"])
def test_one_thread_inside_a_dask_task(scheduler):
    task = da.zeros(1).map_blocks(lambda x: x + len(threads_used()), meta=np.empty(0))
    assert task.compute(scheduler=scheduler) == 1


def test_one_thread_on_a_distributed_worker():
    distributed = pytest.importorskip("distributed")
    with distributed.Client(processes=False, n_workers=1, dashboard_address=None) as client:
        assert client.submit(threads.thread_count, 1000, 9).result() == 1


def test_a_nested_call_stays_on_its_thread():
    inner = threaded(lambda p: p * 0 + threads.thread_count(1000, 9))
    assert (threaded(lambda p: inner(p))(NUMBERED) == 1).all()


def test_the_earliest_error_is_raised():
    def formula(p):
        time.sleep(0.05 * (p[0] == 2))
        if p[0] >= 2:
            raise ArithmeticError(p[0])
        return p

    with pytest.raises(ArithmeticError, match=r"^2\.0$"):
        threaded(formula)(NUMBERED)


def test_a_thread_that_is_held_up_is_helped():
    done, rest_done = [], threading.Event()

    def formula(p):
        if p[0] == 0:  # the first block lasts until another thread has done all the others
            assert rest_done.wait(60)
        done.append(p[0])
        if len(done) == 11:
            rest_done.set()
        return p

    assert_array_equal(threaded(formula)(NUMBERED), NUMBERED)
    assert sorted(done) == list(range(12))


def test_the_work_is_done_although_no_thread_will_start(monkeypatch):
    def refuse(thread):
        raise RuntimeError("can't start new thread")

    def formula(p):
        if p[0] >= 8:
            raise ArithmeticError(p[0])
        return p

    monkeypatch.setattr(threading.Thread, "start", refuse)
    assert_array_equal(threaded(lambda p: p)(NUMBERED), NUMBERED)
    with pytest.raises(ArithmeticError, match=r"^8\.0$"):
        threaded(formula)(NUMBERED)


def test_ctrl_c_stops_every_thread():
    begun = []

    def formula(p):
        begun.append(threading.current_thread())
        if p[0] == 1:
            signal.raise_signal(signal.SIGINT)
        time.sleep(0.05)
        return p

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job has none
    try:
        with pytest.raises(KeyboardInterrupt):
            threaded(formula)(NUMBERED)
    finally:
        signal.signal(signal.SIGINT, previous)
    assert len(begun) < 12
    assert {each for each in begun if each.is_alive()} <= {threading.main_thread()}


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_fork_and_exit():
    script = """
import sys
sys.modules["pyarrow"] = None  # pandas would import it, and fork warns of its allocator's thread
import atexit, os, numpy as np, gsw_coastal as gc
from gsw_coastal.options import set_options
set_options(threads=2)
def work():
    print(gc.Cl_from_SP(np.zeros(400_000)).size, flush=True)
work()
if not os.fork():
    work()
    os._exit(0)
os.wait()
atexit.register(work)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=120)
    assert (done.stdout.split(), done.stderr) == ([b"400000"] * 3, b"")


def test_each_place_is_looked_up_once(monkeypatch):
    points, look_up = [], gsw.SAAR
    place = np.arange(4.0)[:, None, None], np.linspace(0, 9, 200), np.linspace(0, 9, 150)[:, None]
    SP = np.full((5, 4, 150, 200), 35.0)
    monkeypatch.setattr(gsw, "SAAR", lambda *a: points.append(np.broadcast(*a).size) or look_up(*a))
    result = gc.SA_from_SP(SP, *place)
    assert sum(points) == SP[0].size
    assert_array_equal(result, np.broadcast_to(gc.SA_from_SP(SP[0], *place), SP.shape))


@pytest.mark.parametrize("container", [np.asarray, pd.Series])
@pytest.mark.parametrize("name", ["rho_eos80", "rho"])
def test_memory_stays_near_that_of_the_result(name, container):
    SP, function = container(np.full(200 * BLOCK, 30, dtype=np.float32)), getattr(gc, name)
    function(SP[:2], 10, 0)
    tracemalloc.start()
    with set_options(threads=64):
        result = function(SP, SP, SP)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.25 * result.nbytes


def test_large_blocks_change_no_value_and_no_warning():
    SA = np.random.default_rng(0).uniform(0, 42.3, 60 * BLOCK)
    SA[::700_001] = -np.arange(1, 5)
    first, second = (outcome(lambda: gc.sigma0(SA, 10), count) for count in (1, 3))
    assert first == second
    assert first[0] == gsw.sigma0(np.where(SA < 0, np.nan, SA), 10).tobytes()
    assert "4 values set to NaN" in first[1][0][1]
    assert f"{(SA > 42.2 * (1 + 2e-6)).sum():,} values extrapolated" in first[1][1][1]


@pytest.mark.parametrize(("first_to_end", "left"), [(0, 5), (1, 3)])
def test_overlapping_blocks_of_options_end_in_any_order(first_to_end, left):
    both = [set_options(threads=3).__enter__(), set_options(threads=5).__enter__()]
    both.pop(first_to_end).__exit__()
    assert threads.thread_count(99, 99) == left
    set_options(threads=7)  # within a block, this lasts until its end
    both.pop().__exit__()
    assert threads.thread_count(99, 99) == 2
