"""Try a design before it is taken into the study."""

from components.state.evaluated import Evaluated
from tuning.basics import DesignError, Json
from tuning.designs import RECOMMENDED
from tuning.evaluation import slowed_into_range


def problem_with(study: Json, index: int) -> DesignError | None:
    outcome = Evaluated(study).closed_loop(index)
    return outcome if isinstance(outcome, DesignError) else None


def objection(study: Json, design: Json) -> str:
    """Why a design is not worth adding, in a sentence with no full stop; or nothing."""
    on_the_model = {key: study[key] for key in ("version", "plant", "steps") if key in study}
    outcome = Evaluated(on_the_model | {"designs": [design]}).closed_loop(0)
    if isinstance(outcome, DesignError):
        return str(outcome).partition(". ")[0].rstrip(".")
    return "" if outcome.figures.stable else "Unstable here"


def slow_into_range(study: Json, reset: int | None = None) -> None:
    """For a recommended design that is new, or has just been `reset`. Its card says so."""
    for index, design in enumerate(study["designs"]):
        is_fresh = index == reset or (reset is None and not design.get("loops"))
        if design.get("name") != RECOMMENDED or not is_fresh:
            continue
        if loops := slowed_into_range(study, index):
            entries = study["view"].setdefault("designs", [])
            entries += [{} for _ in study["designs"][len(entries) :]]
            design["loops"] = entries[index]["slowed"] = loops
