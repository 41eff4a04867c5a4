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
    """The measurements, the `controller_outputs`, and what each actuator did, as `<name>_moved`."""
    limits, actuators, step = study.limits or Limits(), actuators_of(closed), schedule.step
    diagram = with_equipment(closed, anti_windup=limits.anti_windup, reactor=bool(study.nonlinear))
    inputs = [*dict.fromkeys(["setpoint", *schedule.stepped]), *schedule.noise]
    excesses = [f"{name}_excess" for name in actuators]
    corrections = [*excesses, "concentration" if study.nonlinear else "extra_flow"]
    outputs = [*controller_outputs(closed, diagram), *closed.real.measurements]
    model = realise(diagram, [*inputs, *corrections], outputs, filter_time=step / 100)

    tape = Stepper(model, step, np.transpose([schedule.means(name) for name in inputs]))
    shaping, positions = _shaping(study, schedule)
    # From rest, a ramp's mean over its first step is half its rise.
    steps = limited_steps(tape, step, limits.ranges[: len(actuators)], shaping, first_move=0.5)
    found = dict(zip(outputs, tape.outputs[: sum(1 for _ in steps)].T, strict=True))
    found |= {f"{name}_moved": found[f"{name}_limited"] for name in actuators}
    return found | ({"u_moved": np.array(positions)} if study.sticks else {})


def _shaping(study: Study, schedule: Schedule) -> tuple[Nonlinearity | None, list[float]]:
    """With the list in which it keeps a sticky valve's positions."""
    valve, limits = study.valve or Valve(), (study.limits or Limits()).valve
    curvature, sticks, step = valve.curvature, study.sticks, schedule.step
    stiction, travel = KanoValve(valve.stick, valve.jump, limits.ends), RateLimiter(limits, step)
    vessel, loads = Reactor() if study.nonlinear else None, schedule.means("load").tolist()
    positions: list[float] = []

    def shaping(index: int, signal: float) -> float:
        position = signal
        if sticks:
            positions.append(position := travel.toward(stiction.follow(signal)))
        passed = flow(position, curvature)
        return vessel.advance(passed, loads[index], step) if vessel else passed - signal

    return shaping if sticks or curvature or vessel else None, positions
