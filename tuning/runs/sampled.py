"""A run whose controllers scan: they read their inputs, and hold their outputs until the next.

Each block is stepped once a scan, and is exact for inputs that run straight from one reading to
the next. So an integral is the trapezoid rule, and an unfiltered derivative a backward difference.
An internal model is fed in that way too, and its half scan of dead time stands for the hold.
"""

import math
from dataclasses import replace

import control
import numpy as np
from numpy.polynomial import Polynomial

from tuning.analysis import ACTUATORS, Block, Branch, Diagram, Realisation, Response, realise
from tuning.basics import BETWEEN_PAUSES, Floats, between_pieces
from tuning.designs import ClosedLoop, guarded
from tuning.runs.diagrams import actuators_of, controller_outputs, unheld_plant, with_equipment
from tuning.runs.reactor import Reactor
from tuning.runs.schedule import Schedule
from tuning.runs.stepping import RUNAWAY, Stepper, limited_steps
from tuning.runs.valve import KanoValve, RateLimiter, flow
from tuning.study import Equipment, Event, Limits, Study, Valve

MOST_SCANS, STEPS_A_SCAN = 300, 3  # enough to see it grow or die, and quick enough for a drag


def sampled_run(closed: ClosedLoop, study: Study, schedule: Schedule) -> dict[str, Floats]:
    """Simulate the loop scan by scan, and return the same signals as `continuous_run`."""
    limits, actuators = study.limits or Limits(), actuators_of(closed)
    scan, sensors = study.scan_time, closed.real.measurements
    plant = _HeldPlant(closed, study, schedule)
    diagram = with_equipment(closed, anti_windup=limits.anti_windup, reactor=False)
    blocks = [_differenced(b, scan) for b in diagram.blocks if b.signal not in plant.signals]
    inputs = [*sensors, "setpoint", "measured_load", *schedule.noise]
    corrections = [*(f"{name}_excess" for name in actuators), "unshaped"]
    outputs = controller_outputs(closed, diagram)
    model = _block_by_block(blocks, [*inputs, *corrections], outputs)

    stepper = Stepper(model, scan, np.transpose([schedule.scanned(name) for name in inputs]))
    readings = stepper.inputs[:, : len(sensors)]
    readings[0] = plant.read()
    for done, signals in enumerate(
        limited_steps(stepper, scan, limits.ranges[: len(actuators)]), 1
    ):
        plant.hold(signals)
        if done < len(readings):
            readings[done] = plant.read()

    found = plant.curves()
    scans = np.arange(len(found["y"])) // min(schedule.per_scan, schedule.count)
    return found | dict(zip(outputs, stepper.outputs[scans].T, strict=True))


class _HeldPlant:
    """The plant from the controllers' held outputs to the sensors, in the run's own steps."""

    def __init__(self, closed: ClosedLoop, study: Study, schedule: Schedule) -> None:
        self.schedule, self.sensors = schedule, closed.real.measurements
        self.actuators, valve = actuators_of(closed), study.valve or Valve()
        ranges = (study.limits or Limits()).ranges[: len(self.actuators)]
        self.stiction = KanoValve(valve.stick, valve.jump, ranges[0].ends)
        self.curvature = valve.curvature
        self.rate_limiters = [RateLimiter(each, schedule.step) for each in ranges]
        self.reactor, self.flows = Reactor() if study.nonlinear else None, schedule.means("load")

        diagram = unheld_plant(closed, reactor=bool(study.nonlinear))
        self.signals = {block.signal for block in diagram.blocks}
        loads = [name for name in schedule.stepped if name != "setpoint"]
        inputs = [*loads, *self.actuators, "concentration"]
        model = realise(diagram, inputs, self.sensors, filter_time=schedule.step / 100)
        self.stepper = Stepper(model, schedule.step, np.transpose([*map(schedule.means, inputs)]))
        self.driven = self.stepper.inputs[:, len(loads) :]
        self.at_scans = np.transpose([*map(schedule.scanned, inputs)])
        self.at_start = _at_start(model, self.stepper)
        self.positions: list[list[float]] = []

    def read(self) -> Floats:
        """Read the sensors at this instant, before the actuators answer."""
        index = len(self.positions)
        inputs, known = self.at_scans[index // self.schedule.per_scan], self.stepper.known(index)
        known[-len(inputs) :] = inputs
        if index:
            known[-self.driven.shape[1] :] = self.driven[index - 1]
        return self.at_start.dot(known)

    def hold(self, signals: list[float]) -> None:
        """Hold the signals for one scan. The valve sticks if its signal is as in the last scan."""
        targets = [self.stiction.follow(signals[0]), *signals[1:]]
        schedule, stepper, first = self.schedule, self.stepper, len(self.positions)
        for index in range(first, min(first + schedule.per_scan, schedule.count)):
            if not index % BETWEEN_PAUSES:
                between_pieces.get()()
            self.positions.append(moved := [*map(RateLimiter.toward, self.rate_limiters, targets)])
            passed, concentration = flow(moved[0], self.curvature), 0.0
            if self.reactor:
                concentration = self.reactor.advance(passed, self.flows.item(index), schedule.step)
            self.driven[index] = [passed, *moved[1:], concentration]
            stepper.rows[index] = stepper.linear.dot(stepper.known(index))

    def curves(self) -> dict[str, Floats]:
        """Return the signals so far, cut short if they ran away between two scans."""
        measured = self.stepper.outputs[: len(self.positions)]
        table = np.hstack([measured, np.reshape(self.positions, (-1, len(self.actuators)))])
        is_bounded = np.logical_and.accumulate((np.abs(measured) < RUNAWAY).all(axis=1))
        names = [*self.sensors, *(f"{name}_moved" for name in self.actuators)]
        return dict(zip(names, table[is_bounded].T, strict=True))


def _at_start(model: Realisation, stepper: Stepper) -> Floats:
    """Return the map from what a step starts from to the outputs at that instant, not their means.

    A dead time's input is level over a step if it can jump, and else runs straight between means.
    Of the model's inputs only the last, the reactor's concentration, cannot jump.
    """
    channels, core = len(model.delays), model.core
    jumps = core.D[:channels, :-1].any(axis=1)
    newer = np.where(jumps, stepper.part == 0, 0.5 - stepper.part) * (stepper.whole > 0)
    delayed, direct = np.hsplit(core.D[channels:], [channels])
    return np.hstack([core.C[channels:], delayed * newer, delayed * (1 - newer), direct])


def _differenced(block: Block, scan: float) -> Block:
    """Replace each unfiltered s in a block by the backward difference (1 − e^(−scan·s))/scan."""
    den, paths = block.den, []
    for path in block.paths:
        if len(path.num) <= len(den):
            paths.append(path)
            continue
        derivatives = [*np.polydiv(path.num, den)[0][:-1], 0.0]
        proper = np.polysub(path.num, np.convolve(derivatives, den))[-len(den) :]
        paths.append(Branch(path.source, control.TransferFunction(proper, den), path.delay))
        weights = Polynomial(derivatives[::-1])(Polynomial([1, -1]) / scan).coef
        paths += [
            Branch(
                path.source, control.TransferFunction(den, den), path.delay + back * scan, weight
            )
            for back, weight in enumerate(weights.astype(float))
        ]
    return Block(block.signal, *paths)


def _block_by_block(blocks: list[Block], inputs: list[str], outputs: list[str]) -> Realisation:
    """Realise blocks with every wire as a channel, so that they pass on one value a scan."""
    known = {*inputs, *(block.signal for block in blocks)}
    found = ((p.source, p.delay) for block in blocks for p in block.paths if p.source in known)
    wires = {wire: f"wire {number}" for number, wire in enumerate(dict.fromkeys(found))}

    def cut(path: Branch) -> Branch:
        end = path.moved_to(wires.get((path.source, path.delay), path.source))
        end.delay = 0.0
        return end

    apart = Diagram(tuple(Block(block.signal, *map(cut, block.paths)) for block in blocks))
    model = realise(apart, [*wires.values(), *inputs], [*(name for name, _ in wires), *outputs])
    return replace(model, delays=np.array([delay for _, delay in wires]))


def scanned_step(
    closed: ClosedLoop, study: Study, name: str, horizon: float, linear: Response
) -> Response:
    """Redo the `linear` response scan by scan, where half a scan of dead time misdraws it."""
    ideal = study.model_copy(update=dict.fromkeys(Equipment.model_fields))
    step, scans = study.scan_time / STEPS_A_SCAN, math.ceil(horizon / study.scan_time)
    event = Event.model_validate({"on": name, "size": study.steps.get(name, 1)})
    schedule = Schedule(
        step, STEPS_A_SCAN * min(scans, MOST_SCANS), STEPS_A_SCAN, False, [event], {}
    )
    with guarded(), np.errstate(over="ignore", invalid="ignore"):
        curves = sampled_run(closed, ideal, schedule)
    signals = {key: curves[f"{key}_moved" if key in ACTUATORS else key] for key in linear.signals}
    t = step * (np.arange(len(signals["y"])) + 0.5)
    return replace(linear, t=t, signals=signals, impulses={})
