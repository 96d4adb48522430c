"""Which variable of a dataset is what, and its values made ready for the formulas.

`vocabulary` and `candidates` gather what each variable says of itself, and `evidence` what the
rest of the dataset adds. `rules` decides, `reader` fetches, and `finder` is the way in.

==========================================================  ===================
What the user says outranks what the file says              `candidates`
A measurement outranks a result that was derived from it    `rules.PREFERENCES`
When name, unit and standard_name disagree, ask             `rules.DOUBTS`
The surface is assumed only when nothing looks vertical     `vertical`
Every number that comes out as NaN is counted and told      `cleaning`
A fix that a message offers gives the right answer          `rules`
==========================================================  ===================
"""

from .choice import Choice, Choices

__all__ = ["Choice", "Choices"]
