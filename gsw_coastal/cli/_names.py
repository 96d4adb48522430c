"""The names that the command knows: of results, of their own arguments, and of estuaries."""

import difflib
import textwrap
from collections.abc import Iterable, Mapping
from functools import cache

from .._boundary import QuantityKind
from .._discovery.vocabulary import KINDS
from ..accessor._calls import _COORDINATES
from ..accessor._functions import functions_of, offered, steps_to
from ..estuary.presets import PRESETS

ESTUARIES = (*PRESETS, "world")


def listing() -> str:
    """The output of ``--list``."""
    lines = ["Results, for --only. Arguments in brackets are for --set"]
    for name in sorted(offered(), key=str.casefold):
        kinds = [KINDS[name]] if name in KINDS else _returns(name)
        own = [key for key in _arguments(name) if key in settings()]
        what = "; ".join(kind.long_name + f", {kind.units}" * (kind.units != "1") for kind in kinds)
        lines.append(f"  {name:<30} {what}" + f" [{', '.join(own)}]" * bool(own))
    estuaries = textwrap.wrap(" ".join(ESTUARIES), 96, break_on_hyphens=False)
    return "\n".join([*lines, "Estuaries, for --estuary", *(f"  {each}" for each in estuaries)])


def _returns(name: str) -> list[QuantityKind]:
    function = next(functions_of(name), None)
    if function is None:
        return []
    return [kind for kind in function._formula.returns if kind.name not in _COORDINATES]


def _arguments(name: str) -> list[str]:
    """What the last step to a result may be given."""
    return list(dict.fromkeys(key for step in steps_to(name) for key in step.free))


@cache
def settings() -> frozenset[str]:
    """Each keyword of Python's that --set gives. This builds every function, so it is slow."""
    own = {key for name in offered() for key in _arguments(name)}
    return frozenset(own - {"estuary", "estuaries", "method", "reference", "standard"} | {"dim"})


def suggest_result(text: str) -> str:
    """A result is also known by its initials, and by the names and meanings of its values."""
    meant = {name: name for name in offered()}
    for name in offered():
        initials = ["".join(word[0] for word in name.split("_"))] * (name.count("_") == 2)
        for other in (*initials, *(x for k in _returns(name) for x in (k.name, k.long_name))):
            meant.setdefault(other, name)
    return suggestion(text, meant)


def suggestion(text: str, names: Iterable[str] | Mapping[str, str]) -> str:
    """The way from a wrong name to the right one. A mapping leads from other words to names."""
    pairs = names.items() if isinstance(names, Mapping) else ((name, name) for name in names)
    meant: dict[str, str] = {}
    for word, name in pairs:
        meant.setdefault(word.casefold(), name)
    text = text.casefold()
    close = [text] if text in meant else difflib.get_close_matches(text, meant)
    close = close or [word for word in meant if len(text) > 3 and text in word][:3]
    near = dict.fromkeys(meant[word] for word in close)
    return f"try {' or '.join(near)}, or see --list" if near else "see --list"
