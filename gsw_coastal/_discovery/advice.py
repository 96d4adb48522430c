"""The fixes that messages offer. Each must give the right answer when it is followed."""

from .._boundary.units import fits, unit_text
from .candidates import Candidate
from .vocabulary import KINDS


def choose_one(tied: list[Candidate]) -> str:
    """Each is offered in its own role, and none before the others."""
    return (
        f"several variables could be the {KINDS[tied[0].role].long_name} "
        f"({', '.join(repr(each.name) for each in tied)}): choose one, with "
        + " or ".join(f"{each.role}={each.name!r}" for each in tied[:4])
    )


def name_it(each: Candidate) -> str:
    return f"if it is the sample's own, give {each.role}={each.name!r}"


def settle_it(each: Candidate) -> str:
    name, kind, rival = each.name, KINDS[each.role], each.match.rival
    assert rival is not None
    unit = "psu" if each.role == "SP" else kind.units
    units = "" if fits(kind, each.match.unit) else f" with units={{{name!r}: {unit!r}}}"
    return (
        f"if it is {kind.long_name} (a result of plain gsw keeps the attributes of its first "
        f"argument), give {each.role}={name!r}{units}; if it is {KINDS[rival.role].long_name}, "
        f"as its {rival.why} says, give {rival.role}={name!r}"
    )


def relabel(each: Candidate) -> str:
    unit = "psu" if each.role == "SP" else KINDS[each.role].units
    return (
        "If only its label is wrong, as that of a result of plain gsw is, give the true unit, "
        f"as in units={{{each.label!r}: {unit!r}}}"
    )


def say_which_pressure(each: Candidate) -> str:
    return (
        f"if it was measured in the water, give p_abs={each.name!r} if it includes the "
        f"atmosphere and p={each.name!r} if it does not"
    )


def say_psi(each: Candidate) -> str:
    return f"give p={each.name!r}, with units={{{each.name!r}: 'psi'}} if the file has prE or prDE"


def give_its_unit(each: Candidate) -> str:
    stated = unit_text(each.match.unit)
    return f"if it is the sample's own and not really in {stated}, give its true unit with units="


def give_true_depth(each: Candidate) -> str:
    return "give depth= the depth of each cell, which is h.cumsum(layer) - h / 2 for thicknesses h"


def say_which_conductivity(each: Candidate) -> str:
    return f"give C25={each.name!r} if it is, and C={each.name!r} if it is in situ"


def undo_the_compensation(each: Candidate) -> str:
    return "work out the in-situ conductivity by the instrument's formula, and give that with C="


def conductivity_unit(each: Candidate) -> str:
    """Sea water has up to 7 S/m, and fresh water as many µS/cm as sea water has mS/cm."""
    values = each.values
    if values is None or not (values := values[(values >= 0) & (values < 99999)]).size:
        return "give it with units=, as S/m, mS/cm or uS/cm"
    most = values.max()
    likely = ["uS/cm"] if most > 100 else ["mS/cm", "uS/cm"] if most > 7 else ["S/m", "mS/cm"]
    first, *others = [f"units={{{each.label!r}: {unit!r}}}" for unit in likely]
    otherwise = f" if this is sea water, or {others[0]} if it is much fresher" if others else ""
    return f"its values reach {most:g}, which suggests {first}{otherwise}"
