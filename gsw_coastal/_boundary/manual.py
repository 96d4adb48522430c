"""A formula's units and range in words, so that ``help()`` states what the checks enforce."""

import inspect

from .formula import Formula

_EXAMPLES = "Examples\n--------"


def with_notes(docstring: str | None, formula: Formula) -> str | None:
    """The docstring with a section on the units and the range, ahead of its examples."""
    if not docstring:
        return docstring
    given, results = units_of(formula)
    listed = ", ".join(f"{name} [{unit}]" for name, unit in given.items())
    notes = (
        f"Bare numbers are in {listed}.\nIt gives [{'], ['.join(results)}].\n\n{_range(formula)}"
    )
    text, heading, examples = inspect.cleandoc(docstring).partition(_EXAMPLES)
    return f"{text.rstrip()}\n\nNotes\n-----\n{notes}\n\n{heading}{examples}".rstrip()


def units_of(formula: Formula) -> tuple[dict[str, str], list[str]]:
    """The unit of each bare argument, and of each result."""
    given = {name: kind.units for name, kind in formula.kinds.items()}
    results = [kind.units for kind in formula.returns]
    if formula.profile and formula.profile.carried:
        given[formula.profile.carried] = results[0] = "any unit"
    return given, results


def _range(formula: Formula) -> str:
    """A line for each sentence, since textwrap would slow the import."""
    options = formula.options({})
    if callable(formula.valid) and (needed := sorted(options.keys() - formula.defaults.keys())):
        return f"``outside=`` holds it to the range of its {' and '.join(needed)}."
    if not (ranges := formula.ranges(options)):
        return "It has no range."
    when = "By default, " if callable(formula.valid) and options else ""
    listed = (f"- {each.description}".replace(". ", ".\n  ") for each in ranges)
    return "\n".join([f"{when}``outside=`` holds it to the range of:\n", *listed])
