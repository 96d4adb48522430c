"""What a profile function does with its arguments and its dimension."""

from dataclasses import KW_ONLY, dataclass
from typing import Literal, TypeAlias, get_args

Result: TypeAlias = Literal["levels", "midpoints", "reduced"]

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
        Arguments with one value for the whole call. The formula gets them as floats.
    carried : str, optional
        An argument in any unit, such as a tracer. The first result takes its unit and its name.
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

    def __post_init__(self) -> None:
        if self.result not in get_args(Result):
            choices = ", ".join(map(repr, get_args(Result)))
            raise ValueError(f"profile must be one of {choices}, not {self.result!r}")
        if self.onto and self.result != "levels":
            raise ValueError(f"results on the levels of {self.onto} cannot be {self.result!r}")
