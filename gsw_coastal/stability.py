"""The functions of ``gsw.stability``, unit-aware."""

from .teos10._submodules import mirror as _mirror

_mirror(__name__)
