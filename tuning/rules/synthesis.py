"""Direct synthesis: Bošković et al., section II.A, equations 2 to 7.

Ask for T = N·B·e^(−Ls)/P, and expand the ideal controller C = T/(G·(1 − T)) about s = 0.
B is the all-pass factor that keeps the process's right-half-plane zeros in T.
"""

import math
from typing import Any, ClassVar

import numpy as np

from tuning.basics import (
    Alert,
    Complexes,
    Decline,
    DeclinedError,
    DesignError,
    Finding,
    Floats,
    Remedy,
    cached_property,
    delay_series,
    padded,
    product,
    roots_of,
    series_quotient,
    trimmed,
)
from tuning.pid_forms import Controller
from tuning.plant import Process
from tuning.rules.base import Rule, Task, Tuned
from tuning.rules.keys import CLOSED_LOOP_TIME, Key, Scale, Settings, rounded

FILTER_RATIO = 20  # Tf = λ/20, as recovered from the paper's Table I
BAND_MS = (2.0, 1.4)  # the usual range of Ms, from tight to gentle
ROUND_OFF = 1e-9


class Synthesis(Rule):
    title = "Synthesis"
    rank = 4
    speed = "lambda"
    recommends = "fast end"
    keys: ClassVar[tuple[Key, ...]] = (
        Key.choice("form", "Form", "Terms kept of the ideal controller.", ("PI", "PID"), "PID"),
        CLOSED_LOOP_TIME,
        Key("order", "Order p", "Power of (λs+1) in the wanted response.", "whole", (1, 41)),
        Key("cancel", "Cancel n", "Slow poles kept out of the load response.", "whole", (0, 20)),
        Key("filter_time", "Filter Tf", "Lag that filters the PID.", bounds=(0, 1e12), unit=1),
        Key(
            "extra_lag",
            "Extra lag",
            "A further lag in the wanted response.",
            bounds=(0, 1e12),
            default=0.0,
            unit=1,
        ),
    )

    def __init__(self, task: Task, given: Settings) -> None:
        super().__init__(task, given)
        self.asked = given
        if not task.effective_process.num.terms:
            raise DesignError(Decline.INNER_LOOP_HAS_NO_GAIN.of(), "rule")
        self.poles = _poles_to_cancel(task.own, self.given.get("cancel"))
        n = len(self.poles)
        self.given = {"order": 2 * n + 1 if task.inner else max(2 * n, 1), "cancel": n} | self.given

        # G = s^(−integrators)·seen_num(s)·e^(−Ls)/seen_den(s), as power series.
        rational = task.effective_process.num.terms[task.delay]
        self.seen_num = trimmed(rational[::-1])
        zeros = len(rational) - len(self.seen_num)
        self.integrators = task.effective_process.den.near_origin()[1]
        if zeros > self.integrators:
            raise DeclinedError(Decline.SEES_NO_GAIN.of(), "rule")
        self.seen_den = task.effective_process.den.series(self.integrators + 3)[self.integrators :]
        self.integrators -= zeros

        zeros_seen = roots_of(rational) if len(rational) > 1 else []
        slow = (-1 / zero.real for zero in zeros_seen if zero.real < 0 and not zero.imag)
        self.slow_zero = max(slow, default=0.0)
        inverse = [zero for zero in zeros_seen if zero.real > 1e-9 * abs(zero)]
        self.all_pass_num = self.all_pass_den = np.ones(1)
        if inverse:
            self.all_pass_num = Process(1, zeros=tuple(inverse)).num
            self.all_pass_den = Process(1, zeros=tuple(-zero for zero in inverse)).num
        self.lateness = task.delay + sum((2 / zero).real for zero in inverse)

    def tune(self, speed: float) -> Tuned:
        is_pid = self.given["form"] == "PID"
        filter_time = self._filter_time(speed) if is_pid else 0.0
        lags = [(speed, 1.0)] * self.given["order"]
        p_all_pass = product([*lags, (self.given["extra_lag"], 1.0), self.all_pass_den])
        n_all_pass = product([self._numerator(speed), self.all_pass_num])

        # F = P − N·e^(−Ls) has one root at the origin, and one more for each integrator cancelled.
        roots = 1 + self.poles.count(0)
        terms = roots + 3
        delayed = np.convolve(n_all_pass[::-1], delay_series(self.task.delay, terms))[:terms]
        f_series = (padded(p_all_pass, len(p_all_pass) + terms)[::-1][:terms] - delayed)[roots:]
        spare = self.integrators + 1 - roots
        if spare < 0 or not f_series[0]:
            raise DesignError(Decline.NO_PID_LEFT.of(), "lambda")

        # f(s) = s·(Tf·s + 1)·C(s) = ki + kp·s + kd·s² + …
        above = product([n_all_pass[::-1], self.seen_den, (1, filter_time), [0] * spare + [1]])
        gains = series_quotient(above, np.convolve(f_series, self.seen_num), 3)
        # Where the ideal controller has fewer terms, round-off would pose as a gain of either sign.
        sizes = np.abs(gains) / (speed + self.lateness) ** np.arange(3)
        ki, kp, kd = np.where(sizes > ROUND_OFF * sizes.max(), gains, 0.0).tolist()
        den = (filter_time, 1.0) if filter_time else (1.0,)
        controller = Controller(kp, ki, kd if is_pid else 0.0, den=den)
        settings = self.given | {"lambda": speed} | ({"filter_time": filter_time} if is_pid else {})
        return Tuned(controller, settings, self._warnings(controller))

    def _filter_time(self, speed: float) -> float:
        if "filter_time" in self.given:
            return float(self.given["filter_time"])
        if self.task.parallel and self.task.inner:
            # The secondary's slowest lag is a zero of the process seen, and so a pole of C.
            lags = [-1 / pole.real for pole in self.task.inner[0].own.poles if pole.real < 0]
            return max(lags, default=speed / FILTER_RATIO)
        return speed / FILTER_RATIO

    def _numerator(self, speed: float) -> Floats:
        """Solve for N, which must equal P·e^(Ls)/B at the origin and at the poles to cancel.

        A function of a bidiagonal matrix holds the divided differences at its diagonal (Opitz),
        which keeps repeated and nearly repeated poles accurate.
        """
        nodes, s, rest = self._advance
        identity = np.eye(len(s))
        row, lag = identity[0], speed * s + identity
        for _ in range(self.given["order"]):
            row = row @ lag
        *differences, last = (row @ rest).tolist()
        n = [last]
        for node, difference in zip(nodes[-2::-1], differences[::-1], strict=True):
            n = [x - node * y for x, y in zip([*n, difference], [0, *n], strict=True)]
        return np.array(n).real

    @cached_property
    def _advance(self) -> tuple[list[complex], Any, Any]:
        """The points that fix N, their matrix, and what multiplies (λs + 1)^p there.

        That factor is e^(Ls)/B and any lag. SciPy's `expm` would wake its BLAS threads, and slow
        all that follows.
        """
        nodes = [0.0, *(pole if pole.imag else pole.real for pole in self.poles)]
        diagonal, above, time = np.diag(nodes), np.eye(len(nodes), k=1), self.lateness or 1.0
        s: Any = diagonal + above / time
        halvings = max(math.frexp(4 * self.task.delay * np.abs(s).max())[1], 0)
        part = _of_matrix(delay_series(-self.task.delay / 2**halvings, 12)[::-1], s)
        advance = np.linalg.matrix_power(part, 2**halvings)
        if len(self.all_pass_num) > 1:
            advance = advance @ np.linalg.inv(_of_matrix(self.all_pass_num, s))
        if self.given["extra_lag"] or len(self.all_pass_den) > 1:
            lags = product([(self.given["extra_lag"], 1.0), self.all_pass_den])
            advance = _of_matrix(lags, s) @ advance
        powers = time ** np.arange(len(nodes))
        return nodes, diagonal + above, advance * powers / powers[:, None]

    def _warnings(self, controller: Controller) -> tuple[Finding, ...]:
        warnings = []
        if controller.has_mixed_signs:
            # A filter within 20% of the zero is near it already, so that advice would be idle.
            slow = self.slow_zero > 1.2 * controller.den[0] and len(controller.den) > 1
            remedy = Remedy.FILTER_ON_THE_ZERO if slow else Remedy.ANOTHER_LAMBDA
            warnings.append(Alert.MIXED_SIGNS.of(remedy, zero=self.slow_zero))
        if self.task.delay > self._total_lag * (1 + 1e-9):
            warnings.append(Alert.DEAD_TIME_DOMINATES.of())
        return tuple(warnings)

    @cached_property
    def _total_lag(self) -> float:
        poles = list(self.task.own.poles)
        task = self.task
        while task.inner and not task.parallel:
            task = task.inner[0]
            poles += [pole for pole in task.own.poles if pole.real < 0]
        return sum(1 / abs(pole) if pole else math.inf for pole in poles)

    @cached_property
    def _time_scale(self) -> float:
        return self._limit or min(self.task.time_scales) / 5

    @cached_property
    def _limit(self) -> float:
        """The time that limits this loop: dead time, plus the lags that it does not cancel."""
        lags = [1 / abs(pole) for pole in self.task.own.poles if pole]
        left = sum(lags) - sum(1 / abs(pole) for pole in self.poles if pole)
        inner = 0.0
        if self.task.inner:
            inner_task, tuned = self.task.inner
            inner = tuned.settings.get("lambda") or tuned.settings.get("tau_c") or 0.0
            inner = inner or min(inner_task.own.time_scales) / 2
        return self.lateness + inner + (left if left > 1e-9 * sum(lags) else 0)

    def recommended(self) -> float:
        return rounded(self._time_scale / 4)

    def alternatives(self, *, keeps_method: bool) -> list[Settings]:
        """The filter on a slow zero, and no stable pole cancelled, as suits a chain of lags."""
        filters: list[Settings] = [{}]
        if self.given["form"] == "PID" and "filter_time" not in self.given and self.slow_zero:
            filters.append({"filter_time": rounded(self.slow_zero, 4)})
        counts: list[Settings] = [{}]
        needed = sum(pole.real >= 0 for pole in self.task.own.poles)
        is_fixed = keeps_method or self.asked.keys() & {"cancel", "order"}
        if not is_fixed and needed < len(self.poles):
            counts.append({"cancel": needed})
        return [count | each for count in counts for each in filters][1:]

    def scale(self, key: str) -> Scale:
        """The band runs from Ms 2 to Ms 1.4, or lies round the lowest Ms if that is higher."""
        time, search = self._time_scale, self.search(start=self._time_scale / 10, rough=True)
        fast = search.fastest_or_nearest(BAND_MS[0], slack=1.15)
        slow = search.slowest_within(fast, BAND_MS[1], slack=1.15)
        return Scale((min(time / 10, fast / 4), max(8 * time, 2.5 * slow)), (fast, slow))

    @property
    def search_range(self) -> tuple[float, float]:
        """The fast end heeds no integrator's slope, since a saved target may have ended there."""
        own = self.task.own.time_scales
        unit = self._limit or min(own) / 5
        return unit / 100, 10 * max(10 * unit, 10 * self._time_scale, *own)


def _poles_to_cancel(process: Process, count: int | None) -> list[complex]:
    """List the poles to cancel, rightmost first, with each complex pair side by side."""
    poles = sorted(process.poles, key=lambda pole: (-pole.real, abs(pole.imag)))

    def splits_a_pair(n: int) -> bool:
        return sum(math.copysign(1, pole.imag) for pole in poles[:n] if pole.imag) != 0

    if count is None:
        count = max(min(len(poles), 2), sum(pole.real >= 0 for pole in poles))
        return poles[: count - splits_a_pair(count)]
    if count > len(poles):
        raise DesignError(Decline.TOO_FEW_POLES.of(count=len(poles)), "cancel")
    if splits_a_pair(count):
        raise DesignError(Decline.HALF_A_PAIR.of(fewer=count - 1, more=count + 1), "cancel")
    return poles[:count]


def _of_matrix(polynomial: Floats, s: Complexes) -> Complexes:
    first, *rest = polynomial[:, None, None] * np.eye(len(s))
    value: Complexes = first
    for term in rest:
        value = value.dot(s) + term
    return value
