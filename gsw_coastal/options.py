"""Settings for the whole process."""

from numbers import Integral
from threading import Lock
from typing import Self

from ._boundary.threads import SETTINGS

__all__ = ["set_options"]

_calls: list["set_options"] = []  # those not yet undone, of which the last is in force
_lock = Lock()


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
        self._threads, self._open = threads, False
        with _lock:
            _calls.append(self)
            SETTINGS["threads"] = threads

    def __enter__(self) -> Self:
        with _lock:
            self._open = True
            if self not in _calls:  # another thread's block has ended since __init__
                _calls.append(self)
                SETTINGS["threads"] = self._threads
        return self

    def __exit__(self, *exception: object) -> None:
        # Blocks in different threads may overlap. One that began later keeps its setting.
        with _lock:
            place = _calls.index(self) if self in _calls else len(_calls)
            _calls[place:] = [each for each in _calls[place + 1 :] if each._open]
            SETTINGS["threads"] = _calls[-1]._threads if _calls else None
