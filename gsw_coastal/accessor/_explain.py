"""Put a plan into words: the table of ``inputs()``, and the paragraph of ``methods()``."""

import re
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from numbers import Real
from typing import Any

import gsw
import xarray as xr

from .._boundary import Formula
from .._boundary.attributes import is_ours
from .._boundary.notices import Tally, collected, in_words, warn
from .._discovery import Choice, Choices
from .._discovery.roles import GROUPS, ROLES
from .._sources import TABLE, TEOS10, cited, joined
from .._version import __version__
from ..estuary import CHANGJIANG, Estuary
from ..estuary._anomaly import in_force
from ..estuary.atlas import atlas_of
from ..exceptions import AssumptionWarning, InputError, UnitError
from ._evaluate import Values
from ._functions import outputs_of
from ._labels import references_of
from ._plan import Node, Plan, Request
from ._uncertainty import causes_of

# What inputs() says


def explain(request: Request) -> Choices:
    """Every choice, or what stands in its way."""
    find, choices = request.find, Choices()
    # A group's row is named after its first role, as "SP" stands for any salinity.
    first = {role.group: role for role in reversed(ROLES.values())}
    rows: dict[str, Callable[[], Any]] = {
        first[group].name: partial(_input, request, group, first[group].sought) for group in GROUPS
    }
    rows |= {
        "mask": lambda: find.mask or "none",
        "qc": lambda: _flags(request),
        "estuary": lambda: _correction(request),
    }
    for key, look in rows.items():
        try:
            found = look()
        except (InputError, UnitError) as error:
            found = f"not available: {error}"
        if isinstance(found, str):
            choices[key] = Choice(None, None, None, found)
        elif found:
            choices[key] = found.explained(ROLES[found.role].becomes if found.role else "")
    return choices


def _input(request: Request, group: str, sought: bool) -> Any:
    """The source of a group, or else what is said in its place."""
    absent = request.find.surface_note if group == "vertical" else "none found" if sought else None
    return request.find.source(group) or absent


def _flags(request: Request) -> str | None:
    """The quality flags of each input. None if they were not asked for."""
    found = request.find.flags()
    told = [f"{name!r} is {flags.why}" for name, flags in found.items() if flags]
    if bare := [repr(name) for name, flags in found.items() if not flags]:
        told.append(f"none for {', '.join(bare)}")
    return "; ".join(told) or None


def _correction(request: Request) -> str:
    """Which anomaly the salinity gets."""
    if request.has("SA"):
        return "none, as the salinity is Absolute already"
    if request.has("TA"):
        return "none: each sample's anomaly comes from its alkalinity"
    if request.has("estuary"):
        return f"{request.options['estuary'].name!r}, at every point"
    request.step("SA")  # it raises if there is no position
    atlas = atlas_of(request.options.get("estuaries", "changjiang"))
    names = [each.name for each in atlas.estuaries]
    regions = [f", {name!r} in its region" for name in names[:3]]
    regions += [f", and {len(names) - 3} more in theirs"] * (len(names) > 3)
    return "by position: gsw's anomaly" + "".join(regions)


# What methods() says

_UNSAID = ("axis", "estuary", "estuaries")  # options that need no words, or get a sentence
_IDLE = ("geo_strf_dyn_height", "sea_surface_geopotential")  # defaults that have no effect
_TRIVIAL = ("z_from_depth", "CT_as_given")
_BY_THE_LITRE = {"_TA_per_kg": "alkalinity", "_SiOH4_per_kg": "silicate"}
_RULE = (
    "this takes the place of any other anomaly, and is gsw_coastal's own rule δSA = (46 + 5.8 √SP) "
    "(TA − 0.0023 SP/35) + 52 Si(OH)4, in g/kg from mol/kg, fitted to mixing curves of rivers "
    "computed by PHREEQC"
)
_TOO_LOW = (
    "Alkalinity and ion analyses of the Changjiang imply an anomaly 2 to 3 times as large at "
    "mid-range salinity"
)


def methods(
    plan: Plan, errors: Mapping[str, Any] | None = None, tallies: list[Tally] | None = None
) -> str:
    """The paragraph, and then the full references that it cites.

    `tallies` are what the checks found. Without them, results that are not lazy are computed.
    """
    values = Values(reads_positions=True)
    steps = [each for each in plan.lineage if each.formula]
    history = str(plan.find.ds.attrs.get("history", "")).splitlines()
    before = [line.rstrip(".") for line in history if "by gsw_coastal" in line]
    cited_before = [each.full for each in TABLE if each.short in " ".join(before)]
    with collected() as notices:  # the results give these warnings; here, they are stated
        values.compute(each for each in plan.lineage if each.source)
        if tallies is None:
            values.compute(plan.results.values())
            tallies = [each for _, each in notices if isinstance(each, Tally)]
        references = joined(*cited_before, references_of(steps, values))
        software = f"gsw_coastal {__version__} and gsw {gsw.__version__}"
        said = [each.short for each in cited(TEOS10) if each in cited(references)]
        standard = f", following TEOS-10 ({'; '.join(said)})" if said else ""
        sentences = [f"the calculations were made with {software}{standard}", *before]
        sentences += _inputs(plan)
        for node in steps:
            sentences += _step(node, values, said)
        if tallies := [x for x in tallies if not x.detail.startswith("missing")]:  # not our doing
            found = (f"for {x}".replace(": ", ", ", 1) for x in tallies)
            told = (re.split(r"[:.] (?![^(]*\))|\.$", each)[0] for each in found)  # no advice
            sentences.append(f"the checks reported, {'; '.join(told)}")
        if errors is not None:
            sentences += _errors(plan, errors, values)

    _warn_of_other_results(plan, values)
    paragraph = " ".join(f"{each[0].upper()}{each[1:]}." for each in dict.fromkeys(sentences))
    registered = (each for each in steps if each.formula and not each.formula.own)
    users = (str(values.attrs(each)[0].get("references", "")) for each in registered)
    listed = dict.fromkeys([*(each.full for each in cited(references)), *filter(None, users)])
    return "\n".join([paragraph, *["", "References"] * bool(listed), *sorted(listed)])


def _warn_of_other_results(plan: Plan, values: Values) -> None:
    """Point out a result in the dataset that was not made in the way that the paragraph says."""
    for name, node in plan.results.items():
        stored = plan.find.ds.variables.get(name)
        if stored is None or not is_ours(stored) or name in plan.find.read:
            continue
        source = str(stored.attrs.get("source"))
        steps = [node.real, node.needs.get("SA", node).real if "with SA" in source else node.real]
        if any(x.formula and values.attrs(x)[0]["source"] not in source for x in steps):
            warn(
                AssumptionWarning,
                f"this does not describe the dataset's own {name!r}, which is from {source}: for "
                "that, give methods() the keywords that it was computed with",
            )
            return


def _inputs(plan: Plan) -> Iterator[str]:
    """Which inputs were read and how, and what was left out."""
    find = plan.find
    nodes = [each for each in plan.lineage if each.source]
    nodes.sort(key=lambda each: [*GROUPS, each.name].index(each.name))
    read = []
    for node in nodes:
        if (source := node.source) and not node.note:
            has_unit = source.unit not in (None, "1") and source.role != "SP"
            origin = repr(source.variable) if source.variable else source.why.partition(";")[0]
            treated = source.treated if "header" not in origin or source.variable else ()
            details = [origin, *[f"in {source.unit}"] * has_unit, *treated]
            read.append(f"{_called(node)} ({', '.join(details)})")
    yield f"the {'inputs were' if read[1:] else 'input was'} {in_words(read)}"
    if any(each.note for each in nodes):
        yield "the samples were taken to be at the surface (0 dbar)"
    if flags := [each for own in find.flags().values() if own for each in own.flags]:
        schemes = dict.fromkeys(str(each.scheme) for each in flags)
        told = (f"{in_words(x.name for x in flags if str(x.scheme) == s)} ({s})" for s in schemes)
        yield f"samples were left out unless flagged as good by {in_words(told)}"
    if mask := find.mask:
        yield f"land was left out by {f'the mask {mask.variable!r}' if mask.variable else 'a mask'}"
    if plan.request.has("SA") and any("SA" in each.needs for each in plan.results.values()):
        yield "Absolute Salinity was used as given, with no further correction"


def _step(node: Node, values: Values, said: list[str]) -> Iterator[str]:
    """One formula with its options, citing what has not been `said`; and any anomaly it adds."""
    formula = node.formula
    assert formula
    if formula.name in _TRIVIAL:
        return
    if solute := _BY_THE_LITRE.get(formula.name):
        yield f"{solute} was converted from per litre to per kilogram by the density at 25 °C"
        return
    options = _in_effect(node, formula)
    settings = [_setting(key, value, formula.kinds.get(key)) for key, value in options.items()]
    text = values.attrs(node)[0].get("references", "")
    rivers = _estuaries(node, values)
    of_rivers = cited(joined(*(each.source for each in rivers)))
    new = [x.short for x in cited(text) if x.short not in said and x not in of_rivers]
    said += new
    how = "; ".join([", ".join([formula.name, *settings]), *new])
    if node.outside == "nan":
        how += "; set to missing outside its range"
    inputs = in_words(_called(each) for each in node.uses.values())
    verb = "were" if outputs_of(formula)[1:] else "was"
    what = _called(node, values).replace(", by", " by")
    what = f"for comparison, gsw's own {what}" if node.name == "plain SA" else what
    yield f"{what} {verb} computed from {inputs} ({how})"

    if formula.name == "deltaSA_from_alkalinity":
        yield _RULE
    if "reference_depth" in formula.defaults.keys() - {*options, *node.uses}:
        yield "the threshold counts from the shallowest valid level of each profile"
    if "estuaries" in node.free and not rivers:
        yield "its anomaly is that of TEOS-10 alone, and no sample was corrected for a river"
    where = "within its region" if "estuaries" in node.free else "throughout"
    for river in rivers:
        yield from _anomaly(river, where)


def _in_effect(node: Node, formula: Formula) -> dict[str, Any]:
    """The options worth stating: those that were given, and the defaults that have an effect."""
    idle = _IDLE if "SSC" in node.uses else (*_IDLE, "rho_sediment")
    options = {
        key: value
        for key, value in {**formula.defaults, **node.options}.items()
        if key not in {*node.uses, *_UNSAID} and value is not None
        if key in node.options or key not in idle
    }
    if "temperature_threshold" in {*options, *node.uses}:
        options.pop("threshold", None)
    return options


def _estuaries(node: Node, values: Values) -> tuple[Estuary, ...]:
    """Those whose anomaly a node takes in, at the dataset's own positions."""
    assert node.formula
    options = node.formula.options(node.options)
    if "estuary" in node.free:
        return (options["estuary"],)
    if "estuaries" not in node.free:
        return ()
    lon, lat = xr.broadcast(*(values[node.uses[key]].compute() for key in ("lon", "lat")))
    return in_force(options["estuaries"], lon.values, lat.values).estuaries


def _anomaly(river: Estuary, where: str) -> Iterator[str]:
    """The sentences on one estuary's anomaly, which applies `where`."""
    if not (river.a or river.b):
        yield "no anomaly was added, so Absolute Salinity is Reference Salinity"
        return
    origin = re.sub(r"\b(our|gsw-coastal's) ", "gsw_coastal's ", river.source)
    for reference in cited(origin):
        origin = origin.replace(reference.full, reference.short)
    shorts = [each.short for each in cited(river.source) if each.short not in origin]
    yield (
        f"the river salts of {river.name!r} were allowed for {where} by the salinity anomaly "
        f"δSA = a f + b f², with f = max(0, 1 − SP/35), a = {river.a:.4g} and b = {river.b:.4g} "
        f"g/kg{f' ({joined(origin, *shorts)})' if origin else ''}"
    )
    if river == CHANGJIANG:
        yield _TOO_LOW


def _errors(plan: Plan, errors: Mapping[str, Any], values: Values) -> Iterator[str]:
    """The sentences on how the uncertainties were found, and on what they cover."""
    found = (causes_of(plan, node, errors, values) for node in plan.results.values())
    causes = [cause for own in found for cause in own.values()]
    yield (
        "standard uncertainties were propagated to first order, by moving each quantity as a "
        "whole, as an offset in calibration would, and added in quadrature"
    )
    if counted := dict.fromkeys(each.about for each in causes if each.moves):
        yield f"they cover {in_words(counted)}"
    if any(each.profile for each in plan.results.values()):
        yield "they leave out noise and the spacing of the levels"


def _called(node: Node, values: Values | None = None) -> str:
    """What a quantity is, in words. With `values`, in those of its result's own long name."""
    real = node.real
    if real.formula and real.formula.name == "z_from_depth":
        return "depth"
    if real.formula and values:
        return in_words(values.attrs(real)[i]["long_name"] for i in outputs_of(real.formula))
    if real.kind:
        return real.kind.long_name
    return f"the variable {(real.source and real.source.variable) or real.name[:-1]}"


def _setting(key: str, value: Any, kind: Any) -> str:
    if isinstance(value, Real) and not isinstance(value, bool):
        return f"{key} = {value:g}" + (f" {kind.units}" if kind and kind.units != "1" else "")
    if isinstance(value, xr.DataArray) and value.ndim:
        return f"{key} as given for each profile"
    return f"{key} = {getattr(value, 'name', None) or value}"
