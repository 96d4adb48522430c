"""All of TEOS-10's gsw, unit-checked, with river salts, stratification and surface tension.

Importing the package adds the accessor ``coastal`` to xarray and pandas, and changes nothing else.
"""

from importlib import import_module as _import_module
from typing import Any as _Any

from . import datasets as datasets
from . import quantities as quantities
from . import teos10 as teos10
from ._boundary import Profile as Profile
from ._boundary import QuantityKind as QuantityKind
from ._boundary import Validity as Validity
from ._boundary import unit_aware as unit_aware
from ._version import __version__ as __version__
from .accessor import *
from .calibration import *
from .capillary import *
from .composition import *
from .conversions import *
from .density import *
from .eos80 import *
from .estuary import *
from .exceptions import *
from .files import *
from .laboratory import *
from .options import *
from .salinity import *
from .sediment import *
from .solutions import *
from .stratification import *
from .surface import *
from .surfactants import *


def __getattr__(name: str) -> _Any:
    if name == "plot":  # matplotlib is an extra, and slow to import
        return _import_module(".plot", __name__)
    if name in teos10.__all__:  # each is built when it is first used
        return globals().setdefault(name, getattr(teos10, name))
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


teos10.mirror_submodules(_import_module(__name__))
__all__ = [name for name in globals() if not name.startswith("_")] + teos10.__all__
