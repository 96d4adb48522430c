"""What the lines around a table state about it and about its columns."""

import re
from collections import Counter
from collections.abc import Iterator

from .._discovery.position import in_header
from .layout import Layout, is_unit, unit_in
from .numbers import is_number
from .splitting import COMMENT, PADDING

# A comment such as "# temp:units = K". The command writes these.
_DESCRIPTION = re.compile(
    r"# (.+):(units|standard_name|long_name|reference_scale|positive|source) = (.*)"
)
_NEXT_STATEMENT = re.compile(r"(?:[,;\t]| \*)\s*+(?=[^\W\d][^,;\t*=:：]*+[=:：])")
_STATEMENT = re.compile(r'\W*+([^=:：,;\t"]++)"?([=:：,;\t]+)(.*)')
_LEGEND = re.compile(r"(?i)\W*+(.+?)(?: units?)?(?: *[=:] *| in | +(?=[(\[]))(.+)")
_DEPTH = re.compile(r"(?i)(?:# )?/measurement_depth *= *(\d+\.?\d*)(?: *\[m\])?[\s,]*")
_REPEATS = 10

_NUMBER = r"[-+]?\d++\.?\d*+(?:e[-+]?\d+)?"
# What SeaBASS and ODV declare missing.
_DECLARED = re.compile(r"(?:/missing|_detection_limit) *=(.*)|<MissingValueIndicators>([^<]*)")
# Elsewhere "missing values: 3" may be a count, so the number must look like a filler too.
_FILLER = re.compile(
    r"\W*+(?:missing|_?fill|no.?data|bad)[ _]?(?:values?|data)?[ _]?(?:code|flag)?[\s=:,;]+"
    r"(-[\d.e+]+|99[9.]*0*)[\s,;]*",
    re.IGNORECASE,
)


def description(name: str, key: str, value: str) -> str:
    """The comment that gives a column an attribute."""
    return f"# {name}:{key} = {value}"


def descriptions(remarks: list[str]) -> dict[str, dict[str, str]]:
    """The attributes that comments give to columns, by name."""
    found: dict[str, dict[str, str]] = {}
    for name, key, value in (m.groups() for m in map(_DESCRIPTION.fullmatch, remarks) if m):
        found.setdefault(name, {})[key] = value
    return found


def legend(remarks: list[str], names: list[str]) -> Iterator[str]:
    """Descriptions for the lines that give a column's unit and no more, as "depth: feet" does."""
    known = {name.casefold(): name for name in names}
    for pair in filter(
        None, (_LEGEND.fullmatch(x.strip(PADDING)) for x in remarks if len(x) < 200)
    ):
        name, unit = known.get(pair[1].casefold()), unit_in(pair[2])
        if name and unit and is_unit(unit) and not is_number(unit):
            yield description(name, "units", unit)


def long_names(layout: Layout) -> Iterator[str]:
    """Descriptions for a header of several rows. Names that repeat are left to be asked about."""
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
    for role, key in (("lon", "longitude"), ("lat", "latitude")):
        if position := in_header(attrs, role):
            attrs[key] = position[1]
    return attrs
