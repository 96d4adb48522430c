"""A file's quality control: its flags, and Argo's adjusted values. See docs/quality.md."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import partial, reduce
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from .._boundary.notices import warn
from ..exceptions import AssumptionWarning, InputError
from .arrays import bare, pointwise
from .grid import Grid
from .vocabulary import group_named, words


class Verdict(IntEnum):
    """What a flag says of a value. Among several flags, the highest stands."""

    UNCHECKED = 0
    GOOD = 1
    BAD = 2


@dataclass(frozen=True)
class Scheme:
    """Flags with one code for each value. A code that is not listed is bad."""

    title: str
    good: tuple[str, ...]
    unchecked: tuple[str, ...] = ()
    nominal: tuple[str, ...] = ()  # planned, not measured: good for a depth or a position
    cited_as: str = ""  # a pattern for the words of an attribute that names the scheme
    flag_name: str = ""  # a pattern for the words of a flag's name that only this scheme uses

    def verdict(self, code: str) -> Verdict:
        if code in self.good:
            return Verdict.GOOD
        return Verdict.UNCHECKED if code in ("", *self.unchecked) else Verdict.BAD

    def __str__(self) -> str:
        good = " or ".join(code or "blank" for code in self.good)
        return f"{self.title}: good is {good}" if good else self.title


@dataclass(frozen=True)
class Bits:
    """CF's flag_masks: conditions that can hold together. Any but a good one is a fault."""

    conditions: tuple[tuple[int, int | None, str], ...]  # mask, value under it, meaning

    def verdict(self, code: str) -> Verdict:
        if not _is_whole(code):
            return Verdict.BAD if code else Verdict.UNCHECKED
        met = [
            _says(_GOOD, meaning)
            for mask, value, meaning in self.conditions
            if _holds(int(code), mask, value)
        ]
        can_say_good = any(_says(_GOOD, meaning) for *_, meaning in self.conditions)
        return Verdict.GOOD if all(met) and (met or not can_say_good) else Verdict.BAD

    def __str__(self) -> str:
        faults = [meaning for *_, meaning in self.conditions if not _says(_GOOD, meaning)]
        return f"its flag_masks: good is none of {', '.join(faults)}"


_IGOSS = Scheme("IGOSS", ("1", "2"), ("0",), cited_as="igoss", flag_name=".* flag i")
_OCEANSITES = Scheme("OceanSITES", ("1", "2"), ("0",), ("7",), cited_as="oceansites")

SCHEMES = {
    "argo": replace(_IGOSS, title="Argo", cited_as="argo", flag_name=".* adjusted qc|qv argo.*"),
    "oceansites": replace(_OCEANSITES, flag_name="qv oceansites.*"),
    "copernicus": replace(_OCEANSITES, title="Copernicus Marine", cited_as="copernicus"),
    "imos": replace(_IGOSS, title="IMOS", cited_as="imos", flag_name=""),
    "seadatanet": Scheme(
        "SeaDataNet", ("1", "2"), ("0",), ("B",), "seadatanet", "qv seadatanet.*|.* seadatanet qc"
    ),
    "igoss": _IGOSS,
    "woce": Scheme(
        "WOCE", ("2",), ("0",), (), "woce(ctd)?|cchdo", "(?!salnty).* flag w|qv wocectd.*"
    ),
    "woce-bottle": Scheme(
        "WOCE water samples", ("2", "6"), ("0",), (), "wocebottle", "salnty flag w"
    ),
    "qartod": Scheme(
        "QARTOD",
        ("1",),
        ("2",),
        cited_as="qartod|(aggregate|test) quality flag",
        flag_name=r"(?!qv ).*\b(qartod|qc agg)\b.*",
    ),
    "odv": Scheme("ODV", ("0",), ("1",), flag_name="qv odv( .*)?"),
}

# One of flag_meanings must match in full, less its filler: "not_good" and "potentially_
# correctable_bad_data" have a good word in them.
_FILLER = "data|values?|measurements?|quality|qc|qartod|tests?|flag|all|is|appears|to|be"
_GOOD = (
    "(probably |very )?(good|ok|pass|passed|acceptable|accepted|valid|correct|best|excellent)"
    "|no problems? noted|mean of replicate"
)
_UNCHECKED = (
    "no( performed| control| assigned| applied)?|unknown|unchecked"
    "|not (evaluated|checked|assessed|performed|applied)"
)


def asked_scheme(qc: object) -> Scheme | None:
    """The scheme that the argument `qc` names or spells out. None leaves it to the file."""
    text = qc.strip() if isinstance(qc, str) else ""
    if text.lower() in ("good", *SCHEMES):
        return SCHEMES.get(text.lower())
    if text.startswith("good="):
        listed = text.removeprefix("good=").strip()
        good = ("",) * (listed[:1] in ("", ",")) + _codes(listed)  # "good=" keeps a blank flag
        return Scheme("as given", good)
    raise InputError(
        f"qc is {qc!r}, but must be 'good', a scheme ({', '.join(SCHEMES)}), "
        "or the values to keep, as with qc='good=1,2'"
    )


def by_meanings(attrs: Mapping[Any, Any]) -> Scheme | Bits | None:
    """The scheme in CF's flag attributes, if they are complete. It may have no good value."""
    text = " ".join(map(code_of, np.ravel(attrs.get("flag_meanings", []))))
    meanings = [each.strip() for each in text.split("," if "," in text else None)]
    values, masks = (_codes(attrs.get(key, [])) for key in ("flag_values", "flag_masks"))
    if len(meanings) != len(values or masks):  # CCHDO has commas within a meaning
        meanings = text.split()
    if not meanings or {len(each) for each in (values, masks) if each} != {len(meanings)}:
        return None
    if masks:
        if not all(map(_is_whole, masks + values)):
            return None
        under = [int(each) if each else None for each in values or [""] * len(masks)]
        return Bits(tuple(zip(map(int, masks), under, meanings, strict=True)))
    good, unchecked, nominal = (
        tuple(code for code, meaning in zip(values, meanings, strict=True) if _says(kind, meaning))
        for kind in (_GOOD, _UNCHECKED, "nominal")
    )
    return Scheme("its flag_meanings", good, unchecked, nominal)


def by_name(flag: str) -> Scheme | None:
    """The scheme that a flag's name belongs to, as CTDSAL_FLAG_W does to WOCE."""
    return _agreed([s for s in SCHEMES.values() if re.fullmatch(s.flag_name, words(flag))])


def by_citation(attrs: Mapping[Any, Any], keys: str) -> Scheme | None:
    """The scheme that the attributes name. `keys` is a pattern for those that count."""
    texts = [words(text) for key, text in attrs.items() if re.fullmatch(keys, words(key))]
    cited = [
        scheme
        for scheme in SCHEMES.values()
        if scheme.cited_as and re.search(rf"\b({scheme.cited_as})\b", " ; ".join(texts))
    ]
    return _agreed(cited)


def _agreed(schemes: list[Scheme]) -> Scheme | None:
    return schemes[0] if len({each.good for each in schemes}) == 1 else None


def code_of(value: object) -> str:
    """One spelling for 1, 1.0, "1" and b"1". It is empty for a missing flag."""
    text = (value.decode("latin-1") if isinstance(value, bytes) else str(value)).strip(" \0")
    if text.lower() in ("nan", "none", "<na>"):
        return ""
    # 1b is a byte, as ncdump writes it. NERRS writes <0>, and then remarks.
    whole = re.fullmatch(r"(-?\d+)(\.0*|b)?", text) or re.match(r"<(-?\d+)>", text)
    return str(int(whole[1])) if whole else text


def _codes(attribute: Any) -> tuple[str, ...]:
    """The codes in an array, or in text such as "0b, 1b"."""
    text = " ".join(map(code_of, np.ravel(attribute)))
    return tuple(map(code_of, re.findall(r"[^\s,\[\]]+", text)))


def _holds(bits: int, mask: int, value: int | None) -> bool:
    if mask == 0:  # not CF, but a common way to name the state with no bit set
        return bits == 0
    return bits & mask != 0 if value is None else bits & mask == value


def _is_whole(code: str) -> bool:
    return bool(re.fullmatch(r"-?\d+", code))


def _says(pattern: str, meaning: str) -> bool:
    core = [word for word in words(meaning).split() if not re.fullmatch(_FILLER, word)]
    return bool(re.fullmatch(pattern, " ".join(core)))


# Which flags belong to a variable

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
        fill = code_of(self.variable.attrs.get("_FillValue"))
        return pointwise(partial(_judge, self.scheme, fill), np.int8, bare(self.variable))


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

    def good(self, place: Callable[[xr.Variable], xr.Variable] = lambda each: each) -> xr.DataArray:
        """True where a flag says good and none says bad. `place` moves each flag to the samples."""
        verdicts = [place(each.verdicts()) for each in self.flags]
        return xr.DataArray(pointwise(_is_good, bool, *verdicts))


def find_flags(ds: xr.Dataset, name: str, qc: str = "good") -> Flags | None:
    """The flags of this variable, if it has any.

    `qc` is "good", the scheme of flags that state none ("woce"), or the values to keep in every
    flag ("good=1,2"). A flag whose scheme stays unknown is an InputError.
    """
    asked = asked_scheme(qc)
    group = group_named(name, ds.variables[name].attrs)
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
    codes = ["" if code == fill else code for code in map(code_of, distinct)]
    verdicts = [scheme.verdict(code) for code in (*codes, "")]  # NaN has the place -1
    return np.array(verdicts, dtype=np.int8)[places].reshape(values.shape)


def _is_good(*verdicts: Any) -> Any:
    return reduce(np.fmax, verdicts) == Verdict.GOOD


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
    return [each for each in listed if each in ds.variables and is_flag(ds, each)]


def is_flag(ds: xr.Dataset, name: str) -> bool:
    """Whether a variable is a quality flag, by its name or its attributes."""
    attrs = ds.variables[name].attrs
    stated = by_meanings(attrs)
    described = words(f"{attrs.get('standard_name')} {attrs.get('long_name')}")
    return (
        isinstance(stated, Bits)
        or bool(stated and stated.good)
        or _subject(name) is not None
        or bool(re.search(r"\b(quality|status|qc) flags?\b", described))
    )


def _without_owner(ds: xr.Dataset, name: str, group: str | None, free: list[str]) -> list[str]:
    """A variable's flags among those named after none, as "S QC flag" or a plain "flag" is."""
    variables = ds.variables.values()
    claimed = " ".join(str(each.attrs.get("ancillary_variables")) for each in variables).split()
    dims = set(ds.variables[name].dims)
    near = [
        flag
        for flag in free
        if flag not in (name, *claimed) and set(ds.variables[flag].dims) <= dims
    ]
    alike = [flag for flag in near if group and group_named(_subject(flag) or "", {}) == group]
    return alike or [flag for flag in near if _subject(flag) == ""]


def _owners(ds: xr.Dataset) -> dict[str, list[str]]:
    """For each variable that is named like a flag, the variables that it is for."""
    subjects = {str(key): _subject(str(key)) for key in ds.variables}
    stems = {name: _stem(name) for name, subject in subjects.items() if subject is None}
    unnamed = [_stem(name) for name, subject in subjects.items() if subject == ""]
    owners, before = {}, ""
    for name, subject in subjects.items():
        if subject is None:
            before = before if words(name).startswith("standard dev") else name
            continue
        if subject:
            named = [each for each, stem in stems.items() if stem == subject]
            owners[name] = [before] if before in named else named
        elif unnamed.count(_stem(name)) == 1 and not _stem(name).startswith("qv "):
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
    name = re.sub(rf"(?i)[(\[（](?!({_MARK})[)\]）]).*?[)\]）]|\.\d+$", " ", name)
    return words(re.sub(r"(?<=[a-z])(?=QC|QF|Flag|Qual)|(?<=^q)(?=[A-Z])", " ", name))


def _subject(name: str) -> str | None:
    """What a flag's name says it is for: "psal" for PSAL_QC, "" for "flag". None if no flag."""
    stem = _stem(name)
    if re.fullmatch(_RECORDS, stem):
        return None
    found = next(filter(None, (re.fullmatch(each, stem) for each in _FLAG_NAMES)), None)
    return found["subject"] if found else None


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
            "if not, list its good values, as with qc='good=1,2', or qc='good=' for a blank"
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
    if meant := by_meanings(attrs):
        return meant if isinstance(meant, Bits) or meant.good else None
    if own := by_citation(attrs, _OWN_KEYS) or by_name(flag):
        return own
    if not _stem(flag).endswith((" qc", " quality control")):
        return None
    is_argo = any(_stem(str(key)).endswith(" adjusted qc") for key in ds.variables)
    return by_citation(ds.attrs, _GLOBAL_KEYS) or (SCHEMES["argo"] if is_argo else None)


# Argo's rule: adjusted values where the data mode is A or D, and raw ones where it is R.

# Biogeochemical files list the parameters of each profile, and the mode of each of those.
_BY_PARAMETER = "STATION_PARAMETERS", "PARAMETER_DATA_MODE"


class Adjustment(NamedTuple):
    """A variable's adjusted twin, and the variable that decides between the two."""

    twin: str
    mode: str
    where: Callable[[str], xr.Variable]  # where the mode is one of these letters


def argo_parameters(ds: xr.Dataset) -> dict[str, str]:
    """Map Argo's parameter names to the dataset's variables. Empty if nothing is adjusted."""
    names = [str(name) for name in ds.variables]
    if "_ADJUSTED" not in "".join(names).upper():
        return {}
    return {_parameter(name): name for name in names}


def argo_adjustment(ds: xr.Dataset, names: dict[str, str], raw: str) -> Adjustment | None:
    """The adjustment of the variable `raw`, if any. `names` are the `argo_parameters`."""
    parameter = _parameter(raw)
    if (twin := names.get(f"{parameter}_ADJUSTED")) is None:
        return None

    def plain(mode: xr.Variable, letters: str) -> xr.Variable:
        return pointwise(partial(_is_one_of, tuple(letters)), bool, mode)

    def by_parameter(letters: str) -> xr.Variable:
        listed, modes = (ds.variables[names[key]] for key in _BY_PARAMETER)
        own = pointwise(partial(_is_one_of, (parameter,)), bool, listed)
        found: xr.Variable = (own & plain(modes, letters)).any(own.dims[-1:])
        return found

    grid = Grid(ds, ds.variables[raw].sizes)
    for key in (f"{parameter}_DATA_MODE", "DATA_MODE"):
        if key in names and (mode := grid.place(ds.variables[names[key]])) is not None:
            return Adjustment(twin, names[key], partial(plain, mode))
    if set(_BY_PARAMETER) <= set(names):
        return Adjustment(twin, names[_BY_PARAMETER[1]], by_parameter)
    return None


def _parameter(name: str) -> str:
    return name.upper().split(" (")[0]


def _is_one_of(texts: tuple[str, ...], values: Any) -> Any:
    return np.isin(np.char.upper(np.char.strip(np.asarray(values).astype(str))), texts)
