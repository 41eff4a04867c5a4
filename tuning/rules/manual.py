"""Gains as typed, round any filter. With a `form`, they are a PID block's settings."""

import math

from tuning.basics import trimmed
from tuning.pid_forms import Controller
from tuning.rules.base import Rule, Task, Tuned
from tuning.rules.keys import Key, Scale, Settings, rounded
from tuning.rules.typed import TYPED

GAINS = ("kp", "ki", "kd")
TIMED = {"kc", "ti", "td", "tf"}


class Manual(Rule):
    title = "Manual"
    recommends = "final"
    keys = (
        Key(
            "kp", "kp", "Proportional gain, in (kp + ki/s + kd·s)·num/den.", default=0.0, knob=True
        ),
        Key(
            "ki",
            "ki",
            "Integral gain: removes offset, but costs phase.",
            default=0.0,
            unit=-1,
            knob=True,
        ),
        Key(
            "kd",
            "kd",
            "Derivative gain: adds phase lead, and noise.",
            default=0.0,
            unit=1,
            knob=True,
        ),
        Key(
            "num",
            "Numerator",
            "Coefficients, highest power of s first.",
            "coefficients",
            default=[1.0],
        ),
        Key(
            "den",
            "Denominator",
            "Coefficients: 0.1 1 is the filter 1/(0.1s+1).",
            "coefficients",
            default=[1.0],
        ),
    )

    def __init__(self, task: Task, given: Settings) -> None:
        super().__init__(task, given if given.keys() & GAINS else {"kp": 1.0} | given)

    @classmethod
    def for_keys(cls, given: Settings) -> type[Rule]:
        form = str(given.get("form"))
        is_meant = given.keys() & TIMED or ("form" in given and given.get("rule") == "manual")
        return TYPED.get(form) or (TYPED["ideal"] if is_meant else cls)

    @staticmethod
    def nearest_to(tuned: Tuned) -> Settings:
        """The same feedback, and the same set-point path to first order in the filter's time."""
        controller = tuned.controller
        found: Settings = {
            key: [rounded(x, 6) for x in value] if isinstance(value, list) else rounded(value, 6)
            for key, value in controller.to_dict().items()
        }
        if controller.own and controller.kp and tuned.settings.get("b", 1) != 1:
            share = controller.own.gain / controller.kp
            found["b"] = rounded(1 - (1 - tuned.settings["b"]) * share, 6)
        return found

    def tune(self, speed: float) -> Tuned:
        num, den = (trimmed(self.given[key]) for key in ("num", "den"))
        kp, ki, kd = (self.given[key] * float(num[-1] / den[-1]) for key in GAINS)
        controller = Controller(
            kp, ki, kd, (*(num / num[-1]).tolist(),), (*(den / den[-1]).tolist(),)
        )
        return Tuned(controller, self.given)

    def scale(self, key: str) -> Scale:
        """Return a range from zero to past the gain at which that term alone brings |L| to 1."""
        gain, time = self.task.reach
        reach = gain * {"kp": 1.0, "ki": 1 / (3 * time), "kd": time / 2}[key]
        reach = math.copysign(reach, self.given[key] or self.given["kp"] or self.task.own.gain)
        low, high = sorted((0.0, 2 * reach))
        return Scale((low, high))
