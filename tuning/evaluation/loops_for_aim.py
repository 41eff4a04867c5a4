"""The rules and limits that serve a study's aim, for a single loop or a cascade."""

import math
from contextlib import suppress

from tuning.basics import DesignError
from tuning.designs import ClosedLoop, DesignResult
from tuning.evaluation.aims import aim_of, limit_of, limited_figure, upset_of
from tuning.evaluation.whole_study import Evaluation
from tuning.rules import Settings, rounded
from tuning.study import DesignSpec, Study

INNER_MS = 1.4  # so that the outer loop has some robustness left to spend
INNER_SHARE = 0.5  # of the valve's movement, for the noise on the inner sensors
# An inner sensor's noise gain over y's. A far larger one would drown y's in the outer loop's limit.
MOST_INNER_GAIN = 4
# With the current inner loop kept, the error may be this many times that with it retuned.
SOUND_ENOUGH = 2
PASSES = 3  # the inner sensors' part changes little with the outer loop, so these few settle it
SPARE = 0.993  # of the movement, for what those passes leave
EASINGS = (1.0, 1.1, 1.25, 1.5, 2, 3)  # on Ms, where a plain block cannot match a rule's filter


def loops_for_aim(
    study: Study, structure: str, given: list[Settings], *, keeps_inner: bool
) -> list[Settings]:
    """Return the loops to recommend. For tight control they are those given, as plain blocks."""
    aim, inner = aim_of(study), given[:-1]
    if aim == "smooth_flow":
        outer = {"rule": "averaging", "swing": limit_of(study), "upset": upset_of(study)}
        return _within_the_band(
            study, structure, _as_plain_blocks(study, structure, [*inner, outer])
        )
    if aim == "tight":
        return _as_plain_blocks(study, structure, given)
    assert study.noise
    if not keeps_inner:
        noise = max(study.noise.inner / INNER_SHARE, study.noise.y / MOST_INNER_GAIN)
        own = {"rule": "optimal", "form": "PI", "ms": INNER_MS}
        inner = [own | {"noise_gain": rounded(limit_of(study) / noise)} for _ in inner]
    return _sparing(study, structure, inner)


def _within_the_band(study: Study, structure: str, loops: list[Settings]) -> list[Settings]:
    """The swing is the plant's, so lower it until the level keeps its band at every point."""
    for _ in range(PASSES if study.operating_points else 0):
        alone = study.to_dict() | {
            "designs": [{"structure": structure, "loops": loops}],
            "view": {},
        }
        if not isinstance(found := Evaluation(alone | {"horizon": None}).outcome(0), DesignResult):
            break
        if (excess := limited_figure(study, found) / limit_of(study)) > 1.001:
            loops = [*loops[:-1], loops[-1] | {"swing": rounded(loops[-1]["swing"] / excess, 4)}]
    return loops


def _sparing(study: Study, structure: str, inner: list[Settings]) -> list[Settings]:
    """Give the outer loop the movement that is left. Its limit counts unit noise on each sensor."""
    assert study.noise
    noise, allowed = study.noise, limit_of(study)
    outer: Settings = {"rule": "optimal", "form": "PI", "ms": 1.6}
    limit = allowed / noise.y
    for count in range(PASSES if inner else 0):
        loops = [*inner, outer | ({"noise_gain": limit} if count else {})]
        if (closed := _closed(study, structure, loops)) and closed.noise_gains:
            inside = math.hypot(*closed.noise_gains[:-1])
            left = max((SPARE * allowed) ** 2 - (noise.inner * inside) ** 2, 0.0)
            limit = math.hypot(inside, math.sqrt(left) / noise.y)
    return [*inner, outer | {"noise_gain": rounded(limit, 6 if inner else 4)}]


def _as_plain_blocks(study: Study, structure: str, given: list[Settings]) -> list[Settings]:
    """Where a rule's controller needs a filter of its own, take the optimal one at the same Ms."""
    loops = [*given]
    for position, kept in enumerate(given):
        if not (closed := _closed(study, structure, loops)):
            break
        own, ms = closed.loops[position].loop, closed.loops[position].robustness.ms
        if own.tuned.controller.is_plain or not ms:
            continue
        form = "PID" if own.tuned.controller.kd else "PI"
        for easing, each in ((x, each) for x in EASINGS for each in dict.fromkeys([form, "PID"])):
            plain = {"rule": "optimal", "form": each, "ms": rounded(easing * ms.value)}
            trial = [*loops[:position], plain | own.kind.extras_in(kept), *loops[position + 1 :]]
            if _closed(study, structure, trial):
                loops = trial
                break
    return loops


def is_inner_sound(study: Study, current: list[Settings]) -> bool:
    """Whether a cascade's current inner loops are robust, quiet and quick enough to be left."""
    kept = _closed(study, "cascade", [*current[:-1], {}])
    retuned = _closed(study, "cascade", [{} for _ in current])
    if not (kept and kept.noise_gains and all(each.is_robust for each in kept.loops[:-1])):
        return False
    if study.noise and aim_of(study) == "spare_valve":
        movement = study.noise.inner * math.hypot(*kept.noise_gains[:-1])
        if movement > INNER_SHARE * limit_of(study):
            return False
    if not (retuned and kept.settled_by) or aim_of(study) == "smooth_flow":
        return True
    own, best = (
        each.response("output_load", kept.settled_by, {}).indices["iae"] or math.inf
        for each in (kept, retuned)
    )
    return own <= SOUND_ENOUGH * best


def _closed(study: Study, structure: str, loops: list[Settings]) -> ClosedLoop | None:
    with suppress(DesignError):
        spec = DesignSpec(structure=structure, loops=[*map(dict, loops)])
        return ClosedLoop(spec, study.model, study.model)
    return None
