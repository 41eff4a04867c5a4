"""Evaluate a study, recomputing only the designs that changed.

The caches are keyed by content, so they hold no user's state and any worker can answer anyone.
"""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from tuning.analysis import Response, common_horizon
from tuning.basics import DesignError, Finding, cached, cached_property
from tuning.designs import ClosedLoop, DesignResult, FailedDesign, Memo, Result, Run, fails_within
from tuning.evaluation.operating_points import faults_at
from tuning.evaluation.ranges import beyond_range, odd_values
from tuning.runs import run, scanned_step
from tuning.study import Equipment, Study

StudyLike = Study | Mapping[str, Any]
Found = TypeVar("Found")


def as_study(study: StudyLike) -> Study:
    return study if isinstance(study, Study) else Study.from_dict(study)


def evaluate(study: StudyLike) -> Result:
    """Tune every design of a study, and find its verdict, margins, responses and indices.

    Parameters
    ----------
    study : dict or Study
        In the format of docs/study.md. A malformed one raises `StudyError`.

    Returns
    -------
    Result
        Its `to_dict()` gives the plain JSON values that docs/study.md defines. A design that cannot
        be applied to the plant is reported with its reason, and the others are still evaluated.

    Examples
    --------
    >>> import tuning
    >>> study = {
    ...     "version": 1,
    ...     "plant": {"processes": ["exp(-s)/(5s+1)"]},
    ...     "designs": [{"structure": "single", "loops": [{"rule": "simc"}]}],
    ... }
    >>> (design,) = tuning.evaluate(study).to_dict()["designs"]
    >>> design["loops"][0]["controller"]["kp"], round(design["worst_ms"], 2)
    (2.5, 1.59)
    """
    evaluation = Evaluation(study)
    count = len(evaluation.study.designs)
    return Result(tuple(map(evaluation.in_full, range(count))), evaluation.horizon)


class Evaluation:
    """A study whose results are computed when first asked for. A malformed one raises `StudyError`.

    A design that cannot be applied gives its `DesignError` in place of each answer.
    """

    def __init__(self, study: StudyLike) -> None:
        self.study = as_study(study)

    def closed_loop(self, index: int, point: int | None = None) -> ClosedLoop | DesignError:
        return _closed_loop(self._design(index, point))

    def outcome(self, index: int) -> DesignResult | DesignError:
        """The linear metrics and curves."""
        study, found = self.study, self._outcome_at(index)
        if isinstance(found, DesignError):
            return found
        warnings = (*found.findings, *odd_values(study).values())
        if found.stable:
            warnings += (*beyond_range(study, found.responses),)
        if study.uncertainty and found.stable:
            # The uncertainty lies round the plant before any mismatch, so that may move freely.
            conditions = study.baseline, repr(study.uncertainty)
            warnings += _doubts(replace(self._design(index), conditions=conditions))
        points: list[DesignResult | FailedDesign] = []
        for at, point in enumerate(study.operating_points):
            there = self._outcome_at(index, at)
            if isinstance(there, DesignError):
                points.append(FailedDesign.of(point.name, found.structure, there))
            else:
                points.append(replace(there, name=point.name))
        warnings += (*faults_at(points, found),)
        return replace(found, name=study.name_of(index), findings=warnings, points=(*points,))

    def _outcome_at(self, index: int, point: int | None = None) -> DesignResult | DesignError:
        study, design = self.study, self._design(index, point)
        found = _outcome(design, self.horizon, (*sorted(study.steps.items()),))
        if isinstance(found, DesignError) or not (study.noise and study.is_noisy):
            return found
        noise = study.noise
        return _from_closed_loop(
            design,
            lambda closed: replace(found, valve_noise=noise.at_the_valve(closed.noise_gains)),
        )

    def inner_setpoints(self, index: int, step: str) -> Response | DesignError:
        size = self.study.steps.get(step, 1)
        return _inner_setpoints(self._design(index), self.horizon, step, size)

    def run(self, index: int) -> Run | DesignError:
        conditions = self.study.model_dump_json(
            include={"steps", "signals", *Equipment.model_fields}
        )
        return _run(self._design(index), self.horizon, conditions)

    def in_full(self, index: int) -> DesignResult | FailedDesign:
        found = self.outcome(index)
        if isinstance(found, DesignResult) and self.study.has_run:
            ran = self.run(index)
            found = ran if isinstance(ran, DesignError) else replace(found, run=ran)
        if isinstance(found, DesignResult):
            return found
        return FailedDesign.of(
            self.study.name_of(index), self.study.designs[index].structure, found
        )

    @cached_property
    def horizon(self) -> float:
        return self.study.horizon or self.fitting_horizon()

    def watched(self) -> Iterable[int]:
        """The designs that the horizon must suit."""
        return range(len(self.study.designs))

    def fitting_horizon(self) -> float:
        settling, points = [], [None, *range(len(self.study.operating_points))]
        for closed in (self.closed_loop(index, at) for index in self.watched() for at in points):
            if isinstance(closed, ClosedLoop):
                with suppress(DesignError):
                    settling.append(closed.settled_by)
        return common_horizon(settling, self.study.real.time_scales)

    def _design(self, index: int, point: int | None = None) -> "_Design":
        spec, model, real = self.study.design_at(index, point)
        tuning = model, spec.structure, repr(spec.loops)
        conditions = real, self.study.steps.get("setpoint", 1), repr(spec.feedforward)
        return _Design(tuning, conditions, self.study, index, point)


@dataclass(frozen=True)
class _Design:
    """One design of a study, equal to any other with what its tuning and its verdict depend on."""

    tuning: object
    conditions: object
    study: Study = field(compare=False)
    index: int = field(compare=False)
    point: int | None = field(compare=False)


def _or_error(find: Callable[[], Found]) -> Found | DesignError:
    try:
        return find()
    except DesignError as error:
        # A fresh one, so that the cache does not keep the frames that raised it.
        return DesignError(error.finding or str(error), error.key, error.loop)


@cached
def _memo(tuning: object) -> Memo:
    """Keep a design's defaults, so that it is not tuned again when only the real plant changes."""
    return Memo()


@cached
def _closed_loop(design: _Design) -> ClosedLoop | DesignError:
    memo = _memo(design.tuning)
    return _or_error(lambda: ClosedLoop.of(design.study, design.index, memo, design.point))


def _from_closed_loop(design: _Design, find: Callable[[ClosedLoop], Found]) -> Found | DesignError:
    closed = _closed_loop(design)
    return closed if isinstance(closed, DesignError) else _or_error(lambda: find(closed))


@cached
def _outcome(
    design: _Design, horizon: float, steps: tuple[tuple[str, float], ...]
) -> DesignResult | DesignError:
    def result(closed: ClosedLoop) -> DesignResult:
        found = closed.result(horizon, dict(steps))
        if not closed.robustness.is_misdrawn:
            return found
        responses = {
            name: scanned_step(closed, design.study, name, horizon, linear)
            for name, linear in found.responses.items()
        }
        return replace(found, responses=responses)

    return _from_closed_loop(design, result)


@cached
def _doubts(design: _Design) -> tuple[Finding, ...]:
    study, closed = design.study, Evaluation(design.study).closed_loop(design.index)
    assert study.uncertainty
    assert isinstance(closed, ClosedLoop)
    warning = fails_within(closed, study.baseline, study.uncertainty)
    return (warning,) if warning else ()


@cached
def _run(design: _Design, horizon: float, conditions: str) -> Run | DesignError:
    """Run a design on its equipment. `conditions` is all else that the run reads from the study."""
    return _from_closed_loop(design, lambda closed: run(closed, design.study, horizon))


@cached
def _inner_setpoints(
    design: _Design, horizon: float, step: str, size: float
) -> Response | DesignError:
    return _from_closed_loop(
        design, lambda closed: closed.inner_setpoints(step, horizon, {step: size})
    )
