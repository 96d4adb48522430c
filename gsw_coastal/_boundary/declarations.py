"""What a formula declares: the kinds of its arguments and results, its range, and its profiles."""

import sys
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Literal, TypeAlias, get_args

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]

HUGE = sys.float_info.max
TINY = sys.float_info.min


@dataclass(frozen=True, eq=False)
class QuantityKind:
    """One row of the table of quantities, :mod:`gsw_coastal.quantities`.

    Parameters
    ----------
    name, long_name : str
        The name and description of a result of this kind.
    units : str
        The unit of bare numbers and of results, in a spelling that pint reads.
    possible : (float, float)
        A value outside these limits is impossible. By default, any finite value is possible.
    standard_name : str, optional
        The CF standard name, where CF has one.
    spellings : mapping
        Spellings that are resolved before pint sees them, each with the pint unit that it
        means, or None to refuse it. Letter case and spacing do not count.
    only_spellings : bool
        Refuse every unit that `spellings` does not list.
    advice : str
        What a unit error should offer in place of the bare `units`.
    mistakes : sequence of (low, high, cause)
        The likely cause of an impossible value between `low` and `high`.
    unlike : sequence of str
        CF standard names that show an input to be some other quantity.
    akin : sequence of str
        CF standard names of quantities so close to this one that they only give a warning.
    scale : str, optional
        For a temperature (not a difference), ``"ITS-90"`` or ``"IPTS-68"``.
    attrs : mapping
        Further attributes of a result.
    may_be_nan : bool
        NaN is an ordinary result from good input, and needs no warning.
    noise : float
        An input up to this far below the lower limit is read as that limit, with a warning.
    period : float
        An input beyond the limits, but within ten such periods of zero, is wrapped into them.
    """

    name: str
    long_name: str
    units: str
    possible: tuple[float, float] = (-HUGE, HUGE)
    _: KW_ONLY
    standard_name: str | None = None
    spellings: Mapping[str, str | None] = field(default_factory=dict, repr=False)
    only_spellings: bool = field(default=False, repr=False)
    advice: str = field(default="", repr=False)
    mistakes: tuple[tuple[float, float, str], ...] = field(default=(), repr=False)
    unlike: tuple[str, ...] = field(default=(), repr=False)
    akin: tuple[str, ...] = field(default=(), repr=False)
    scale: str | None = field(default=None, repr=False)
    attrs: Mapping[str, str] = field(default_factory=dict, repr=False)
    may_be_nan: bool = field(default=False, repr=False)
    noise: float = field(default=0.0, repr=False)
    period: float = field(default=0.0, repr=False)


def metadata(kind: QuantityKind) -> dict[str, str]:
    """The attributes of a result of this kind."""
    named = {"standard_name": kind.standard_name} if kind.standard_name else {}
    return {"long_name": kind.long_name, **named, "units": kind.units, **kind.attrs}


Outside: TypeAlias = Literal["warn", "nan", "raise", "ignore"]


@dataclass(frozen=True)
class Validity:
    """The range of a formula, for :func:`unit_aware`.

    Parameters
    ----------
    description : str
        The range in words, and what to use beyond it. Warnings and errors quote it.
    bounds : mapping of argument name to (low, high)
        The box within which the formula holds, in the units of bare numbers. For a formula that
        works point by point, the name ``"result"`` stands for its first result.
    also : callable, optional
        Takes a mapping of the arguments and marks further points that are inside.
        With no `bounds`, it alone decides.
    extrapolates : bool
        If False, points outside give NaN (and the warning) unless ``outside=`` is given.
    """

    description: str
    bounds: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    _: KW_ONLY
    also: Callable[[Mapping[str, Floats]], Mask] | None = None
    extrapolates: bool = True


Result: TypeAlias = Literal["levels", "midpoints", "reduced"]
Attrs: TypeAlias = dict[str, str]

VERTICAL = ("p", "z", "depth")


@dataclass(frozen=True)
class Profile:
    """How a formula works along a profile, for :func:`unit_aware`.

    Parameters
    ----------
    result : {"levels", "midpoints", "reduced"}
        The results have a value at each level, between each two levels, or for the whole profile.
    onto : str, optional
        The argument that gives the results' levels, where these are not the input's.
    coordinates : tuple of str
        Arguments that run along the profile when they have one dimension.
    per_profile : tuple of str
        Arguments with one value for each profile. The formula gets them with one dimension.
    constants : tuple of str
        Arguments with one value for the whole call. The formula gets them as floats. One that is
        also in `per_profile` may be either.
    carried : str, optional
        An argument in any unit, such as a tracer. The first result takes its unit and its name.
    in_carried_unit : tuple of str
        Arguments that are converted to the unit of `carried`. Bare numbers are in that unit.
    relabel : callable, optional
        Gives the first result's attributes, from those of its kind and from the ``long_name`` and
        ``units`` of each argument that was given. The result then takes nothing else of `carried`.
    one_grid : bool
        Refuse DataArrays on different grids, such as a model's u and v, which would broadcast.
    section : bool
        As in ``gsw.geostrophic_velocity``: the formula works along its one-dimensional
        `coordinates`, ``axis`` is the other axis, and all results but the first are coordinates.
    """

    result: Result = "levels"
    _: KW_ONLY
    onto: str | None = None
    coordinates: tuple[str, ...] = VERTICAL
    per_profile: tuple[str, ...] = ()
    constants: tuple[str, ...] = ()
    carried: str | None = None
    section: bool = False
    in_carried_unit: tuple[str, ...] = ()
    relabel: Callable[[Attrs, Mapping[str, Attrs]], Attrs] | None = None
    one_grid: bool = False

    def __post_init__(self) -> None:
        if self.result not in get_args(Result):
            choices = ", ".join(map(repr, get_args(Result)))
            raise ValueError(f"profile must be one of {choices}, not {self.result!r}")
        if self.onto and self.result != "levels":
            raise ValueError(f"results on the levels of {self.onto} cannot be {self.result!r}")
