"""The one place where times are read: from text, or from CF's numbers since a date."""

import re
from collections.abc import Hashable, Mapping
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from .._boundary.notices import silenced

TIME_NAME = re.compile("time|date", re.IGNORECASE)
_ISO = re.compile(r"\d{4}-\d\d-\d\d")
_YEAR_FIRST = re.compile(r"\d{4}[-/]\d\d?[-/]\d")
_YEAR_LAST = re.compile(r"^(\d\d?)[-/.](\d\d?)[-/.](\d{4})")


def as_times(variable: xr.Variable, *, iso_only: bool = False) -> xr.Variable:
    """The variable as dates, in UTC if it names a zone; or itself, if it cannot be read so.

    Text such as ``7/2/2021`` is read only if one order of day and month fits all of it, and
    never with `iso_only`.
    """
    if " since " in str(variable.attrs.get("units")):
        with suppress(ValueError, OverflowError), silenced():
            bare = xr.Variable(variable.dims, variable.values, variable.attrs)
            return xr.decode_cf(xr.Dataset({"_": bare}))["_"].variable.load()
    elif variable.dtype.kind in "OUT":
        if (times := _parsed(variable.values.ravel(), iso_only)) is None:
            return variable
        attrs = {key: value for key, value in variable.attrs.items() if key != "units"}
        return xr.Variable(variable.dims, times.to_numpy().reshape(variable.shape), attrs)
    return variable


def time_of_samples(
    variables: Mapping[Hashable, xr.Variable], likeliest: Hashable | None = None
) -> tuple[Hashable, xr.Variable] | None:
    """The name and the values of the time. A date takes in a column that has the time of day."""
    named = [name for name in variables if TIME_NAME.search(str(name))]
    for name in (likeliest, *named, *variables):
        if name in variables and (times := as_times(variables[name])).dtype.kind == "M":
            values = times.values
            for clock in (variables[key] for key in named):
                is_date = not (values > values.astype("M8[D]")).any()
                if is_date and clock.dims == times.dims and clock.dtype.kind in "OUT":
                    values = values + _time_of_day(clock)
            return name, xr.Variable(times.dims, values)
    return None


def _time_of_day(clock: xr.Variable) -> Any:
    """Text such as ``15:40`` or ``3:40:00 PM`` as the time since midnight, and other text as 0."""
    text = pd.Series(clock.values.ravel(), dtype=object).astype(str).str.upper()
    parts = text.str.extract(r"^(\d\d?):(\d\d):?(\d+\.?\d*)? ?([AP]M)?$")
    hours, minutes, seconds = parts[[0, 1, 2]].astype(float).fillna(0).to_numpy().T
    hours = np.where(parts[3].isna(), hours, hours % 12 + 12 * parts[3].isin(["PM"]))
    milliseconds = np.rint(1000 * (3600 * hours + 60 * minutes + seconds))
    return milliseconds.astype("m8[ms]").reshape(clock.shape)


def _parsed(cells: Any, iso_only: bool) -> Any:
    first = next((cell for cell in cells if isinstance(cell, str) and cell), "")
    if (_ISO if iso_only else _YEAR_FIRST).match(first):
        readings = [cells]
    elif _YEAR_LAST.match(first) and not iso_only:
        text = pd.Series(cells, dtype=object).str
        readings = [text.replace(_YEAR_LAST, x, regex=True) for x in (r"\3-\1-\2", r"\3-\2-\1")]
    else:
        return None
    found = []
    for reading in readings:
        with suppress(ValueError, TypeError):
            times = pd.DatetimeIndex(pd.to_datetime(reading, format="ISO8601", utc=True))
            found.append(times.tz_localize(None).as_unit("ns"))
    return found[0] if found and found[0].equals(found[-1]) else None
