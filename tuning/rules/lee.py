"""Lee, Skliar and Lee (2006): direct synthesis for T = e^(−Ls)/(λs+1), keeping no pole out."""

from dataclasses import replace

from tuning.basics import Decline, DeclinedError
from tuning.rules.base import Task, Tuned
from tuning.rules.keys import Settings
from tuning.rules.synthesis import Synthesis

FIXED = {"cancel": 0, "order": 1, "extra_lag": 0.0}


class Lee(Synthesis):
    title = "Lee"
    rank = 5
    keys = tuple(key for key in Synthesis.keys if key.name not in FIXED)

    def __init__(self, task: Task, given: Settings) -> None:
        if not task.own.is_stable:
            raise DeclinedError(Decline.CANCELS_EVERY_POLE.of(rule="Lee"), "rule")
        super().__init__(task, given | FIXED)

    def tune(self, speed: float) -> Tuned:
        tuned = super().tune(speed)
        settings = {name: value for name, value in tuned.settings.items() if name not in FIXED}
        return replace(tuned, settings=settings)
