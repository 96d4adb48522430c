"""gsw as it is, plus river salts: ``import gsw_coastal.dropin as gsw``.

For any call that gsw takes, the types, values and exceptions are gsw's own. What is added:

- The seven salinities that depend on position take in river salts, and ``estuaries=``.
- A pint Quantity is converted, and one comes back. A ``units`` attribute never converts.
- The attributes of a result describe that result.
- Large arrays use all cores.
- A label that shows a near-certain mistake gives a :class:`LabelWarning`.

Examples
--------
>>> import gsw_coastal.dropin as gsw
>>> print(gsw.SA_from_SP(15, 0, [122.5, -30], 31).round(4))  # the first is in the Changjiang
[15.0981 15.0708]
"""

import sys as _sys
from functools import partial as _partial
from importlib import import_module as _import_module
from importlib.machinery import ModuleSpec as _ModuleSpec
from importlib.util import module_from_spec as _module_from_spec
from types import ModuleType as _ModuleType
from typing import Any as _Any

import gsw as _gsw

from ..exceptions import LabelWarning as LabelWarning
from . import _calls


def _look_up(theirs: _ModuleType, name: str) -> _Any:
    """What one of gsw's modules has under this name, or our form of it."""
    if name == "__all__":
        return getattr(theirs, name, [each for each in vars(theirs) if not each.startswith("_")])
    found = getattr(theirs, name)
    if name in _calls.FUNCTIONS and found is getattr(_gsw, name):
        return globals().get(name) or globals().setdefault(name, _calls.like_gsw(name))
    return found


def __getattr__(name: str) -> _Any:
    if name == "freezing":  # the one submodule that gsw does not import itself
        return _import_module(f".{name}", __name__)
    if name == "__all__":
        return [each for each in __dir__() if not each.startswith("_")]
    return _look_up(_gsw, name)


def __dir__() -> list[str]:
    return sorted({*dir(_gsw), *globals().keys() & {"freezing"}})


def _mirror_submodules() -> None:
    """Give this package each submodule that gsw has loaded. Scripts use the private ones too."""
    for name, theirs in vars(_gsw).copy().items():
        if isinstance(theirs, _ModuleType) and f"gsw.{name}" in _sys.modules:
            ours = _module_from_spec(_ModuleSpec(f"{__name__}.{name}", None))
            vars(ours).update(__getattr__=_partial(_look_up, theirs), __dir__=_partial(dir, theirs))
            ours.__doc__ = theirs.__doc__
            _sys.modules[ours.__name__] = globals()[name] = ours
    # With gsw's folder on our path, find_spec sees its files. One that is not mirrored above, such
    # as freezing, is then run as our own, and takes its functions from the mirrors.
    __path__.extend(_gsw.__path__)


_mirror_submodules()
