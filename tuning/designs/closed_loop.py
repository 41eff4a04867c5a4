"""One tuned design on the real plant, and all that can be asked of it."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from tuning.analysis import (
    ACTUATORS,
    Block,
    Break,
    Diagram,
    LoopGain,
    Realisation,
    Response,
    Robustness,
    Trajectory,
    realise,
    responses_of,
    settling_horizon,
    simulate,
)
from tuning.basics import Alert, DeclinedError, Finding, cached_property, remembered
from tuning.designs.alternatives import with_alternative
from tuning.designs.feedforward import feedforward_for, harm
from tuning.designs.poor_tuning import fragility, sluggishness
from tuning.designs.results import DesignResult, LoopResult, worst_ms
from tuning.designs.tuner import Memo, guarded
from tuning.designs.whole_design import tune_design
from tuning.plant import Plant, noise_gains
from tuning.rules import rounded
from tuning.structures import STRUCTURES
from tuning.study import DesignSpec, Study

# In radians at the fastest crossover. Up to here a hold is much like half a scan of dead time.
LONGEST_SCAN = 0.6


class ClosedLoop:
    """A design tuned on the model and closed round the real plant.

    Making one raises `DesignError` if the design cannot be applied.
    """

    @classmethod
    def of(
        cls, study: Study, index: int, memo: Memo | None = None, point: int | None = None
    ) -> "ClosedLoop":
        """Close a study's design, round the plant or at one of its operating points."""
        spec, model, real = study.design_at(index, point)
        try:
            return cls(spec, model, real, study.steps.get("setpoint", 1), memo)
        except DeclinedError as error:
            raise with_alternative(error, spec, model) from None

    def __init__(
        self,
        spec: DesignSpec,
        model: Plant,
        real: Plant,
        setpoint: float = 1.0,
        memo: Memo | None = None,
    ) -> None:
        self.spec, self.model, self.real = spec, model, real
        structure = STRUCTURES[spec.structure]
        loops = tune_design(spec, model, memo=memo)
        self.steps = ["setpoint", *real.loads]
        tuned = [loop.tuned for loop in loops]
        self.notes = structure.warnings(model.as_controlled, tuned, setpoint)
        self.feedforward = None
        if spec.feedforward:
            self.feedforward, notes = feedforward_for(spec.feedforward, structure, model, loops)
            self.notes += notes
        with guarded():
            diagram = self.diagram = structure.diagram(
                model, real, tuned, setpoint, self.feedforward
            )
            actuators = [name for name in ACTUATORS if name in diagram.signals]
            self.outputs = ["y", *actuators, *real.measurements[-2::-1]]
            self.robustness = Robustness(diagram.loop_gain(structure.cut, whole=True))
            self.loops = tuple(
                LoopResult(each, self._robustness_at(each.place.cut)) for each in loops
            )

    def _robustness_at(self, cut: Break) -> Robustness:
        if cut == STRUCTURES[self.spec.structure].cut and self.robustness.stable:
            return self.robustness
        loop = self.diagram.loop_gain(cut)
        if cut.opened.isdisjoint(self.diagram.signals):
            return Robustness(loop, self.robustness)
        # An inner loop's metrics outlast the moves of the knobs outside it.
        tables = (t for x in (loop, loop.discrete) if x for t in (x.delays, x.coefficients))
        content = Robustness, *(table.tobytes() for table in tables)
        return remembered(content, lambda: Robustness(loop))

    @property
    def worst_ms(self) -> float:
        """The largest Ms of the design and its loops, which is infinite if it is unstable."""
        return worst_ms(self.robustness, self.loops) or math.inf

    @property
    def fastest_crossover(self) -> float:
        loops = (self.robustness, *(each.robustness for each in self.loops))
        return max((omega for each in loops for omega in each.crossovers), default=0.0)

    @cached_property
    def noise_gains(self) -> list[float] | None:
        """The actuators' RMS movement for unit-RMS noise on each sensor; None if it is unstable."""
        if not self.robustness.stable:
            return None
        with guarded():
            return noise_gains(self.diagram, self.real, self.robustness.crossovers).tolist()

    @property
    def noise_gain(self) -> float | None:
        """The same for independent noise on every sensor at once."""
        return math.hypot(*self.noise_gains) if self.noise_gains else None

    @cached_property
    def realisation(self) -> Realisation:
        with guarded():
            return realise(self.diagram, self.steps, self.outputs)

    def response(self, name: str, horizon: float, steps: Mapping[str, float]) -> Response:
        with guarded():
            model = realise(self.diagram, [name], self.outputs)
        return self._simulated(model, [name], horizon, steps)[0][name]

    def inner_setpoints(self, name: str, horizon: float, steps: Mapping[str, float]) -> Response:
        """One response with `r2` and `r3`, where the design has them. Few ask, and they cost."""
        outputs = ["y", *(signal for signal in ("r2", "r3") if signal in self.diagram.signals)]
        with guarded():
            model = realise(self.diagram, [name], outputs)
        return self._simulated(model, [name], horizon, steps, outputs)[0][name]

    def control_sensitivity(self, position: int | None) -> LoopGain:
        """Return CS, from a loop's measurement to its output, or else from y to the actuator."""
        if position is None:
            return self.diagram.transfer("output_load", self.loops[0].loop.place.moves)
        loop = self.loops[position].loop
        own = next(b for b in self.diagram.blocks if b.controller is loop.tuned.controller)
        probed = Block(own.signal, *own.paths, own.paths[1].moved_to("probe"))
        diagram = Diagram(tuple(probed if b is own else b for b in self.diagram.blocks))
        found = diagram.transfer("probe", own.signal, loop.place.cut.opened)
        return found.times(np.array([loop.tuned.k1 or 1.0]), np.ones(1))

    def _simulated(
        self,
        model: Realisation,
        names: list[str],
        horizon: float,
        steps: Mapping[str, float],
        outputs: list[str] | None = None,
    ) -> tuple[dict[str, Response], Trajectory]:
        stable, sizes = self._settles, {name: float(steps.get(name, 1)) for name in names}
        growth = None if stable else max(self.robustness.crossovers, default=0.0)
        with guarded():
            trajectory = simulate(model, horizon, diverges_at=growth)
            complete = stable and not trajectory.exhausted
            return responses_of(
                model, trajectory, sizes, outputs or self.outputs, with_indices=complete
            ), trajectory

    @property
    def _settles(self) -> bool:
        """Whether it is stable, and so are its curves, which take a scan as dead time."""
        return self.robustness.stable and not self.robustness.is_misdrawn

    def _settling_time(self, known: Response) -> float | None:
        """Find the set-point response's settling time, however short the horizon."""
        if known.has_settled or known.indices["offset"] or not self.settled_by:
            return known.indices["settling_time"]
        return self.response("setpoint", 2 * self.settled_by, {}).indices["settling_time"]

    @cached_property
    def settled_by(self) -> float | None:
        """A horizon long enough for every response to settle; None if the design is unstable."""
        if not self._settles:
            return None
        with guarded():
            return settling_horizon(self.realisation, 1 / self.robustness.loop.span[0])

    def result(self, horizon: float, steps: Mapping[str, float]) -> DesignResult:
        warnings = self._warnings()
        found, trajectory = self._simulated(self.realisation, self.steps, horizon, steps)
        with guarded():
            margins = self.robustness.margins
            fragile = fragility(self.robustness, self.loops, self.model, self.real)
            if self.feedforward and self.real.measured_load and self._settles:
                warnings += harm(self.diagram, self.robustness, self.real.measured_load)
        if self._settles and trajectory.exhausted:
            warnings.append(Alert.TOO_MANY_OSCILLATIONS.of(time=trajectory.edges[-1]))
        slow = sluggishness(
            self.robustness,
            self.real.as_controlled.path_to_y,
            lambda: self._settling_time(found["setpoint"]),
            self.real.units.time,
        )
        warnings += filter(None, (slow, fragile))
        return DesignResult(
            "",
            self.spec.structure,
            self.robustness,
            margins,
            self.loops,
            found,
            (*warnings,),
            self.feedforward,
        )

    def _warnings(self) -> list[Finding]:
        warnings = (
            [] if self.robustness.stable else [Alert.UNSTABLE.of(cause=self.robustness.cause)]
        )
        for result in self.loops:
            role = result.loop.kind.role
            where = role if len(self.loops) > 1 else ""
            warnings += [replace(each, loop=where) for each in result.loop.tuned.warnings]
            if not result.robustness.stable and result is not self.loops[-1]:
                warnings.append(
                    Alert.INNER_LOOP_UNSTABLE.of(inner=role, outer=self.loops[-1].loop.kind.role)
                )
        warnings += [*self.notes, *self._long_scan()]
        if self.realisation.filtered:
            warnings.append(Alert.UNBOUNDED_GAIN.of())
        return warnings

    def _long_scan(self) -> list[Finding]:
        scan, unit, fastest = self.real.scan_time, self.real.units.time, self.fastest_crossover
        if self.robustness.is_misdrawn:
            return [Alert.SCAN_DECIDES.of(scan=scan, unit=unit)]
        if scan * fastest <= LONGEST_SCAN:
            return []
        return [
            Alert.LONG_SCAN.of(scan=scan, unit=unit, longest=rounded(LONGEST_SCAN / fastest, 2))
        ]
