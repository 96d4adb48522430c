"""The record of which variable served as what."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field

import xarray as xr

from .._boundary import QuantityKind


@dataclass(frozen=True)
class Choice:
    """One input, as ``inputs()`` explains it.

    Attributes
    ----------
    variable : str or None
        The variable that serves. None if a value was given or assumed, or nothing serves.
    role : str or None
        What it is, as the name of the argument that would choose it: "pt" or "depth", say.
    unit : str or None
        The unit in which it is read.
    why : str
        The reason for the choice, and what is done to the values.
    """

    variable: str | None
    role: str | None
    unit: str | None
    why: str

    def __str__(self) -> str:
        what = [self.variable and repr(self.variable), self.role and f"as {self.role}"]
        stated = " ".join(filter(None, [*what, self.unit and f"[{self.unit}]"]))
        return f"{stated}: {self.why}" if stated else self.why


class Choices(dict[str, Choice]):
    """A dict of :class:`Choice` that prints one line for each."""

    def __repr__(self) -> str:
        return "\n".join(f"{name:<8}{choice}" for name, choice in self.items())


@dataclass(frozen=True)
class Source(Choice):
    """A choice with the means to fetch its values, which nothing has touched so far."""

    fetch: Callable[[], xr.DataArray] = field(repr=False, compare=False)
    # Known without reading. A land mask or a flag may add another of the tracers' dimensions.
    dims: tuple[Hashable, ...] = ()
    kind: QuantityKind | None = field(default=None, repr=False)  # None if it keeps its own unit
    # Options of formulas that the variable's maker implies. The user's own outrank them.
    defaults: Mapping[str, float] = field(default_factory=dict, repr=False, compare=False)
    treated: tuple[str, ...] = ()  # what is done to the values, in phrases for a paper's methods

    def explained(self, more: str = "") -> Choice:
        return Choice(
            self.variable, self.role, self.unit, f"{self.why}; {more}" if more else self.why
        )
