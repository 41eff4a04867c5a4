"""Whether a study or one of its steps takes a signal out of its range."""

from collections.abc import Mapping

from tuning.analysis import ACTUATORS, Response
from tuning.basics import Alert, Finding
from tuning.study import Study

# A step of the default size anywhere else is nobody's question.
ALWAYS_JUDGED = ("setpoint", "load", "measured_load")
STEP_NAMES = {
    "setpoint": "set-point step",
    "load": "load step",
    "load_2": "load between the first two processes",
    "load_3": "load between the last two processes",
    "inner_load": "load on the inner measurement",
    "output_load": "load on the measurement",
    "measured_load": "measured load's step",
}


def odd_values(study: Study) -> dict[str, Finding]:
    """What is odd in the study's own numbers, whatever the design, by the key that holds each."""
    signals, found = study.signals, {}
    for actuator in ACTUATORS:
        own = signals.of(actuator)
        if own.unit.strip() == "%" and own.start is not None and not signals.range_of(actuator):
            found[f"signals.{actuator}.start"] = Alert.STARTS_OUT_OF_RANGE.of(
                actuator=signals.called(actuator), start=own.start
            )
    start, ends = signals.y.start, signals.range_of("y")
    if start is not None and ends:
        target = start + study.steps.get("setpoint", 1)
        if not ends[0] <= target <= ends[1]:
            found["steps.setpoint"] = Alert.SET_POINT_OUT_OF_RANGE.of(
                value=signals.in_words("y", target, 6), range=signals.range_in_words("y")
            )
    return found


def beyond_range(study: Study, responses: Mapping[str, Response]) -> list[Finding]:
    """One warning for each actuator, about the step that goes farthest: a usual one, if any."""
    warnings, signals = [], study.signals
    for actuator in ACTUATORS:
        start, ends = signals.of(actuator).start, signals.range_of(actuator)
        if start is None or ends is None:
            continue
        low, high = ends
        asked = [
            (start + float(change), step)
            for step, response in responses.items()
            if actuator in response.signals and (step in ALWAYS_JUDGED or step in study.steps)
            for change in (response.signals[actuator].min(), response.signals[actuator].max())
        ]
        outside = [
            (step in ALWAYS_JUDGED, excess, value, step)
            for value, step in asked
            if (excess := max(value - high, low - value)) > 1e-6 * (high - low)
        ]
        if outside:
            *_, value, step = max(outside)
            warnings.append(
                Alert.DEMAND_OUT_OF_RANGE.of(
                    step=STEP_NAMES[step],
                    actuator=signals.called(actuator),
                    value=signals.in_words(actuator, value),
                    range=signals.range_in_words(actuator),
                )
            )
    return warnings
