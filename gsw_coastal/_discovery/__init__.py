"""Which variable of a dataset is what, and its values made ready for the formulas.

`finder` is the way in. `roles` lists the inputs, `vocabulary` tells what a variable says of itself,
and `candidates` adds the evidence of the rest of the dataset. `rules` decides, and `reader`
fetches. Each rule of docs/inputs.md has one home:

==========================================================  =========================
What the user says outranks what the file says              `candidates.as_candidate`
A measurement outranks a result that was derived from it    `rules.PREFERENCES`
When name, unit and standard_name disagree, ask             `rules.DOUBTS`
The surface is assumed only when nothing looks vertical     `vertical.find_vertical`
A note states only what we know                             `vertical.surface_note`
Every variable, found or named, is read in the same way     `reader.Reader.source`
Samples are never paired by accident                        `finder.Finder._paired`
Every number that comes out as NaN is counted and told      `cleaning.Cleaner`
==========================================================  =========================
"""

from .choice import Choice, Choices

__all__ = ["Choice", "Choices"]
