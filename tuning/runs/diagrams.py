"""Rewire a structure's linear diagram for real equipment.

Every nonlinearity enters as an input that corrects the linear loop: `u_excess` is what a limit
takes off u, and `extra_flow` what the valve's stiction and shape add. Only the plant feels
that. While those are zero the loop is the linear one exactly.
"""

from dataclasses import replace

import control

from tuning.analysis import ACTUATORS, Block, Branch, Diagram
from tuning.designs import ClosedLoop
from tuning.plant import with_noise
from tuning.structures import STRUCTURES

# A run's keys, by the signal that the controller moves.
DEMANDS = {"u": "demand", "u_fast": "demand_fast"}
INTEGRALS = {"u": "integral", "u_fast": "integral_fast", "y3": "integral_y3", "y2": "integral_y2"}
INTEGRATOR = control.TransferFunction(1.0, [1.0, 0.0])


def actuators_of(closed: ClosedLoop) -> list[str]:
    return [name for name in ACTUATORS if name in closed.outputs]


def controller_outputs(closed: ClosedLoop, equipped: Diagram) -> list[str]:
    """Name the signals for what each actuator is sent and was asked, and the integral terms."""
    actuators = actuators_of(closed)
    integrals = [block.signal for block in equipped.blocks if block.signal in INTEGRALS.values()]
    return [*(f"{name}_limited" for name in actuators), *actuators, *integrals]


def with_equipment(closed: ClosedLoop, *, anti_windup: bool, reactor: bool) -> Diagram:
    """Return the diagram with limits, noise, the valve's corrections and any back-calculation.

    All that reads an actuator, internal models included, reads its limited signal.
    """
    structure, tuned = STRUCTURES[closed.spec.structure], [each.loop.tuned for each in closed.loops]
    limited = {name: f"{name}_limited" for name in actuators_of(closed)}
    tracking = structure.tracking(tuned) if anti_windup else {}
    blocks = [Block(new, Branch(name), Branch(f"{name}_excess")) for name, new in limited.items()]
    for block in with_noise(closed.diagram, closed.real).blocks:
        paths = list(block.reading(limited).paths)
        if block.signal == "valve":
            paths.append(paths[0].moved_to("extra_flow"))
        if block.signal in structure.shares_limit:
            paths.append(paths[0].moved_to("u_excess"))
        if block.signal in tracking and not block.den[-1]:
            actuator, rate = tracking[block.signal]
            integral = control.TransferFunction(block.den[:-1], block.den)
            paths.append(Branch(f"{actuator}_excess", integral, gain=rate))
        if reactor and block.signal == "clean_y":
            paths = [Branch("concentration", delay=closed.real.as_controlled.path_to_y.delay)]
        blocks.append(Block(block.signal, *paths))
    return Diagram((*blocks, *_integral_terms(closed, blocks)))


def _integral_terms(closed: ClosedLoop, equipped: list[Block]) -> list[Block]:
    """Return a block for the integral term in each signal that is moved, anti-windup included."""
    by_signal = {block.signal: block for block in equipped}
    terms: dict[str, list[Branch]] = {}
    for loop in (each.loop for each in closed.loops):
        own = next(b for b in closed.diagram.blocks if b.controller is loop.tuned.controller)
        block = by_signal[own.signal]
        if not block.den[-1]:
            gain = (loop.tuned.k1 or 1) / block.den[-2]
            terms.setdefault(INTEGRALS[loop.place.moves], []).extend(
                Branch(path.source, INTEGRATOR, gain=gain * path.num[-1]) for path in block.paths
            )
    return [Block(name, *paths) for name, paths in terms.items()]


def unheld_plant(closed: ClosedLoop, *, reactor: bool) -> Diagram:
    """Return the plant from actuators to measurements, without a scan's half-scan dead time."""
    plant = replace(closed.real, hold=0.0)
    blocks = {block.signal: block for block in plant.blocks}
    if (fast := plant.fast_input) and "u_fast" in closed.outputs:
        blocks["fast"] = Block("fast", Branch("u_fast", fast.rational, fast.delay))
    if reactor:
        blocks["clean_y"] = Block("clean_y", Branch("concentration", delay=plant.path_to_y.delay))
    return Diagram(tuple(blocks.values()))
