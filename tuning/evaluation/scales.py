"""A slider's range and suggested band. One takes as long as ten tunings, so they are cached."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache

from tuning.basics import DesignError
from tuning.designs import TunedLoop, guarded, tune_design
from tuning.plant import Plant
from tuning.rules import PV_FILTER, Scale, Settings, rounded
from tuning.study import DesignSpec

CACHED_SCALES = 2048  # each is only a few numbers
BAND_GRAIN = 1.25  # an inner knob is rounded to within 12%, so a drag reuses bands


def scale_of(
    structure: str, model: Plant, loops: Sequence[TunedLoop], position: int, key: str
) -> Scale | None:
    """Return a slider's range and band.

    It depends on the loops inside, not on the knob or the loops outside.
    """
    own, inside = loops[position], loops[:position]
    free = (
        own.rule.speed,
        *own.rule.targets(),
        *(x.name for x in own.kind.extras if x is not PV_FILTER),
    )
    fixed = {name: value for name, value in own.pinned.items() if name not in free}
    speed = {name: value for name, value in own.tuned.settings.items() if name == own.rule.speed}
    outside: list[Settings] = [{} for _ in loops[position + 1 :]]
    for inner in ([*map(_roughly, inside)], [each.pinned for each in inside]):
        spec = DesignSpec.model_construct(
            structure=structure, loops=[*inner, fixed | speed, *outside]
        )
        with suppress(DesignError):
            return _scale(_Slider(model, repr([structure, inner, fixed]), position, key, spec))
    return None


@dataclass(frozen=True)
class _Slider:
    """All that a slider's scale depends on.

    `spec` also holds the knob's value, which only saves a search for its default.
    """

    model: Plant
    depends_on: str
    position: int
    key: str
    spec: DesignSpec = field(compare=False)


@lru_cache(maxsize=CACHED_SCALES)
def _scale(slider: _Slider) -> Scale:
    with guarded():
        loops = tune_design(slider.spec, slider.model, through=slider.position)
        return loops[-1].rule.scale(slider.key)


def _roughly(inner: TunedLoop) -> Settings:
    """An inner loop's settings with its knob rounded, so that a band serves for nearby values."""
    settings, speed = dict(inner.pinned), inner.rule.speed
    if not inner.rule.moves_with_design:
        settings.pop(speed, None)
    elif settings.get(speed):
        settings[speed] = rounded(BAND_GRAIN ** round(math.log(settings[speed], BAND_GRAIN)), 4)
    settings.pop("b", None)
    return settings
