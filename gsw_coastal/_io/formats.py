"""What the lines around a table state, and the formats that have conventions of their own."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import partial
from itertools import islice
from operator import itemgetter
from typing import Any

import numpy as np
import xarray as xr

from .._boundary.notices import warn
from .._boundary.units import temperature_scale
from .._discovery.position import as_attributes, in_header
from ..exceptions import CoastalWarning
from .decoding import COMMENT, PADDING, SPACES, is_number, split
from .layout import Layout, find_layout, is_unit, unit_in
from .rows import Rows

# A comment such as "# temp:units = K". The command writes these.
_DESCRIPTION = re.compile(
    r"# (.+):(units|standard_name|long_name|reference_scale|positive|source) = (.*)"
)
_NEXT_STATEMENT = re.compile(r"(?:[,;\t]| \*)\s*+(?=[^\W\d][^,;\t*=:：]*+[=:：])")
_STATEMENT = re.compile(r'\W*+([^=:：,;\t"]++)"?([=:：,;\t]+)(.*)')
# A position with only a space after its name, as in "Lat -63.42  Lon 56 36.9 W".
_SPACED = r"(?i:(lat(?:itude)?|lon(?:g|gitude)?) +([-+]?\d[\d.°' ]*+[NSEW]?)[, ]*)"
_LEGEND = re.compile(r"(?i)\W*+(.+?)(?: units?)?(?: *[=:] *| in | +(?=[(\[]))(.+)")
# Words and then a unit, as in "sample depth (ft)". With a number, it would be a measurement.
_EXPLAINED = re.compile(r"[^\W\d](?:(?! [-+]?[\d.]+ *[(\[,]).)*(?:[(\[]| in |, )([^()\[\]]+)[)\]]?")
_DEPTH = re.compile(r"(?i)(?:# )?/measurement_depth *= *(\d+\.?\d*)(?: *\[m\])?[\s,]*")
_REPEATS = 10
_BEARING_ON = {
    "depth": (r"depth", r"\b(feet|ft|fathoms?)\b"),
    "C": (r"cond", r"specific|(at|to) 25", r"^(?!.*(calib|standard|solution))"),
}

_NUMBER = r"[-+]?\d++\.?\d*+(?:e[-+]?\d+)?"
# What SeaBASS and ODV declare missing.
_DECLARED = re.compile(r"(?:/missing|_detection_limit) *=(.*)|<MissingValueIndicators>([^<]*)")
# Elsewhere "missing values: 3" may be a count, so the number must look like a filler too.
_FILLER = re.compile(
    r"\W*+(?:missing|_?fill|no.?data|bad)[ _]?(?:values?|data)?[ _]?(?:code|flag)?[\s=:,;]+"
    r"(-[\d.]+(?:e[-+]?\d+)?|99[9.]*0*)[\s,;]*",
    re.IGNORECASE,
)


def description(name: str, key: str, value: str) -> str:
    """The comment line by which a column is given an attribute, as the command writes it."""
    return f"# {name}:{key} = {value}"


def descriptions(remarks: list[str]) -> dict[str, dict[str, str]]:
    """The attributes that comments give to columns, by name."""
    found: dict[str, dict[str, str]] = {}
    for name, key, value in (m.groups() for m in map(_DESCRIPTION.fullmatch, remarks) if m):
        found.setdefault(name, {})[key] = value
    return found


def legend(remarks: list[str], names: list[str]) -> Iterator[str]:
    """Give a column the unit that a line such as "depth: feet" or "T: temperature [K]" states."""
    known = {name.casefold(): name for name in names}
    for pair in filter(
        None, (_LEGEND.fullmatch(x.strip(PADDING)) for x in remarks if len(x) < 200)
    ):
        name, unit = known.get(pair[1].casefold()), unit_in(pair[2])
        if name and unit and not is_unit(unit) and (explained := _EXPLAINED.fullmatch(unit)):
            unit = explained[1]
            if scale := temperature_scale(explained[0]):
                yield description(name, "reference_scale", scale)
        if name and unit and is_unit(unit) and not is_number(unit):
            yield description(name, "units", unit)


def remark_on(role: str | None, remarks: list[str]) -> str | None:
    """A line of prose that may bear on the column in this role. The rules then ask the user."""
    patterns = _BEARING_ON.get(role or "", ())
    found = (x for x in remarks if patterns and all(re.search(p, x[:300], re.I) for p in patterns))
    return next(found, None)


def long_names(layout: Layout) -> Iterator[str]:
    """Give a long_name to each column of a header with several rows, unless its name repeats."""
    counts = Counter(layout.names)
    for name, long_name in zip(layout.names, layout.long_names, strict=False):
        if name and counts[name] == 1 and long_name != name and "\n" not in name:
            yield description(name, "long_name", long_name)


def sample_depth(remarks: list[str]) -> float | None:
    """The depth, in metres, that a SeaBASS header gives to all of its rows."""
    depths = {float(found[1]) for found in map(_DEPTH.fullmatch, remarks) if found}
    return depths.pop() if len(depths) == 1 else None


def declared_fills(remarks: list[str]) -> tuple[float, ...]:
    """The numbers that stand for a missing value in every column."""
    found = (_FILLER.fullmatch(line) or _DECLARED.search(line) for line in remarks)
    lists = " ".join(each[each.lastindex or 0] for each in found if each)
    return tuple(map(float, re.findall(_NUMBER, lists.lower())))


def statements(remarks: list[str]) -> dict[str, str | float]:
    """Lines such as ``LATITUDE = 47.5`` or ``% Start latitude,-36.2``, as attributes.

    If they give one position, it is added in decimal degrees.
    """
    stated: dict[str, dict[str, None]] = {}
    for line in remarks:
        text = line.strip(PADDING)[:2000]
        text = text[mark.end() :] if (mark := COMMENT.match(text)) else text
        if re.fullmatch(rf"\W*+{_SPACED}{{1,2}}", text):
            text = re.sub(_SPACED, r"\1=\2;", text)
        for part in () if _DESCRIPTION.fullmatch(line) else _NEXT_STATEMENT.split(text):
            if pair := _STATEMENT.match(part):
                key = re.sub(r"[/\x00-\x1f\x7f]", "_", pair[1])[:60].strip()  # as netCDF allows
                value = pair[3].strip(PADDING)
                if "," in pair[2] and '"' not in pair[3]:  # further cells, and no decimal comma
                    value = re.sub(r"(?<=\d),(?=\d)", ", ", value)
                stated.setdefault(key, {})[value] = None

    attrs: dict[str, str | float] = {}
    for key, values in stated.items():  # a repeat must not hide the first
        for repeat, value in enumerate(values if len(values) < _REPEATS else ["; ".join(values)]):
            attrs[key + "_" * repeat] = value
    return attrs | as_attributes(attrs)


_HEAD = 500_000  # characters in which a format shows itself


@dataclass(frozen=True)
class Format:
    name: str
    mark: str  # a pattern for a line that gives the format away
    layout: Callable[[Sequence[str]], Layout | None] = find_layout
    gap: str = ""  # a pattern for the words that stand for a missing number
    fills: Mapping[str, tuple[float, ...]] = field(default_factory=dict)  # by a pattern for names
    # From the preamble and the names, comments that say in our own way what the preamble says.
    notes: Callable[[str, list[str]], Iterator[str]] = lambda *_: iter(())
    expand: Callable[[str, list[str], Rows], None] = lambda *_: None  # restores cells left out
    # From the table's Dataset and the preamble, the Dataset with what else the preamble states.
    finish: Callable[[xr.Dataset, str], xr.Dataset] = lambda ds, _: ds
    clutter: str = "(?!)"  # a pattern for lines of the preamble that make no global attribute

    def fills_of(self, name: str) -> tuple[float, ...]:
        return next((x for names, x in self.fills.items() if re.fullmatch(names, name)), ())


def format_of(text: str) -> Format:
    head = "\n" + text[:_HEAD]
    return next((each for each in FORMATS if re.search(f"\n{each.mark}", head)), PLAIN)


def _below(end: str, lines: Sequence[str]) -> Layout | None:
    """The table below the line that ends a preamble."""
    ends = (at + 1 for at, line in enumerate(lines) if line.lstrip('"').startswith(end))
    return find_layout(lines, first=next(ends, 0))


_PANGAEA_PARAMETER = re.compile(
    r"(?m)^\t([^\t\n*\[]+?)( \[[^\]\n]*\])? \(([^\n*]+?)\)(?: \* .*|\s*)$"
)


def _pangaea_notes(preamble: str, names: list[str]) -> Iterator[str]:
    """Units are in square brackets, and salinity has none. Round ones hold a comment.

    Only the list of parameters says that a ``Depth [m]`` is a ``DEPTH, sediment/rock``.
    """
    listed = preamble.partition("\nParameter(s):")[2]
    meanings: dict[str, dict[str, None]] = {}
    for long_name, unit, short in _PANGAEA_PARAMETER.findall(listed):
        meanings.setdefault(short + unit, {})[long_name] = None
    if "LATITUDE START" in preamble and re.search(r"\* LATITUDE:", preamble):
        yield "# latitude = not the same for every event"
    for name in names:
        if meant := meanings.get(name) or meanings.get(name.partition(" (")[0]):
            yield description(name, "long_name", " or ".join(meant))
        if stated := re.fullmatch(r"[^\[(]+ \[(.+?)\] \(.*", name):
            yield description(name, "units", stated[1])
        elif re.fullmatch(r"Sal \((?!.*(?i:kg|absolute)).*", name):
            yield description(name, "units", "psu")


def _hobo_names(_: str, names: list[str]) -> Iterator[str]:
    """A name is a quantity, a unit and serial numbers, as in ``Temp, °F (LGR S/N: 1)``."""
    for name in names:
        if parts := re.fullmatch(r"([^,]+), ([^(]+) \(LGR S/N.*", name):
            yield description(name, "long_name", parts[1])
            yield description(name, "units", parts[2])


def _solinst_units(preamble: str, names: list[str]) -> Iterator[str]:
    """The preamble has a line with each channel's name, and its unit on the next."""
    for name, unit in re.findall(r"(?m)^([^,\n]+),*\nUNIT: ([^,\n]+)", preamble):
        if name.strip() in names:
            yield description(name.strip(), "units", unit.strip())


_STAR_ODDI_CHANNEL = r"(?:##\tSeries\t\d+|#\d+\tChannel \d+:)\t([^\t\n]+)"


def _star_oddi(lines: Sequence[str]) -> Layout | None:
    """The header lists the channels. In each row they follow a number, a date and a time."""
    start = next((at for at, line in enumerate(lines) if not line.startswith("#")), 0)
    if not lines[start].lstrip()[:1].isdigit():  # a row of names, as the command writes one
        return find_layout(lines)
    channels = re.findall(_STAR_ODDI_CHANNEL, "\n".join(lines[:start]))
    delimiter = "\t" if "\t" in lines[start] else SPACES
    spare = len(split(lines[start].rstrip(), delimiter)) - len(channels)
    first = {2: ["Number", "Time"], 3: ["Number", "Date", "Time"]}.get(spare)
    numeric = tuple(range(spare, spare + len(channels)))
    return Layout(delimiter, first + channels, None, (), start, numeric) if first else None


_NCCSV_NUMBER = re.compile(rf"(?i)'?({_NUMBER}|[-+]?\.\d+|nan)(u?[bsil]|[fd])?")
_NCCSV_NUMERIC = re.compile(
    r"\*SCALAR\*|_FillValue|missing_value|scale_factor|add_offset|valid_.*|flag_(values|masks)"
)


def _nccsv_attributes(preamble: str) -> dict[str, dict[str, Any]]:
    """Each variable's attributes, from lines such as ``temp,scale_factor,0.1f``."""
    found: dict[str, dict[str, Any]] = {}
    for line in preamble.split("\n"):
        cells = split(line.removeprefix("# ").rstrip(","), ",")
        if len(cells) < 3 or not re.fullmatch(r"\w+|\*SCALAR\*", cells[1]):
            continue
        name, key, *values = cells
        numbers = [x[1] for x in map(_NCCSV_NUMBER.fullmatch, values) if x]
        is_numeric = _NCCSV_NUMERIC.fullmatch(key) and len(numbers) == len(values)
        value = np.array(numbers, float).squeeze()[()] if is_numeric else ",".join(values)
        found.setdefault(name, {})[key] = value
    return found


def _nccsv_notes(preamble: str, names: list[str]) -> Iterator[str]:
    """The attributes by which a column is recognised."""
    attributes = _nccsv_attributes(preamble)
    for name in names:
        for key in ("units", "standard_name", "long_name", "positive"):
            if value := attributes.get(name, {}).get(key):
                yield description(name, key, value)


def _nccsv_finish(ds: xr.Dataset, preamble: str) -> xr.Dataset:
    """Give the columns all their attributes, unpack them, and repeat each scalar in every row."""
    attributes = _nccsv_attributes(preamble)
    ds.attrs.update((k, v) for k, v in attributes.get("*GLOBAL*", {}).items() if k[0] != "_")
    variables, ((row, size),) = dict(ds.variables), ds.sizes.items()
    for name, attrs in attributes.items():
        if name in variables:
            values = variables[name].values
        elif "*SCALAR*" in attrs:
            values = np.full(size, attrs["*SCALAR*"])
        else:
            continue
        if values.dtype.kind in "if":
            values = _unpacked(values, attrs)
        kept = {k: v for k, v in attrs.items() if not re.match(_NCCSV_APPLIED, k)}
        variables[name] = xr.Variable(row, values, kept)
    return xr.Dataset(variables, attrs=ds.attrs)


_NCCSV_APPLIED = r"[_*]|missing_value|scale_factor|add_offset|coordinates"


def _unpacked(values: Any, attrs: dict[str, Any]) -> Any:
    """Mask fill values and unpack. A valid range in `attrs` is unpacked too, in place."""
    for key in ("_FillValue", "missing_value"):
        if (filled := np.isin(values, attrs.get(key, []))).any():
            values = np.where(filled, np.nan, values)
    scale, offset = float(attrs.get("scale_factor", 1)), float(attrs.get("add_offset", 0))
    if (scale, offset) == (1, 0):
        return values
    for key in attrs.keys() & {"valid_min", "valid_max", "valid_range"}:
        attrs[key] = attrs[key] * scale + offset
    return values * scale + offset


def _seabass(lines: Sequence[str]) -> Layout | None:
    """Take the names and units from the header's /fields and /units lines."""
    places: dict[str, int] = {}
    for at, line in enumerate(lines):
        places[line.partition("=")[0].strip(" \t@,").lower()] = at
        if "/end_header" in places:
            break
    if not {"/fields", "/end_header"} <= places.keys():
        return None
    heading = tuple(places[key] for key in ("/fields", "/units") if key in places)
    names, *units = (split(lines[at].partition("=")[2], ",") for at in heading)
    start = places["/end_header"] + 1
    # No cell may hold a space, and files do not always have the delimiter that they declare.
    row = next((line for line in islice(lines, start, None) if line.strip() and line[0] != "!"), "")
    delimiter = next((x for x in ",;\t" if row.strip().count(x) == len(names) - 1), SPACES)
    return Layout(delimiter, names, units[0] if units else None, heading, start)


def _seabass_point(preamble: str, _: list[str]) -> Iterator[str]:
    """The position, if the bounding box is a point."""
    box = dict(re.findall(r"(?m)^/(\w+)_l(?:at|ong)itude *= *([-+]?\d+\.?\d*)", preamble.lower()))
    north, south, east, west = (
        float(box.get(x, "nan")) for x in ("north", "south", "east", "west")
    )
    if (north, east) == (south, west):
        yield from (f"# latitude = {north}", f"# longitude = {east}")


# The ends of the range of a logger's two-byte numbers stand for anything beyond it.
_TOA5_FILLS = {"(?!RECORD).*": (-7999, -6999, 6999, 7999)}


def _toa5(lines: Sequence[str]) -> Layout | None:
    """Line 1 describes the logger; lines 2 to 4 hold the names, the units and the sampling."""
    layout = find_layout(lines, first=1)
    if not layout or len(lines) < 5 or split(lines[2], layout.delimiter)[0] not in ("TS", "RN"):
        return layout
    names, units = (split(line, layout.delimiter) for line in lines[1:3])
    return replace(layout, names=names, units=units, heading=(1, 2), start=4, long_names=())


def _toa5_names(_: str, names: list[str]) -> Iterator[str]:
    """Recognise a column without its _Avg, and keep the logger's own PTemp from being used."""
    for name in names:
        if re.match("(?i)p(anel)?_?te?mp", name):
            yield description(name, "long_name", "internal temperature of the logger")
        elif name.lower().endswith("_avg"):
            yield description(name, "long_name", name[:-4])


_SEADATANET_PARAMETERS = {
    "ADEPZZ01|DEPHPR01": "depth",
    "PRESPR01": "sea_water_pressure_due_to_sea_water",
    "TEMP((PR|ST|CC|CU|[SPR]9|[SR]6)0|P68)1": "sea_water_temperature",
    "POTM..01": "sea_water_potential_temperature",
    "CNDC(ST|ZZ)01": "sea_water_electrical_conductivity",
    "ASLTZZ01": "sea_water_absolute_salinity",
    "PSAL(PR|ST|CC|CU)01|PSLTZZ01": "sea_water_practical_salinity",
    # These may be called Temperature, Pressure and Depth too.
    "CDTA....|CTMPZZ01": "air_temperature",
    "CAP[HA]....": "air_pressure",
    "MBAN....": "sea_floor_depth_below_sea_surface",
    "COREDIST": "depth_below_sea_floor",
}
_ODV_TYPE = re.compile(r"(:(METAVAR|PRIMARYVAR|DOUBLE|FLOAT|INTEGER|SHORT|BYTE|\w*TEXT|\d+))+$")
_ODV_METADATA = re.compile(
    r"(?i)(cruise|station|type|yyyy-mm-dd.*|mon/day/yr|hh:mm|lon(gitude)?|lat(itude)?"
    r"|local_cdi_id|edmo_code|bot\.? ?depth) ?([(\[].*)?"
)


def _odv(lines: Sequence[str]) -> Layout | None:
    """A name may end in its type, as in ``Depth [m]:PRIMARYVAR:DOUBLE``."""
    layout = find_layout(lines)
    return layout and replace(layout, names=[_ODV_TYPE.sub("", name) for name in layout.names])


def _odv_parameters(preamble: str, names: list[str]) -> Iterator[str]:
    """SeaDataNet leaves the names free, and says what they mean by codes."""
    codes = dict(re.findall(r"LOCAL:([^<\n]+)</subject>\s*<object>SDN:P011?:\w*:(\w+)", preamble))
    for name in names:
        code = codes.get(name.partition("[")[0].strip(), "")
        for pattern, standard_name in _SEADATANET_PARAMETERS.items():
            if re.fullmatch(pattern, code):
                yield description(name, "standard_name", standard_name)
        if re.fullmatch(r"TEMP(P68|[SR]60)\d", code):
            yield description(name, "reference_scale", "IPTS-68")


def _odv_stations(preamble: str, names: list[str], rows: Rows) -> None:
    """Copy each station's metadata from its first row into the rows that leave it blank."""
    declared = re.findall(r'<MetaVariable>\s*label="([^"]*)"', preamble)
    columns = [i for i, x in enumerate(names) if _ODV_METADATA.fullmatch(x) or x in declared]
    filled = [cells != "" for cells in rows.parse(columns).values()]
    if filled and not (starts := np.any(filled, axis=0)).all():
        first_rows = np.maximum.accumulate(np.where(starts, np.arange(starts.size), 0))
        rows.edits |= dict.fromkeys(columns, itemgetter(first_rows))


_SPECIFIC = "sea_water_electrical_conductivity_at_reference_temperature", "uS/cm"
_USGS_PARAMETERS = {
    "00003": ("depth", "ft"),
    "00010": ("sea_water_temperature", "degC"),
    "00011": ("sea_water_temperature", "degF"),
    "00094": _SPECIFIC,
    "00095": _SPECIFIC,
    "00098": ("depth", "m"),
    "00480": ("sea_water_practical_salinity", "ppt"),
    "72147": ("depth", "ft"),
    "72148": ("depth", "m"),
    "90860": ("sea_water_practical_salinity", "psu"),
}
_USGS_LEVEL = re.compile(r"\b(top|upper|surface|shallow|middle|bottom|lower|deep)\b")
_RDB_LINES = 10_000
_USGS_MEANS = ("", "00003", "00011")  # statistics: a day's extremes are not of the same water


def _usgs(lines: Sequence[str]) -> Layout | None:
    """Find the first site's table only, so that a second site's is refused as a second header."""
    head = lines[:_RDB_LINES]
    headers = [at for at, line in enumerate(head) if line.startswith("agency_cd")]
    return find_layout(head[: headers[1]] if headers[1:] else head)


def _usgs_parameters(preamble: str, names: list[str]) -> Iterator[str]:
    """A name is made of a series, a parameter and perhaps a statistic, which comments explain.

    A temperature from another level than the salinity's is left for the user to name.
    """
    explained = re.findall(r"(?m)^# +(\d+) +(\d{5}) +(?:(\d{5}) +)?(.*\S)", preamble)
    texts = {"_".join(filter(None, codes)): text for *codes, text in explained}
    levels: dict[bool, set[str]] = {True: set(), False: set()}  # by whether it is a thermometer
    for name in texts.keys() & names:
        if code := re.search("_(0001[01]|0009[45]|00480|90860)", name):
            is_thermometer = code[1] in ("00010", "00011")
            levels[is_thermometer].add(" ".join(_USGS_LEVEL.findall(texts[name].lower())))
    apart = all(levels.values()) and not levels[False] <= levels[True]
    for name in names:
        if name in texts:
            yield description(name, "long_name", texts[name])
        codes = re.fullmatch(r"(?:\d+_|p)(\d{5})_?(\d{5}|)", name)
        if codes and codes[1] in _USGS_PARAMETERS:
            standard_name, unit = _USGS_PARAMETERS[codes[1]]
            yield description(name, "units", unit)
            if codes[2] in _USGS_MEANS and not (apart and standard_name == "sea_water_temperature"):
                yield description(name, "standard_name", standard_name)


# Historical files fill a gap with nines: as many as it takes to leave the quantity's range.
_NDBC_FILLS = {
    "DEPTH|[AOW]TMP|DEWP|COND|SAL|O2PPM|PH|WSPD|GST|WVHT|[AD]PD|VIS|TIDE": (99, 999, 9999),
    "WD|WDIR|MWD|O2%": (999,),
    "PRES|BAR": (9999,),
}

_CNV_CHANNEL = re.compile(r"(?m)^# name \d+ *= *([^:\n]*?) *(?::(.*))?$")
_CNV_UNITS = {"db": "dbar", "deg c": "degC", "deg f": "degF", "deg": "degrees", "seconds": "s"}
_DAY = np.timedelta64(1, "D")
# Channels that hold a time: the seconds in their unit, and the moment at which they are 0.
_CNV_CLOCKS: dict[str, tuple[int, Callable[[Any], Any]]] = {
    "timeS": (1, lambda start: start),
    **dict.fromkeys(("timeK", "timeQ"), (1, lambda _: np.datetime64("2000"))),
    **dict.fromkeys(("timeN", "timeY"), (1, lambda _: np.datetime64("1970"))),
    **dict.fromkeys(("timeJ", "timeJV2"), (86400, lambda start: start.astype("M8[Y]") - _DAY)),
    "timeM": (60, lambda start: start),
    "timeH": (3600, lambda start: start),
}
_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec"


def _cnv(lines: Sequence[str]) -> Layout | None:
    """The header has a line for each channel, and ends in *END*. A cell has 11 characters."""
    end = next((at for at, line in enumerate(lines) if line.startswith("*END*")), 0)
    names = [name for name, _ in _CNV_CHANNEL.findall("\n".join(lines[:end]))]
    below = enumerate(lines[end + 1 : end + 5], end + 1)  # people add a row of names here
    start = next((at for at, line in below if re.match(r"\s*[-+.\d]", line)), end + 1)
    return Layout(SPACES, names, None, (), start, tuple(range(len(names))), cell_width=11)


def _cnv_channels(preamble: str, _: list[str]) -> Iterator[str]:
    """A channel is described as in ``t068C: Temperature, 2 [ITS-68, deg C]``."""
    for name, text in _CNV_CHANNEL.findall(preamble):
        what, _bracket, rest = text.partition("[")
        details = [each.strip() for each in rest.partition("]")[0].split(",")]
        if re.match(r"\s*[^\W\d]", what):
            yield description(name, "long_name", what.strip())
        if units := [each for each in details if each and not temperature_scale(each)]:
            unit = _CNV_UNITS.get(units[-1].lower(), units[-1].replace("Kg", "kg"))
            yield description(name, "units", unit)
        if scale := temperature_scale(text):
            yield description(name, "reference_scale", scale)


def _cnv_finish(ds: xr.Dataset, preamble: str) -> xr.Dataset:
    """Give each scan its position and time, and say what the flag means."""
    (row, size), *_ = ds.sizes.items()
    if (count := str(ds.attrs.get("nvalues"))).isdigit() and size < int(count):
        warn(CoastalWarning, f"the header counts {count} scans, but the file has only {size}")
    if "flag" in ds and not ds["flag"].fillna(0).any():  # a bad scan's flag has become NaN
        ds["flag"].attrs.update(flag_values=0.0, flag_meanings="good")

    # What the GPS gave comes before what the operator typed.
    nmea = {key: value for key, value in ds.attrs.items() if key.startswith("NMEA L")}
    if all((in_header(nmea, role) or ("", 1))[1] == 0 for role in ("lon", "lat")):  # it had no fix
        nmea, ds.attrs = {}, {key: value for key, value in ds.attrs.items() if key not in nmea}
    for role, name, unit in (("lon", "longitude", "east"), ("lat", "latitude", "north")):
        if name in ds:
            ds[name].attrs["units"] = f"degrees_{unit}"
        elif stated := in_header(nmea, role) or in_header(ds.attrs, role):
            ds[name] = row, np.full(size, stated[1]), {"units": f"degrees_{unit}"}

    if (start := _cnv_start(preamble)) is not None:
        times = np.full(size, start, "M8[ns]")
        ds["start_time"] = row, times
        for name, (seconds, zero) in _CNV_CLOCKS.items():
            if name in ds and ds[name].dtype.kind in "if":
                times = zero(start) + np.rint(ds[name].values * (1e3 * seconds)).astype("m8[ms]")
                break
        if "time" not in ds:
            ds["time"] = row, times.astype("M8[ns]"), {"standard_name": "time"}
    return ds


def _cnv_start(preamble: str) -> np.datetime64 | None:
    """When the cast began, if a line gives a likely year: old software writes 2003 as 1903."""
    moment = r" *= *(\w{3}) +(\d+) +(19[7-9]\d|2[01]\d\d) +(\d+):(\d+):(\d+)"
    for key in ("start_time", r"NMEA UTC \(Time\)", "System UTC"):
        if found := re.search(key + moment, preamble):
            with suppress(ValueError):
                month = _MONTHS.split().index(found[1].lower()) + 1
                day, year, hour, minute, second = map(int, found.groups()[1:])
                return np.datetime64(datetime(year, month, day, hour, minute, second), "s")
    return None


PLAIN = Format("delimited text", "")
FORMATS = (
    Format(
        "Sea-Bird .cnv",
        r"# name 0 *=(?s:.*)\n\*END\*",
        _cnv,
        notes=_cnv_channels,
        finish=_cnv_finish,
        clutter=r"[#*\s]*(<|(name|span) \d|Sea-Bird)",
    ),
    Format("SeaBASS", "(?i:/begin_header)", _seabass, notes=_seabass_point),
    Format("PANGAEA", r"/\* DATA", partial(_below, "*/"), notes=_pangaea_notes),
    Format("TOA5", r'(?<=\A\n)(# )?"?TOA5\b', _toa5, fills=_TOA5_FILLS, notes=_toa5_names),
    Format(
        "ODV",
        r"(Cruise[\w:]*[\t;]Station[\w:]*[\t;]Type\b|//<(Version>ODV|MetaVariable>|SDN))",
        _odv,
        notes=_odv_parameters,
        expand=_odv_stations,
    ),
    Format("NDBC", "#?(YY)+[ ,]+MM[ ,]+DD[ ,]+hh", gap="MM", fills=_NDBC_FILLS),
    Format(
        "USGS RDB", r"agency_cd[\t,]", _usgs, gap=r"[A-Z][a-z]{1,2}|\*+", notes=_usgs_parameters
    ),
    Format(
        "NCCSV",
        r'(# )?"?\*GLOBAL\*"?,',
        partial(_below, "*END_METADATA*"),
        notes=_nccsv_notes,
        finish=_nccsv_finish,
    ),
    Format("HOBO", r'"?#"?[,\t;]"?Date.*\(LGR S/N', notes=_hobo_names),
    Format("Solinst", "UNIT: ", notes=_solinst_units),
    Format("Star-Oddi", _STAR_ODDI_CHANNEL, _star_oddi, gap="_+"),
)
