"""The quality flags of a variable, and where they say that it is good."""

import re
from dataclasses import dataclass, replace
from functools import partial, reduce
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from .._boundary.notices import warn
from .._boundary.units import is_quantity
from ..exceptions import AssumptionWarning, InputError
from . import schemes
from .arrays import pointwise
from .schemes import SCHEMES, Bits, Scheme, Verdict
from .vocabulary import group_of, recognise, words

# Patterns for the words of a name. What is left of a flag's name is its subject.
_MARK = "qc|qf|qv|qa|qaqc|flags?|quality|qual|质量符|质量标志"
_TESTS = "primary|test|spike|flat line|gross range|rate of change|climatological"
_FLAG_NAMES = (
    r"qv [a-z]+ ?(?P<subject>.*)",  # ODV's QV:scheme:variable
    rf"qartod (?P<subject>.+?) ({_TESTS}) flag",
    r"(?P<subject>.+?) (qartod|qc|quality control) .*(agg|rollup|test|flag|results)",
    rf"(?P<subject>.*?) ?((\b|(?=质))({_MARK}|qartod|seadatanet) ?)+(control|code|[wi])?",
    rf"(({_MARK}|q|f) )+(?P<subject>.+)",
)
# These list the tests that were run, with a digit or a bit for each.
_RECORDS = r".* (qc tests|qc results|executed)"
_WHOLE_SAMPLE = "qv odv sample"

# Attributes that may name a scheme: a flag's own, and the dataset's.
_OWN_KEYS = "(quality control |qc |flag )?conventions?|standard name|long name|sdn conventions urn"
_GLOBAL_KEYS = "(quality control )?conventions?|data type|data id|qc manual"


@dataclass(frozen=True, eq=False)
class _Flag:
    name: str
    variable: xr.Variable
    scheme: Scheme | Bits

    def verdicts(self) -> xr.Variable:
        data = self.variable.data
        bare = xr.Variable(self.variable.dims, data.magnitude if is_quantity(data) else data)
        fill = schemes.code_of(self.variable.attrs.get("_FillValue"))
        return pointwise(partial(_judge, self.scheme, fill), np.int8, bare)


@dataclass(frozen=True)
class Flags:
    """The flags of one variable. None of their values has been read."""

    flags: tuple[_Flag, ...]

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(each.name for each in self.flags)

    @property
    def why(self) -> str:
        return "flagged by " + " and ".join(f"{each.name!r} ({each.scheme})" for each in self.flags)

    def good(self) -> xr.DataArray:
        """True where a flag says good and none says bad, on the dimensions of the flags."""
        return xr.DataArray(pointwise(_is_good, bool, *(each.verdicts() for each in self.flags)))


def check_qc(qc: object) -> None:
    """Raise InputError unless this is a value that the argument `qc` can have."""
    schemes.asked_scheme(qc)


def find_flags(ds: xr.Dataset, name: str, qc: str = "good") -> Flags | None:
    """The flags of this variable, if it has any.

    `qc` is "good", the scheme of flags that state none ("woce"), or the values to keep in every
    flag ("good=1,2"). A flag whose scheme stays unknown is an InputError.
    """
    asked = schemes.asked_scheme(qc)
    group = _group(name, ds.variables[name].attrs)
    flags = []
    for each in _flag_names(ds, name, group):
        scheme = _scheme(ds, each, asked)
        if isinstance(scheme, Scheme) and group in ("vertical", "lon", "lat"):
            scheme = replace(scheme, good=scheme.good + scheme.nominal)
        flags.append(_Flag(each, ds.variables[each], scheme))
    if not flags:
        return None
    # ODV's flag for a whole sample can reject a value, but does not vouch for it.
    veto = Scheme("ODV: it only rejects", good=(), unchecked=("0", "1"))
    whole = [str(key) for key in ds.variables if words(key) == _WHOLE_SAMPLE]
    return Flags((*flags, *(_Flag(key, ds.variables[key], veto) for key in whole)))


def _judge(scheme: Scheme | Bits, fill: str, values: Any) -> Any:
    """The verdict for each of a chunk's flags, which are numbers, bytes or text."""
    values = np.asarray(values)
    places, distinct = pd.factorize(values.astype(values.dtype.newbyteorder("=")).ravel())
    codes = ["" if code == fill else code for code in map(schemes.code_of, distinct)]
    verdicts = [scheme.verdict(code) for code in (*codes, "")]  # NaN has the place -1
    return np.array(verdicts, dtype=np.int8)[places].reshape(values.shape)


def _is_good(*verdicts: Any) -> Any:
    return reduce(np.maximum, verdicts) == Verdict.GOOD


def _flag_names(ds: xr.Dataset, name: str, group: str | None) -> list[str]:
    owners = _owners(ds)
    free = [flag for flag in owners if not owners[flag]]
    names = _ancillary(ds, name) + [flag for flag in owners if name in owners[flag]]
    if group in ("lon", "lat"):
        names += [flag for flag in free if _subject(flag) in ("position", "location")]
    return list(dict.fromkeys(names)) or _without_owner(ds, name, group, free)


def _ancillary(ds: xr.Dataset, name: str) -> list[str]:
    """The flags among CF's ancillary_variables, which also lists errors, counts and modes."""
    listed = str(ds.variables[name].attrs.get("ancillary_variables", "")).replace(",", " ").split()
    listed = [each for each in listed if not re.fullmatch(_RECORDS, words(each))]
    if lost := [each for each in listed if each not in ds.variables and _subject(each) is not None]:
        warn(
            AssumptionWarning,
            f"{name!r} names flags that are not in the dataset, so they are not applied: "
            + ", ".join(lost),
        )
    return [each for each in listed if each in ds.variables and _is_flag(ds, each)]


def _is_flag(ds: xr.Dataset, name: str) -> bool:
    attrs = ds.variables[name].attrs
    stated = schemes.by_meanings(attrs)
    described = words(f"{attrs.get('standard_name')} {attrs.get('long_name')}")
    return (
        isinstance(stated, Bits)
        or bool(stated and stated.good)
        or _subject(name) is not None
        or bool(re.search(r"\b(quality|status|qc) flags?\b", described))
    )


def _without_owner(ds: xr.Dataset, name: str, group: str | None, free: list[str]) -> list[str]:
    """Among flags that are named after no variable: "S QC flag", or a row's only "flag"."""
    variables = ds.variables.values()
    claimed = " ".join(str(each.attrs.get("ancillary_variables")) for each in variables).split()
    dims = set(ds.variables[name].dims)
    near = [
        flag
        for flag in free
        if flag not in (name, *claimed) and set(ds.variables[flag].dims) <= dims
    ]
    alike = [flag for flag in near if group and _group(_subject(flag) or "", {}) == group]
    return alike or [flag for flag in near if _subject(flag) == ""]


def _owners(ds: xr.Dataset) -> dict[str, list[str]]:
    """For each variable that is named like a flag, the variables that it is for."""
    subjects = {str(key): _subject(str(key)) for key in ds.variables}
    stems = {name: _stem(name) for name, subject in subjects.items() if subject is None}
    bare = [_stem(name) for name, subject in subjects.items() if subject == ""]
    owners, before = {}, ""
    for name, subject in subjects.items():
        if subject is None:
            before = before if words(name).startswith("standard dev") else name
            continue
        if subject:
            named = [each for each, stem in stems.items() if stem == subject]
            owners[name] = [before] if before in named else named
        elif bare.count(_stem(name)) == 1 and not _stem(name).startswith("qv "):
            owners[name] = []
        elif before:  # as in ODV, where a flag follows its variable
            owners[name] = [before]
        else:
            raise InputError(
                f"the flag {name!r} does not follow a variable, so the columns may have lost their "
                "order: name each such flag after its variable, as in 'salinity_qc'"
            )
        before = ""
    return owners


def _stem(name: str) -> str:
    """The words of a name, less its unit and the number of a repeated column."""
    name = re.sub(r"[(\[（].*?[)\]）]|\.\d+$", " ", name)
    return words(re.sub(r"(?<=[a-z])(?=QC|QF|Flag|Qual)", " ", name))


def _subject(name: str) -> str | None:
    """What a flag's name says it is for: "psal" for PSAL_QC, "" for "flag". None if no flag."""
    stem = _stem(name)
    if re.fullmatch(_RECORDS, stem):
        return None
    found = next(filter(None, (re.fullmatch(each, stem) for each in _FLAG_NAMES)), None)
    return found["subject"] if found else None


def _group(name: str, attrs: Any) -> str | None:
    match = recognise(name, attrs)
    return group_of(match.role) if match else None


def _scheme(ds: xr.Dataset, flag: str, asked: Scheme | None) -> Scheme | Bits:
    stated = _stated_scheme(ds, flag)
    if isinstance(stated, Bits):
        return stated
    if asked and (stated is None or asked not in SCHEMES.values()):
        return asked
    if stated is None:
        raise InputError(
            f"the flag {flag!r} does not say which of its values are good, and schemes differ: "
            f"if its scheme is one of {', '.join(SCHEMES)}, name that one, as with qc='woce'; "
            "if not, list its good values, as with qc='good=1,2'"
        )
    if asked and asked.good != stated.good:
        warn(
            AssumptionWarning,
            f"{flag!r} is not read as {asked.title}, because the file states its scheme "
            f"({stated}): to overrule that, give qc='good={','.join(asked.good)}'",
        )
    return stated


def _stated_scheme(ds: xr.Dataset, flag: str) -> Scheme | Bits | None:
    """The scheme by the flag's meanings, attributes or name, or else by the file's format."""
    attrs = ds.variables[flag].attrs
    if meant := schemes.by_meanings(attrs):
        return meant if isinstance(meant, Bits) or meant.good else None
    if own := schemes.by_citation(attrs, _OWN_KEYS) or schemes.by_name(flag):
        return own
    if not _stem(flag).endswith((" qc", " quality control")):
        return None
    is_argo = any(_stem(str(key)).endswith(" adjusted qc") for key in ds.variables)
    return schemes.by_citation(ds.attrs, _GLOBAL_KEYS) or (SCHEMES["argo"] if is_argo else None)
