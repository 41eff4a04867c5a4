"""Tune a design's loops on the model of the plant, from the inside out."""

from tuning.basics import DesignError
from tuning.designs.defaults.choice import is_open, with_defaults
from tuning.designs.tuner import Memo, TunedLoop, Tuner
from tuning.plant import Plant
from tuning.structures import STRUCTURES
from tuning.study import DesignSpec


def tune_design(
    spec: DesignSpec, model: Plant, through: int | None = None, memo: Memo | None = None
) -> list[TunedLoop]:
    """All the loops, or those up to and including the one at `through`."""
    tuner = Tuner(STRUCTURES[spec.structure], model, memo)
    given = spec.loops or [{} for _ in tuner.places]
    if len(given) != len(tuner.places):
        raise DesignError(
            f"This design has {len(given)} loops, but the plant has {len(tuner.places)} processes. "
            "Give it one loop for each."
        )
    if through is not None:
        given = given[: through + 1]
    if any(map(is_open, given, tuner.kinds)):
        chosen, key = tuner.memo.defaults, repr(given)
        if key not in chosen:
            chosen[key] = with_defaults(tuner, given)
        return chosen[key]
    done: list[TunedLoop] = []
    for settings in given:
        done.append(tuner.tune(done, settings))
    return done
