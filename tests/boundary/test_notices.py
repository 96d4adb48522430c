"""Warnings: holding them back in one thread, and how often they come."""

import sys
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from types import ModuleType

import numpy as np
import pytest

import gsw_coastal as gc
from gsw_coastal._boundary.notices import collected, silenced


def test_our_warnings_can_be_collected():
    with collected() as notices:
        gc.rho(-999, 10, 0)
    assert [(category, tally.number) for category, tally in notices] == [
        (gc.ImpossibleValueWarning, 1)
    ]
    with pytest.warns(gc.ImpossibleValueWarning):
        gc.rho(-999, 10, 0)


def test_silence_holds_in_one_thread_and_ends_whole():
    inside, done = threading.Barrier(3, timeout=10), threading.Event()

    def quiet():
        with silenced():
            inside.wait()
            warnings.warn("another library's", stacklevel=1)
            gc.rho(-999, 10, 0)
            done.wait(10)

    with warnings.catch_warnings(record=True, action="always") as caught:
        before = list(warnings.filters)
        with ThreadPoolExecutor(2) as pool:
            calls = [pool.submit(quiet) for _ in range(2)]
            inside.wait()
            warnings.warn("heard", stacklevel=1)
            done.set()
        assert [each.exception() for each in calls] == [None, None]
        assert warnings.filters == before
    assert [str(each.message) for each in caught] == ["heard"]


def test_a_call_works_while_another_thread_imports_pint(monkeypatch):
    monkeypatch.setitem(sys.modules, "pint", ModuleType("pint"))  # as it is until the import ends
    assert gc.T_from_t([0, np.nan])[0] == 273.15


@pytest.mark.parametrize(
    "step", [lambda x: gc.rho(-1 - x, 10, 0), lambda x: gc.SA_from_SP(35, x, 0, -88)]
)
def test_a_loop_gives_a_few_distinct_warnings(step):
    with warnings.catch_warnings(record=True, action="default") as caught:
        for x in np.linspace(0, 1, 200):
            step(x)
    assert len(caught) == 4
    assert ["= …" in str(each.message) for each in caught] == [False, False, False, True]
