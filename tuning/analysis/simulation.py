"""Step responses with exact dead time, by adaptive high-order steps.

All of a design's responses advance together, as columns. A step is kept when the signals, and the
delayed past that drives them, are polynomials over it to within the tolerance. Kinks and jumps
come back one dead time after they happen, so those times are tried first as ends of steps.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tuning.analysis.collocation import DERIVATIVE, POINTS, StepMatrices
from tuning.analysis.delay_history import Breakpoints, DelayHistory
from tuning.analysis.error_budget import error_budget
from tuning.analysis.realisation import Realisation
from tuning.basics import BETWEEN_PAUSES, Floats, between_pieces, eigenvalues

KINK_SAFETY_FACTOR = 10  # a polynomial's tail understates its error across a kink
ROUND_OFF = 1e-10  # no error is asked to be less than this share of the terms that cancel in it
MAX_ATTEMPTS = 6000  # the work limit: more steps follow a longer ringing, but keep the user waiting
DIVERGED = 1e9  # an unstable response is followed until it has grown this many times
# Past 300 steps, a response has diverged once it is 4 times as large as it was at step 100.
LONG_RUN, LONG_RUN_GROWTH = 300, 4
# A step doubles below an error in this range, which falls as steps are refused.
DOUBLING_ERROR = (1e-4, 0.05)
SHORTEST_STEP = 1e-9  # relative to the time reached
RUNGS_AHEAD, FEW_STATES = 8, 16  # for a small model, longer steps are prepared before they are due


@dataclass(frozen=True)
class Trajectory:
    """Unit-step responses as piecewise polynomials.

    `values` is indexed by (output, step input, piece, node), and piece i runs from `edges[i]` to
    `edges[i + 1]`. `impulses` holds the signed area of any impulse at the start of each piece,
    and `sizes` a lower bound on each peak. `exhausted` is set if the work limit came first.
    """

    edges: Floats
    values: Floats
    impulses: Floats
    sizes: Floats
    exhausted: bool


def simulate(model: Realisation, horizon: float, *, diverges_at: float | None = None) -> Trajectory:
    """Simulate from rest. For an unstable loop, `diverges_at` bounds the frequency of its growth.

    A growing oscillation starts too small for the error control to notice, so steps are then
    kept short enough to carry it.
    """
    with np.errstate(under="ignore"):
        simulation = _Simulation(model, horizon, unstable=diverges_at is not None)
        longest = max(10 / diverges_at, horizon / 1500) if diverges_at else math.inf
        exhausted = not simulation.advance(longest)
    return simulation.trajectory(exhausted=exhausted)


class _PreparedStep(NamedTuple):
    """The matrices and tolerances that depend on a step's length alone.

    `tolerances` maps the sizes of what is known to the error allowed in each tail. `allowed` is
    the part of that which is not round-off.
    """

    matrix: Floats
    tolerances: Floats
    allowed: Floats


def _key(step: float) -> int:
    """Return a cache key that is the same for step lengths that differ by round-off."""
    return round(1e9 * math.log(step))


class _Simulation:
    def __init__(self, model: Realisation, horizon: float, *, unstable: bool) -> None:
        self.model, self.horizon, self.unstable = model, horizon, unstable
        self.matrix = StepMatrices(model)
        self.columns = model.arrival.shape[1]
        self.past = DelayHistory(model.delays, self.columns)
        self.breakpoints = Breakpoints(self.past.delays, model.recurring)
        self.fastest = max([1 / horizon, *map(abs, eigenvalues(model.core.A))])
        self.sizes, self.allowed, self.noise = error_budget(model, horizon, self.fastest)
        self.swing = 0.0  # for an unstable loop, the largest output so far over its `sizes`
        self.unit = min(self.past.delays, default=1 / self.fastest)
        self.known = np.zeros((self.matrix.fixed + len(model.delays) * POINTS, self.columns))
        self.known[self.matrix.states : self.matrix.fixed] = np.eye(self.columns)
        self.delayed = self.known[self.matrix.fixed :].reshape(-1, POINTS, self.columns)
        self.cache: dict[int, _PreparedStep] = {}
        self.pieces: list[Floats] = []

    def advance(self, longest: float) -> bool:
        """Step to the horizon, or until the response diverges. Return False at the work limit."""
        breakpoints, t, on_breakpoint = self.breakpoints, 0.0, True
        arrivals = self.model.arrival[
            (self.model.arrival > 0) & (self.model.arrival < self.horizon)
        ]
        stops = sorted({self.horizon, *arrivals.tolist()}, reverse=True)
        doubling_error, early = DOUBLING_ERROR[1], 0.0
        breakpoints.add(t)
        wanted, rejected = self._rung(8 / self.fastest), False
        for attempt in range(MAX_ATTEMPTS // 2 if self.unstable else MAX_ATTEMPTS):
            if attempt % BETWEEN_PAUSES == BETWEEN_PAUSES - 1:
                between_pieces.get()()
            end = self._end_of_step(t, min(wanted, longest), stops[-1], rejected)
            step = end - t
            error, result, values = self._attempt(t, step, longest)
            if not error <= 1 and step > SHORTEST_STEP * t:
                inside = breakpoints.before(end)
                doubling_error = max(doubling_error / 6, DOUBLING_ERROR[0])
                shrink = 2 if error < 100 else 4
                wanted = breakpoints.times[inside // 2] - t if inside else self._rung(step / shrink)
                rejected = True
                continue
            self._keep(end, result, values)
            doubling_error = min(doubling_error * 1.3, DOUBLING_ERROR[1])
            grow = 2 ** sum([error < doubling_error * share for share in (1, 2e-2, 2e-5)])
            allowed = self._rung(step * grow)
            wanted = allowed if rejected else max(allowed, self._rung(wanted))
            if on_breakpoint and grow <= 2:
                breakpoints.add(t, allowed)
            first_step = breakpoints.pass_to(end)
            t, on_breakpoint, rejected = end, first_step is not None, False
            if on_breakpoint:
                breakpoints.add(t)
            wanted = first_step if first_step and first_step < math.inf else wanted
            while stops and stops[-1] <= t * (1 + 1e-11):
                stops.pop()
            early = self.swing if attempt < LONG_RUN / 3 else early
            if not stops or self.swing > (
                DIVERGED if attempt < LONG_RUN else LONG_RUN_GROWTH * early
            ):
                return True
        return False

    def _rung(self, step: float) -> float:
        """Round a step to a ladder of powers of two, so that the steps' matrices recur."""
        return float(self.unit * 2.0 ** math.floor(math.log2(step / self.unit) + 0.3))

    def _end_of_step(self, t: float, wanted: float, stop: float, rejected: bool) -> float:
        breakpoints = self.breakpoints
        end = t + wanted
        reach = t + wanted * (1 if rejected else 1.3)
        if stop <= reach * (1 + 1e-11):
            end = reach = stop
        for index in range(breakpoints.before(reach)):
            limit = wanted * (2 if breakpoints.times[index] > end else 1)
            if breakpoints.first_steps[index] < limit:
                return breakpoints.times[index]
        return end

    def _likely(self, step: float, longest: float) -> list[float]:
        """List this step and, if it is on the ladder, the rungs above that are not yet prepared."""
        steps = [step]
        if self.matrix.states <= FEW_STATES and _key(step) == _key(rung := self._rung(step)):
            for above in (rung * 2**up for up in range(1, RUNGS_AHEAD)):
                if above > longest or _key(above) in self.cache:
                    break
                steps.append(above)
        return steps

    def _prepare(self, steps: list[float]) -> None:
        layout, model, lengths = self.matrix, self.model, np.array(steps)
        matrices = layout(lengths)
        allowed = self.allowed[None].repeat(len(steps), axis=0)
        for row, order in enumerate(model.orders, start=layout.channels):
            if order:
                # An output that is recovered by differentiation has its error multiplied.
                allowed[:, row] /= (1 + 2 * POINTS * model.smoothing / lengths[:, None]) ** order
        tolerances = ROUND_OFF * np.abs(matrices[:, layout.values][:, POINTS - 1 :: POINTS])
        tolerances[:, :, layout.states : layout.fixed] += allowed  # each column's own step is 1
        if len(self.cache) > 200:
            self.cache.clear()
        prepared = map(_PreparedStep, matrices, tolerances.repeat(2, axis=1), allowed)
        self.cache.update(zip(map(_key, steps), prepared, strict=True))

    def _attempt(self, t: float, step: float, longest: float) -> tuple[float, Floats, Floats]:
        layout, key = self.matrix, _key(step)
        if key not in self.cache:
            self._prepare(self._likely(step, min(longest, (self.horizon - t) / 3)))
        matrix, tolerances, base = self.cache[key]
        self.past.read(step, self.delayed)
        result = matrix.dot(self.known)
        values = result[layout.values].reshape(layout.signals, POINTS, self.columns)
        allowed = tolerances.dot(np.abs(self.known))
        if self.swing > 10:
            allowed += (self.swing / 10 - 1) * base.repeat(2, axis=0)
        errors = np.abs(result[layout.tails] / allowed)
        error = errors.item(errors.argmax())
        if self.breakpoints.before(t + step):
            error *= KINK_SAFETY_FACTOR
        if error <= 1:
            w = layout.signals - layout.channels
            error = max(error, self.past.misfit(values[w:], allowed[2 * w :: 2]))
        return error, result, values

    def _keep(self, end: float, result: Floats, values: Floats) -> None:
        channels = self.matrix.channels
        outputs = values[channels : self.matrix.signals - channels]
        self.known[self.matrix.state] = result[self.matrix.state]
        self.past.append(end, values[:channels])
        self.pieces.append(outputs)
        if self.unstable:
            self.swing = max(self.swing, float((np.abs(outputs[:, -1]) / self.sizes).max()))

    def trajectory(self, *, exhausted: bool) -> Trajectory:
        model, edges = self.model, np.array(self.past.edges)
        values = np.array(self.pieces).transpose(1, 3, 0, 2).copy()
        values[edges[1:] <= model.arrival[..., None] * (1 + 1e-10)] = 0
        # Round-off, such as y under perfect feedforward, would be drawn as if it moved.
        values[np.abs(values).max(axis=(2, 3)) < self.noise] = 0
        impulses = np.zeros(values.shape[:3])
        for output, areas, order in zip(values, impulses, model.orders, strict=True):
            for _ in range(order):
                jumps = output[..., 0].copy()
                jumps[:, 1:] -= output[:, :-1, -1]
                areas += model.smoothing * jumps
                output += output @ DERIVATIVE.T * (model.smoothing / np.diff(edges)[:, None])
        return Trajectory(edges, values, impulses, self.sizes, exhausted)
