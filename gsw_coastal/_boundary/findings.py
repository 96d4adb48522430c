"""What the checks found in one call, and how it is told."""

from collections.abc import Hashable, Mapping
from enum import Enum

from ..exceptions import ImpossibleValueWarning, OutsideRangeWarning
from .notices import Notice, Tally, added_up


class Topic(Enum):
    """What befell a point: the class of the warning, its words, and what joins its remarks."""

    IMPOSSIBLE_INPUT = ImpossibleValueWarning, "set to NaN for impossible input ({})", "; "
    BLANKED = OutsideRangeWarning, "set to NaN outside the range of {}", " "
    EXTRAPOLATED = OutsideRangeWarning, "extrapolated outside the range of {}", " "
    IMPOSSIBLE_RESULT = ImpossibleValueWarning, "{}", "; "
    NO_RESULT = ImpossibleValueWarning, "came out as NaN from possible input {}", "; "


class Findings:
    """Counts and remarks by topic. Of remarks with one key, the first stands."""

    def __init__(self) -> None:
        self.counts: dict[Topic, int] = {}
        self.remarks: dict[Topic, dict[Hashable, str]] = {}
        self.held: list[Notice] = []  # the formula's own warnings

    def __bool__(self) -> bool:
        return bool(self.counts or self.held)

    def add(self, topic: Topic, number: int, remarks: Mapping[Hashable, str]) -> None:
        """Count so many more points."""
        self.counts[topic] = self.counts.get(topic, 0) + number
        known = self.remarks.setdefault(topic, {})
        for key, remark in remarks.items():
            known.setdefault(key, remark)

    def extend(self, later: "Findings") -> None:
        """Add what a later block found."""
        for topic, number in later.counts.items():
            self.add(topic, number, later.remarks[topic])
        self.held += later.held

    def listed(self, topic: Topic) -> str:
        """The remarks on a topic."""
        separator: str = topic.value[2]
        return separator.join(self.remarks[topic].values())

    def notices(self, subject: str) -> list[Notice]:
        """One warning for each topic, and then the formula's own."""
        notices: list[Notice] = []
        for topic in Topic:
            if topic in self.counts:
                category, words, _ = topic.value
                detail = words.format(self.listed(topic))
                notices.append((category, Tally(subject, self.counts[topic], detail)))
        return notices + added_up(self.held)
