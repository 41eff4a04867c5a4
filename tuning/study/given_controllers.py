"""A python-control system that stands for a loop, as a manual loop's keys."""

from collections.abc import Mapping

import control
import numpy as np

from tuning.basics import StudyError, tidy_roots, under
from tuning.plant import parse_process, with_delay
from tuning.rules import Settings


def with_manual_loops(designs: object) -> object:
    """Return a study's designs with each such loop written out. All else is left to be checked."""
    if not isinstance(designs, list | tuple):
        return designs
    found = []
    for index, design in enumerate(designs):
        loops = design.get("loops") if isinstance(design, Mapping) else None
        if isinstance(loops, list | tuple):
            with under(f"designs.{index}.loops"):
                loops = [_manual(x) if isinstance(x, control.LTI) else x for x in loops]
        found.append(design if loops is None else {**design, "loops": loops})
    return found


def _manual(system: control.LTI) -> Settings:
    """Write C as (kp + ki/s)·num/den. With no kd and no b, all of it acts on the error."""
    controller = parse_process(with_delay(system, 0))
    num, den, integrators = controller.num, controller.den, controller.integrators
    if integrators > 1 or not num[-1]:
        raise StudyError("A controller may have one pole at the origin, and no zero there.")
    den = den[:-1] if integrators else den
    gain, num, den = float(num[-1] / den[-1]), num / num[-1], den / den[-1]
    gains = {"kp": gain}
    if integrators:
        # The slowest real zero is the integral time, so that a PI comes out as one.
        leads = [-1 / zero.real for zero in tidy_roots(num) if zero.real < 0 and not zero.imag]
        time = max(leads, default=0.0)
        num = np.polydiv(num, [time, 1])[0] if time else num
        gains = {"kp": gain * time, "ki": gain}
    return {"rule": "manual", **gains, "num": num.tolist(), "den": den.tolist()}
