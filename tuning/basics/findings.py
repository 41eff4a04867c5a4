"""A warning or a decline as data. Code reads its kind and values, and never its words."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import Any, NamedTuple


class Severity(Enum):
    CAUTION = auto()
    FAILURE = auto()  # the design cannot be used as it is


class Wording(NamedTuple):
    """Templates that a finding's values fill in.

    `cause` is a clause, in which {subject} stands for `subject`. `detail` follows it after a colon,
    and `advice` is a sentence that holds whatever the plant.
    """

    cause: str
    advice: str = ""
    detail: str = ""
    subject: str = "it"
    severity: Severity = Severity.CAUTION


class Remedy(Enum):
    """What to do about a finding, where that depends on the design or the plant."""

    RAISE_KNOB = "raise {knob}"
    LOWER_KNOB = "lower {knob}"
    LOWER_TARGET = "lower {whose} target"
    RAISE_GAINS = "raise {whose} gains"
    LOWER_GAINS = "lower {whose} gains"
    LOWER_INTEGRAL_GAIN = "lower {whose} integral gain"
    RESET = "reset the design"
    CORRECT_THE_MODEL = "correct the model"
    COMPARE_WITH_A_RULE = "compare it with a rule's"
    ANOTHER_RULE = "use another rule"
    EQUAL_ROBUSTNESS = "this method is not tuned for a low Ms. Use Equal robustness"
    ANOTHER_DESIGN = "another design"
    RESET_FOR_THE_LOWEST = "an unstable plant limits it: reset for near the lowest"
    COMPARE_STRUCTURES = "compare structures"
    USE_FORM = "use {other} as the form"
    USE_RULE = "use the {other} rule"
    USE_STRUCTURE = "use the {other}"
    NAME_NO_RULE = "name no rule: reset the design"
    TUNE_BY_HAND = "no other rule or structure here has a default for it: set the gains by hand"
    MANUAL_FEEDFORWARD = "use manual feedforward, or none"
    STATIC_FEEDFORWARD = "use static feedforward"
    FILTER_ON_THE_ZERO = "try the filter Tf near {zero:.3g}"
    ANOTHER_LAMBDA = "try another λ or form"


class FindingKind(Enum):
    """The base of `Alert` and `Decline`, whose values are their wordings."""

    def of(self, *remedies: Remedy, **values: object) -> "Finding":
        return Finding(self, values, remedies)


@dataclass(frozen=True)
class Finding:
    """What was found, and its values. Any one of its remedies will do.

    `loop` is the role of the loop that it concerns, in a design that has several.
    """

    kind: FindingKind
    values: Mapping[str, Any] = field(default_factory=dict)
    remedies: tuple[Remedy, ...] = ()
    loop: str = ""

    @property
    def severity(self) -> Severity:
        return self.kind.value.severity

    def with_remedy(self, remedy: Remedy, **values: object) -> "Finding":
        return replace(self, remedies=(*self.remedies, remedy), values={**self.values, **values})

    def clause(self, pronoun: str | None = None) -> str:
        """Return the cause alone, for the middle of a sentence. A pronoun replaces its subject."""
        wording = self.kind.value
        subject = wording.subject.format(**self.values) if pronoun is None else pronoun
        return wording.cause.format(subject=subject, **self.values)

    def __str__(self) -> str:
        wording = self.kind.value
        cause = _capitalised(wording.cause.replace("{subject}", wording.subject))
        remedy = _capitalised(", or ".join(each.value for each in self.remedies))
        sentences = (
            f"{cause}: {wording.detail}." if wording.detail else f"{cause}.",
            wording.advice,
            remedy and f"{remedy}.",
        )
        where = f"{self.loop.capitalize()} loop: " if self.loop else ""
        return where + " ".join(filter(None, sentences)).format(**self.values)


def _capitalised(text: str) -> str:
    """Start with a capital, unless with a Greek letter, whose case is part of the symbol."""
    return text[:1].upper() + text[1:] if text[:1].isascii() else text
