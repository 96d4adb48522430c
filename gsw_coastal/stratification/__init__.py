"""How strongly a water column is layered."""

from . import _casts, _from_gsw, _layers
from ._casts import *
from ._columns import round_trips as round_trips
from ._from_gsw import *
from ._from_gsw import FOR_UNTIDY_PROFILES as FOR_UNTIDY_PROFILES
from ._layers import *

__all__ = [*_casts.__all__, *_from_gsw.__all__, *_layers.__all__]
