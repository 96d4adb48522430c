"""How strongly a water column is layered."""

from ._casts import cast_number
from ._columns import round_trips as round_trips
from ._from_gsw import FOR_UNTIDY_PROFILES as FOR_UNTIDY_PROFILES
from ._layers import mixed_layer_depth, potential_energy_anomaly

__all__ = ["cast_number", "mixed_layer_depth", "potential_energy_anomaly"]
