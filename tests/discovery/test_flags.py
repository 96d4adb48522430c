"""Quality flags: which variables they are, and which of their values are good."""

import warnings

import dask
import numpy as np
import pandas as pd
import pytest
import xarray as xr

import gsw_coastal as gc
from gsw_coastal._discovery.flags import find_flags

DIGITS = np.arange(10)
OCEANSITES = (
    "no_qc_performed good_data probably_good_data bad_data_that_are_potentially_correctable "
    "bad_data value_changed not_used nominal_value interpolated_value missing_value"
)
QARTOD = {
    "flag_values": [1, 2, 3, 4, 9],
    "flag_meanings": "PASS NOT_EVALUATED SUSPECT FAIL MISSING",
}


def flagged(name="sal", flag="sal_qc", values=DIGITS, attrs=None, **global_attrs):
    variables = {name: ("n", np.full(len(values), 30.0)), flag: ("n", values, attrs)}
    return xr.Dataset(variables, attrs=global_attrs)


def kept(ds, name="sal", qc="good"):
    """The places of the good values. With DIGITS as flags, they are the good flags."""
    return np.flatnonzero(find_flags(ds, name, qc).good()).tolist()


def columns(*names):
    return xr.Dataset({name: ("row", [1]) for name in names})


@pytest.mark.parametrize(
    ("ds", "good"),
    [
        (flagged(attrs={"conventions": "Argo reference table 2"}), [1, 2]),
        (flagged(attrs={"conventions": "OceanSITES reference table 2"}), [1, 2]),
        (flagged(attrs={"conventions": "Copernicus Marine In Situ reference table 2"}), [1, 2]),
        (flagged(attrs={"quality_control_conventions": "IMOS standard flags"}), [1, 2]),
        (flagged(attrs={"conventions": "WOCECTD - WOCE Quality Codes"}), [2]),
        (flagged(attrs={"standard_name": "aggregate_quality_flag"}), [1]),
        (flagged(Conventions="Argo-3.1 CF-1.6"), [1, 2]),
        (flagged(flag="sal_quality_control", Conventions="CF-1.6,IMOS-1.4"), [1, 2]),
        (flagged(attrs={"long_name": "QARTOD flag"}, Conventions="OceanSITES-1.3"), [1]),
        (flagged("PSAL_ADJUSTED", "PSAL_ADJUSTED_QC"), [1, 2]),
        (flagged("CTDSAL", "CTDSAL_FLAG_W"), [2]),
        (flagged("SALNTY", "SALNTY_FLAG_W"), [2, 6]),
        (flagged("CTDSAL", "CTDSAL_FLAG_I"), [1, 2]),
        (flagged(flag="sal_qc_agg"), [1]),
        (flagged(flag="qartod_sal_primary_flag"), [1]),
        (flagged(flag="QV:SEADATANET"), [1, 2]),
        (flagged("Salinity [psu]", "QV:ODV:Salinity [psu]"), [0]),
    ],
)
def test_a_stated_scheme(ds, good):
    assert kept(ds, next(iter(ds))) == good


@pytest.mark.parametrize(
    ("meanings", "good"),
    [
        (OCEANSITES, [1, 2]),
        (OCEANSITES.replace(" ", ", "), [1, 2]),
        ("not_good good no_good_data good_but_suspect", [1]),
        ("invalid valid not_acceptable unacceptable", [1]),
        ("Good_data potentially_correctable_bad_data probably_bad passed_all_tests", [0, 3]),
        ("not_calibrated acceptable_measurement despiked mean_of_replicate_measurements", [1, 3]),
    ],
)
@pytest.mark.parametrize("as_text", [False, True])
def test_meanings_outrank_the_format(meanings, good, as_text):
    values = DIGITS[: len(meanings.split())]
    values = ", ".join(f"{each}b" for each in values) if as_text else values
    ds = flagged(attrs={"flag_values": values, "flag_meanings": meanings}, Conventions="Argo")
    assert kept(ds) == good


@pytest.mark.parametrize(
    "values",
    [
        np.array([b"1", b"4", b" ", b"2"]),
        np.array([b"1", b"4", np.nan, b"2"], dtype=object),
        np.array(["1", "A", "", " 2"]),
        np.array(["1", "4", None, "2.0"], dtype=object),
        np.array([1, 4, np.nan, 2], dtype="f4"),
        np.array([1, 4, -128, 2], dtype=">i2"),
    ],
)
def test_flags_are_numbers_bytes_or_text(values):
    assert kept(flagged(values=values), qc="argo") == [0, 3]


@pytest.mark.parametrize(
    "ds",
    [
        flagged(),
        flagged(flag="QV:WOD"),
        flagged(flag="sal_flag", Conventions="Argo"),
        flagged(attrs={"conventions": "Argo, from WOCE"}),
        flagged(attrs={"flag_values": [0, 1], "flag_meanings": "bon mauvais"}, Conventions="Argo"),
        flagged(attrs={"flag_values": [0, 1, 2], "flag_meanings": "good bad"}),
    ],
)
def test_a_scheme_is_never_guessed_and_the_advice_works(ds):
    with pytest.raises(gc.InputError, match=r"qc='woce'.*qc='good=1,2'"):
        find_flags(ds, "sal")
    assert kept(ds, qc="woce") == [2]
    assert kept(ds, qc="qartod") == [1]
    assert kept(ds, qc="good=0,5") == [0, 5]


def test_values_overrule_the_file_and_a_scheme_does_not():
    ds = flagged(Conventions="Argo")
    assert kept(ds, qc="good=1,2,5,8") == [1, 2, 5, 8]
    assert kept(ds, qc="imos") == [1, 2]
    with pytest.warns(gc.AssumptionWarning, match="not read as WOCE.*qc='good=2'"):
        assert kept(ds, qc="woce") == [1, 2]


@pytest.mark.parametrize("qc", ["best", "bad=4", True, 1])
def test_a_wrong_qc(qc):
    with pytest.raises(gc.InputError, match="must be 'good'"):
        find_flags(columns("sal"), "sal", qc)


@pytest.mark.parametrize(
    ("attrs", "good"),
    [
        ({"flag_masks": [1, 2, 4], "flag_meanings": "spike stuck out_of_range"}, [0, 8]),
        ({"flag_masks": [0, 1, 2], "flag_meanings": "good spike stuck"}, [0]),
        ({"flag_masks": [1, 2], "flag_meanings": "valid spike"}, [1, 5, 9]),
        (
            {"flag_masks": [3, 3, 4], "flag_values": [1, 2, 4], "flag_meanings": "good bad fouled"},
            [1, 9],
        ),
    ],
)
def test_bit_masks(attrs, good):
    ds = flagged(flag="state", values=[*DIGITS, np.nan], attrs=attrs)
    ds.sal.attrs["ancillary_variables"] = "state"
    assert kept(ds) == good


def test_several_flags_all_count_and_other_ancillaries_do_not():
    modes = {"flag_values": "R, D", "flag_meanings": "real-time delayed-mode"}
    ds = xr.Dataset(
        {
            "sal": ("n", [30.0] * 5, {"ancillary_variables": "a b error n_obs mode sal_qc_tests"}),
            "a": ("n", [1, 1, 1, 2, 4], QARTOD),
            "b": ("n", [1, 3, 2, 2, 1], QARTOD),
            "error": ("n", [0.1] * 5, {"standard_name": "sea_water_salinity standard_error"}),
            "n_obs": ("n", [4] * 5),
            "mode": ("n", ["R"] * 5, modes),
            "sal_qc_tests": ("n", [22112] * 5, QARTOD),
        }
    )
    assert find_flags(ds, "sal").names == ("a", "b")
    assert kept(ds) == [0, 2]  # a test that was not run neither passes nor fails a value


def test_flags_that_were_left_behind_are_told():
    ds = flagged()
    ds.sal.attrs["ancillary_variables"] = "sal_qc sal_error"
    with pytest.warns(gc.AssumptionWarning, match="not applied: sal_qc$"):
        assert find_flags(ds[["sal"]], "sal") is None


@pytest.mark.parametrize(("name", "good"), [("DEPH", [1, 2, 7]), ("PSAL", [1, 2])])
def test_a_nominal_value_will_do_for_a_depth(name, good):
    attrs = {"flag_values": DIGITS, "flag_meanings": OCEANSITES}
    assert kept(flagged(name, f"{name}_QC", attrs=attrs), name) == good


@pytest.mark.parametrize(
    "owned",
    [
        {"PSAL": ["PSAL_QC"], "PSAL_ADJUSTED": ["PSAL_ADJUSTED_QC"], "TEMP": []},
        {"LATITUDE": ["POSITION_QC"], "PRES": [], "JULD": ["JULD_QC"]},
        {"sal (psu)": ["Sal_Flag"], "temp": ["qc_temp"], "depth": [], "oxy": ["oxyQC"]},
        {"sal": ["sal_qc"], "sal2": ["sal2_qc"], "Temp": ["F_Temp"], "盐度": ["盐度质量符"]},
        {"Water Temperature(℃)": ["T QC flag"], "Salinity": ["S QC flag"], "Depth(m)": []},
        {"Latitude": [], "PRES": ["QV:SEADATANET"], "TEMP": ["QV:SEADATANET.1"], "PSAL": []},
        {"lat": ["lat_qc", "qartod_location_test_flag"], "sal": ["sal_qartod_rollup"]},
        {"temp": ["QF"], "depth": [], "sal": ["QF.1"]},
        {"Temp (A) [degC]": ["QV:ODV:Temp (A)"], "Temp (B) [degC]": ["QV:ODV:Temp (B)"]},
    ],
)
def test_whose_flag_a_column_is(owned):
    ds = columns(*(each for name, flags in owned.items() for each in (name, *flags)))
    for name, flags in owned.items():
        found = find_flags(ds, name, "good=1")
        assert list(found.names if found else ()) == flags


def test_columns_that_lost_their_order_are_an_error():
    with pytest.raises(gc.InputError, match="lost their order"):
        find_flags(columns("PRES", "PSAL", "QV:SEADATANET", "QV:SEADATANET.1"), "PSAL")


def test_a_lone_flag_is_for_the_whole_row():
    ds = columns("sal", "temp", "oxygen", "flag")
    assert find_flags(ds, "sal", "argo").names == find_flags(ds, "temp", "argo").names == ("flag",)


def test_odv_can_reject_a_whole_sample():
    ds = flagged(flag="QV:SEADATANET", values=[1, 1, 1, 0])
    ds["QV:ODV:SAMPLE"] = "n", [0, 1, 8, 0]
    assert kept(ds) == [0, 1]


def test_flags_stay_lazy_and_explain_themselves():
    ds = flagged(Conventions="Argo").assign_coords(n=DIGITS).chunk(n=3)
    with dask.config.set(scheduler=lambda *_, **__: pytest.fail("computed")):
        flags = find_flags(ds, "sal")
        good = flags.good()
    assert flags.why == "flagged by 'sal_qc' (Argo: good is 1 or 2)"
    assert (good.dtype, good.chunks, len(good.coords)) == (bool, ds.sal.chunks, 0)
    assert np.flatnonzero(good).tolist() == [1, 2]


@pytest.mark.parametrize(
    ("file", "name", "flag", "good"),
    [
        ("argo_2901746_prof.nc", "PSAL", "PSAL_QC", [b"1", b"2"]),
        ("argo_2901746_prof.nc", "TEMP_ADJUSTED", "TEMP_ADJUSTED_QC", [b"1", b"2"]),
        ("argo_2901746_prof.nc", "LONGITUDE", "POSITION_QC", [b"1", b"2"]),
        ("oceansites_biscay.nc", "PSAL", "PSAL_QC", [1, 2]),
        ("oceansites_biscay.nc", "DEPH", "DEPH_QC", [1, 2, 7]),
        ("oceansites_biscay.nc", "LATITUDE", "POSITION_QC", [1, 2, 7]),
        ("cchdo_bottle_cf.nc", "ctd_salinity", "ctd_salinity_qc", [2]),
        ("cchdo_bottle_cf.nc", "bottle_salinity", "bottle_salinity_qc", [2, 6]),
    ],
)
@pytest.mark.parametrize("decoded", [True, False])
def test_the_flags_of_real_files(ocean, file, name, flag, good, decoded):
    with xr.open_dataset(ocean / file, mask_and_scale=decoded, decode_times=False) as ds:
        flags = find_flags(ds, name)
        assert flags.names == (flag,)
        expected = pd.Series(ds[flag].values.ravel()).isin(good)
        assert expected.any()
        np.testing.assert_array_equal(flags.good().values.ravel(), expected)


def assert_masks(ds, good, qc="good", **options):
    """With qc, the density is what it is without, where `good` is true, and NaN elsewhere."""
    with warnings.catch_warnings(action="ignore", category=gc.CoastalWarning):
        plain, checked = (ds.coastal.rho(qc=each, **options).compute() for each in (None, qc))
    assert checked.count() > 0
    np.testing.assert_array_equal(checked, plain.where(np.asarray(good)))
    return int(plain.count() - checked.count())


def cast(**more):
    values = {"sal": 30.0, "temp": 15.0, "pres": 5.0, "lon": 5.0, "lat": 54.0}
    return pd.DataFrame(values | more, index=range(4)).to_xarray()


def test_every_input_that_is_used_counts_and_no_other():
    ds = cast(sal_qc=[1, 4, 1, 1], temp_qc=[1, 1, 4, 1], lat_qc=[1, 1, 1, 4], oxygen_qc=4)
    assert_masks(ds, [True, False, False, False], "argo")
    assert_masks(ds.chunk(index=2), [True, False, False, False], "argo")
    assert_masks(ds, [True, False, True, False], "argo", t=12)
    assert_masks(ds, [True, False, False, True], "argo", estuary="none")
    with pytest.warns(gc.CoastalWarning, match="1 value .* not good by") as caught:
        ds.coastal.rho(qc="argo")
    assert len(caught) == 3
    assert "'temp_qc' (Argo: good is 1 or 2)" in str(ds.coastal.inputs(qc="argo"))


def test_argo_takes_the_flags_of_the_values_that_it_takes():
    ds = cast(
        DATA_MODE=list("RRDD"),
        PSAL_QC=[b"1", b"4", b"4", b"1"],
        PSAL_ADJUSTED=[np.nan, np.nan, 31, 31],
        PSAL_ADJUSTED_QC=[b" ", b" ", b"1", b"4"],
    ).rename(sal="PSAL")
    assert_masks(ds, [True, False, True, False])
    assert_masks(ds, [True, False, False, True], SP="PSAL")


def test_qc_with_no_flags_is_an_error():
    with pytest.raises(gc.InputError, match="flags"):
        cast().coastal.rho(qc="good")


@pytest.mark.parametrize("qc", ["woce", "good=2"])
def test_the_command_offers_a_fix_that_works(command, qc):
    cast(sal_qc=[2, 1, 2, 4]).to_dataframe().to_csv("in.csv", index=False)
    assert "--qc woce" in command("in.csv", "-o", "out.csv", "--qc", "good", fails=True).err
    command("in.csv", "-o", "out.csv", "--qc", qc)
    assert pd.read_csv("out.csv", comment="#").rho.notna().tolist() == [True, False, True, False]


def test_an_odv_spreadsheet(tmp_path):
    header = "Longitude,Latitude,PRES [dbar],QV,TEMP [degC],QV,PSAL,QV".replace(
        "QV", "QV:SEADATANET"
    )
    rows = [f"5,54,1,{p},15,{t},30,{s}" for p, t, s in ("111", "411", "131", "11Q", "B22")]
    (tmp_path / "odv.txt").write_text("\n".join([header, *rows]).replace(",", "\t"))
    assert_masks(gc.open_dataset(tmp_path / "odv.txt"), [True, False, False, False, True])


def test_a_real_argo_float(ocean):
    ds = xr.load_dataset(ocean / "argo_2901746_prof.nc")
    raw, adjusted = (
        np.all([ds[name + end].isin([b"1", b"2"]) for name in ("PRES", "TEMP", "PSAL")], axis=0)
        for end in ("_QC", "_ADJUSTED_QC")
    )
    good = np.where((ds.DATA_MODE == b"R").values[:, None], raw, adjusted)
    assert assert_masks(ds, good & (ds.POSITION_QC == b"1").values[:, None]) > 0


def test_a_real_oceansites_file(ocean):
    ds = xr.load_dataset(ocean / "oceansites_biscay.nc")
    ds.POSITION_QC[3] = 4
    good = (ds.PSAL_QC == 1) & (ds.TEMP_QC == 1) & (ds.DEPH_QC == 1)
    assert assert_masks(ds, good.values & (ds.POSITION_QC == 1).values[:, None]) > 0


def test_real_woce_files(ocean):
    ds = xr.load_dataset(ocean / "cchdo_bottle_cf.nc")
    ds.ctd_salinity_qc[0, :2] = 3
    assert assert_masks(ds, ds.ctd_salinity_qc == 2) == 2
    ds = gc.open_dataset(ocean / "whp_18HU2010014_ct1.csv")
    assert assert_masks(ds, ds.CTDSAL_FLAG_I == 1) == 0


def test_a_real_table_with_its_own_scheme(ocean):
    ds = gc.open_dataset(ocean / "ecs_kodc_nso_2016.txt")
    with pytest.raises(gc.InputError, match="QC flag' does not say"):
        ds.coastal.rho(qc="good")
    assert assert_masks(ds, (ds["T QC flag"] == 1) & (ds["S QC flag"] == 1), "good=1") > 0


def test_a_single_sample():
    ds = cast(sal_qc=np.array([b"1", b"4", np.nan, b"2"], dtype=object))
    good = [bool(find_flags(ds.isel(index=i), "sal", "argo").good()) for i in range(4)]
    assert good == [True, False, False, True]


def test_the_flags_that_count_are_grouped_by_scheme():
    ds = columns("sal", "sal_qc", "temp", "temp_qc", "pres", "pres_flag_w")
    ds.attrs["Conventions"] = "Argo"
    assert "flagged" not in ds.coastal.methods("rho", estuary="none")
    told = ds.coastal.methods("rho", estuary="none", qc="good")
    assert "sal_qc (Argo: good is 1 or 2) and pres_flag_w (WOCE: good is 2)" in told
    assert "temp_qc and sal_qc" in told
