"""Try a design before it is taken into the study."""

from components.state.evaluated import Evaluated
from tuning.basics import Decline, DesignError, Finding, Json
from tuning.evaluation import recommendation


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
    keys, is_slowed = recommendation(study, index)
    study["designs"][index] |= keys
    if loops := keys.get("loops"):
        study["view"]["designs"][index]["slowed" if is_slowed else "advised"] = loops


def recommend_all(study: Json) -> None:
    """Tune a starting study's designs, so that a card can say where one was slowed."""
    study["view"]["designs"] = [{} for _ in study["designs"]]
    for index in range(len(study["designs"])):
        recommend(study, index)


def recommend_afresh(study: Json, index: int) -> None:
    """The same with no rule kept. Only a choice to retune the inner loops stands."""
    design = study["designs"][index]
    design["loops"] = None
    if design.get("keeps_inner"):
        del design["keeps_inner"]
    recommend(study, index)
