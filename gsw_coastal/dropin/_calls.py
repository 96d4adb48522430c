"""One call through the drop-in: take the units off, let gsw compute, and label the results."""

import functools
import inspect
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from typing import Any

import gsw
import numpy as np

from .. import conversions, salinity, teos10
from .._boundary import Formula, formula_of
from .._boundary.decorator import held_still
from ..estuary.atlas import Atlas, atlas_of
from ..teos10._profiles import pchip_formula
from ..teos10._special import gibbs_formula
from . import _labels
from ._ufunc import LARGE, Ufunc, in_estuaries, is_large

WITH_RIVERS = {name for name in salinity.__all__ if hasattr(gsw, name)}
# Each function of gsw that handles quantities, and our module that knows their kinds.
FUNCTIONS = {
    **{name: teos10 for name in teos10.__all__ if name not in teos10.HELPERS},
    **dict.fromkeys(WITH_RIVERS, salinity),
    "t90_from_t68": conversions,
}

_NUMBERS = {float, int, np.float64, np.float32}
# What gsw puts around each ufunc, to deal with masked arrays. Older versions use the second.
_AS_GSW = getattr(gsw, "masked_array_support", None) or gsw.match_args_return
_DEFAULT = inspect.signature(salinity.SA_from_SP).parameters["estuaries"].default
_RIVERS_NOTE = """
    Notes
    -----
    gsw_coastal adds the salt of rivers, in the regions that the keyword `estuaries` names: by
    default that of the Changjiang alone. See :func:`gsw_coastal.SA_from_SP`.
"""


def like_gsw(name: str) -> Callable[..., Any]:
    """The drop-in's form of one of gsw's functions, with its signature and its help."""
    theirs = getattr(gsw, name)

    def function(*args: Any, **kwargs: Any) -> Any:
        if _are_small((*args, *kwargs.values()) if kwargs else args):
            return theirs(*args, **kwargs)
        return _call(name, args, kwargs, {})

    def with_rivers(*args: Any, estuaries: Any = _DEFAULT, **kwargs: Any) -> Any:
        atlas = atlas_of(estuaries := held_still(estuaries))  # a bad option fails now
        at_one_place = len(args) == 4 and type(args[2]) in _NUMBERS and type(args[3]) in _NUMBERS
        if at_one_place and _is_far(atlas, *args[2:]) and _are_small((*args, *kwargs.values())):
            return theirs(*args, **kwargs)
        return _call(name, args, kwargs, {"estuaries": estuaries})

    ours = functools.wraps(theirs)(with_rivers if name in WITH_RIVERS else function)
    ours.__module__, ours.__qualname__ = str(__package__), name  # where pickle finds it
    if name in WITH_RIVERS:
        # The signature stays gsw's too, since gsw-xarray builds its functions from it.
        ours.__doc__ = ours.__doc__ and ours.__doc__.rstrip() + "\n" + _RIVERS_NOTE
    return ours


def _are_small(arguments: Iterable[Any]) -> bool:
    """Whether these are numbers and short arrays, which need nothing of ours."""
    for each in arguments:
        if type(each) not in _NUMBERS and not (
            type(each) is np.ndarray and each.ndim < 2 and each.size < LARGE
        ):
            return False
    return True


@functools.lru_cache(maxsize=64)
def _is_far(atlas: Atlas, lon: float, lat: float) -> bool:
    """Whether no estuary reaches this place. A loop over a cast asks again and again."""
    return not in_estuaries(atlas, np.asarray(lon, float), np.asarray(lat, float)).any()


@functools.cache
def _signature(name: str) -> inspect.Signature:
    return inspect.signature(getattr(gsw, name))


def _call(name: str, args: Any, kwargs: Mapping[str, Any], options: Mapping[str, Any]) -> Any:
    """gsw's results, given the `options` that are ours."""
    if (given := _by_name(name, args, kwargs)) is None:
        return getattr(gsw, name)(*args, **kwargs)  # for gsw's own TypeError
    with_units = {key: each for key, each in given.items() if _labels.is_quantified(each)}
    labelled = {key: each for key, each in given.items() if isinstance(each, _labels.LABELLED)}
    # pchip_interp takes any quantity and gives a bare array, so labels mean nothing to it.
    if not with_units and (not labelled or name == "pchip_interp"):
        return _compute(name, args, kwargs, options)

    formula = _formula(name, given)
    plain, units = _labels.without_units(formula, with_units)
    args = [plain.get(key, each) for key, each in zip(given, args, strict=False)]
    kwargs = {key: plain.get(key, each) for key, each in kwargs.items()}
    results = _compute(name, args, kwargs, options)
    for key, each in labelled.items():
        if key in formula.kinds and key not in with_units:
            _labels.warn_if_mistaken(f"{name}: {key}", each, formula.kinds[key])
    if kwargs.get("out") is not None:  # the caller's own arrays, which stay as they are
        return results
    return _labels.described(results, formula, _attrs(formula, given | plain, options), units)


def _by_name(name: str, args: Any, kwargs: Mapping[str, Any]) -> dict[str, Any] | None:
    """The arguments of a call in gsw's order, or None if they do not fit its signature."""
    try:
        return _signature(name).bind(*args, **kwargs).arguments
    except TypeError:
        return None


def _formula(name: str, given: Mapping[str, Any]) -> Formula:
    """The formula that knows the kinds of this call's arguments and results."""
    if name == "pchip_interp":
        return pchip_formula(given["x"], given["xi"])
    return formula_of(getattr(FUNCTIONS[name], name)) or gibbs_formula(name, given)


def _attrs(formula: Formula, given: Mapping[str, Any], options: Mapping[str, Any]) -> list[Any]:
    """The attributes of each result. Given the positions, they cite only the rivers there."""
    if options:
        place = {key: _labels.without_attrs(given[key]) for key in ("lon", "lat")}
        with suppress(TypeError, ValueError):  # positions that only gsw can line up
            return formula.attrs({**options, **place})
    return formula.attrs(options)


def _compute(name: str, args: Any, kwargs: Mapping[str, Any], options: Mapping[str, Any]) -> Any:
    """gsw's results: with river salts if `options` name any estuaries, and on threads if large."""
    theirs, estuaries = getattr(gsw, name), options.get("estuaries")

    def through_ufunc(*args: Any, **kwargs: Any) -> Any:
        bound = _signature(name).bind(*args, **kwargs)
        bound.apply_defaults()
        return Ufunc(name, estuaries)(*bound.args, **bound.kwargs)

    if estuaries:
        return _AS_GSW(through_ufunc)(*args, **kwargs)
    is_ufunc = name in WITH_RIVERS or (name in teos10.ROWS and name != "f")
    has_keywords = not kwargs.keys() <= _signature(name).parameters.keys()  # such as out=
    if is_ufunc and not has_keywords and is_large([*args, *kwargs.values()]):
        return through_ufunc(*args, **kwargs)
    return theirs(*args, **kwargs)
