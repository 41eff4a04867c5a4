"""Where a study's plant came from, and how well it is known."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from tuning.basics import Amount, Size, StudyError, StudyPart
from tuning.plant import ErrorBox, Plant, parameters, size_of
from tuning.study.signals import MAX_NAME

MAX_SENTENCES = 600
MAX_FIT_POINTS = 120  # enough for a small plot, and few enough for a link
LEAST_LAG = 0.01  # of the lag itself: where an interval that reaches zero is cut
Sentences = Annotated[str, Field(max_length=MAX_SENTENCES)]
Curve = Annotated[list[Size], Field(min_length=2, max_length=MAX_FIT_POINTS)]


class FitCurves(StudyPart):
    """A recorded test, thinned, in absolute values: the input, y, and the model's y."""

    t: Curve
    u: Curve
    y: Curve
    fitted: Curve

    @model_validator(mode="after")
    def _of_one_length(self) -> Self:
        if len({len(curve) for _, curve in self}) > 1:
            raise StudyError("Give t, u, y and fitted the same number of points.")
        return self


class Source(StudyPart):
    """A plant's origin: `equipment` says what it is, and `note` where its numbers are from."""

    equipment: Sentences = ""
    note: Sentences = ""
    file: Annotated[str, Field(max_length=MAX_NAME)] = ""
    fit: FitCurves | None = None


class Spread(StudyPart):
    """Half of a 95% interval, in each quantity's own unit. `lag` is that of the slowest lag."""

    gain: Amount = 0.0
    lag: Amount = 0.0
    delay: Amount = 0.0


class Uncertainty(StudyPart):
    """How well each process is known.

    Spreads for processes that the plant does not have are kept, and have no effect.
    """

    processes: Annotated[list[Spread], Field(max_length=3)] = []

    def box(self, plant: Plant) -> ErrorBox:
        """Return the spreads as errors. No time goes below zero, but a gain may change sign."""
        found: ErrorBox = {}
        for parameter in parameters(plant):
            if not 0 <= parameter.process < len(self.processes):
                continue
            quantity = parameter.quantity.removeprefix("extra_")
            width = getattr(self.processes[parameter.process], quantity)
            if width and parameter.quantity == "extra_delay":
                found[parameter] = (0.0, width)
            elif width:
                share = width / abs(size_of(plant, parameter))
                lowest = {"gain": -share, "lag": LEAST_LAG - 1, "delay": -1.0}[quantity]
                found[parameter] = (max(-share, lowest), share)
        return found
