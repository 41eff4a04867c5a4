"""What the plant does by itself after a step of the valve."""

from tuning.analysis import Diagram, Response, realise, responses_of, simulate
from tuning.plant.plant import Plant

# A lag is within 1% after 5 time constants, and an unstable pole grows sevenfold in 2.
LAGS_TO_SETTLE, LAGS_TO_RUN_AWAY, MOST_RADIANS = 5, 2, 60


def open_loop_step(plant: Plant, size: float) -> Response:
    """Simulate a step of the valve at every measurement, for long enough to show its shape."""
    outputs, path = plant.measurements[::-1], plant.path_to_y
    settling = sum(_time_to_settle(pole) for pole in path.poles if pole and pole.imag >= 0)
    length = max(settling, 3 * path.delay if path.integrators else path.delay / 2) or 10.0
    if path.is_unstable:
        length = LAGS_TO_RUN_AWAY / max(pole.real for pole in path.poles)
    model = realise(Diagram(plant.blocks), ["u"], outputs)
    trajectory = simulate(model, path.delay + length, diverges_at=None)
    return responses_of(model, trajectory, {"u": size}, outputs, with_indices=False)["u"]


def _time_to_settle(pole: complex) -> float:
    """Return five time constants of a pole, or some ten cycles if it hardly decays."""
    return 1 / max(-pole.real / LAGS_TO_SETTLE, abs(pole) / MOST_RADIANS)
