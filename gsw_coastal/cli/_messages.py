"""Reword a message from Python, so that the fix it offers can be pasted into a shell."""

import ast
import re
import shlex
import sys
from typing import Any

from .._discovery.finder import ARGUMENTS
from ._options import option_names, settings

_STRING = r"""(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")"""
_LITERAL = rf"{_STRING}|[\[({{](?:{_STRING}|[,: ])*[\])}}]|False\b"
_PART = re.compile(
    rf"(?<!\w){_STRING}"  # a name, whatever is in it
    rf"|[\w.]*\bprofiles\((?P<arguments>(?:{_STRING}|[^()])*)\)"
    r"|\w\([^()]*\)"  # Python, which is to be run as Python
    rf"|(?<![\w/-])(?P<key>\w+)=(?:(?P<literal>{_LITERAL})|(?P<touching>(?=\.\.\.|[^\s,.:;)])))?"
)


def in_options(message: object) -> str:
    """One line, with Python's keywords as the command's options."""
    line = re.sub(r"\s*[\r\n]\s*", " ", str(message).strip())
    line = re.sub(r"\bby=[\w.]*\bcast_number\(\)", "by='cast_number'", line)
    line = line.replace("use binned()", "use --bin STEP")
    return _PART.sub(_reworded, line.replace("dim= or axis=", "dim="))


def option(key: str, value: Any) -> str:
    """What gives this value to a keyword, as it is typed."""
    if isinstance(value, dict):
        return " ".join(option(key, f"{name}={each}") for name, each in value.items())
    if isinstance(value, list | tuple) and value:
        return f"--{key} {' '.join(map(quoted, value))}"
    # A variable's name always stands in quotation marks.
    text = quoted(value or "none", always=key in ARGUMENTS and bool(value))
    return f"--{key}{'=' if str(value).startswith('-') else ' '}{text}"


def quoted(text: str, always: bool = False) -> str:
    """Text as one word for the shell. Windows' cmd.exe knows only double quotation marks."""
    word = shlex.quote(text)
    if word == text and not always:
        return text
    if sys.platform == "win32":
        return '"' + re.sub(r'(\\*)("|\Z)', lambda end: 2 * end[1] + 2 * end[2], text) + '"'
    return f"'{text}'" if word == text else word


def _reworded(part: re.Match[str]) -> str:
    if part["arguments"] is not None:
        return in_options(part["arguments"]) or "--by"
    key = "estuary" if part["key"] == "estuaries" else part["key"]
    if key is None or not (key in option_names() or key in settings()):
        return part[0]
    if key not in option_names():
        value = part["literal"] or ("..." if part["touching"] is None else "")
        return f"--set {key}={value}"
    if part["literal"] is None:
        return f"--{key}" if part["touching"] is None else f"--{key} "
    try:
        return option(key, ast.literal_eval(part["literal"]))
    except (SyntaxError, ValueError):
        return f"--{key} {part['literal']}"
