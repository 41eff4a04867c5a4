"""Try a design before it is taken into the study."""

from components.state.evaluated import Evaluated
from tuning.basics import DesignError, Json
from tuning.evaluation import slowed_into_range


def problem_with(study: Json, index: int) -> DesignError | None:
    outcome = Evaluated(study).closed_loop(index)
    return outcome if isinstance(outcome, DesignError) else None


def objection(study: Json, design: Json) -> str:
    """Why a design would not work on the model, in a sentence with no full stop; or nothing."""
    alone: Json = study | {"designs": [design], "view": {}, "actual": None, "mismatch": None}
    outcome = Evaluated(alone).closed_loop(0)
    if isinstance(outcome, DesignError):
        return str(outcome).partition(". ")[0].rstrip(".")
    return "" if outcome.robustness.stable else "Unstable here"


def slow_into_range(study: Json, reset: int | None = None) -> None:
    """For a recommended design that is new, or has just been `reset`. Its card says so."""
    roles = Evaluated(study).study.roles
    for index, design in enumerate(study["designs"]):
        is_fresh = index == reset or (reset is None and not design.get("loops"))
        if roles[index] != "recommended" or not is_fresh:
            continue
        if loops := slowed_into_range(study, index):
            entries = study["view"].setdefault("designs", [])
            entries += [{} for _ in study["designs"][len(entries) :]]
            design["loops"] = entries[index]["slowed"] = loops
