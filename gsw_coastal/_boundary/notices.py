"""Warnings that point at the user's line and can be added up over chunks."""

import re
import sys
import warnings
from collections.abc import Hashable, Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import lru_cache
from pathlib import Path
from types import FrameType
from typing import Any, NamedTuple, TypeAlias

_PACKAGE = str(Path(__file__).parent.parent)
_QUOTED_VALUE = re.compile(r"= -?\d[\d.]*(e[-+]\d+)?")
_EXAMPLES = 3


class Tally(NamedTuple):
    """A warning with a count, as in "rho: 3 values set to NaN", so that it can be added up."""

    subject: str
    number: int
    detail: str

    def __str__(self) -> str:
        values = "value" if self.number == 1 else "values"
        return f"{self.subject}: {self.number:,} {values} {self.detail}"


Notice: TypeAlias = tuple[type[Warning], str | Tally]

# While this is a list, warnings go into it, to be given later and in order.
held: ContextVar[list[Notice] | None] = ContextVar("held", default=None)
_silent = ContextVar("silent", default=False)


@contextmanager
def collected() -> Iterator[list[Notice]]:
    """Put this package's warnings in a list instead of giving them, in this thread only."""
    notices: list[Notice] = []
    token = held.set(notices)
    try:
        yield notices
    finally:
        held.reset(token)


@contextmanager
def silenced() -> Iterator[None]:
    """Ignore the warnings of every library, in this thread only.

    ``warnings.catch_warnings`` swaps the filters of the whole process, and can leave them swapped
    when threads overlap. This adds one filter, which matches nothing in other threads.
    """
    filters: Any = warnings.filters
    entry, token = ("ignore", None, _SilencedWarning, None, 0), _silent.set(True)
    filters.insert(0, entry)
    try:
        with collected():
            yield
    finally:
        _silent.reset(token)
        with suppress(ValueError):  # the filters were reset meanwhile
            filters.remove(entry)


class _WhileSilent(type):
    def __subclasscheck__(cls, subclass: type) -> bool:
        return _silent.get()


class _SilencedWarning(Warning, metaclass=_WhileSilent):
    """Every warning counts as one of these inside :func:`silenced`, and none does outside."""


def added_up(notices: Iterable[Notice]) -> list[Notice]:
    """Each notice once, with the sum of the tallies that say the same."""
    totals: dict[Notice, int] = {}
    for category, message in notices:
        if isinstance(message, Tally):
            key = category, message._replace(number=0)
            totals[key] = totals.get(key, 0) + message.number
        else:
            totals[category, message] = 0
    return [
        (category, message._replace(number=total) if isinstance(message, Tally) else message)
        for (category, message), total in totals.items()
    ]


def warn(category: type[Warning], message: str | Tally) -> None:
    """Warn from the first frame outside this package. A Tally is attached as ``.tally``."""
    if (notices := held.get()) is not None:
        notices.append((category, message))
        return
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    text = str(message)
    if isinstance(message, Tally) and frame:
        # Python shows each text once for a line. A loop would quote a new value on every turn.
        general = _QUOTED_VALUE.sub("= …", message.detail)
        quoted = _quoted_at(frame.f_code, frame.f_lineno, message.subject, general)
        if len(quoted) < _EXAMPLES:
            quoted.add(message.detail)
        elif message.detail not in quoted:
            text = str(message._replace(detail=general))
    warning = category(text)
    if isinstance(message, Tally):
        vars(warning)["tally"] = message
    warnings.warn(warning, stacklevel=level)


@lru_cache(maxsize=256)
def _quoted_at(*place: Hashable) -> set[str]:
    """The examples that one warning has quoted at one line of the user's code."""
    return set()


def in_words(items: Iterable[str]) -> str:
    """Each item once, as in "SA, CT and p"."""
    *first, last = dict.fromkeys(items)
    return f"{', '.join(first)} and {last}" if first else last
