"""Advance a model in equal steps, carrying each signal as its mean over a step.

Means keep the area of a spike that is shorter than a step, and a dead time is any mix of two
neighbouring means. The linear part of a step is exact for inputs held at their means.
"""

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np
from scipy.linalg import expm

from tuning.analysis import Realisation
from tuning.basics import BETWEEN_PAUSES, Floats, between_pieces
from tuning.study import ActuatorLimits

RUNAWAY = 1e15  # a run stops when a signal passes this, well before it could overflow
# It maps a step's number and the valve's mean signal to the value of the last correcting input.
Nonlinearity = Callable[[int, float], float]


def _step_matrix(model: Realisation, step: float, whole: Floats, part: Floats) -> Floats:
    """Return the map from [state, two past means a channel, inputs] to [next state, z, outputs]."""
    core, channels = model.core, len(model.delays)
    states, width = core.nstates, core.nstates + core.ninputs
    # The exponential of this gives both the step's end and its mean.
    augmented = np.zeros((width + states, width + states))
    augmented[:states, :width] = step * np.hstack([core.A, core.B])
    augmented[width:, :states] = np.eye(states)
    exponential = expm(augmented)
    means = core.C @ exponential[width:, :width]
    means[:, states:] += core.D
    table = np.vstack([exponential[:states, :width], means])

    w = table[:, states : states + channels]
    matrix = np.hstack(
        [table[:, :states], w * (1 - part) * (whole > 0), w * part, table[:, states + channels :]]
    )
    within_the_step, z = w * (1 - part) * (whole == 0), slice(states, states + channels)
    return matrix + within_the_step @ np.linalg.solve(
        np.eye(channels) - within_the_step[z], matrix[z]
    )


class Stepper:
    """A model in equal steps, and its record, which has one row for each step.

    `inputs` are the model's first inputs, by (step, input), and may be filled in on the way. Any
    others are corrections. Each dead time is `whole` steps and a `part` of one.
    """

    def __init__(self, model: Realisation, step: float, inputs: Floats) -> None:
        self.whole, self.part = np.divmod((model.delays / step).round(11), 1)
        matrix = _step_matrix(model, step, self.whole, self.part)
        states, count, height = model.core.nstates, len(inputs), len(matrix)
        back = np.minimum(self.whole, count).astype(int).tolist()
        lead = max(back, default=0) + 1

        # Row k of the record holds all that step k leaves behind, beside the inputs of step k + 1.
        record = np.zeros((lead + count, height + inputs.shape[1]))
        width = self._width = record.shape[1]
        places = [
            *(state - width for state in range(states)),
            *(states + j - width * steps for j, steps in enumerate(back)),
            *(states + j - width * (steps + 1) for j, steps in enumerate(back)),
            *(column - width for column in range(height, width)),
        ]
        self._flat, self._places = record.ravel(), np.array(places, dtype=int) + lead * width
        self.linear, self.corrections = (part.copy() for part in np.hsplit(matrix, [len(places)]))
        self.first_output = states + len(back)
        self.rows, self.inputs = record[lead:, :height], record[lead - 1 : -1, height:]
        self.outputs = self.rows[:, self.first_output :]
        self.inputs[:] = inputs

    def known(self, index: int) -> Floats:
        """Return what a step starts from: [state, two past means a channel, inputs]."""
        return self._flat[index * self._width :][self._places]


def limited_steps(
    stepper: Stepper,
    step: float,
    ranges: Sequence[ActuatorLimits],
    nonlinearity: Nonlinearity | None = None,
    first_move: float = 1.0,
) -> Iterator[list[float]]:
    """Step a model under its limits, and yield the actuators' signals until they run away.

    The model's corrections are one excess for each of `ranges`, then the one that `nonlinearity`
    sets. Its first outputs are the limited actuators. The first step has the share `first_move` of
    a rate.
    """
    linear, corrections, known = stepper.linear, stepper.corrections, stepper.known
    first, count = stepper.first_output, len(ranges)
    coupling = corrections[first : first + count].tolist()
    # The valve's controller reads the limited fast input, so that is settled first.
    fast_first = [
        (at, *each.ends, (each.rate or math.inf) * step) for at, each in enumerate(ranges)
    ][::-1]
    positions, shaped = [0.0] * count, 0.0
    for index, row in enumerate(stepper.rows):
        if not index % BETWEEN_PAUSES:
            between_pieces.get()()
        result = linear.dot(known(index))
        wanted = result[first : first + count].tolist()
        if not abs(wanted[0]) < RUNAWAY:
            return
        excess = [0.0] * count
        for at, low, high, move in fast_first:
            effect = coupling[at]
            asked = wanted[at] + effect[-1] * shaped + effect[-2] * excess[-1]
            reach = move if index else move * first_move
            held = min(max(asked, low, positions[at] - reach), high, positions[at] + reach)
            excess[at], positions[at] = (held - asked) / effect[at], held
        if nonlinearity:
            shaped = nonlinearity(index, positions[0])
        if shaped or any(excess):
            result += corrections.dot([*excess, shaped])
            # Round-off in that sum would pose as movement of a valve that stands at a limit.
            for at, is_held in enumerate(excess):
                if is_held:
                    result[first + at] = positions[at]
        row[:] = result
        yield positions
