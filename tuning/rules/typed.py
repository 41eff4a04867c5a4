"""Settings as a controller shows them, read by the equation of their form."""

from dataclasses import replace
from typing import ClassVar

from tuning.basics import Alert, Decline, DesignError, product
from tuning.pid_forms import (
    DERIVATIVE_FILTER_RATIO,
    PID_FORMS,
    BlockTuning,
    Controller,
    FormKey,
    Meaning,
    PidForm,
    SetpointPath,
    Terms,
    equations,
    lag,
)
from tuning.rules.base import Rule, Task, Tuned
from tuning.rules.keys import SET_POINT_WEIGHT, Key, Scale, Settings, rounded

FORM = Key.choice(
    "form", "Form", "As the controller has it.", {n: m.title for n, m in PID_FORMS.items()}, "ideal"
)
ACTION = Key.choice(
    "action",
    "Action",
    "A reverse-acting output falls as the measurement rises.",
    {"reverse": "Reverse", "direct": "Direct"},
    "reverse",
)
HELP: dict[Meaning, str] = {
    "p": "Proportional gain: larger acts harder.",
    "band": "Proportional band: narrower acts harder.",
    "i": "Integral gain: removes offset, but costs phase.",
    "ti": "Integral time: shorter removes offset sooner.",
    "repeats": "Reset rate: more removes offset sooner.",
    "d": "Derivative gain: adds phase lead, and noise.",
    "td": "Derivative time: adds phase lead, and noise.",
    "lag": "The derivative's filter; a tenth of its time if left out.",
    "lag_ratio": "The derivative's filter, as a share of its time.",
    "on_error": "1 if the derivative acts on the error, 0 if on the measurement alone.",
    "measurement_lag": "The block's filter on its measurement.",
    "setpoint_lag": "The block's filter on its set point.",
}
OF_THE_DERIVATIVE = ("lag", "lag_ratio", "on_error")
LOGARITHMIC = ("p", "band", "i", "ti", "repeats")
DEFAULTS: dict[Meaning, float | None] = {
    **dict.fromkeys(("p", "band", "ti", "lag")),
    "lag_ratio": 1 / DERIVATIVE_FILTER_RATIO,
}


class Typed(Rule):
    """Settings as they are typed in a PID form.

    `TYPED` holds a subclass for each form, which differs only in `pid_form` and `keys`.
    """

    title = "Manual"
    recommends = "final"
    pid_form: ClassVar[PidForm]

    def __init__(self, task: Task, given: Settings) -> None:
        super().__init__(task, given)
        spans, pid_form = dict(task.plant.units.spans), self.pid_form
        if missing := [
            task.ends[part] for part in pid_form.percent if task.ends[part] not in spans
        ]:
            raise DesignError(Decline.NEEDS_RANGES.of(signals=" and ".join(missing)), "form")
        by_part = {part: spans[task.ends[part]] for part in pid_form.percent}
        self.factor, self.time_factor = pid_form.scale_factors(by_part, task.plant.units.time)

    @classmethod
    def box(cls, key: str) -> FormKey | None:
        return next((box for box in cls.pid_form.boxes if box.key == key), None)

    @classmethod
    def settings_of(cls, block: BlockTuning) -> Settings:
        """What would be typed for this block."""
        # With no derivative, what shapes it has no effect, and starts as the block is delivered.
        typed = {} if block.terms.d else cls.pid_form.factory_settings
        for box in cls.pid_form.boxes:
            value, shapes_it = block.value(box.meaning), box.meaning in OF_THE_DERIVATIVE
            is_wanted = value or shapes_it or box.meaning == "p"
            if value is not None and is_wanted and (block.terms.d or not shapes_it):
                typed[box.key] = rounded(value, 6)
        return typed | {"action": "direct" if block.direct else "reverse"}

    def tune(self, speed: float) -> Tuned:
        boxes, settings = self.pid_form.boxes, dict(self.given)
        if boxes[0].key not in settings:
            raise DesignError(Decline.NOT_TYPED.of(name=boxes[0].name), boxes[0].key)
        values = {box.meaning: settings[box.key] for box in boxes if box.key in settings}
        terms = _terms(values, has_filter=self.pid_form.derivative_lag is not None)
        settings |= {box.key: rounded(terms.lag, 12) for box in boxes if box.meaning == "lag"}
        if not terms.d:
            if (
                self.pid_form.algorithm is equations.SERIES
            ):  # where the lag is not the derivative's alone
                values["measurement_lag"] = terms.lag
            terms = replace(terms, lag=0.0)
        sign = -1.0 if settings["action"] == "direct" else 1.0
        terms = terms.times(sign / self.factor, 1 / self.time_factor)
        lags = (
            values.get(each, 0.0) / self.time_factor for each in ("measurement_lag", "setpoint_lag")
        )
        own = SetpointPath(terms.p, terms.lag, values.get("on_error", 0.0), *lags)
        kp, kd = self.pid_form.algorithm.gains(terms)
        den = product([lag(own.derivative_lag), lag(own.measurement_lag)])
        return Tuned(
            Controller(kp, terms.i, kd, den=(*den.tolist(),), own=own),
            settings,
            (Alert.WRONG_ACTION.of(),) if (terms.i or terms.p) * self.task.sign < 0 else (),
            typed=(self.pid_form, terms),
        )

    def scale(self, key: str) -> Scale:
        """Return a range round the gain or the time at which the loop would turn unstable."""
        box, (gain, time) = self.box(key), self.task.reach
        assert box
        slowest = self.time_factor * max(30 * time, 3 * max(self.task.time_scales))
        p, time = gain * self.factor, time * self.time_factor
        low, high = {
            "p": (p / 50, 2 * p),
            "band": (50 / p, 5000 / p),
            "i": (p / 10 / slowest, p / time),
            "ti": (time / 5, slowest),
            "repeats": (1 / slowest, 5 / time),
            "d": (0.0, p * time),
            "td": (0.0, 2 * time),
        }[box.meaning]
        return Scale((-high, -low) if self.given.get(key, 0) < 0 else (low, high))


def _terms(values: dict[Meaning, float], *, has_filter: bool) -> Terms:
    p = 100 / values["band"] if "band" in values else values["p"]
    repeats = 1 / values["ti"] if values.get("ti") else values.get("repeats", 0.0)
    i, d = values.get("i", p * repeats), values.get("d", p * values.get("td", 0.0))
    ratio = values.get("lag_ratio", 1 / DERIVATIVE_FILTER_RATIO) if has_filter else 0.0
    return Terms(p, i, d, values.get("lag", ratio * abs(d / p) if p else 0.0))


def _key(box: FormKey, *, is_knob: bool) -> Key:
    return Key(
        box.key,
        box.name,
        HELP[box.meaning],
        "whole" if box.is_whole else "number",
        bounds=box.bounds,
        default=None if box.is_optional else DEFAULTS.get(box.meaning, 0.0),
        knob=is_knob,
        logarithmic=box.meaning in LOGARITHMIC,
    )


def _typed_as(pid_form: PidForm) -> type[Typed]:
    boxes = (_key(box, is_knob=at < 3) for at, box in enumerate(pid_form.boxes))
    keys = (FORM, ACTION, *boxes, replace(SET_POINT_WEIGHT, knob=False))
    return type("Typed", (Typed,), {"pid_form": pid_form, "keys": keys})


TYPED = {name: _typed_as(pid_form) for name, pid_form in PID_FORMS.items()}
