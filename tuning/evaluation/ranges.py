"""Whether a step asks an actuator for more than its range."""

from collections.abc import Mapping

from tuning.analysis import ACTUATORS, Response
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
UNNAMED = {"u": "the valve", "u_fast": "the fast input"}


def beyond_range(study: Study, responses: Mapping[str, Response]) -> list[str]:
    """One warning for each actuator, about the step that goes farthest: a usual one, if any."""
    warnings = []
    for actuator in ACTUATORS:
        signal, ends = study.signals.of(actuator), study.signals.range_of(actuator)
        if signal.start is None or ends is None or actuator not in responses["load"].signals:
            continue
        (low, high), unit = ends, signal.unit if signal.unit in ("", "%") else f" {signal.unit}"
        asked = [
            (signal.start + float(change), step)
            for step, response in responses.items()
            if step in ALWAYS_JUDGED or step in study.steps
            for change in (response.signals[actuator].min(), response.signals[actuator].max())
        ]
        outside = [
            (step in ALWAYS_JUDGED, excess, value, step)
            for value, step in asked
            if (excess := max(value - high, low - value)) > 1e-6 * (high - low)
        ]
        if outside:
            *_, value, step = max(outside)
            numbers = f"{value:.4g}{unit}, outside its range of {low:g} to {high:g}{unit}"
            warnings.append(
                f"The {STEP_NAMES[step]} asks {signal.name or UNNAMED[actuator]} "
                f"for {numbers.replace('-', '−')}. These curves ignore that limit."
            )
    return warnings
