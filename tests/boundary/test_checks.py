"""Bad values and ranges."""

import warnings

import gsw
import numpy as np
import pytest
import xarray as xr
from formulas import FORMULAS, call
from numpy.testing import assert_array_equal

import gsw_coastal as gc

PRESSURE = gc.quantities.SEA_PRESSURE


@pytest.mark.parametrize("name", FORMULAS)
def test_nan_gives_nan_quietly(name):
    for result in call(name, lambda values, unit: np.where([0, 1, 0], np.nan, values)):
        assert np.isnan(result).tolist() == [False, True, False]


@pytest.mark.parametrize(
    ("SP", "t", "cause"),
    [
        (-1, 20, "negative salinity"),
        (-999, 20, "fill value"),
        (9.97e36, 20, "fill value"),
        (np.inf, 20, "infinite"),
        (30, 293, "looks like kelvin"),
    ],
)
def test_impossible_values_give_nan_there_alone(SP, t, cause):
    given = np.array([0.0, SP, SP])
    with pytest.warns(gc.ImpossibleValueWarning, match=f"2 values.*{cause}") as caught:
        result = gc.rho_estuary(given, [20, t, t])
    assert np.isnan(result).tolist() == [False, True, True]
    assert [each.filename for each in caught] == [__file__]
    assert given.tolist() == [0, SP, SP]


@pytest.mark.parametrize("container", [np.array, np.float32, lambda x: xr.DataArray(x).chunk()])
def test_a_salinity_just_below_zero_is_read_as_zero_and_counted(container):
    with pytest.warns(gc.AssumptionWarning, match="2 values slightly below 0.*read as 0"):
        result = np.asarray(gc.rho(container([-1e-6, -0.1, 0, 5]), 10, 0))
    assert_array_equal(result, gsw.rho([0, 0, 0, 5], 10, 0))


def test_noise_and_impossible_salinities_are_told_apart():
    with pytest.warns(gc.CoastalWarning) as caught:
        assert_array_equal(gc.SR_from_SP([-0.05, -0.11, -0.12]), [0, np.nan, np.nan])
    counts = {each.category: each.message.tally.number for each in caught}
    assert counts == {gc.ImpossibleValueWarning: 2, gc.AssumptionWarning: 1}


def test_an_unwrapped_longitude_is_the_same_place_but_a_fill_value_is_none():
    lon = 122.5 + 360 * np.array([2, -3, 9])
    assert_array_equal(gc.SA_from_SP(15, 0, lon, 31), gc.SA_from_SP(15, 0, [122.5] * 3, 31))
    assert gc.distance([719, 721], [0, 0]) == pytest.approx(gsw.distance([-1, 1], [0, 0]))
    with pytest.warns(gc.ImpossibleValueWarning, match="5 values"):
        nowhere = gc.SA_from_SP(15, 0, np.float32([-999, 999.9, 9999, 12230.5, np.inf]), 31)
    assert np.isnan(nowhere).all()


def test_one_warning_counts_all_blocks():
    SP = np.full(100_000, 30.0)
    SP[::100] = -999
    with pytest.warns(gc.ImpossibleValueWarning, match="1,000 values") as caught:
        gc.surface_tension(SP, 20)
    assert len(caught) == 1


def test_masked_fill_values_are_quiet():
    assert gc.Cl_from_SP(np.ma.masked_equal([-999, 35], -999)).mask.tolist() == [True, False]


def test_outside():
    SP, t = [30, 30], [20, 5]
    extrapolated = gc.surface_tension(SP, t, outside="ignore")
    assert np.isfinite(extrapolated).all()
    with pytest.warns(gc.OutsideRangeWarning, match="1 value extrapolated.*15 to 35.*iapws"):
        assert (gc.surface_tension(SP, t) == extrapolated).all()
    assert np.isnan(gc.surface_tension(SP, t, outside="nan")).tolist() == [False, True]
    with pytest.raises(gc.OutsideRangeError, match="15 to 35"):
        gc.surface_tension(SP, t, outside="raise")


def test_rho_chen_does_not_extrapolate_unasked():
    with pytest.warns(gc.OutsideRangeWarning, match="set to NaN.*rho_estuary"):
        assert np.isnan(gc.rho_chen(35, [15, 25.004, 0])).tolist() == [False, False, True]
    with pytest.warns(gc.OutsideRangeWarning, match="extrapolated"):
        assert np.isfinite(gc.rho_chen(35, 0, outside="warn"))


@pytest.mark.parametrize(
    "attempt",
    [
        lambda: gc.surface_tension(30, 20, method="best"),
        lambda: gc.surface_tension(30, 20, outside="best"),
        lambda: gc.Cl_from_SP(30, standard="best"),
        lambda: gc.rho_estuary(30, 20, estuary="best"),
        lambda: gc.density_excess(30, 20, reference="best"),
        lambda: gc.ion_enrichment(0.4, 30, ion="best"),
        lambda: gc.solution_surface_tension(20, 0.07, 20, series="best"),
    ],
)
def test_unknown_options_list_the_choices(attempt):
    with pytest.raises(ValueError, match=r"must be .*'\w+', .*not 'best'"):
        attempt()


def test_each_range_decides_the_fate_of_its_own_points():
    hard = gc.Validity("the tank.", {"p": (0, 10)}, extrapolates=False)
    soft = gc.Validity("the fit.", {"p": (0, 5)})
    same = gc.unit_aware(returns=PRESSURE, valid=lambda: [soft, hard], p=PRESSURE)(lambda p: p)
    with pytest.warns(gc.OutsideRangeWarning) as caught:
        assert_array_equal(same([1, 6, 7, 11]), [1, 6, 7, np.nan])
    assert [str(each.message) for each in caught] == [
        "<lambda>: 1 value set to NaN outside the range of the tank.",
        "<lambda>: 2 values extrapolated outside the range of the fit.",
    ]


def test_an_impossible_result_gives_nan():
    C = xr.DataArray([2.86, 28.6, np.nan], attrs={"units": "S/m"})
    C.encoding["source"] = "cast.nc"
    with pytest.warns(gc.ImpossibleValueWarning, match="1 value.*SP = .* above 200, at C = 286"):
        assert_array_equal(gc.SP_from_C(C, 10, 0), [gsw.SP_from_C(28.6, 10, 0), np.nan, np.nan])
    assert gc.SP_from_C(C, 10, 0, outside="ignore")[1] == gsw.SP_from_C(286, 10, 0)


@pytest.mark.parametrize("container", [float, np.atleast_1d, xr.DataArray])
def test_a_salinity_beyond_the_range_is_told_though_each_input_is_ordinary(container):
    brine = container(80)
    with pytest.warns(gc.OutsideRangeWarning, match="1 value extrapolated.*SP 0 to 42"):
        assert gc.SP_from_C(brine, 5, 0) == gsw.SP_from_C(80, 5, 0)
    assert np.isnan(gc.SP_from_C(brine, 5, 0, outside="nan"))
    for attempt in (
        lambda: gc.SP_from_C25(brine, 5, 0, outside="raise"),
        lambda: gc.SP_salinometer(brine / 40, 20, outside="raise"),
        lambda: gc.SA_from_rho(brine + 956, 5, 0, outside="raise"),
    ):
        with pytest.raises(gc.OutsideRangeError):
            attempt()


@pytest.mark.parametrize("size", [3, 100_002])
def test_nan_from_good_input_is_counted(size):
    lat = np.resize([-60, -88, np.nan], size)
    with pytest.warns(gc.ImpossibleValueWarning, match=f"{size // 3:,} value.*lat = -88") as caught:
        assert np.isnan(gc.SA_from_SP(35, 0, 0, lat)).sum() == 2 * size // 3
    assert len(caught) == 1


def test_a_users_results_are_told_but_kept():
    @gc.unit_aware(returns=PRESSURE, why_nan="p is not positive", p=PRESSURE)
    def logarithm(p):
        return np.log(p)

    with pytest.warns(gc.ImpossibleValueWarning, match="p is not positive") as caught:
        assert_array_equal(logarithm([1, 0, -1, -2]), [0, -np.inf, np.nan, np.nan])
    assert [each.message.tally.number for each in caught] == [1, 2]


def test_nan_can_be_an_ordinary_result():
    kind = gc.QuantityKind("root", "root", "1", may_be_nan=True)
    assert np.isnan(gc.unit_aware(returns=kind, p=PRESSURE)(lambda p: np.sqrt(p))(-1))


def test_rounding_makes_no_result_impossible():
    kind = gc.quantities.PRACTICAL_SALINITY
    assert gc.unit_aware(returns=kind, SP=kind)(lambda SP: 0.3 - SP - 0.2)(0.1) < 0


def told(name, container, factor, which=0):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        results = call(name, lambda values, unit: container(values[which] * factor))
    return [(type(each), each.shape, each.tobytes()) for each in results], [
        str(each.message) for each in caught
    ]


@pytest.mark.parametrize("name", FORMULAS)
def test_plain_numbers_fare_as_arrays_do(name):
    for factor in (1, 0, 3, -1, np.nan):
        assert told(name, float, factor) == told(name, np.array, factor)


@pytest.mark.parametrize("name", FORMULAS)
def test_short_arrays_fare_as_lists_do(name):
    for factor in (1, 0, [1, 1, 3], [1, -1, 1], [1, np.nan, 1], 1e-3):
        assert told(name, np.array, factor, ...) == told(name, list, factor, ...)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: gc.rho(35, 10), "missing a required argument: 'p'"),
        (lambda: gc.rho(35, 10, 0, "nan"), "too many positional"),
        (lambda: gc.rho(35, 10, 0, SA=35), "multiple values"),
        (lambda: gc.rho(35, 10, 0, t=3), "unexpected keyword"),
        (lambda: gc.rho(35, 10, True), "real numbers"),
    ],
)
def test_a_wrong_call_names_the_function(attempt, message):
    with pytest.raises(TypeError, match=f"rho.*{message}"):
        attempt()


def test_an_error_tells_of_attributes_that_came_through_gsw():
    attrs = {"units": "mS/cm", "standard_name": "sea_water_electrical_conductivity"}
    SP = xr.DataArray([gsw.SP_from_C(40, 20, 0)], attrs=attrs)
    with pytest.raises(gc.UnitError, match=r"plain gsw.*\.attrs = \{'units': '1'\}"):
        gc.rho_estuary(SP, 20)
    SA = xr.DataArray([30.0], attrs={"standard_name": "sea_water_practical_salinity"})
    with pytest.raises(gc.UnitError, match=r"plain gsw.*compute it with gsw_coastal$"):
        gc.rho(SA, 20, 0)
    SA.attrs = {"units": "g/kg"}
    assert gc.rho(SA, 20, 0) == gsw.rho(30, 20, 0)


@pytest.mark.parametrize(
    ("C", "t", "cause"),
    [
        (xr.DataArray(34.5, attrs={"units": "S m-1"}), 10, "C = 345 after conversion to mS/cm"),
        (34.5, xr.DataArray(4, attrs={"units": "K"}), "t = -269.15 after conversion to degC"),
        (34.5, xr.DataArray(0, attrs={"units": "K"}), "t = -273.15 is below"),
    ],
)
def test_a_second_conversion_is_named_as_the_cause(C, t, cause):
    with pytest.warns(gc.ImpossibleValueWarning, match=cause):
        assert np.isnan(gc.SP_from_C(C, t, 0))


def test_decibars_that_are_still_labelled_pascals_warn(ureg):
    p = xr.DataArray([np.nan, 0, 1e7], attrs={"units": "Pa"})
    with pytest.warns(gc.AssumptionWarning, match="only 1000 Pa"):
        gc.rho(35, 10, p.copy(data=p / 1e4))
    for quiet in (p, p[:2], p[:0], ureg.Quantity([0, 1000], "Pa")):
        gc.rho(35, 10, quiet)
