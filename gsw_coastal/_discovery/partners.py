"""The temperature and pressure that go with one of several salinities."""

import re
from collections.abc import Mapping
from functools import lru_cache

import xarray as xr

from .candidates import Candidate, declared_unit
from .vocabulary import group_of, looks_alike, recognise, says, vocabulary, without_unit, words


def _parts(name: str) -> list[str]:
    """Words and numbers, with Chinese stems set apart."""
    spaced = re.sub(f"({vocabulary()['partners']['stems']})", r" \1 ", words(name))
    return re.findall(r"[^\W\d]+|\d+", spaced)


@lru_cache(maxsize=256)
def _marks(name: str, role: str) -> tuple[str, ...]:
    """What sets a salinity's name apart, such as "bottom" or "3"."""
    parts = _parts(without_unit(name, role))
    marks = [
        part
        for part in parts
        if part.isdigit() or not (says("partners", "neutral", part) or recognise(part, {}, "1"))
    ]
    marks = [part for part in marks if not recognise(part, {}, "S/m")]
    return () if marks == parts else tuple(marks)


def partners(
    ds: xr.Dataset, salinity: Candidate, group: str, units: Mapping[str, str]
) -> list[Candidate] | None:
    """The variables of a group that are marked as the salinity is, as in sal_3 and temp_3.

    None leaves the choice open. An empty list means that no other variable will do.
    """
    if not (marks := _marks(salinity.name, salinity.role)):
        return None
    found = []
    for key, variable in ds.variables.items():
        name = str(key)
        if name == salinity.name or not set(marks) <= set(_parts(name)):
            continue
        unmarked = name
        for mark in marks:
            same = r"\d" if mark.isdigit() else "[a-z]"
            unmarked = re.sub(rf"(?i)(?<!{same}){mark}(?!{same})", " ", unmarked, count=1)
        attrs = {k: v for k, v in variable.attrs.items() if k != "long_name" or not looks_alike(v)}
        match = recognise(unmarked.strip(" _"), attrs, units.get(name, declared_unit(variable)))
        if match and group_of(match.role) == group:
            found.append(Candidate(name, variable, match).noting(f"goes with {salinity.name}"))
    return found if found or looks_alike(" ".join(marks)) else None
