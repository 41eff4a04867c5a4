"""Try a design before it is taken into the study."""

from components.state.evaluated import Evaluated
from tuning.basics import Decline, DesignError, Finding, Json
from tuning.evaluation import recommended_loops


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


def recommend(study: Json, index: int) -> None:
    """Make a design that is new, or has just been reset, the engine's recommendation."""
    if loops := recommended_loops(study, index):
        study["designs"][index]["loops"] = study["view"]["designs"][index]["slowed"] = loops


def note_the_slowed(study: Json) -> None:
    """Have a card say so, where a starting study has slowed a design."""

    def is_slowed(design: Json) -> bool:
        return design.get("role") != "current" and any(
            loop.keys() - {"form"} for loop in design.get("loops", [])
        )

    study["view"]["designs"] = [
        {"slowed": each["loops"]} if is_slowed(each) else {} for each in study["designs"]
    ]
