"""Tune a design's loops on the model of the plant, from the inside out."""

from contextlib import suppress

from tuning.analysis import Robustness
from tuning.basics import Decline, DesignError
from tuning.designs.defaults.policy import is_open, with_defaults
from tuning.designs.tuner import Memo, TunedLoop, Tuner, guarded
from tuning.plant import Plant
from tuning.rules import TARGETS, Settings
from tuning.structures import STRUCTURES, Structure
from tuning.study import DesignSpec


def tune_design(
    spec: DesignSpec, model: Plant, through: int | None = None, memo: Memo | None = None
) -> list[TunedLoop]:
    """All the loops, or those up to and including the one at `through`."""
    structure, memo = STRUCTURES[spec.structure], {} if memo is None else memo
    if spec.scheduled:
        model = model.alone
    tuner = Tuner(structure, model)
    given = spec.loops or [{} for _ in tuner.places]
    if len(given) != len(tuner.places):
        raise DesignError(Decline.LOOP_COUNT.of(loops=len(given), processes=len(tuner.places)))
    if through is not None:
        given = given[: through + 1]
    is_sought = any(map(is_open, given, tuner.kinds)) or any(TARGETS.keys() & x for x in given)
    if model.scan_time and is_sought:
        # The search is quicker with the scan as dead time, and that is nearly always right.
        with suppress(DesignError):
            loops = _tuned(Tuner(structure, model.as_controlled), given, memo)
            if not _is_misjudged(structure, model, loops):
                return loops
    return _tuned(tuner, given, memo)


def _tuned(tuner: Tuner, given: list[Settings], memo: Memo) -> list[TunedLoop]:
    if any(map(is_open, given, tuner.kinds)):
        if (key := repr((given, tuner.model.scan_time))) not in memo:
            memo[key] = _defaults(tuner, given)
        return memo[key]
    done: list[TunedLoop] = []
    for settings in given:
        done.append(tuner.tune(done, settings))
    return done


def _defaults(tuner: Tuner, given: list[Settings]) -> list[TunedLoop]:
    """Where no default holds at every operating point, the plant's own shows where it fails."""
    if tuner.model.other_points:
        with suppress(DesignError):
            return with_defaults(tuner, given)
        tuner = Tuner(tuner.structure, tuner.model.alone)
    return with_defaults(tuner, given)


def _is_misjudged(structure: Structure, model: Plant, loops: list[TunedLoop]) -> bool:
    """Whether the sampled loop has another verdict or another Ms than the search went by."""
    with guarded():
        diagram = structure.diagram(model, model, [loop.tuned for loop in loops])
        cuts = dict.fromkeys([structure.cut, *(loop.place.cut for loop in loops)])
        return any(Robustness(diagram.loop_gain(cut)).has_aliased_peak for cut in cuts)
