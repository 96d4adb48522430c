"""A profile function that is wrapped as if it worked point by point is right, or an error."""

import dask.array as da
import gsw
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.ndimage import median_filter
from scipy.optimize import newton

import gsw_coastal as gc

q = gc.quantities
ANY = gc.QuantityKind("result", "result", "1")


def wrapped(formula, **options):
    kinds = {"SA": q.ABSOLUTE_SALINITY, "CT": q.CONSERVATIVE_TEMPERATURE, "p": q.SEA_PRESSURE}
    return gc.unit_aware(returns=ANY, **kinds, **options)(formula)


def water(levels, casts):
    """The same profile at every cast, which hides the most."""
    p = np.arange(levels)[:, None] * 10.0
    return np.tile(34 + p / 1e3, casts), np.tile(20 - p / 1e2, casts), p


def despiked(SA, CT, p):
    median = median_filter(CT, 3)
    return np.where(abs(CT - median) > 0.04, median, CT)


ALONG = {
    "dynamic height": lambda SA, CT, p: gsw.geo_strf_dyn_height(SA, CT, p, max_dp=50),
    "sum": lambda SA, CT, p: np.cumsum(SA, axis=0),
    "sum across": lambda SA, CT, p: np.cumsum(SA, axis=-1),
    "from the surface": lambda SA, CT, p: CT - CT[0],
    "anomaly": lambda SA, CT, p: SA - SA.mean(),
    "thickness": lambda SA, CT, p: SA * np.diff(p, axis=0, prepend=0),
    "stable": lambda SA, CT, p: np.maximum.accumulate(CT, axis=0),
    "despiked": despiked,
}
POINTWISE = {
    "gsw": lambda SA, CT, p: gsw.rho(SA, CT, p),
    "ours": lambda SA, CT, p: gc.rho(SA, CT, p),
    "constant": lambda SA, CT, p: 1.0,
    "one input": lambda SA, CT, p: p,
    "table": lambda SA, CT, p: SA * np.vectorize({50.0: 2.0}.__getitem__, otypes=[float])(p),
    "iteration": lambda SA, CT, p: newton(lambda x: x**3 - SA, SA + 0) if SA.size > 1 else SA,
}


@pytest.mark.parametrize("shape", [(100, 10), (100, 500)])
@pytest.mark.parametrize("name", ALONG)
def test_arrays_of_any_size_are_right(name, shape):
    arrays = water(*shape)
    assert_allclose(wrapped(ALONG[name])(*arrays), ALONG[name](*arrays), rtol=0)


def test_levels_that_repeat_are_not_taken_for_one():
    SA = np.broadcast_to([35.0, 34.0], (3, 2))
    assert_allclose(wrapped(ALONG["sum"])(SA, 10, 0), np.cumsum(SA, axis=0))


@pytest.mark.filterwarnings("ignore:Mean of empty slice")
@pytest.mark.parametrize("chunks", [(1, -1), (1, 1), (3, 2)])
@pytest.mark.parametrize("name", [name for name in ALONG if name != "sum across"])
def test_chunks_are_an_error_that_names_the_fix(name, chunks):
    SA, CT, p = water(6, 4)
    with pytest.raises((ValueError, IndexError), match="profile='levels'"):
        wrapped(ALONG[name])(da.from_array(SA, chunks), CT, p).compute(scheduler="sync")


def test_the_fix_gives_the_right_answer():
    SA, CT, p = water(6, 4)
    result = wrapped(ALONG["dynamic height"], profile="levels")(da.from_array(SA, 1), CT, p)
    assert_allclose(result, ALONG["dynamic height"](SA, CT, p))


@pytest.mark.parametrize("levels", [2, 5])
@pytest.mark.parametrize(
    "formula", [lambda SA, CT, p: gsw.Nsquared(SA, CT, p)[0], lambda SA, CT, p: SA.mean(axis=0)]
)
def test_a_result_of_another_shape_is_not_broadcast(formula, levels):
    with pytest.raises(ValueError, match="'midpoints' or 'reduced'"):
        wrapped(formula)(*water(levels, 3))


@pytest.mark.parametrize("name", POINTWISE)
def test_point_by_point_formulas_pass(name):
    SA, CT, _ = water(6, 4)
    SA[0], CT[1, 1] = 30, 5
    expected = np.broadcast_to(POINTWISE[name](SA, CT, np.array(50.0)), SA.shape)
    assert_allclose(wrapped(POINTWISE[name])(da.from_array(SA, (3, 2)), CT, 50), expected, 1e-7)


def test_a_formula_may_take_a_single_value_for_granted():
    assert wrapped(lambda SA, CT, p: SA * p.item())(2, [10, 11], 3).tolist() == [6, 6]


def test_random_formulas_pass():
    rng = np.random.default_rng(0)
    noisy = wrapped(lambda SA, CT, p: SA + rng.uniform(0, 1, SA.shape))
    assert_allclose(noisy(da.full(6, 30.0, chunks=3), 10, 0), 30.5, atol=0.5)


@pytest.mark.parametrize(("options", "calls"), [({}, 5), ({"profile": False}, 3)])
def test_point_by_point_formulas_still_get_blocks(options, calls):
    sizes = []
    wrapped(lambda SA, CT, p: sizes.append(SA.size) or SA, **options)(np.ones(120_000), 10, 0)
    assert (max(sizes), len(sizes)) == (40_000, calls)
