"""The ways in which a study can be wrong."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import Self

from tuning.basics.findings import Finding


class StudyError(ValueError):
    """A malformed study. The message names the key and the mend."""

    def __init__(self, reason: str, key: str = "") -> None:
        super().__init__(f"{key}: {reason}" if key else reason)
        self.reason = reason
        self.key = key

    def under(self, key: str) -> Self:
        """Say that it arose inside this key of the study."""
        self.key = ".".join(filter(None, [key, self.key]))
        self.args = (f"{self.key}: {self.reason}" if self.key else self.reason,)
        return self


class MissingKeyError(StudyError):
    """A key that must be given was left out."""


class OutOfBoundsError(StudyError):
    """A number that is too small or too large."""

    def __init__(self, reason: str, key: str = "", value: float = 0, bound: float = 0) -> None:
        super().__init__(reason, key)
        self.value, self.bound = value, bound


class DesignError(ValueError):
    """A well-formed design that cannot be applied to this plant.

    `key` is the key to change and `loop` the position of its loop, where there is one. Every
    error in tuning or judging a design has a `finding`.
    """

    def __init__(self, reason: Finding | str, key: str = "", loop: int | None = None) -> None:
        super().__init__(str(reason))
        self.finding = reason if isinstance(reason, Finding) else None
        self.key = key
        self.loop = loop


class DeclinedError(DesignError):
    """A rule or a structure cannot work on this plant. Whoever reports it adds one that can."""

    finding: Finding

    def __init__(self, reason: Finding, key: str = "", loop: int | None = None) -> None:
        super().__init__(reason, key, loop)


class UnsuitedError(DesignError):
    """The plant is not one that the structure is for, whatever the rule."""


def quoted(value: object) -> str:
    """A user's value, short and on one line, to put in a message."""
    text = repr(value).replace("\\\\", "\\")
    return text if len(text) <= 42 else text[:40] + "…"


def unknown(what: str, name: object, known: Iterable[str]) -> str:
    """Say that `name` is not one of `known`, and which of them is nearest."""
    choices = {choice.lower(): choice for choice in known}
    nearest = get_close_matches(str(name)[:60].lower(), choices, n=1, cutoff=0)[0]
    return (
        f"Unknown {what} {quoted(name)}. Did you mean '{choices[nearest]}'? "
        f"The choices are {', '.join(choices.values())}."
    )
