"""What the values of a quality flag mean. docs/quality.md has the sources."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Any

import numpy as np

from ..exceptions import InputError
from .vocabulary import words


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
        return f"{self.title}: good is {' or '.join(self.good)}" if self.good else self.title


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
    if text.startswith("good=") and (good := _codes(text.removeprefix("good="))):
        return Scheme("as given", good)
    raise InputError(
        f"qc is {qc!r}, but must be 'good', a scheme ({', '.join(SCHEMES)}), "
        "or the values to keep, as with qc='good=1,2'"
    )


def by_meanings(attrs: Mapping[Any, Any]) -> Scheme | Bits | None:
    """The scheme in CF's attributes, if they are whole. It may have no good value."""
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
    whole = re.fullmatch(r"(-?\d+)(\.0*|b)?", text)  # 1b is a byte, as ncdump writes it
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
