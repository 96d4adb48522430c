"""Attributes outlive arithmetic, so a label that rescales values may be out of date."""

import dask.array as da
import gsw
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose

import gsw_coastal as gc


def labelled(values, units, **attrs):
    return xr.DataArray(np.array(values, float), attrs={"units": units, **attrs})


def salinity(C, package=gc):
    return package.SP_from_C(C, 20, 0)


def height(p, package=gc):
    return package.z_from_p(p, 30)


def pressure(z, package=gc):
    return package.p_from_z(z, 30)


def conservative(t, package=gc):
    return package.CT_from_t(35, t, 0)


# The call, values that were converted by hand, and the label that they kept.
STALE = [
    (salinity, [3, 2], "S/m"),
    (salinity, [45, 30], "uS/cm"),
    (height, [0, 500], "bar"),
    (height, [500], "Pa"),
    (pressure, [-5, -80], "cm"),
    (conservative, [33, 35], "degF"),
    (conservative, [10, 20], "IPTS-68"),
]


def as_series(array):
    series = array.to_series()
    series.attrs = array.attrs
    return series


@pytest.mark.parametrize("container", [lambda x: x, lambda x: x.chunk(1), as_series])
@pytest.mark.parametrize(("call", "values", "unit"), STALE)
def test_a_doubtful_label_is_told_and_the_advice_works(call, values, unit, container):
    array = container(labelled(values, unit))
    with pytest.warns(gc.AssumptionWarning, match=f"converted from {unit}") as caught:
        call(array)
    assert [each.filename for each in caught] == [__file__]
    array.attrs = {"units": str(caught[0].message).split("'")[3]}
    assert_allclose(call(array), call(values, gsw))


def test_lazy_values_are_not_computed_to_judge_a_label():
    never = da.from_array(np.ones(2)).map_blocks(lambda x: 1 / 0, meta=np.ones(0))
    with pytest.warns(gc.AssumptionWarning, match="converted from S/m"):
        salinity(xr.DataArray(never, attrs={"units": "S/m"}))


@pytest.mark.parametrize("chunks", [None, 1])
def test_a_variable_is_trusted_until_arithmetic_touches_it(chunks, tmp_path):
    labelled([0.3, 0.2], "S/m").to_netcdf(tmp_path / "C.nc")
    with xr.open_dataarray(tmp_path / "C.nc", chunks=chunks) as C, xr.set_options(keep_attrs=True):
        assert_allclose(salinity(C[:1]), gsw.SP_from_C(3, 20, 0))
        with pytest.warns(gc.AssumptionWarning, match="If it is in mS/cm already"):
            salinity(10 * C)


def test_quantities_and_our_results_are_trusted(ureg):
    import pint_pandas  # noqa: F401

    expected = gsw.SP_from_C(3, 20, 0)
    quantified = xr.DataArray(ureg.Quantity([0.3], "S/m"), attrs={"long_name": "conductivity"})
    assert_allclose(salinity(quantified).data.magnitude, expected)
    assert_allclose(salinity(pd.Series([0.3], dtype="pint[S/m]")), expected)
    assert_allclose(conservative(gc.t68_from_t90(labelled([20], "degC"))), conservative(20, gsw))
    assert_allclose(gc.t90_from_t68(labelled([20.0048], "IPTS-68")), 20)


def test_values_that_are_impossible_unconverted_prove_their_label():
    assert_allclose(salinity(labelled([250, 3e4, 4e4], "uS/cm")), salinity([0.25, 30, 40], gsw))
    assert_allclose(height(labelled([0, 0, 1e6], "Pa")), height([0, 0, 100], gsw))
    assert_allclose(conservative(labelled([293.15], "K").chunk()), conservative(20, gsw))


def test_neither_a_spike_nor_gaps_hide_a_stale_label():
    sparse = np.full(100_000, np.nan)
    sparse[1] = 45
    for values in ([45, 40, 9999], sparse):
        with pytest.warns(gc.AssumptionWarning, match="converted from uS/cm"):
            salinity(labelled(values, "uS/cm"))


def test_one_salinity_is_not_to_be_relabelled_as_another():
    for call, unit in [(gc.rho, "psu"), (gc.rho, "1e-3"), (gc.rho_estuary, "g/kg")]:
        with pytest.raises(gc.UnitError, match="convert it with") as error:
            call(labelled([35], unit), 20, 0)
        assert ".attrs" not in str(error.value)


def test_chlorinity_does_not_pass_for_a_salinity(ureg):
    ours = gc.Cl_from_SP(labelled([35], "psu"))
    quantified = gc.Cl_from_SP(xr.DataArray(ureg.Quantity([35.0], "")))
    named = labelled([19.374], "g/kg").rename("Cl")
    for Cl in (ours, ours.rename("x"), as_series(ours), quantified, named):
        with pytest.raises(gc.UnitError, match=r"SA is chlorinity.*SP_from_Cl"):
            gc.rho(Cl, 20, 0)
        with pytest.raises(gc.UnitError, match=r"SP is chlorinity.*SP_from_Cl"):
            gc.SR_from_SP(Cl)
    assert_allclose(gc.SP_from_Cl(named), 35, atol=1e-3)
    for Cl in (pd.Series([19.374], name="Chlorinity"), labelled([19], "ppt", long_name="氯度")):
        with pytest.warns(gc.AssumptionWarning, match="SP is chlorinity"):
            gc.SR_from_SP(Cl)
    gc.rho(named.assign_attrs(long_name="Absolute Salinity from chlorinity"), 20, 0)
    gc.rho(named.rename("climatology"), 20, 0)
    with pytest.raises(gc.UnitError, match="reference_salinity"):
        gc.SP_from_Cl(gc.SR_from_SP(labelled([35], "psu")))


def test_a_unit_in_a_name_alone_is_told_but_not_applied():
    table = pd.DataFrame({"Cond (S/m)": [3.0], "Cond [mS/cm]": [3.0], "Cond (sensor 2)": [3.0]})
    with pytest.warns(gc.AssumptionWarning, match="named 'Cond .S/m.', but is read as mS/cm"):
        assert_allclose(salinity(table["Cond (S/m)"]), salinity(3, gsw))
    for name in table.columns[1:]:
        assert_allclose(salinity(table[name]), salinity(3, gsw))


def test_a_result_that_only_carries_its_inputs_unit_is_no_proof_of_it():
    C = gc.pchip_interp([0, 10], labelled([0.3, 0.2], "S/m"), [5])
    with xr.set_options(keep_attrs=True), pytest.warns(gc.AssumptionWarning, match="from S/m"):
        salinity(10 * C)


def test_a_constant_is_told_once():
    with pytest.warns(gc.AssumptionWarning, match="p_ref is converted from bar") as caught:
        gc.geo_strf_dyn_height(labelled([35] * 3, "g/kg"), 10, [0, 10, 20], labelled(1, "bar"))
    assert len(caught) == 1
