"""How strongly a water column is layered."""

from ._from_gsw import FOR_UNTIDY_PROFILES as FOR_UNTIDY_PROFILES
from ._layers import mixed_layer_depth, potential_energy_anomaly

__all__ = ["mixed_layer_depth", "potential_energy_anomaly"]
