"""Where samples were taken: by a file's header, by text in degrees and minutes, or by station."""

import re
from collections.abc import Collection, Hashable, Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from .._boundary.notices import warn
from ..exceptions import AssumptionWarning
from .arrays import sample
from .vocabulary import says, vocabulary, words

_NUMBER = r"(\d+(?:[.,]\d+)?)"
_ANGLE = re.compile(
    rf"([NSEW])?\s*([-+])?{_NUMBER}(?:[\s°º:]+{_NUMBER}(?:[\s'′:]+{_NUMBER})?)?[\s°º'′\"″]*([NSEW])?"
)
_STATION = re.compile(
    r"(?<![a-z])(station|stn|sta|site|location|mooring|buoy)[\W_]*(id|name|code|no|nbr|number)?\W*$",
    re.IGNORECASE,
)
FURTHEST = 0.5  # degrees: more than a ship or a glider moves during one cast
_SIDES = {"lon": "EW", "lat": "NS"}


def stated(ds: xr.Dataset, role: str, dims: Collection[Hashable]) -> tuple[str, Any] | None:
    """Where the header gives this coordinate, and its value: one number, if all samples share it.

    ``concat`` keeps only the first file's attributes. So ``open_dataset`` repeats the header's
    position in every row, as `header_lon` and `header_lat`, and those come first.
    """
    found = in_header(ds.attrs, role)
    column = ds.variables.get(name := f"header_{role}")
    if column is not None and column.size and set(column.dims) <= set(dims):
        if column.dims == ("row",) and (others := set(dims) - {"row"}):
            warn(
                AssumptionWarning,
                f"the header's {role} is the same all along {others.pop()!r}. If files were joined "
                "with coords='minimal', it is the first one's: join them with coords='all'",
            )
        # A file whose header has no position leaves NaN, which equals nothing.
        if column.chunks or not (column.values == (value := float(column.values.flat[0]))).all():
            why = f"from {name!r}, the header of each sample's file"
            return why, xr.Variable(column.dims, column.data)
        if not found or found[1] != value:
            found = name, value
    return found and (f"{found[1]:.10g}, from {found[0]!r} in the header", found[1])


def in_header(attrs: Mapping[Any, Any], role: str) -> tuple[str, float] | None:
    """The global attribute that gives this coordinate, and its value, if all such agree."""
    # A unit in brackets is dropped, unless it says west or south, which would change the sign.
    turned = r"(?i:west|south|(?<![a-z])[ws]\b)|(?i:deg(rees?)?)[WS]\b"
    names = {
        str(key): words(re.sub(rf"[(\[](?![^)\]]*({turned})).*", "", str(key)))
        for key, value in attrs.items()
        if not (isinstance(value, str) and not value.strip())
    }
    rare = vocabulary()["header"]["rare"]
    keys = [key for key, name in names.items() if says("header", role, name)]
    keys = keys or [
        key for key, name in names.items() if says("header", role, re.sub(rare, "", name))
    ]
    found = {key: degrees(attrs.get(key), role) for key in keys}
    if not found:
        ends = [degrees(attrs.get(f"geospatial_{role}_{end}"), role) for end in ("min", "max")]
        found = {f"geospatial_{role}_min": ends[0] if ends[0] == ends[1] else None}
    (key, value), *_ = found.items()
    if value is None or any(other is None or abs(other - value) > 0.01 for other in found.values()):
        return None
    return key, value


def as_attributes(attrs: Mapping[Any, Any]) -> dict[str, float]:
    """The header's position in decimal degrees, under the names longitude and latitude."""
    found = {"longitude": in_header(attrs, "lon"), "latitude": in_header(attrs, "lat")}
    return {key: each[1] for key, each in found.items() if each}


def degrees(value: object, role: str) -> float | None:
    """Decimal degrees from a number, or from text such as ``39 16.23 N``."""
    if np.size(np.asarray(value)) != 1:
        return None
    text = re.sub(r"(?i)deg(rees?)?_?", " ", str(np.asarray(value).item())).strip().upper()
    found = _ANGLE.fullmatch(re.sub(r"(?<=[NSEW])(ORTH|OUTH|AST|EST)", "", text))
    if not found:
        return None
    before, sign, *parts, after = found.groups()
    whole, minutes, seconds = (float((part or "0").replace(",", ".")) for part in parts)
    side, angle = before or after or "", whole + minutes / 60 + seconds / 3600
    if side not in _SIDES[role] or max(minutes, seconds) >= 60 or angle > (90, 360)[role == "lon"]:
        return None
    return -angle if sign == "-" or side in ("S", "W") else angle


def station(variables: Mapping[Hashable, xr.Variable]) -> Hashable | None:
    """The name of a variable that tells stations apart, to judge by its name or its CF role."""
    for name, each in variables.items():
        likely = _STATION.search(str(name)) or each.attrs.get("cf_role") == "timeseries_id"
        if likely and pd.Series(each.values.ravel()).replace("", None).nunique() > 1:
            return name
    return None


def several_places(variables: Mapping[Hashable, xr.Variable], lon: Hashable, casts: int) -> str:
    """Why rows in memory that are taken for so many casts seem to be from more places, or ""."""
    rows = {key: each for key, each in variables.items() if each.ndim == 1 and not each.chunks}
    if name := station(rows):
        labels = pd.Series(rows[name].values).dropna().astype(str).str.strip()
        count = labels.replace("", None).nunique()
        return f"{name!r} has {count} different values" if count > casts else ""
    if casts == 1 and lon in rows and (east := sample(rows[lon])) is not None:
        east = east[abs(east) <= 360]
        if east.size and np.ptp((east - east[0] + 180) % 360) > FURTHEST:
            return f"{lon!r} changes by over {FURTHEST}°"
    return ""
