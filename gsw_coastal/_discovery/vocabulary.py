"""Recognise a variable by its names and attributes, with the words in vocabulary.toml."""

import re
import tomllib
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import xarray as xr

from .._boundary import spellings
from .._boundary.units import fits, fold, is_specific, temperature_scale, unit_text
from .roles import KINDS, ROLES, Role, group_of, scale_for

# How well a variable is identified, the best first.
BY_STANDARD_NAME, BY_NAME, BY_HINT, BY_RARE_NAME = range(4)

_TELLING = "standard_name", "long_name", "positive", "axis", "cartesian_axis"
# Standard names that no word elsewhere can narrow.
_EXACT = "sea_water_practical_salinity", "sea_water_pressure_due_to_sea_water"
_BRACKETS = re.compile(r"[(\[{]((?:[^()\[\]{}]|\([^()\[\]{}]*\))*)[)\]}]")


@dataclass(frozen=True)
class Match:
    """What a variable seems to be."""

    role: str
    level: int
    why: str
    unit: Any = None
    doubtful: bool = False  # such a name may also be the distance to the sea floor
    rival: "Match | None" = None  # what its attributes say that it is, if its name disagrees
    cautions: tuple[str, ...] = ()  # what the user should be told if it is used

    @property
    def group(self) -> str:
        return group_of(self.role)


@cache
def vocabulary() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name("vocabulary.toml").read_text("utf-8"))


def words(text: object) -> str:
    """Lower-case words with single spaces between them."""
    return " ".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", str(text)).casefold()))


def names_of(name: object, variable: xr.Variable) -> tuple[object, ...]:
    """All that a variable is called: its name, standard_name and long_name."""
    return name, variable.attrs.get("standard_name"), variable.attrs.get("long_name")


def says(section: str, key: str, *texts: object) -> bool:
    """Whether any of the texts matches this pattern of the vocabulary, or one of several."""
    return any(_says(section, key, str(text)) for text in texts if text is not None)


@lru_cache(maxsize=16384)
def _says(section: str, keys: str, text: str) -> bool:
    return any(re.fullmatch(vocabulary()[section][key], words(text)) for key in keys.split())


def recognise(name: str, attrs: Mapping[Any, Any], unit: Any = None) -> Match | None:
    """The role of a variable with this name, these attributes and this unit, if it has one."""
    if "flag_meanings" in attrs:
        return None
    telling = tuple((key, str(attrs[key])) for key in _TELLING if attrs.get(key) is not None)
    # Units of two registries cannot be compared, so they are no keys for a cache.
    find = _recognised if unit is None or isinstance(unit, str) else _recognised.__wrapped__
    return find(name, telling, unit)


@lru_cache(maxsize=65536)  # room for the widest table, whose columns are asked about repeatedly
def _recognised(name: str, telling: tuple[tuple[str, str], ...], unit: Any) -> Match | None:
    if (match := _described(name, dict(telling), unit)) is None:
        return None
    claim = role_by_name(name)
    if claim and not _agrees(claim, name, match.role):
        return Match(claim, BY_NAME, "name", match.unit, rival=match)
    if match.unit is not None and not _fits(ROLES[match.role], match.unit):
        for role in ("C", "t", "p", "depth", "SP", "SA"):
            if fits(KINDS[role], match.unit) and claim:
                return replace(match, rival=Match(role, BY_HINT, "unit", match.unit))
    return match


def _described(name: str, attrs: Mapping[str, str], unit: Any) -> Match | None:
    """The role by the standard_name, or else the name, the long_name, or the unit and axis."""
    standard_name, long_name = attrs.get("standard_name", "").strip(), attrs.get("long_name", "")
    if looks_alike(name) or says("look_alikes", "names", name):
        return None
    spelt = None if unit is None else unit_text(unit)
    by_long_name = _by_words(long_name, spelt, "long_name")
    named = _by_words(name, spelt, "name")
    if not named or (named.level == BY_RARE_NAME and by_long_name):
        named = by_long_name
    if named and by_long_name and by_long_name.doubtful and named.role == by_long_name.role:
        named = replace(named, doubtful=True)
    if re.fullmatch("grid_l[a-z]+itude_at_.*", standard_name) and _by_hints(unit, {}):
        standard_name = ""  # ROMS's, for true positions; a rotated grid's have plain degrees
    match = _by_standard_name(standard_name, named)
    if looks_alike(long_name, surely=match is not None):
        return None
    if match is None and standard_name:
        # A made-up standard_name such as "salinity" is as good as a name. Any other says no.
        stated = _by_words(standard_name, spelt, "standard_name")
        match = stated and (named or stated)
    elif match is None:
        is_usual = named and named.level != BY_RARE_NAME
        match = named if is_usual else _by_hints(unit, attrs) or named
    if match and match.group == "vertical" and says("shape", "no_length", long_name):
        return None
    return match and refine(match, name, attrs, unit)


def group_named(name: str, attrs: Mapping[Any, Any]) -> str | None:
    """The group of the role that is recognised, such as "salinity"."""
    match = recognise(name, attrs)
    return match.group if match else None


@lru_cache(maxsize=4096)
def role_by_name(name: str) -> str | None:
    """The role that a name alone would give."""
    match = _by_words(name, None, "name")
    return match.role if match else {"sr": "SR", "c": "C"}.get(words(name))


def is_akin(one: str, other: str) -> bool:
    """Whether two roles differ at most in their sign or their reference."""
    return one == other or {one, other} in ({"C", "C25"}, {"p", "p_abs"}, {"depth", "z"})


def _agrees(claim: str, name: str, role: str) -> bool:
    """Whether a name that claims one role suits a variable in another."""
    if is_akin(claim, role):
        return True
    if says("shape", "exact", name):
        return False
    # Models keep their old names, such as so and thetao, when they change to TEOS-10.
    return (claim, role) in (("SP", "SA"), ("SP", "SR"), ("t", "pt"), ("t", "CT"), ("pt", "CT"))


def is_sea_unit(unit: Any) -> bool:
    """Whether a unit is dbar, bar or psi, however it is spelt. Weather is reported in others."""
    if unit is None or not fits(KINDS["p"], unit):
        return False
    return round(scale_for("p", unit), 3) in (1, 10, 0.689)


def opposed(role: str, attrs: Mapping[Any, Any]) -> str | None:
    """For a depth that says it is positive up, "z"; for a height that says down, "depth"."""
    positive = str(attrs.get("positive", "")).strip().lower()
    return {("depth", "up"): "z", ("z", "down"): "depth"}.get((role, positive))


def refine(match: Match, name: str, attrs: Mapping[Any, Any], unit: Any) -> Match:
    """Let a variable's unit and description narrow a general role such as "temperature"."""
    roles = vocabulary()["roles"]
    group, standard_name = match.group, str(attrs.get("standard_name")).strip()
    unit = unit if unit is not None else match.unit or unit_in_name(name, match.role)
    match = replace(match, unit=unit)

    settled = standard_name in _EXACT
    general = match.role in ("SP", "t", "p")
    if not settled and (general or (match.level != BY_STANDARD_NAME and group == "temperature")):
        for key, text in (("long_name", attrs.get("long_name", "")), ("name", name)):
            found = [
                (hit.start(), role, hit[0])
                for role, entry in roles.items()
                if group_of(role) == group and "qualifier" in entry
                if (hit := re.search(rf"\b({entry['qualifier']})\b", words(text)))
            ]
            if found:
                _, role, word = min(found)
                settled = True
                if role != match.role:
                    match = replace(match, role=role, why=f"{match.why}; {key} says {word!r}")
                break
    in_g_per_kg = match.role == "SP" and not fits(KINDS["SP"], unit) and fits(KINDS["SA"], unit)
    if in_g_per_kg and not settled:
        caution = (
            f"{name!r} is taken for Absolute Salinity, and not corrected, because it is in "
            f"{unit_text(unit)}. If it is Practical Salinity, give units={{{name!r}: 'psu'}}"
        )
        why = f"{match.why}; its unit makes it Absolute Salinity"
        match = replace(match, role="SA", why=why, cautions=(caution,))
    if match.role == "p" and not fits(KINDS["p"], unit) and fits(KINDS["p_abs"], unit):
        match = replace(match, role="p_abs", why=f"{match.why}; its unit is absolute")
    if match.role == "C" and is_specific(name, unit, attrs.get("long_name")):
        match = replace(match, role="C25", why=f"{match.why}; it is referred to 25 °C")
    if turned := opposed(match.role, attrs):
        match = replace(match, role=turned, why=f"{match.why}; positive is {attrs['positive']!r}")
    return match


def scale_of(name: str, attrs: Mapping[Any, Any], unit: Any) -> str | None:
    """The temperature scale that a variable declares anywhere."""
    stated = unit, attrs.get("reference_scale"), name, attrs.get("long_name")
    scales = map(temperature_scale, (*stated, unit_in_name(name, "t")))
    return next(filter(None, scales), "IPTS-68" if words(name).endswith(" 68") else None)


@lru_cache(maxsize=4096)
def unit_in_name(name: str, role: str) -> str | None:
    """The unit that a name holds or implies."""
    for each, entry in vocabulary()["roles"].items():
        for pattern, unit in entry.get("units", {}).items():
            if group_of(each) == group_of(role) and re.fullmatch(pattern, words(name)):
                return str(unit)
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name, count=1)  # as in DepthFeet
    is_joined = role_by_name(spaced) and not role_by_name(name)
    return unit_written_in(spaced if is_joined else name, ROLES[role])


def unit_written_in(name: str, role: Role) -> str | None:
    """The unit that a name spells out, in brackets or at its end, even one that we do not know."""
    stated = next((unit for _, unit in _readings(name, role) if unit), None)
    return stated or next(iter(_unknown_brackets(name)), None)


def defaults_of(name: str) -> dict[str, float]:
    """The options of formulas that a maker's name for a variable implies."""
    makers = vocabulary()["defaults"].items()
    return next((each for pattern, each in makers if re.fullmatch(pattern, words(name))), {})


def looks_alike(text: object, surely: bool = False) -> bool:
    """Whether a name or a description shows a variable to be something else."""
    return text is not None and _looks_alike(str(text), surely)


@lru_cache(maxsize=4096)
def _looks_alike(text: str, surely: bool) -> bool:
    lists = vocabulary()["look_alikes"]
    pattern = "|".join((lists["surely"] + ("" if surely else lists["probably"])).split())
    plain = words(re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", text))
    plain = re.sub(r"(quality|qc) (controlled|checked)", "", plain).replace("sea level", "sealevel")
    return any(re.fullmatch(pattern, word) for word in plain.split())


def without_unit(name: str, role: str) -> str:
    return next(_readings(name, ROLES[role]))[0]


def _by_standard_name(standard_name: str, named: Match | None) -> Match | None:
    for role, entry in vocabulary()["roles"].items():
        if standard_name in entry.get("standard_names", ()):
            match = Match(role, BY_STANDARD_NAME, f"standard_name {standard_name}")
            if named and named.group == group_of(role):
                return replace(match, unit=named.unit, doubtful=named.doubtful and role == "z")
            return match
    return None


def _by_hints(unit: Any, attrs: Mapping[Any, Any]) -> Match | None:
    upright = "Z" in (attrs.get("axis"), attrs.get("cartesian_axis")) and "positive" in attrs
    if upright and unit is not None and fits(KINDS["depth"], unit):
        return Match("depth", BY_HINT, "axis Z")
    for role, table in (("lon", spellings.EAST), ("lat", spellings.NORTH)):
        if isinstance(unit, str) and fold(unit) in map(fold, table):
            return Match(role, BY_HINT, f"unit {unit}")
    return None


@lru_cache(maxsize=4096)
def _by_words(text: str, unit: str | None, key: str) -> Match | None:
    """The role by the words of a text, which is the variable's `key`, such as its long_name."""
    # Brackets may hold a unit that we do not know. It is kept, so that the user is asked.
    unknown = [(_BRACKETS.sub(" ", text), each) for each in _unknown_brackets(text)[:1]]
    why, rare = key if key == "name" else f"{key} {text!r}", None
    for role, entry in vocabulary()["roles"].items() if text else ():
        for stem, own_unit in [*_readings(text, ROLES[role]), *unknown]:
            used = own_unit if unit is None else unit
            whole, core, apart = _forms(stem)
            if _any(entry.get("doubtful"), whole):
                return Match(role, BY_NAME, why, own_unit, doubtful=True)
            if used is not None and fold(used) in map(fold, entry.get("foreign_units", ())):
                continue
            if any(_any(entry.get("names"), each) for each in {whole, core, apart}):
                return Match(role, BY_NAME, why, own_unit)
            is_bare = used is not None and _any(entry.get("bare"), core)
            if (is_bare or _any(entry.get("short"), core)) and _fits(ROLES[role], used):
                return Match(role, BY_HINT if len(core) == 1 else BY_NAME, why, own_unit)
            is_bare = used is not None and _any(entry.get("rare_bare"), core)
            if _any(entry.get("rare"), core) or (is_bare and _fits(ROLES[role], used)):
                rare = rare or Match(role, BY_RARE_NAME, why, own_unit)
    plainer = re.sub(rf"(?ix)(?<![a-z])({vocabulary()['rare_filler']})(?-i:(?![a-z]))", " ", text)
    if rare or plainer == text or not (match := _by_words(plainer.strip(" _."), unit, key)):
        return rare
    # A ship's depth is the sea floor's.
    return None if match.group == "vertical" else replace(match, level=BY_RARE_NAME)


@lru_cache(maxsize=256)
def _forms(stem: str) -> tuple[str, str, str]:
    """A name's words in three forms: all, without filler, and also without a prefix."""
    whole = words(stem)
    core = " ".join(word for word in whole.split() if word not in _filler())
    return whole, core, re.sub(f"^({vocabulary()['prefixes']})+ ?(?=.{{3}})", "", core)


def _readings(text: str, role: Role) -> Iterator[tuple[str, str | None]]:
    """Ways to split a name into what it measures and a unit that suits this role."""
    text = _plain(text)
    for bracket in _BRACKETS.finditer(text):
        inside = bracket[1].strip()
        if inside and not _any([r"0?[02]"], inside) and _fits(role, inside):
            yield text.replace(bracket[0], " "), inside
    for gap in re.finditer(r"[\s_,;:/.-]+|(?=[°‰])", text):
        if gap.start() and (unit := _suffixes(role).get(_squeezed(text[gap.end() :]))):
            yield text[: gap.start()], unit
    yield text, None


def _unknown_brackets(text: str) -> list[str]:
    inside = _BRACKETS.findall(_plain(text))
    qualifiers = [
        each["qualifier"] for each in vocabulary()["roles"].values() if "qualifier" in each
    ]
    return [
        each.strip()
        for each in inside
        if each.strip() and not (words(each) and set(words(each).split()) <= _filler())
        if not _any(qualifiers, words(each))
    ]


@lru_cache(maxsize=256)
def _plain(name: str) -> str:
    """A name in ordinary characters, less any parameter code."""
    return re.sub(vocabulary()["parameter_code"], "", unicodedata.normalize("NFKC", name)).strip()


def _fits(role: Role, unit: Any) -> bool:
    """Whether a unit suits a role. A plain "salinity" may turn out to be in g/kg."""
    return fits(role.kind, unit) or (role.name == "SP" and fits(KINDS["SA"], unit))


def _any(patterns: list[str] | None, text: str) -> bool:
    return bool(patterns and re.fullmatch("|".join(patterns), text))


@lru_cache(maxsize=256)
def _squeezed(unit: str) -> str:
    return re.sub(r"/|-1$|per", "", fold(unit))


@lru_cache(maxsize=256)
def _suffixes(role: Role) -> dict[str, str]:
    """The units that can end a name, as in ``cond_mS_cm``. A bare number there is no unit."""
    alike = [each for each in ROLES.values() if each.group == role.group] or [role]
    known = [spelling for each in alike for spelling in each.kind.spellings]
    spelt = {_squeezed(s): s for s in reversed(known) if re.search(r"[^\d\-e]|^e$", fold(s))}
    return {**vocabulary()["suffixes"].get(role.group, {}), **spelt}


@cache
def _filler() -> frozenset[str]:
    return frozenset(vocabulary()["filler"].split())
