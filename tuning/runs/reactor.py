"""The reactor of Praveen Kumar and Lakshmi Narayana (2018), example 4.

dC/dt = F·(Cᵢ − C) − 10C/(10C + 1)², with the inlet concentration Cᵢ as the valve signal and the
flow F as the load. Time is in seconds.
"""

from tuning.basics import Floats

# This is the example's operating point.
FLOW = 0.0333
CONCENTRATION = 1.316


def _reaction(concentration: float) -> float:
    return 10 * concentration / (10 * concentration + 1) ** 2


INLET = CONCENTRATION + _reaction(CONCENTRATION) / FLOW
STARTS = {"y": CONCENTRATION, "u": INLET}


def as_concentrations(changes: dict[str, Floats]) -> dict[str, Floats]:
    starts = STARTS | {"r": CONCENTRATION, "demand": INLET, "integral": INLET}
    return {name: curve + starts.get(name, 0) for name, curve in changes.items()}


class Reactor:
    """The reactor's state, which starts steady at the operating point."""

    def __init__(self) -> None:
        self.concentration = CONCENTRATION

    def advance(self, inlet_change: float, flow_change: float, step: float) -> float:
        """Take one Runge–Kutta step, and return C's mean deviation from the operating point."""

        def rate(concentration: float) -> float:
            mixing = (FLOW + flow_change) * (INLET + inlet_change - concentration)
            return mixing - _reaction(max(concentration, 0.0))

        start = self.concentration
        k1 = rate(start)
        k2 = rate(start + step * k1 / 2)
        k3 = rate(start + step * k2 / 2)
        k4 = rate(start + step * k3)
        self.concentration = max(start + step * (k1 + 2 * k2 + 2 * k3 + k4) / 6, 0.0)
        return (start + self.concentration) / 2 - CONCENTRATION
