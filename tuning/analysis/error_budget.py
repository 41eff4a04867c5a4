"""How large an error each signal may have in one step, found before the simulation starts."""

from typing import Any

import numpy as np

from tuning.analysis.realisation import Realisation
from tuning.basics import Complexes, Floats

TOLERANCE = 7e-4  # of a response's size, in one step: a smaller error takes more steps
_SPREAD = np.linspace(0, 1, 12)


def error_budget(
    model: Realisation, horizon: float, fastest: float
) -> tuple[Floats, Floats, Floats]:
    """Return each response's size, the error allowed in z, outputs and w, and the round-off floor.

    A step response peaks at no less than |H(s)|·Re s/|s| for any s in the right half-plane. An
    error in a channel counts by the most that the closed loop can make of it in an output.
    """
    core, delays = model.core, model.delays
    states, channels = core.nstates, len(delays)
    low, top = 2 / horizon, 3 * max([fastest, *(1 / delays).tolist()])
    omega = low * (top / low) ** _SPREAD
    near_axis = np.minimum(omega / 2, 1 / max(sum(delays.tolist()), 1e-300))
    s: Any = np.concatenate([omega * (0.6 + 0.8j), near_axis + 1j * omega])[:, None, None]
    gain = core.C @ np.linalg.solve(s * np.eye(states) - core.A, core.B[None]) + core.D
    lag = np.exp(-s * delays[:, None])
    returned = lag * gain[:, :channels]
    delayed: Any = np.linalg.solve(np.eye(channels) - returned[:, :, :channels], returned)
    closed = gain[:, channels:] + gain[:, channels:, :channels] @ delayed
    size = np.abs(closed)
    sizes = 0.6 * size[: len(omega), :, channels:].max(axis=0)
    effects = size[len(omega) :, :, :channels]
    if any(model.orders):
        effects *= np.abs(model.smoothing * s[len(omega) :] + 1) ** np.array(model.orders)[:, None]
    effects = effects.max(axis=0)
    carried = np.abs(delayed[len(omega) :, :, channels:]).max(axis=0)
    # What cancels to round-off is held to the size of its parts.
    floor = 1e-6 * effects @ carried
    if (sizes < 1e-9 * sizes.max(axis=0)).any():
        parts = _parts(model, s[: len(omega)], delayed[: len(omega), :, channels:])
        cancels = (size[: len(omega), :, channels:] < 1e-13 * parts).all(axis=0)
        floor = np.maximum(floor, np.where(cancels, 1e-9 * parts.max(axis=0), 0))
    sizes = np.maximum(sizes, floor)
    sizes[(model.arrival >= horizon) | (sizes == 0)] = 1e100
    in_channels = (sizes[:, None] / (effects[:, :, None] + 1e-100)).min(axis=0)
    return sizes, TOLERANCE * np.concatenate([in_channels, sizes, in_channels]), floor / 20


def _parts(model: Realisation, s: Complexes, delayed: Complexes) -> Floats:
    """Return the size of the terms that add up to each output, by (s, output, step input)."""
    core, channels = model.core, len(model.delays)
    resolvent = np.linalg.inv(s * np.eye(core.nstates) - core.A)
    from_channels, from_steps = core.B[:, :channels], core.B[:, channels:]
    states = resolvent @ (from_channels @ delayed + from_steps)
    terms = np.abs(core.A) @ np.abs(states) + np.abs(from_channels) @ np.abs(delayed)
    return np.abs(core.C[channels:] @ resolvent) @ (terms + np.abs(from_steps))
