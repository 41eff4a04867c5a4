"""Try a design before it is taken into the study."""

from components.state.evaluated import Evaluated
from tuning.basics import Decline, DesignError, Finding, Json
from tuning.evaluation import slowed_into_range


def problem_with(study: Json, index: int) -> DesignError | None:
    outcome = Evaluated(study).closed_loop(index)
    return outcome if isinstance(outcome, DesignError) else None


def objection(study: Json, design: Json) -> Finding | None:
    """Say why a design would not work on the model, if it would not."""
    alone: Json = study | {"designs": [design], "view": {}, "actual": None, "mismatch": None}
    outcome = Evaluated(alone).closed_loop(0)
    if isinstance(outcome, DesignError):
        assert outcome.finding
        return outcome.finding
    return None if outcome.robustness.stable else Decline.UNSTABLE_HERE.of()


def slow_into_range(study: Json, index: int) -> None:
    """Make a design that is new, or has just been reset, the engine's recommendation."""
    if loops := slowed_into_range(study, index):
        study["designs"][index]["loops"] = study["view"]["designs"][index]["slowed"] = loops


def note_the_slowed(study: Json) -> None:
    """Have a card say so, where a starting study has slowed its recommendation."""
    study["view"]["designs"] = [
        {"slowed": each["loops"]} if each.get("role") == "recommended" and "loops" in each else {}
        for each in study["designs"]
    ]
