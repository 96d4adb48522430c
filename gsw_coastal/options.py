"""Settings for the whole process."""

from numbers import Integral
from typing import Self

from ._boundary.threads import SETTINGS

__all__ = ["set_options"]


class set_options:
    """Change a setting from now on or, in a ``with`` statement, until its end.

    Parameters
    ----------
    threads : int or None
        The most threads that one call may use. None, the default, stands for the cores that this
        process may run on, or for ``OMP_NUM_THREADS`` if that is fewer. No result depends on it.

    Examples
    --------
    >>> with gc.set_options(threads=1):
    ...     print(gc.rho(35, 10, 0).round(3))
    1026.825
    """

    def __init__(self, *, threads: int | None) -> None:
        whole = isinstance(threads, Integral) and not isinstance(threads, bool)
        if threads is not None and not (whole and threads >= 1):
            raise ValueError(f"threads must be a whole number from 1 up, or None, not {threads!r}")
        self._before = SETTINGS.copy()
        SETTINGS["threads"] = threads

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        SETTINGS.update(self._before)
