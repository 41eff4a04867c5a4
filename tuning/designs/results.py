"""What an evaluation returns, and its JSON form."""

import copy
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import count
from typing import Any

from tuning.analysis import Margin, Margins, Response, Robustness, weakest
from tuning.basics import Alert, DesignError, Finding, Floats, Json, cached_property, figure, weigh
from tuning.designs.tuner import TunedLoop
from tuning.rules import FRAGILE_MS, Feedforward, rounded

HEADLINES = ("Verdict", "Worst Ms", "Set-point IAE", "Overshoot %", "Load IAE", "Load peak")


def value_of(margin: Margin | None) -> float | None:
    return None if margin is None else margin.value


def _margins(margins: Margins, prefix: str = "") -> Json:
    gains = {"down": value_of(margins.gain_down), "up": value_of(margins.gain_up)}
    return {
        f"{prefix}gain_margin": gains,
        f"{prefix}phase_margin": value_of(margins.phase),
        f"{prefix}delay_margin": value_of(margins.delay),
    }


def is_fragile(ms: float) -> bool:
    """A loop that was solved for an Ms of exactly 2 is not."""
    return ms > FRAGILE_MS * (1 + 1e-5)


def ms_digits(ms: float | None) -> int:
    """The significant digits that it takes to show on which side of 2 an Ms lies."""
    if ms is None or not is_fragile(ms):
        return 3
    return next(digits for digits in count(3) if rounded(ms, digits) > FRAGILE_MS)


@dataclass(frozen=True)
class LoopResult:
    """A loop's metrics with the loops inside it closed and those outside it open."""

    loop: TunedLoop
    robustness: Robustness

    @property
    def is_robust(self) -> bool:
        return self.robustness.ms is not None and not is_fragile(self.robustness.ms.value)

    def to_dict(self) -> Json:
        tuned = self.loop.tuned
        return {
            "role": self.loop.kind.role,
            "stable": self.robustness.stable,
            "settings": {
                k: list(v) if isinstance(v, list) else v for k, v in tuned.settings.items()
            },
            "controller": tuned.controller.to_dict(),
            "ms": value_of(self.robustness.ms),
            "mt": value_of(self.robustness.mt),
            **_margins(self.robustness.margins),
            **copy.deepcopy(tuned.reported),
            **({"model": tuned.model.text(6)} if tuned.model else {}),
        }


def worst_ms(whole: Robustness, loops: Iterable[LoopResult]) -> float | None:
    """The largest Ms of a design and of its loops; None if the design is unstable."""
    peaks = [whole.ms, *(loop.robustness.ms for loop in loops)]
    return max(peak.value for peak in peaks if peak) if whole.stable else None


@dataclass(frozen=True)
class Run:
    """One run on real equipment, as means over equal steps.

    `u` and `u_fast` are what the actuators did. `demand` is what the controller asked of the valve,
    and `integral` its integral term. `limited` is the share of the run in which any limit acts.
    `cycle_size` is y from peak to peak. `has_failed` says that control is lost, or that a
    measurement leaves its range.
    """

    t: Floats
    signals: dict[str, Floats]
    indices: dict[str, float | None]
    noise_gain: float | None
    warnings: tuple[str, ...]
    has_failed: bool = False

    def __post_init__(self) -> None:
        weigh(self, (1 + len(self.signals)) * self.t.nbytes)

    def to_dict(self) -> dict[str, Any]:
        curves = {name: curve.tolist() for name, curve in self.signals.items()}
        return {"t": self.t.tolist(), **curves, **self.indices, "warnings": list(self.warnings)}


@dataclass(frozen=True)
class DesignResult:
    """All that is found of one design. `robustness` is taken where all feedback passes.

    `points` is the design at each operating point, under that point's name. `valve_noise` is the
    RMS by which the study's noise moves the actuators.
    """

    name: str
    structure: str
    robustness: Robustness
    margins: Margins
    loops: tuple[LoopResult, ...]
    responses: dict[str, Response]
    findings: tuple[Finding, ...]
    feedforward: Feedforward | None = None
    run: Run | None = None
    points: "tuple[DesignResult | FailedDesign, ...]" = ()
    valve_noise: float | None = None

    @property
    def stable(self) -> bool:
        return self.robustness.stable

    @cached_property
    def worst_ms(self) -> float | None:
        return worst_ms(self.robustness, self.loops)

    @cached_property
    def worst_margins(self) -> Margins:
        """The tightest of the whole design's, and those of its loops that pass the plant."""
        loops = (
            each.robustness.margins for each in self.loops if not each.loop.place.is_in_the_model
        )
        return weakest([self.margins, *loops]) if self.stable else Margins()

    @property
    def fragile(self) -> bool:
        return self.worst_ms is not None and is_fragile(self.worst_ms)

    @property
    def failed_points(self) -> list[str]:
        """The operating points at which it is unstable, or cannot be tuned."""
        return [x.name for x in self.points if isinstance(x, FailedDesign) or not x.stable]

    @property
    def everywhere(self) -> "list[DesignResult]":
        """The design on the plant, and at each operating point where it is stable."""
        return [self, *(x for x in self.points if isinstance(x, DesignResult) and x.stable)]

    @property
    def weakest(self) -> "DesignResult":
        """The design where its worst Ms is highest."""
        return max(self.everywhere, key=lambda each: each.worst_ms or 0)

    @property
    def is_robust_everywhere(self) -> bool:
        return self.stable and not self.failed_points and not self.weakest.fragile

    @property
    def may_be_unstable(self) -> bool:
        """Whether it fails on some plant within the study's uncertainty."""
        return self.found(Alert.MAY_BE_UNSTABLE) is not None

    @property
    def sluggish(self) -> float | None:
        """The settling time, if that is far longer than the plant needs."""
        finding = self.found(Alert.SLUGGISH)
        return finding.values["time"] if finding else None

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(map(str, self.findings))

    def index(self, step: str, key: str) -> float:
        """Return one index of a step's response, with 0 for one that it does not have."""
        return self.responses[step].indices[key] or 0.0

    def found(self, kind: Alert) -> Finding | None:
        return next((each for each in self.findings if each.kind is kind), None)

    def to_dict(self) -> Json:
        return {
            "name": self.name,
            "structure": self.structure,
            "stable": self.stable,
            "warnings": list(self.warnings),
            "ms": value_of(self.robustness.ms),
            "worst_ms": self.worst_ms,
            **_margins(self.margins),
            **_margins(self.worst_margins, "worst_"),
            **({"K1": k1} if (k1 := self.loops[0].loop.tuned.k1) else {}),
            **({"feedforward": self.feedforward.to_dict()} if self.feedforward else {}),
            "loops": [loop.to_dict() for loop in self.loops],
            "responses": {name: _response(each) for name, each in self.responses.items()},
            **({"run": self.run.to_dict(), "noise_gain": self.run.noise_gain} if self.run else {}),
            **({} if self.valve_noise is None else {"valve_noise": self.valve_noise}),
            **({"operating_points": [x.to_dict() for x in self.points]} if self.points else {}),
        }


def _response(response: Response) -> Json:
    impulses = {
        signal: [{"t": time, "area": area} for time, area in marks]
        for signal, marks in response.impulses.items()
    }
    return {
        "t": response.t.tolist(),
        **{signal: curve.tolist() for signal, curve in response.signals.items()},
        **response.indices,
        **({"impulses": impulses} if impulses else {}),
    }


@dataclass(frozen=True)
class FailedDesign:
    name: str
    structure: str
    error: str
    reason: str = ""  # the error, without the key that it is at

    @classmethod
    def of(cls, name: str, structure: str, error: DesignError) -> "FailedDesign":
        where = "" if error.loop is None else f"loops.{error.loop}.{error.key}".rstrip(".") + ": "
        if error.loop is None and error.key:
            where = f"{error.key}: "
        return cls(name, structure, f"{where}{error}", str(error))

    def to_dict(self) -> Json:
        return {"name": self.name, "structure": self.structure, "error": self.error}


def _headlines(design: DesignResult) -> list[str]:
    if not design.stable:
        return ["unstable"]
    setpoint, load = (design.responses[step].indices for step in ("setpoint", "load"))
    values = setpoint["iae"], setpoint["overshoot"], load["iae"], load["peak"]
    ms = figure(design.worst_ms, ms_digits(design.worst_ms))
    return ["fragile" if design.fragile else "stable", ms, *map(figure, values)]


@dataclass(frozen=True, repr=False)
class Result:
    designs: tuple[DesignResult | FailedDesign, ...]
    horizon: float

    def __repr__(self) -> str:
        """Set out the headline figures as a table, with each warning or error below it."""
        rows, notes = [["Design", *HEADLINES]], list[str]()
        for design in self.designs:
            cells = _headlines(design) if isinstance(design, DesignResult) else ["not applied"]
            rows.append([design.name, *cells, *[""] * (len(HEADLINES) - len(cells))])
            texts = design.warnings if isinstance(design, DesignResult) else [design.error]
            notes += [f"{design.name}: {text}" for text in texts]
        first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
        lines = (
            "  ".join([name.ljust(first), *map(str.rjust, cells, widths)]).rstrip()
            for name, *cells in rows
        )
        return "\n".join([*lines, *notes])

    def to_dict(self) -> Json:
        """Return the result as plain JSON values. A metric that does not exist is None."""
        return {"horizon": self.horizon, "designs": [design.to_dict() for design in self.designs]}
