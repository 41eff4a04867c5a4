"""Edits to a design's feedforward: its rule, and its four values."""

from components.editing.plant import show_measured_load
from components.editing.trial import problem_with
from components.state.evaluated import Evaluated
from tuning.basics import DesignError, Json
from tuning.designs import ClosedLoop
from tuning.plant import parse_number
from tuning.rules import FEEDFORWARD_KEYS, Settings, rounded

NONE = "none"
BEST_FIRST = ("lead_lag", "static")


def edit_feedforward(before: Evaluated, study: Json, index: int, key: str, text: str) -> None:
    """Set the feedforward's rule or a value.

    Setting one value turns the rule to manual, and keeps the other three.
    """
    design = study["designs"][index]
    if (key, text) == ("rule", NONE):
        design.pop("feedforward", None)
        return
    if not design.get("feedforward"):
        show_measured_load(study)
    if key == "rule" and text != "manual":
        design["feedforward"] = {"rule": text}
    else:
        typed = {} if key == "rule" else {key: parse_number(text) if text.strip() else 0.0}
        design["feedforward"] = _as_manual(study, index) | typed
    if isinstance(before.closed_loop(index), ClosedLoop) and (
        problem := problem_with(study, index)
    ):
        raise DesignError(str(problem))


def recommend_feedforward(study: Json, index: int) -> None:
    """The design's own rule if that applies, or else the best that does, or else none."""
    design = study["designs"][index]
    own = (design.get("feedforward") or {}).get("rule")
    for rule in sorted(BEST_FIRST, key=lambda rule: rule != own):
        design["feedforward"] = {"rule": rule}
        problem = problem_with(study, index)
        if not problem or problem.key != "feedforward":
            return
    del design["feedforward"]


def _as_manual(study: Json, index: int) -> Settings:
    """The values in force; or, with no feedforward so far, those that a rule would give."""
    design = study["designs"][index]
    if not design.get("feedforward"):
        recommend_feedforward(study, index)
    given: Settings = design.get("feedforward") or {}
    if given.get("rule") == "manual":
        return given
    closed = Evaluated(study).closed_loop(index)
    found = closed.feedforward if isinstance(closed, ClosedLoop) else None
    values = {
        key.name: rounded(getattr(found, key.name), 6) if found else 0.0 for key in FEEDFORWARD_KEYS
    }
    return {"rule": "manual"} | values
