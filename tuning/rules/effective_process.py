"""The process that a loop sees, as a simple model for the rules that need one."""

import math
from dataclasses import replace

import numpy as np

from tuning.analysis import frequency_grid
from tuning.basics import Decline, DeclinedError, DesignError
from tuning.plant import Process, half_rule
from tuning.rules.base import Task, Tuned

NO_DELAY_RATIO = 5  # with no dead time, τc = θ would ask for infinite gain


def first_order_model(task: Task, title: str) -> Process:
    """Reduce the effective process to k·e^(−θs)/(τs+1), or to k·e^(−θs)/s."""
    if task.own.is_unstable:
        raise DeclinedError(Decline.NOT_FOR_UNSTABLE.of(rule=title), "rule")
    try:
        return half_rule(effective_model(task), 1)
    except DeclinedError as error:
        raise DeclinedError(error.finding, "rule") from None


def effective_delay(model: Process, task: Task) -> float:
    """Return the model's dead time θ, or a fifth of its fastest lag if it has none."""
    scales = model.time_scales if model.has_time_scale else task.time_scales
    return model.delay or min(scales) / NO_DELAY_RATIO


def effective_model(task: Task) -> Process:
    """The loop's own process, behind the closed inner loop taken as a lag and a dead time."""
    if task.inner is None:
        return task.own
    inner_task, inner = task.inner
    closed = closed_loop_model(inner_task, inner)
    if not task.parallel:
        # The inner loop makes its filtered reading follow, so the true signal runs ahead of that.
        lead = Process(1.0, zeros=Process.from_lags(1, [inner.pv_filter]).poles)
        return closed * lead * task.own
    # The valve moves by T₂/G₂, and the secondary's dead time does not lie on the way to y.
    secondary = inner.model or half_rule(replace(inner_task, pv_filter=inner.pv_filter).own, 2)
    if secondary.is_unstable:
        raise DeclinedError(Decline.UNSTABLE_SECONDARY.of())
    inverse = Process(1 / secondary.gain, zeros=secondary.poles)
    valve = replace(closed, delay=max(closed.delay - secondary.delay, 0)) * inverse
    return valve * task.own


def closed_loop_model(task: Task, tuned: Tuned) -> Process:
    """Model a closed loop as k·e^(−θs)/(τs+1).

    That is what SIMC aimed at, or else a fit to T at ω = 0 and where it lags 90°, or failing that
    45°.
    """
    if tuned.closed:
        return tuned.closed
    loop = task.close(tuned) if tuned.pv_filter else task.loop_with(tuned.controller)
    (above, zeros), (below, poles) = loop.num.near_origin(), loop.characteristic.near_origin()
    if not above or not below or zeros != poles:
        raise DesignError(Decline.INNER_LOOP_DOES_NOT_TRACK.of(), "rule")
    gain, (low, high) = above / below, loop.span
    omega = frequency_grid(loop, low / 100, high * 10)
    num, den = loop.terms(omega).sum(axis=1)
    shape = num / (num + den) / gain
    lag = -np.unwrap(np.angle(shape))
    for angle in (math.pi / 2, math.pi / 4):
        if (past := int(np.argmax(lag > angle))) > 0:
            around = slice(past - 1, past + 1)
            at = float(np.interp(angle, lag[around], omega[around]))
            size = float(np.interp(angle, lag[around], np.abs(shape[around])))
            tau = math.sqrt(max(size**-2 - 1, 0)) / at
            # A dead time under 1% of the lag is taken as the fit's error, and left out.
            theta = (angle - math.atan(at * tau)) / at
            return Process.from_lags(
                gain, [tau], max(theta if theta > tau / 100 else 0, task.delay)
            )
    return Process(gain, delay=task.delay)
