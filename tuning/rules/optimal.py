"""The plain PI or PID block with the least IAE after a load, within limits on Ms, Mt and noise.

This is the problem of Garpinger and Hägglund, and of Grimholt and Skogestad. A scan of shapes finds
a start, a local search finds the optimum on a grid, and the exact loop has the last word.
"""

import math
from contextlib import suppress
from dataclasses import replace
from itertools import product

import numpy as np

from tuning.analysis import Robustness
from tuning.basics import (
    Alert,
    Decline,
    DeclinedError,
    DesignError,
    Floats,
    between_pieces,
    cached_property,
)
from tuning.pid_forms import Controller
from tuning.plant import noise_gains
from tuning.rules.base import Rule, Task, Tuned
from tuning.rules.constrained import least_within
from tuning.rules.keys import TARGETS, Key, Scale, Settings, rounded
from tuning.rules.pid_trials import Found, PidTrials
from tuning.rules.search import DIGITS

# The shapes that are scanned: Ti, Td and the PV filter's time, each times the crossover frequency.
RESETS, DERIVATIVES, FILTERS = (0.1, 0.5, 1.5, 4, 15), (0.15, 0.5, 1.5), (0.02, 0.3)
CROSSOVERS_PER_DECADE = 3
SLOWEST = 300  # how far below the plant's lowest corner the crossover is sought
REACH = math.log(100)  # how far one search may move a gain, as a logarithm
LONGEST = 20  # the same for Td and the filter, times the crossover frequency
REFUSED = 50.0  # the cost of an unstable trial, as the logarithm of its IAE over the start's
SPARE = 1.005  # added to the lowest limit that was found, so that it is sure to be met
MOST_TRIALS = 50  # for each variable: by then a search only zigzags along a kink in its limits
CORRECTIONS = 6  # the most times that the limits are tightened by what the exact loop shows
Limits = dict[str, float]


class Optimal(Rule):
    title = "Optimal"
    speed = "ms"
    is_rate = True
    has_own_wiring = True
    recommends = "limit"
    keys = (
        Key.choice("form", "Form", "The derivative's filter is Td/10.", ("PI", "PID"), "PI"),
        replace(TARGETS["ms"], default=1.6, travel=(1.1, 4)),
        Key(
            "noise_gain",
            "Noise gain",
            "The most that the valve may move, per unit of noise. The PV filter is chosen to suit.",
            bounds=(1e-12, 1e12),
            knob=True,
            optional=True,
            logarithmic=True,
        ),
        replace(TARGETS["mt"], knob=False),
    )

    def __init__(self, task: Task, given: Settings) -> None:
        super().__init__(task, given)
        process = task.effective_process
        if process.num.near_origin()[1] > process.den.near_origin()[1]:
            raise DeclinedError(Decline.SEES_NO_GAIN.of(), "rule")
        has_noise, points = "noise_gain" in given, task.at_every_point
        self.chooses_filter = has_noise and "pv_filter" not in given
        self.fastest = math.inf
        if not all(each.delay for each in points):
            inner = Robustness(task.inner[0].close(task.inner[1])).crossovers if task.inner else []
            self.fastest = task.fastest_crossover(max(inner, default=0.0))
            self.fastest = max(self.fastest, task.plant.disturbances.bandwidth * has_noise)
        lowest = min(self.fastest, *(each.effective_process.span[0] for each in points))
        self.slowest = lowest / (SLOWEST * (10 if has_noise else 1))
        self.trials = PidTrials(task, self.slowest, self.fastest, with_noise=has_noise)

    def recommended(self) -> float:
        return self.key("ms").default

    def slowed(self, speed: float, factor: float) -> float:
        return 1 + (speed - 1) / factor

    def scale(self, key: str) -> Scale:
        if fixed := self.key(key).fixed_scale(1, 1):
            return fixed
        gain = math.prod(task.reach[0] for task in _inside_out(self.task))
        return Scale((gain / 100, gain * (10 if self.given["form"] == "PID" else 2)))

    def tune(self, speed: float) -> Tuned:
        try:
            return self._searched(speed)
        except DeclinedError:
            if self.given["form"] == "PID":
                # A process that passes fast changes at full size bears no derivative, so Td is 0.
                with suppress(DesignError):
                    found = Optimal(self.task, self.given | {"form": "PI"}).tune(speed)
                    return replace(found, settings=found.settings | {"form": "PID"})
            raise

    def _searched(self, speed: float) -> Tuned:
        settings = self.given | {"ms": speed}
        asked: Limits = {
            key: settings[key] for key in ("ms", "mt", "noise_gain") if key in settings
        }
        limits, (trial, crossover) = dict(asked), self._start(asked)
        for _ in range(CORRECTIONS):
            trial = self._least_iae(trial, crossover, limits)
            tuned = self._tuned(trial, crossover, settings)
            reached = self._exactly(tuned, asked)
            if not (over := [key for key in asked if reached[key] > asked[key]]):
                return tuned
            if math.inf in reached.values():
                break
            seen = self.trials.robustness(self.trials.controller(trial[None]))
            for key in over:
                limits[key] = asked[key] / reached[key] / getattr(seen, key).min() * (1 - 2e-4)
            trial = self._within(trial, crossover, limits, asked)
        raise self._never_stable()

    @cached_property
    def _scan(self) -> tuple[Floats, Floats, Found, Floats]:
        """Try each shape at each crossover: the trials, their crossovers, peaks and IAE."""
        trials, omega = self.trials, self.trials.omega
        fastest = min(self.fastest, 2 / (min(x.delay for x in self.task.at_every_point) or 1e-300))
        count = math.ceil(CROSSOVERS_PER_DECADE * math.log10(fastest / self.slowest))
        at = omega.searchsorted(np.geomspace(self.slowest, fastest * 0.9, count))
        derivatives = DERIVATIVES if self.given["form"] == "PID" else (0,)
        rows = np.array(
            [*product(at, RESETS, derivatives, FILTERS if self.chooses_filter else (0,))]
        )
        where = rows[:, 0].astype(int)
        t_i, t_d, t_m = rows[:, 1:].T / omega[where]
        shapes = np.column_stack([np.ones(len(rows)), 1 / t_i, t_d, t_m + self.task.pv_filter])
        controller = trials.controller(shapes)
        size = np.abs(trials.process[:, 0, where]).max(axis=0)
        gains = 1 / (size * np.abs(controller[np.arange(len(rows)), where]))[:, None]
        shapes[:, :2] *= gains
        controller *= gains
        return shapes, omega[where], trials.robustness(controller), trials.iae(controller)

    def _start(self, limits: Limits) -> tuple[Floats, float]:
        """Return the best of the scan within the limits, or else the nearest, moved into them."""
        shapes, crossovers, found, iae = self._scan
        slack = _slack(found, limits).min(axis=1)
        if (slack >= 0).any():
            best = np.where(slack >= 0, iae, math.inf).argmin()
            return shapes[best], crossovers[best]
        if not found.is_stable.any():
            raise self._never_stable()
        best = np.where(found.is_stable, _slack(found, {"ms": 1}).min(axis=1), -math.inf).argmax()
        if (is_robust := _slack(found, {"ms": limits["ms"]}).min(axis=1) >= 0).any():
            best = np.where(is_robust, slack, -math.inf).argmax()
        return self._within(shapes[best], crossovers[best], limits, limits), crossovers[best]

    def _within(self, trial: Floats, crossover: float, limits: Limits, asked: Limits) -> Floats:
        """Meet each limit in turn, or say how far the first that cannot be met must be raised."""
        met: Limits = {}
        for key, limit in limits.items():
            trial, lowest = self._lowest(trial, crossover, met, key, limit)
            if lowest > limit:
                beside = " and ".join(f"{self.key(each).symbol} {asked[each]:g}" for each in met)
                finding = Decline.LIMIT_TOO_LOW.of(
                    name={"noise_gain": "The noise gain"}.get(key, self.key(key).symbol),
                    asked=asked[key],
                    beside=beside and f" with {beside}",
                    lowest=lowest * asked[key] / limit * SPARE,
                )
                raise DesignError(finding, key)
            met[key] = limit
        return trial

    def _lowest(
        self, trial: Floats, crossover: float, met: Limits, key: str, enough: float
    ) -> tuple[Floats, float]:
        """Lower one peak within the other limits, with its limit as one more variable."""
        trials, variables = self.trials, _Variables(self, trial, crossover)

        def peak(of: Floats) -> float:
            least = getattr(trials.robustness(trials.controller(of[None])), key).min()
            return 1 / max(float(least), 1e-12)

        def measure(points: Floats) -> Floats:
            found = trials.robustness(trials.controller(variables.trials(points[:, :-1])))
            own = getattr(found, key) * np.exp(points[:, -1:]) - 1
            return np.hstack([points[:, -1:], _slack(found, met), own])

        if (now := peak(trial)) <= enough:
            return trial, now
        start, floor = math.log(now * SPARE), math.log(enough / SPARE)
        found = least_within(
            measure,
            np.append(variables.start, start),
            [*variables.bounds, (floor, start + 1)],
            difference=1e-5,
            tolerance=1e-6,
            most_trials=10 * MOST_TRIALS,
        )
        trial = variables.trials(found[None, :-1])[0]
        return trial, peak(trial)

    def _least_iae(self, trial: Floats, crossover: float, limits: Limits) -> Floats:
        trials, variables = self.trials, _Variables(self, trial, crossover)
        first = trials.iae(trials.controller(trial[None]))

        def measure(points: Floats) -> Floats:
            controller = trials.controller(variables.trials(points))
            found = trials.robustness(controller)
            cost = np.where(found.is_stable, np.log(trials.iae(controller) / first), REFUSED)
            return np.column_stack([cost, _slack(found, limits)])

        between_pieces.get()()
        found = least_within(
            measure,
            variables.start,
            variables.bounds,
            difference=1e-5,
            tolerance=2e-4,
            most_trials=MOST_TRIALS * len(variables.start),
        )
        return variables.trials(found[None])[0]

    def _tuned(self, trial: Floats, crossover: float, settings: Settings) -> Tuned:
        k_c, k_i, *times = trial.tolist()
        # A time that turns the phase by under a thousandth of a radian is the search's own error.
        t_d, t_m = (rounded(time, DIGITS) if time * crossover > 1e-3 else 0.0 for time in times)
        gain, t_i = rounded(self.task.sign * k_c, DIGITS), rounded(k_c / k_i, DIGITS)
        if self.chooses_filter:
            settings = settings | {"pv_filter": t_m, "solved": "pv_filter"}
        found = self.trials.robustness(self.trials.controller(trial[None]))
        is_capped = self.fastest < math.inf and found.crossover.min() < 1.01
        note = Alert.NO_OPTIMUM.of(crossover=self.fastest, unit=self.task.plant.units.time)
        return Tuned(Controller.ideal(gain, t_i, t_d), settings, (note,) if is_capped else ())

    def _exactly(self, tuned: Tuned, limits: Limits) -> Limits:
        """Return the worst of each limited figure over the points, as a result will give it."""
        worst = dict.fromkeys(limits, 0.0)
        for task in self.task.at_every_point:
            diagram = task.diagram(tuned)
            found = Robustness(diagram.loop_gain(task.cuts[0]))
            if not (found.ms and found.mt):
                return dict.fromkeys(limits, math.inf)
            own = {"ms": found.ms.value, "mt": found.mt.value}
            if "noise_gain" in limits:
                own["noise_gain"] = math.hypot(*noise_gains(diagram, task.plant, found.crossovers))
            worst = {key: max(value, own[key]) for key, value in worst.items()}
        return worst

    def _never_stable(self) -> DeclinedError:
        where = " at every operating point" if self.task.others else ""
        return DeclinedError(Decline.NEVER_STABLE.of(form=self.given["form"], where=where), "form")


class _Variables:
    """What a search moves from a trial: the gains' logarithms, and the times that are free."""

    def __init__(self, rule: Optimal, trial: Floats, crossover: float) -> None:
        self.trial, self.crossover = trial, crossover
        self.times = [2] * (rule.given["form"] == "PID") + [3] * rule.chooses_filter
        self.start = np.append([0.0, 0.0], trial[self.times] * crossover)
        self.bounds = [(-REACH, REACH)] * 2 + [(0.0, LONGEST)] * len(self.times)

    def trials(self, points: Floats) -> Floats:
        trials = np.tile(self.trial, (len(points), 1))
        trials[:, :2] *= np.exp(points[:, :2])
        trials[:, self.times] = points[:, 2:] / self.crossover
        return trials


def _slack(found: Found, limits: Limits) -> Floats:
    """Return how far each trial is inside each limit, as a share of it. An unstable one is not."""
    columns = [getattr(found, key) * limit for key, limit in limits.items()]
    return np.hstack([*columns, found.crossover]) * np.where(found.is_stable, 1, -1)[:, None] - 1


def _inside_out(task: Task) -> list[Task]:
    return [*(_inside_out(task.inner[0]) if task.inner else []), task]
