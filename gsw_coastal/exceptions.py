"""The errors and warnings of gsw_coastal."""

__all__ = [
    "AssumptionWarning",
    "CoastalWarning",
    "FitWarning",
    "ImpossibleValueWarning",
    "InputError",
    "LabelWarning",
    "MissingInputError",
    "OutsideRangeError",
    "OutsideRangeWarning",
    "UnitError",
]


class UnitError(ValueError):
    """An argument has a wrong or unknown unit."""


class OutsideRangeError(ValueError):
    """A value lies outside a formula's range, and ``outside="raise"`` was asked for."""


class InputError(ValueError):
    """The inputs in a dataset or file cannot be told apart or read."""


class MissingInputError(InputError):
    """A dataset lacks an input that the result needs."""


class CoastalWarning(UserWarning):
    """Base class of every warning of this package."""


class ImpossibleValueWarning(CoastalWarning):
    """Impossible input, such as a fill value or a negative salinity, gave NaN."""


class OutsideRangeWarning(CoastalWarning):
    """A formula was used outside the range in which it was measured."""


class AssumptionWarning(CoastalWarning):
    """An input left something unsaid or in doubt, and a choice was made for it."""


class FitWarning(CoastalWarning):
    """Part of a fit's result cannot be trusted."""


class LabelWarning(CoastalWarning):
    """The drop-in used numbers as gsw does, though their label shows that to be a mistake."""
