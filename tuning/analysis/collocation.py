"""A time step as one matrix: Radau collocation of the delay-free core.

Over a step every signal is a polynomial, known by its values at `NODES`. The method is L-stable,
so a fast filter that has settled does not limit the step, and a step may be longer than a dead
time: the part of the channel that falls inside the step is solved for.
"""

import math

import numpy as np
from numpy.polynomial import chebyshev, legendre

from tuning.analysis.realisation import Realisation
from tuning.basics import Floats

DEGREE = 10  # a higher degree allows longer steps, but makes each step's matrix larger
POINTS = DEGREE + 1
SHORT_DELAY = 0.05  # of a step: a channel with less dead time is closed before collocation

_RADAU = legendre.legroots([0] * (DEGREE - 1) + [-1, 1]).real
_CENTRED = np.concatenate([[-1.0], _RADAU[:-1], [1.0]])
NODES = (_CENTRED + 1) / 2
# The end nodes stand for one-sided limits, so they are looked up from just inside the step.
INSIDE = NODES.clip(1e-6, 1 - 1e-6)

_TO_CHEBYSHEV = np.linalg.inv(chebyshev.chebvander(_CENTRED, DEGREE))
_TO_POWERS = np.linalg.inv(np.vander(_CENTRED, increasing=True))
DERIVATIVE = 2 * chebyshev.chebvander(_CENTRED, DEGREE - 1) @ chebyshev.chebder(_TO_CHEBYSHEV)

# In the eigenvectors of the derivative, collocation is the transfer function at s = shift/step.
# The shifts come in conjugate pairs, so half of them are enough.
_all_shifts, _vectors = np.linalg.eig(DERIVATIVE[1:, 1:])
_upper = _all_shifts.imag > 0
_SHIFTS = _all_shifts[_upper]
_left, _right = 2 * _vectors[:, _upper], np.linalg.inv(_vectors)[_upper]
_weights = np.zeros((len(_SHIFTS), POINTS, POINTS), complex)
_weights[:, 1:, 1:] = _left.T[:, :, None] * _right[:, None, :]
# By (real parts and then imaginary ones, node, node of the input). The last is the direct path.
_FROM_INPUT = np.concatenate([_weights.real, -_weights.imag, [np.diag(NODES > 0)]])
_FROM_CONSTANT = _FROM_INPUT[:-1].sum(axis=2).T
_ONES, _IDENTITY = np.ones(POINTS), np.eye(POINTS)


def interpolation(fractions: Floats) -> Floats:
    """Return the matrix from a step's node values to its values at these fractions of it."""
    return chebyshev.chebvander(2 * fractions - 1, DEGREE) @ _TO_CHEBYSHEV


def quick_interpolation(fractions: Floats) -> Floats:
    """Return `interpolation` along a new last axis. Going through powers costs a digit or two."""
    table = (2 * fractions - 1)[..., None].repeat(POINTS, axis=-1)
    table[..., 0] = 1
    return np.multiply.accumulate(table, axis=-1, out=table) @ _TO_POWERS


class StepMatrices:
    """The matrices from [state, steps, past part of w at the nodes] to the result of one step.

    The result's rows are sliced by `state`, `values` (z, outputs and w, each at every node) and
    `tails` (their last two Chebyshev coefficients, which estimate the error).
    """

    def __init__(self, model: Realisation) -> None:
        core, channels = model.core, len(model.delays)
        self.delays, self.states, self.channels = model.delays, core.nstates, channels
        self.signals = core.noutputs + channels
        self.fixed = core.nstates + core.ninputs - channels
        self.state = slice(0, self.states)
        self.values = slice(self.states, self.states + self.signals * POINTS)
        self.tails = slice(self.values.stop, None)
        states, width = self.states, core.table.shape[1]
        identity, after = np.eye(width), states + channels
        # From [state, steps, w] to [the state's derivative, z, outputs, w, state].
        self._open = np.concatenate([core.table, identity[states:after], identity[:states]]).take(
            [*range(states), *range(after, width), *range(states, after)], axis=1
        )
        self._shortest = min(self.delays.tolist(), default=math.inf)
        self._identity = identity[:states, :states]
        self._systems: dict[tuple[bool, ...], tuple[Floats, list[int]]] = {}

    def _system(self, short: tuple[bool, ...]) -> tuple[Floats, list[int]]:
        """Return the core with its `short` channels closed, and those that could be closed.

        A closed channel's input is w − z. Over a step far longer than a dead time the open loop's
        gain is huge, and closing the loop only afterwards would leave nothing but round-off.
        """
        if short not in self._systems:
            table, closed = self._open, []
            if any(short):
                z = table[self.states :][: self.channels] * np.array(short)[:, None]
                closing = np.eye(self.channels) - z[:, self.fixed :]
                if abs(np.linalg.det(closing)) >= 1e-6:
                    table = table + table[:, self.fixed :] @ np.linalg.solve(closing, z)
                    closed = [channel for channel, is_short in enumerate(short) if is_short]
            self._systems[short] = table, closed
        return self._systems[short]

    def __call__(self, steps: Floats) -> Floats:
        """Return a matrix for each of these rising step lengths, which is cheaper in a batch."""
        lags = self.delays / steps[:, None]
        systems = [self._system(tuple(short)) for short in (lags < SHORT_DELAY).tolist()]
        nodes = self._at_nodes(np.array([table for table, _ in systems]), steps)
        values, flat = nodes[:, : self.signals], (len(steps), -1, nodes.shape[-1])
        tails = _TO_CHEBYSHEV[-2:] @ values
        matrices = np.concatenate(
            [nodes[:, self.signals :, -1], values.reshape(flat), tails.reshape(flat)], axis=1
        )

        # From here on, a step is longer than a dead time, so part of w is solved for.
        first = int(steps.searchsorted(self._shortest / INSIDE[-1], side="right"))
        if first < len(steps):
            lag, fixed = lags[first:, :, None], self.fixed
            shift = quick_interpolation(np.maximum(NODES - lag, 0)) * (lag < INSIDE)[..., None]
            for each, (_, closed) in zip(shift, systems[first:], strict=True):
                for channel in closed:
                    each[channel] -= _IDENTITY
            feedback = (shift @ values[first:, : self.channels]).reshape(len(lag), *flat[1:])
            closing = np.eye(self.channels * POINTS) - feedback[:, :, fixed:]
            matrices[first:] += matrices[first:, :, fixed:] @ np.linalg.solve(closing, feedback)
        return matrices

    def _at_nodes(self, tables: Floats, steps: Floats) -> Floats:
        """Solve for the node values by (step, row, node, column), taking all of w as known."""
        count, states, channels, fixed = len(steps), self.states, self.channels, self.fixed
        slope, start = tables[:, :states], tables[:, states:]
        rows = start.shape[1]
        s = (_SHIFTS / steps[:, None])[:, :, None, None]
        resolvent = np.linalg.inv(s * self._identity - slope[:, None, :, :states]).swapaxes(1, 2)
        parts = np.concatenate([resolvent.real, resolvent.imag], axis=2)
        free = start[:, :, :states] @ parts.reshape(count, states, DEGREE * states)

        # Solving for the change since the step's start keeps a steady state exact.
        drift = _FROM_CONSTANT @ free.reshape(count, rows, DEGREE, states)
        held = drift.reshape(count, rows * POINTS, states) @ slope
        held = held.reshape(count, rows, POINTS, -1) + start[:, :, None]
        through = free.reshape(count, rows * DEGREE, states) @ slope[:, :, fixed:]
        through = through.reshape(count, rows, DEGREE, channels).swapaxes(2, 3)
        forced = np.concatenate([through, start[:, :, fixed:, None]], axis=3)
        delayed = forced.reshape(-1, POINTS) @ _FROM_INPUT.reshape(POINTS, -1)
        in_all = (delayed.reshape(-1, POINTS) @ _ONES).reshape(count, rows, channels, POINTS)

        nodes = np.empty((count, rows, POINTS, fixed + channels * POINTS))
        nodes[..., :fixed] = held[..., :fixed]
        from_w = nodes[..., fixed:].reshape(count, rows, POINTS, channels, POINTS).swapaxes(2, 3)
        from_w[:] = delayed.reshape(from_w.shape)
        from_w[..., 0] = held[..., fixed:].swapaxes(2, 3) - in_all
        return nodes
