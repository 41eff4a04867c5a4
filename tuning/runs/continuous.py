"""A run whose controllers are continuous: one model for the whole loop."""

import numpy as np

from tuning.analysis import realise
from tuning.basics import Floats
from tuning.designs import ClosedLoop
from tuning.runs.diagrams import actuators_of, controller_outputs, with_equipment
from tuning.runs.reactor import Reactor
from tuning.runs.schedule import Schedule
from tuning.runs.stepping import Nonlinearity, Stepper, limited_steps
from tuning.runs.valve import KanoValve, RateLimiter, flow
from tuning.study import Limits, Study, Valve


def continuous_run(closed: ClosedLoop, study: Study, schedule: Schedule) -> dict[str, Floats]:
    """Return the measurements, the `controller_outputs` and each actuator's `<name>_moved`."""
    limits, actuators, step = study.limits or Limits(), actuators_of(closed), schedule.step
    diagram = with_equipment(closed, anti_windup=limits.anti_windup, reactor=bool(study.nonlinear))
    inputs = [*dict.fromkeys(["setpoint", *schedule.stepped]), *schedule.noise]
    excesses = [f"{name}_excess" for name in actuators]
    corrections = [*excesses, "concentration" if study.nonlinear else "extra_flow"]
    outputs = [*controller_outputs(closed, diagram), *closed.real.measurements]
    model = realise(diagram, [*inputs, *corrections], outputs, filter_time=step / 100)

    stepper = Stepper(model, step, np.transpose([schedule.means(name) for name in inputs]))
    nonlinearity, positions = _nonlinearity(study, schedule)
    # From rest, a ramp's mean over its first step is half its rise.
    steps = limited_steps(
        stepper, step, limits.ranges[: len(actuators)], nonlinearity, first_move=0.5
    )
    found = dict(zip(outputs, stepper.outputs[: sum(1 for _ in steps)].T, strict=True))
    found |= {f"{name}_moved": found[f"{name}_limited"] for name in actuators}
    return found | ({"u_moved": np.array(positions)} if study.sticks else {})


def _nonlinearity(study: Study, schedule: Schedule) -> tuple[Nonlinearity | None, list[float]]:
    """Return any nonlinearity of the valve or reactor, and its list of sticky valve positions."""
    valve, limits = study.valve or Valve(), (study.limits or Limits()).valve
    curvature, sticks, step = valve.curvature, study.sticks, schedule.step
    stiction = KanoValve(valve.stick, valve.jump, limits.ends)
    rate_limiter = RateLimiter(limits, step)
    reactor, loads = Reactor() if study.nonlinear else None, schedule.means("load").tolist()
    positions: list[float] = []

    def nonlinearity(index: int, signal: float) -> float:
        position = signal
        if sticks:
            positions.append(position := rate_limiter.toward(stiction.follow(signal)))
        passed = flow(position, curvature)
        return reactor.advance(passed, loads[index], step) if reactor else passed - signal

    return nonlinearity if sticks or curvature or reactor else None, positions
