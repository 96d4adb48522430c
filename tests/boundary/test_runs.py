"""Several formulas through each block in turn, against the same formulas one after another."""

import warnings

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import gsw_coastal as gc
from gsw_coastal._boundary import formula_of
from gsw_coastal._boundary.kernel import Stage, run


def stage(function, result, **takes):
    return Stage(formula_of(function).kernel_for(takes)[0], takes, [result])


@pytest.mark.parametrize("size", [7, 300_000])
def test_values_and_warnings_are_those_of_separate_calls(size):
    rng = np.random.default_rng(0)
    SP, t, p = rng.uniform(0, 38, size), rng.uniform(0, 30, size), np.array([10.0])
    SP[1], t[2], t[-1] = -9, 55, np.nan
    with warnings.catch_warnings(record=True, action="always") as separately:
        SA = gc.SR_from_SP(SP)
        expected = gc.sigma0(SA, gc.CT_from_t(SA, t, p))
    stages = [
        stage(gc.SR_from_SP, "SA", SP="SP"),
        stage(gc.CT_from_t, "CT", SA="SA", t="t", p="p"),
        stage(gc.sigma0, "sigma0", SA="SA", CT="CT"),
    ]
    with warnings.catch_warnings(record=True, action="always") as together:
        found = run(stages, {"SP": SP, "t": t, "p": p}, ["sigma0", "SA"])
    assert_array_equal(found, [expected, SA])
    assert len(together) >= 2
    assert [str(each.message) for each in together] == [str(each.message) for each in separately]
