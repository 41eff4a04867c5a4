"""What a tuning rule is given, and what it gives back."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import ClassVar, Literal

import numpy as np

from tuning.analysis import Block, Break, Diagram, LoopGain
from tuning.basics import Alert, Decline, DeclinedError, DesignError, Finding, Json, cached_property
from tuning.pid_forms import Controller, PidForm, Terms
from tuning.plant import Plant, Process
from tuning.rules.keys import TARGETS, Key, Scale, Settings
from tuning.rules.search import Search, worst_peak

DEFAULT_MS = 1.7  # midway in the usual range of 1.4 to 2
FRAGILE_MS = 2.0  # a design above this is fragile, and a default must not be
# With no dead time, only these keep a loop's crossover from running off to any frequency.
OVER_THE_PROCESS, UNDER_THE_INNER_LOOP = 6, 4


@dataclass(frozen=True)
class Tuned:
    """A rule's answer. `settings` has every default filled in.

    `model` is the reduced model, if the rule used one, and `closed` what the rule expects of the
    closed loop, for the loop outside it to build on. `k1` is a gain in series with the controller.
    `reported` holds any further keys of the loop's result. `typed` is a form and its terms as they
    were typed, in the plant's units, since converting back is not always unique.
    """

    controller: Controller
    settings: Settings
    warnings: tuple[Finding, ...] = ()
    model: Process | None = None
    closed: Process | None = None
    k1: float | None = None
    reported: Json = field(default_factory=dict)
    typed: tuple[PidForm, Terms] | None = None

    @property
    def pv_filter(self) -> float:
        return self.settings.get("pv_filter", 0.0)

    def block(self, signal: str, reference: str, measured: str) -> Block:
        """Return the controller's block, with its set-point weight and its PV filter."""
        b = self.settings.get("b")
        return self.controller.block(signal, reference, measured, b, self.pv_filter)


@dataclass(frozen=True)
class Task:
    """One loop to tune.

    `process` is what this loop adds to those inside it. `wire` makes the design's diagram from a
    trial tuning, as far as it has been tuned, and `cuts` are where this loop and the whole design
    are broken. `parallel` says that `process` is driven by the valve, beside the inner loop's.
    `ends` names the signals whose spans the controller's measurement and output have.
    `others` is the same loop at the plant's other operating points.
    """

    process: Process
    plant: Plant
    wire: Callable[[Tuned], Diagram]
    cuts: tuple[Break, Break]
    inner: "tuple[Task, Tuned] | None" = None
    parallel: bool = False
    ends: Mapping[str, str] = field(default_factory=dict)
    pv_filter: float = 0.0
    others: "tuple[Task, ...]" = ()

    @cached_property
    def own(self) -> Process:
        """The process as a rule sees it, with a PV filter as one more lag."""
        if not self.pv_filter:
            return self.process
        return self.process * Process.from_lags(1, [self.pv_filter])

    @property
    def at_every_point(self) -> "tuple[Task, ...]":
        return self, *self.others

    def diagram(self, trial: Tuned) -> Diagram:
        if self.pv_filter:
            trial = replace(trial, settings=trial.settings | {"pv_filter": self.pv_filter})
        return self.wire(trial)

    def close(self, trial: Tuned) -> LoopGain:
        """Return this loop's gain under a trial tuning."""
        return self.diagram(trial).loop_gain(self.cuts[0])

    def whole(self, trial: Tuned) -> LoopGain:
        """Return the whole design's loop gain under a trial tuning."""
        return self.diagram(trial).loop_gain(self.cuts[1])

    @cached_property
    def effective_process(self) -> LoopGain:
        """All between the controller's output and its reading, with the inner loops closed."""
        return self.close(Tuned(Controller(1.0), {}))

    @property
    def delay(self) -> float:
        """The whole dead time from the valve to this loop's measurement."""
        return min(self.effective_process.num.terms, default=0.0)

    @property
    def time_scales(self) -> list[float]:
        """The time scales of `own`.

        A bare integrator has none, so the plant's or its slope's stands in.
        """
        own = self.own
        if own.has_time_scale or not own.integrators:
            return own.time_scales
        others = (min(each.time_scales) for each in self.plant.processes if each.has_time_scale)
        return [min([abs(own.gain) ** (-1 / own.integrators), *others])]

    @cached_property
    def sign(self) -> float:
        """The sign of a stabilising gain. Each unstable real pole turns the low-frequency one."""
        process = self.effective_process
        low_gain = process.num.near_origin()[0] * process.den.near_origin()[0]
        if not low_gain:
            raise DesignError(Decline.INNER_LOOP_HAS_NO_GAIN.of(), "rule")
        return math.copysign(1, low_gain) * (-1) ** sum(lag < 0 for lag in self.own.lags)

    @property
    def reach(self) -> tuple[float, float]:
        """The gain that brings |L| to 1 at ω = 1/θ, and that θ."""
        time = self.delay or min(self.own.time_scales)
        return 1 / (float(np.abs(self.effective_process(np.array([1.01 / time]))[0])) or 1.0), time

    def fastest_crossover(self, inner_crossover: float) -> float:
        """Return the limit that stands in for a dead time, in a loop that has none."""
        to_stabilise = max((abs(pole) for pole in self.own.poles if pole.real > 0), default=0.0)
        if self.inner and inner_crossover:
            usual = inner_crossover / UNDER_THE_INNER_LOOP
        else:
            times = self.time_scales
            usual = OVER_THE_PROCESS / math.prod(time ** (1 / len(times)) for time in times)
        return max(usual, OVER_THE_PROCESS * to_stabilise)

    def loop_with(self, controller: Controller) -> LoopGain:
        return self.effective_process.times(*controller.polynomials)


class Rule(ABC):
    """A way to tune one loop. Making one does the work that does not depend on its speed.

    `speed` is the key of the knob that an Ms or Mt target can stand in for, or empty. The larger
    that knob, the gentler the loop, unless `is_rate`. `moves_with_design` says whether it moves
    when a whole design is made faster or slower.

    `recommends` says what `recommended` gives: a textbook value, which is slowed only if it must
    be; the fast end from which a default is sought; its own final choice; its authors' value,
    which stands however fragile; or a limit, which the rule meets by its own search.
    """

    title: ClassVar[str]
    keys: ClassVar[tuple[Key, ...]]
    speed: ClassVar[str] = ""
    rank: ClassVar[int] = 9  # in Compare rules, where those asked for most come first
    is_rate: ClassVar[bool] = False
    has_own_wiring: ClassVar[bool] = False  # its controller is not simply in series with a process
    moves_with_design: ClassVar[bool] = True
    recommends: ClassVar[Literal["textbook", "fast end", "final", "published", "limit"]] = (
        "textbook"
    )

    def __init__(self, task: Task, given: Settings) -> None:
        self.task = task
        defaults = {key.name: key.default for key in self.keys if key.default is not None}
        self.given = defaults | given

    @classmethod
    def for_keys(cls, given: Settings) -> "type[Rule]":
        """A rule whose keys depend on a choice among them hands over to a class for that choice."""
        return cls

    @classmethod
    def variants(cls) -> list[tuple[int, Settings]]:
        """List the keys of each version that Compare rules tries, with its `rank`."""
        return [(cls.rank, {})] if cls.targets() else []

    @classmethod
    def targets(cls) -> dict[str, Key]:
        """The keys that can stand in for its speed knob."""
        return TARGETS if cls.speed and cls.recommends != "limit" else {}

    @classmethod
    def key(cls, name: str) -> Key:
        return next(key for key in cls.keys if key.name == name)

    @classmethod
    def offered(cls, name: str, given: Settings) -> tuple[str, ...]:
        """The choices of a key that go with the other keys; none if the rule has no such key."""
        return next((key.choices for key in cls.keys if key.name == name), ())

    def ideal_terms(self, tuned: Tuned) -> dict[str, float]:
        """Return Kc, and any Ti and Td, if the rule is stated in the ideal form."""
        return {}

    @abstractmethod
    def tune(self, speed: float) -> Tuned:
        """The controller for this value of the speed knob."""

    def recommended(self) -> float:
        """Return the speed from which a default is sought. A rule with no speed knob has 0."""
        return 0.0

    def alternatives(self, *, keeps_method: bool) -> list[Settings]:
        """List other values of keys that were left out, to try if the usual ones do badly."""
        return []

    @abstractmethod
    def scale(self, key: str) -> Scale:
        """The range of one of this rule's sliders, on this plant."""

    @property
    def search_range(self) -> tuple[float, float]:
        """The values of the speed knob among which a target is sought."""
        low, high = self.scale(self.speed).travel
        return low / 10, high * 10

    def judged(self, tuned: Tuned) -> list[LoopGain]:
        """The loops that a target applies to, at every operating point."""
        return [loop for task in self.task.at_every_point for loop in self.judged_at(task, tuned)]

    def judged_at(self, task: Task, tuned: Tuned) -> list[LoopGain]:
        return [task.close(tuned) if self.has_own_wiring else task.loop_with(tuned.controller)]

    def slowness(self, speed: float) -> float:
        """Convert the speed knob to the x that a `Search` moves. It is its own inverse."""
        return 1 / speed if self.is_rate else speed

    def slowed(self, speed: float, factor: float) -> float:
        """Return the speed knob's value for a loop that is this many times gentler."""
        return self.slowness(factor * self.slowness(speed))

    def search(self, start: float = 0.0, *, whole: bool = False, rough: bool = False) -> Search:
        """Set up a search of the speed knob for Ms, which with `whole` includes the design's."""

        def peak(x: float) -> float:
            tuned = self.tune(self.slowness(x))
            wholes = [task.whole(tuned) for task in self.task.at_every_point if whole]
            return worst_peak(self.judged(tuned) + wholes)

        low, high = sorted(map(self.slowness, self.search_range))
        return Search(peak, start or low, high, rough=rough)

    def solve(self, targets: dict[str, float]) -> tuple[float, tuple[Finding, ...]]:
        """The fastest speed within the user's targets for Ms, Mt or both, and any warning."""
        first = next(iter(targets))

        def peaks(x: float) -> dict[str, float]:
            loops = self.judged(self.tune(self.slowness(x)))
            return {metric: worst_peak(loops, metric) for metric in targets}

        def nearest_to_its_target(x: float) -> float:
            """Return the peak that is nearest to its target, scaled to the first target."""
            return max(peak * (targets[first] / targets[name]) for name, peak in peaks(x).items())

        search = Search(nearest_to_its_target, *sorted(map(self.slowness, self.search_range)))
        found, lowest = search.fastest_or_lowest(targets[first])
        asked = _listed(targets, "g")
        if found is not None:
            if found > search.low:
                return self.slowness(found), ()
            warning = Alert.ALWAYS_BELOW_TARGET.of(
                asked=asked, reached=_listed(peaks(found), ".3g")
            )
            return self.slowness(found), (warning,)
        if lowest == math.inf:
            raise DeclinedError(Decline.TARGET_NEVER_STABLE.of(asked=asked), first)
        if len(targets) > 1:
            nearest = _listed(peaks(search.best_tried()), ".4g")
            raise DesignError(Decline.TARGETS_TOO_LOW.of(asked=asked, nearest=nearest), first)
        raise DesignError(Decline.TARGET_TOO_LOW.of(asked=asked, lowest=lowest), first)


def _listed(peaks: dict[str, float], form: str) -> str:
    return " with ".join(f"{TARGETS[name].symbol} = {x:{form}}" for name, x in peaks.items())
