"""What becomes NaN, what does not, and what is told. The expected values are gsw's."""

import gsw
import netCDF4
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from casts import LAT, LON, RHO, SP, P, T, cast, check, density, std
from numpy.testing import assert_allclose

import gsw_coastal as gc

LAND = np.array([1, 0, 1])
WITHOUT_LAND = np.where(LAND, RHO, np.nan)
GOOD_OR_BAD = {"flag_values": [1, 4], "flag_meanings": "good_data bad_data"}


def test_salinity_and_temperature_that_are_both_zero_are_land():
    ds = cast("", {"salinity": SP * LAND, "temperature": T * LAND})
    with pytest.warns(gc.AssumptionWarning, match="1 value taken for land.*mask=False"):
        check(ds, WITHOUT_LAND)
    with pytest.warns(gc.AssumptionWarning, match="taken for land"):
        assert ds.coastal.chlorinity().isnull().values.tolist() == [False, True, False]
    check(ds.assign(mask_rho=("n", LAND)), WITHOUT_LAND)
    for mask in (False, [1, 1, 1]):
        check(ds, density(SP * LAND, T * LAND), mask=mask)


def test_one_zero_is_water():
    check(cast("", {"salinity": SP * LAND}), density(SP * LAND))
    check(cast("", {"temperature": T * LAND}), density(t=T * LAND))
    check(cast("", {"salinity": SP * LAND}), density(SP * LAND, 0), t=0)


def test_packed_zeros_are_land():
    def packed(values):
        return np.int16(np.round((values - 20.0004) * 1000)), {
            "scale_factor": 1e-3,
            "add_offset": 20.0004,
        }

    ds = xr.decode_cf(cast("", {"salinity": packed(SP * LAND), "temperature": packed(T * LAND)}))
    with pytest.warns(gc.AssumptionWarning, match="taken for land"):
        assert_allclose(ds.coastal.rho(), WITHOUT_LAND, atol=1e-3)


def test_an_unwritten_cell_of_packed_data(tmp_path):
    cast("temperature").to_netcdf(tmp_path / "cast.nc")
    with netCDF4.Dataset(tmp_path / "cast.nc", "a") as file:
        temperature = file.createVariable("temperature", "i2", "n")
        temperature.setncatts({"scale_factor": 5e-4, "add_offset": 15.0})
        temperature[0], temperature[2] = T[0], T[2]
    with pytest.warns(gc.ImpossibleValueWarning, match="1 value.*default fill"):
        check(xr.load_dataset(tmp_path / "cast.nc"), WITHOUT_LAND)


def test_surface_samples_just_below_valid_min_are_kept():
    p = np.array([-1.2, 0, -8])
    with pytest.warns(gc.CoastalWarning, match="pressure: 1 value masked"):
        check(cast("", {"pressure": (p, {"valid_min": 0.0})}), [*density(p=p)[:2], np.nan])


@pytest.mark.parametrize("dtype", [np.int16, np.int32])
def test_a_packed_range_does_not_outlive_its_packing(dtype):
    attrs = {"scale_factor": 0.01, "valid_min": dtype(1), "valid_max": dtype(4500)}
    ds = xr.decode_cf(cast("", {"salinity": (dtype([30, 3300, 3450]), attrs)}))
    for each in (ds, ds.where(ds.pressure > 0)):
        check(each, density([0.3, 33, 34.5]))


def test_unsigned_bytes():
    attrs = {"_Unsigned": "true", "scale_factor": 0.25, "valid_range": np.int8([0, -6])}
    ds = xr.decode_cf(cast("", {"salinity": (np.uint8(SP * 4).view(np.int8), attrs)}))
    check(ds)
    check(ds.where(ds.pressure > 0))


def test_float32_is_not_copied_or_rounded():
    ds = cast().astype(np.float32)
    assert ds.coastal.rho().dtype == ds.chunk(1).coastal.rho().compute().dtype == np.float64
    check(ds)


def argo(modes="RAD"):
    ds = cast("salinity temperature pressure", {"DATA_MODE": np.array(list(modes), "S1")})
    adjusted = np.array([mode != "R" for mode in modes])
    for name, values in (("PSAL", SP), ("TEMP", T), ("PRES", P)):
        ds[name] = "n", values + adjusted
        ds[f"{name}_ADJUSTED"] = "n", np.where(adjusted, values, np.nan)
        ds[f"{name}_QC"] = "n", np.where(adjusted, b"4", b"1")
        ds[f"{name}_ADJUSTED_QC"] = "n", np.where(adjusted, b"1", b" ")
    return ds


def test_a_mask_applies_to_argo():
    check(argo(), WITHOUT_LAND, mask=LAND)


def test_argo_samples_without_a_mode_are_counted():
    with pytest.warns(gc.CoastalWarning, match="1 value set to NaN, as DATA_MODE is not"):
        check(argo("R D"), WITHOUT_LAND)


def test_argo_values_go_by_their_own_flags():
    ds = argo()
    check(ds, qc="good")
    ds["TEMP_ADJUSTED_QC"][1] = b"4"
    with pytest.warns(gc.CoastalWarning, match="TEMP_ADJUSTED: 1 value.*TEMP_ADJUSTED_QC"):
        check(ds, WITHOUT_LAND, qc="good")
    assert ds.coastal.chlorinity(qc="good").notnull().all()
    assert "'PSAL_ADJUSTED' is flagged by" in ds.coastal.inputs(qc="good")["qc"].why


def labelled_argo():
    ds = argo()
    for name, unit in (("PSAL", "psu"), ("TEMP", "degree_Celsius"), ("PRES", "decibar")):
        ds[name].attrs["units"] = ds[f"{name}_ADJUSTED"].attrs["units"] = unit
    return ds


@pytest.mark.parametrize("suffix", ["", "_ADJUSTED"])
@pytest.mark.parametrize(("name", "unit"), [("PRES", "bar"), ("PRES", "kPa"), ("TEMP", "K")])
def test_raw_and_adjusted_values_each_have_their_own_unit(name, suffix, unit):
    ds = labelled_argo().coastal.quantify().pint.to({name + suffix: unit})
    assert_allclose(ds.coastal.rho().data.m_as("kg/m^3"), RHO, rtol=0, atol=1e-8)


@pytest.mark.parametrize("name", ["PRES", "PRES_ADJUSTED"])
def test_the_advice_on_one_twins_stale_label_leaves_the_other_alone(name):
    ds = labelled_argo()
    ds[name] = (ds[name] / 10).assign_attrs(units="bar")
    with pytest.warns(gc.AssumptionWarning, match=f"units={{'{name}': 'bar'}}"):
        check(ds)
    check(ds, units={name: "bar"})


def test_a_unit_that_corrects_the_raw_label_holds_for_the_twin():
    ds = labelled_argo()
    for name in ("PRES", "PRES_ADJUSTED"):
        ds[name] = "n", ds[name].values / 10, ds[name].attrs
    check(ds, units={"p": "bar"})
    with pytest.warns(gc.AssumptionWarning, match="PRES_ADJUSTED is read in bar like PRES"):
        check(ds, units={"PRES": "bar"})
    check(ds, units={"PRES": "bar", "PRES_ADJUSTED": "bar"})
    ds.PRES_ADJUSTED.attrs = {}
    check(ds, units={"PRES": "bar"})
    ds["PRES_ADJUSTED"] = ds.PRES_ADJUSTED * 10
    check(ds, units={"PRES": "bar", "PRES_ADJUSTED": "dbar"})


def test_an_adjusted_twins_unit_in_its_name_and_its_own_scale():
    ds = argo()
    ds["PRES_ADJUSTED"] = ds.PRES_ADJUSTED / 10
    check(ds.rename(PRES="PRES (dbar)", PRES_ADJUSTED="PRES_ADJUSTED (bar)"))
    ds = labelled_argo()
    t68 = {"units": "degC", "reference_scale": "IPTS-68"}
    ds["TEMP_ADJUSTED"] = "n", ds.TEMP_ADJUSTED.values * 1.00024, t68
    with pytest.warns(gc.AssumptionWarning, match="TEMP_ADJUSTED is converted from IPTS-68"):
        check(ds)


def test_an_adjusted_twin_in_a_unit_of_something_else():
    ds = labelled_argo()
    ds.PRES_ADJUSTED.attrs["units"] = "m"
    with pytest.raises(gc.UnitError, match=r"units=\{'PRES_ADJUSTED': 'dbar'\}"):
        ds.coastal.rho()
    check(ds, units={"PRES_ADJUSTED": "dbar"})


def test_the_flags_of_a_position_along_the_track():
    ds = cast("lon lat").rename(n="TIME").assign_coords(LONGITUDE=[LON] * 3, LATITUDE=[LAT])
    ds["POSITION_QC"] = "POSITION", [1, 4, 1], GOOD_OR_BAD
    with pytest.warns(gc.CoastalWarning, match="not good by POSITION_QC"):
        check(ds, WITHOUT_LAND, qc="good")


def test_flags_that_cannot_be_applied():
    with pytest.raises(gc.InputError, match="cannot be honoured"):
        cast().coastal.rho(qc="good")
    with pytest.raises(gc.InputError, match="not on the salinity's grid"):
        cast().assign(salinity_qc=("m", [1, 4], GOOD_OR_BAD)).coastal.rho(qc="good")


OF_SAMPLE, LONS = [0, 0, 2], np.array([-30.0, 0, 150])


def ragged(kind):
    ds = cast("lon lat").assign(lon=("profile", LONS), lat=("profile", [LAT] * 3))
    if kind == "contiguous":
        return ds.assign(row_size=("profile", [2, 0, 1], {"sample_dimension": "n"}))
    if kind == "indexed":
        return ds.assign(parent=("n", OF_SAMPLE, {"instance_dimension": "profile"}))
    return ds.rename(profile="station").assign(
        row_size=("profile", [1, 1, 1], {"sample_dimension": "n"}),
        parent=("profile", OF_SAMPLE, {"instance_dimension": "station"}),
    )


@pytest.mark.parametrize("kind", ["contiguous", "indexed", "profiles at stations"])
def test_ragged_arrays(kind):
    ds, expected = ragged(kind), density(lon=LONS[OF_SAMPLE])
    check(ds, expected)
    check(ds, expected, lon=ds.lon)
    ds["position_qc"] = ds.lon.dims, [1, 1, 4], GOOD_OR_BAD
    with pytest.warns(gc.CoastalWarning, match="not good by position_qc"):
        check(ds, [*expected[:2], np.nan], qc="good")


@pytest.mark.parametrize("kind", ["contiguous", "indexed"])
@pytest.mark.parametrize("profile", [0, [0], [0, 1]])
def test_a_ragged_array_does_not_survive_a_selection(kind, profile):
    with pytest.raises(gc.InputError, match="compute first"):
        ragged(kind).isel(profile=profile).coastal.rho()


def test_a_sample_without_a_profile_has_no_position():
    ds = ragged("indexed")
    check(ds.assign(parent=ds.parent.copy(data=[0, np.nan, 0])), WITHOUT_LAND)


def sigma(terms):
    field = ("sigma", "x"), np.full((2, 2), 30.0)
    floor = {"depth": ("x", [100.0, 2000], std("depth")), "eta": ("x", [1.0, -1])}
    coordinate = "sigma", [-0.1, -0.9], std("ocean_sigma_coordinate", formula_terms=terms)
    return xr.Dataset(
        {"salt": field, "temp": field, "lon": LON, "lat": LAT, **floor}, {"sigma": coordinate}
    )


def at_height(z):
    return density(30, 30, gsw.p_from_z(z.values, LAT))


def test_formula_terms_have_no_letter_case_and_default_to_zero():
    ds = sigma("Sigma: sigma ETA: eta Depth: depth")
    check(ds, at_height(ds.sigma * (ds.depth + ds.eta)))
    check(sigma("sigma: sigma depth: depth"), at_height(ds.sigma * ds.depth))
    with pytest.warns(gc.AssumptionWarning, match="flat, as 'eta' is not in the dataset"):
        check(ds.drop_vars("eta"), at_height(ds.sigma * ds.depth))


@pytest.mark.parametrize("cell", ["(30.5)", "30.5-"])
def test_a_cell_that_is_no_number_is_named_and_the_advice_works(cell):
    frame = pd.DataFrame({"sal": [cell, "31"], "temp": 10.0, "pres": 0.0})
    with pytest.raises(TypeError, match=r"^sal must hold real .*to_numeric") as caught:
        frame.coastal.chlorinity()
    assert repr(cell) in str(caught.value)
    frame["sal"] = pd.to_numeric(frame.sal, errors="coerce")
    np.testing.assert_array_equal(frame.coastal.SP(), [np.nan, 31])
