"""The plain block of a make that is nearest to a loop's controller.

A plain block has a gain, an integral, a derivative, b and one PV filter. The nearest leaves the
least change in the closed loop, which for a change ΔC is P·ΔC/(1 + P·C).
"""

from contextlib import suppress
from dataclasses import replace

import numpy as np
from scipy.optimize import least_squares

from tuning.basics import Complexes, DesignError, Floats
from tuning.designs import TunedLoop
from tuning.export.filters import is_one_lag
from tuning.export.sheet import block_for, spanned
from tuning.pid_forms import BlockTuning, Controller, PidForm, SetpointPath, Terms, lag
from tuning.rules import DIGITS, TYPED, Settings, Tuned, rounded

AROUND = np.geomspace(1 / 30, 30, 60)  # times the crossover: where a change in C shows
LAG_RATIOS = (0.05, 1.0)  # of Td. A shorter lag passes too much noise, and a longer leaves no lead.
NEGLIGIBLE = 0.02  # a lag's phase at the crossover in radians, or the closed loop's change


def nearest_block(loop: TunedLoop, crossover: float, pid_form: PidForm, form: str) -> Settings:
    """Return what to type in the form called `form`, as a manual loop's keys."""
    fit, units = _Fit(loop, crossover, pid_form), loop.rule.task.plant.units
    terms, pv_filter = fit.exact() or fit.nearest()
    own, b = loop.tuned.controller.own, loop.tuned.settings.get("b")
    # An inner loop acts on its error, but a derivative with no lag must not see a set point jump.
    on_error = float(round(own.on_error) if own and b is not None else b is None)
    on_error *= pid_form.derivative_lag is not None or bool(own and own.on_error)
    weight = 1.0 if b is None or not terms.i else fit.weight(terms, pv_filter, on_error)
    spans = {part: dict(units.spans)[name] for part, name in spanned(loop, pid_form).items()}
    factor, time_factor = pid_form.scale_factors(spans, units.time)
    lags = pv_filter * time_factor * pid_form.has_input_lags, 0.0
    scaled, unit = terms.times(factor, time_factor), pid_form.time_unit or units.time
    typed = TYPED[form].settings_of(
        BlockTuning(scaled, weight, on_error, fit.sign < 0, unit, *lags)
    )
    typed["b"] = pid_form.nearest_weight(round(weight, 2) + 0.0)
    if pv_filter and not pid_form.has_input_lags:
        typed["pv_filter"] = pv_filter
    numbers = {key: x if isinstance(x, str) else rounded(x, DIGITS) for key, x in typed.items()}
    return {"rule": "manual", "form": form} | numbers


class _Fit:
    """A loop's two paths round its crossover, with its action taken out."""

    def __init__(self, loop: TunedLoop, crossover: float, pid_form: PidForm) -> None:
        self.loop, self.crossover, self.pid_form = loop, crossover, pid_form
        controller, task = loop.tuned.controller, loop.rule.task
        self.sign, self.s = float(np.sign(controller.ki or controller.kp)), 1j * crossover * AROUND
        unfiltered = task.effective_process(crossover * AROUND) * (task.pv_filter * self.s + 1)
        self.process = self.sign * unfiltered
        self.forward, self.feedback = (self.sign * path for path in self._paths(loop.tuned))

    def exact(self) -> tuple[Terms, float] | None:
        """Return the block and its PV filter, if they hold the loop's feedback as it is."""
        units, pid_form = self.loop.rule.task.plant.units, self.pid_form
        in_own_units = replace(pid_form, percent=(), time_unit="", has_input_lags=False)
        with suppress(DesignError):
            block, left, _ = block_for(self.loop, in_own_units, {}, units.time)
            terms, is_bare = block.terms, block.terms.d and not block.terms.lag
            if min(terms.p, terms.i, terms.d) < 0 or terms.p == 0:
                return None
            if is_one_lag(left):
                is_wanted = is_bare or self.loop.tuned.pv_filter
                return terms, left.lag if is_wanted or left.lag * self.crossover > NEGLIGIBLE else 0
            if not (left.poles or left.zeros or is_bare):
                return terms, 0.0
        return None

    def nearest(self) -> tuple[Terms, float]:
        """Fit the simplest block. A derivative or a PV filter is added if it halves the change."""
        best = self._fitted(has_derivative=False, has_filter=False)
        for has_derivative, has_filter in ((False, True), (True, False), (True, True)):
            if best[0] > NEGLIGIBLE / 2:
                other = self._fitted(has_derivative=has_derivative, has_filter=has_filter)
                best = other if other[0] < best[0] / 2 else best
        return best[1:]

    def weight(self, terms: Terms, pv_filter: float, on_error: float) -> float:
        """Return the b that brings the set-point response nearest to the loop's own."""

        def step(forward: Complexes, feedback: Complexes) -> Complexes:
            # By Parseval's theorem on a logarithmic grid, this weighs the squared error in time.
            return self.process * forward / (1 + self.process * feedback) / np.sqrt(self.s.imag)

        low, high = (step(*self._paths(self._block(terms, pv_filter, b, on_error))) for b in (0, 1))
        slope, wanted = high - low, step(self.forward, self.feedback) - low
        own = self.loop.tuned.settings["b"]
        return float(
            np.clip(
                np.vdot(slope, wanted).real / np.vdot(slope, slope).real, min(own, 0), max(own, 1)
            )
        )

    def _fitted(self, *, has_derivative: bool, has_filter: bool) -> tuple[float, Terms, float]:
        allowed, given = self.pid_form.derivative_lag, self.loop.tuned.pv_filter
        ratios = (
            (max(LAG_RATIOS[0], allowed.least), min(LAG_RATIOS[1], allowed.most))
            if allowed
            else LAG_RATIOS
        )
        gain = float(np.abs(self.feedback[len(AROUND) // 2]))
        has_integral = bool(self.loop.tuned.controller.ki)

        def block(x: Floats) -> tuple[Terms, float]:
            p, i = gain * x[0], gain * x[1] * self.crossover * has_integral
            t_d, t_m = x[2] / self.crossover * has_derivative, x[4] / self.crossover * has_filter
            pv_filter = t_m if has_filter else given
            if allowed:
                return Terms(p, i, p * t_d, x[3] * t_d), pv_filter
            # A block with no lag on its derivative has the PV filter for one.
            return Terms(p, i, p * t_d, 0.0), max(pv_filter, x[3] * t_d)

        def change(x: Floats) -> Floats:
            moved = self._paths(self._block(*block(x)))[1] - self.feedback
            return (self.process * moved / (1 + self.process * self.feedback)).view(float)

        bounds = [1e-3, 1e-6, 1e-3, ratios[0], 0], [np.inf, np.inf, np.inf, ratios[1], np.inf]
        start = [0.8, 0.3, 0.3, 0.125, 0.1]
        found = least_squares(change, start, bounds=bounds, ftol=1e-5, max_nfev=60)
        terms, pv_filter = block(found.x)
        return (
            float(np.abs(found.fun).max()),
            Terms(*map(float, vars(terms).values())),
            float(pv_filter),
        )

    def _block(self, terms: Terms, pv_filter: float, b: float = 1, on_error: float = 0) -> Tuned:
        kp, kd = self.pid_form.algorithm.gains(terms)
        own = SetpointPath(terms.p, terms.lag, on_error)
        controller = Controller(kp, terms.i, kd, den=(*lag(terms.lag).tolist(),), own=own)
        return Tuned(controller, {"b": b, "pv_filter": pv_filter})

    def _paths(self, tuned: Tuned) -> tuple[Complexes, Complexes]:
        """Return the gains from the set point, and from minus the measurement."""
        block = tuned.block("u", "r", "y")
        forward, back = (
            np.polyval(x.num, self.s) / np.polyval(block.den, self.s) for x in block.paths
        )
        return forward, -back
