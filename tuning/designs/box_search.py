"""A plant, inside a box of errors, on which a design is unstable.

An error multiplies its process by a factor m(jω), and the characteristic function is linear in
each process's factor. So one formula gives the m that puts a root at jω: its size is a gain error,
and its phase an error in dead time. Each process in turn has those two solved for, at samples of
its lag and of the other processes' errors. The exact verdict has the last word on what is found.
"""

import math
from collections.abc import Iterator
from itertools import chain, product

import numpy as np

from tuning.analysis import Break, Diagram, LoopGain, frequency_grid, is_stable
from tuning.basics import Complexes, Floats
from tuning.designs.closed_loop import ClosedLoop
from tuning.designs.crossings import crossings, encirclements
from tuning.plant import MEASURED, ErrorBox, Parameter, Plant, output_of, process_at, with_errors
from tuning.structures import STRUCTURES

PlantErrors = dict[Parameter, float]
OWN_LAGS = (13, 5)  # samples, for one process in error and for several
OTHERS = {"gain": 2, "lag": 2, "delay": 3, "extra_delay": 3}  # samples
SAFE_SHARE = 0.8  # of the distance to a root, under which a frequency needs no closer look
NUDGES = (0.02, 0.002)  # past the edge of stability, as shares of the gain and of the dead time
SHARP_DAMPING = 0.2  # a resonance this sharp could hide between the grid's frequencies
MAX_RESONANCE_POINTS = 150  # bounds the time that a nearly undamped pair takes
SAMPLED_DELAYS = (0, 0.25, 0.5, 0.75)  # across their range, at the highest gains and shortest lags
_ACROSS = np.linspace(0, 1, 4)


def unstable_point(closed: ClosedLoop, centre: Plant, box: ErrorBox) -> PlantErrors | None:
    """Find errors in the box round `centre` that make the design unstable, if there are any.

    It gives one error alone where that is enough.
    """
    structure, tuned = STRUCTURES[closed.spec.structure], [each.loop.tuned for each in closed.loops]

    def diagram_at(errors: PlantErrors) -> Diagram:
        return structure.diagram(closed.model, with_errors(centre, errors), tuned)

    def holds(diagram: Diagram) -> bool:
        return is_stable(diagram.loop_gain(structure.cut, whole=True))

    is_real = closed.real == centre
    diagram = closed.diagram if is_real else diagram_at({})
    if not (closed.robustness.stable if is_real else holds(diagram)):
        return {}
    box = {parameter: ends for parameter, ends in box.items() if parameter.process != MEASURED}
    with np.errstate(all="ignore"):
        suspects = _Search(diagram, closed.robustness.loop, centre, box).suspects() if box else ()
        return next((point for point in suspects if not holds(diagram_at(point))), None)


class _Search:
    """A search of a box of errors for a closed-loop root on the imaginary axis.

    `omega` has a row of frequencies across each stretch in which a root could cross the axis.
    """

    def __init__(self, diagram: Diagram, whole: LoopGain, centre: Plant, box: ErrorBox) -> None:
        self.box, self.is_sampled = box, diagram.discrete is not None
        positions = sorted({parameter.process for parameter in box})
        self.processes = {at: each for at in positions if (each := process_at(centre, at))}
        cuts = [output_of(centre, at) for at in positions]
        self.loops: dict[tuple[int, ...], LoopGain] = {}
        for kept in list(product((0, 1), repeat=len(cuts)))[1:]:
            opened = frozenset(cut for cut, is_kept in zip(cuts, kept, strict=True) if not is_kept)
            loop = diagram.loop_gain(Break(cuts[kept.index(1)], opened))
            self.loops[kept] = loop.discrete or loop

        low, high = whole.span
        shortest = min((1 + box[p][0] for p in box if p.quantity == "lag"), default=1)
        resonances = self._resonances()
        grid = np.union1d(frequency_grid(whole, low / 31, high * 30 / shortest), resonances)
        grid = grid[grid < whole.discrete.nyquist] if whole.discrete else grid
        table = self._table(grid)
        nominal, reach = table.reshape(-1, len(grid))[-1], self._reach(table, grid)
        size = np.abs(nominal)
        room = np.minimum(size[1:], size[:-1]) - np.abs(np.diff(nominal)) / 2
        is_near = np.maximum(reach[1:], reach[:-1]) >= SAFE_SHARE * room
        is_near[grid.searchsorted(resonances).clip(max=len(is_near) - 1)] = True
        at = is_near.nonzero()[0][:, None]
        self.omega = grid[at] + (grid[at + 1] - grid[at]) * _ACROSS
        # The grid's ends only come near ω = 0 and ∞, so 1% is allowed for the rest.
        self.at_zero, self.at_infinity = (reach[end] >= 0.99 * size[end] for end in (0, -1))

    def suspects(self) -> Iterator[PlantErrors]:
        box = self.box
        # A root may also come through the origin, or from infinity.
        if self.at_zero:
            gains = {p: ends for p, ends in box.items() if p.quantity == "gain"}
            yield from ({p: low} for p, (low, _) in gains.items())
            yield from (dict(zip(gains, ends, strict=True)) for ends in product(*gains.values()))
        if len(self.omega):
            table = self._table(self.omega.ravel())
            together = chain.from_iterable(self._found(table, at, box) for at in self.processes)
            if first := next(together, None):
                for p in sorted(box, key=lambda p: p.quantity):
                    yield from self._found(table, p.process, {p: box[p]})
                yield from chain([first], together)
        if self.at_infinity or self.is_sampled:
            yield {p: low if p.quantity == "lag" else high for p, (low, high) in box.items()}
        # A lag or a part of a scan is not quite a factor of the sampled loop, as the search has it.
        if self.is_sampled:
            for share in SAMPLED_DELAYS:
                ends = {"gain": 1, "lag": 0}
                yield {p: a + ends.get(p.quantity, share) * (b - a) for p, (a, b) in box.items()}

    def _resonances(self) -> list[float]:
        """List frequencies that follow each sharp peak, wherever a lag error moves it."""
        found = []
        for at, process in self.processes.items():
            low, high = self.box.get(Parameter(at, "lag"), (0, 0))
            for pole in (pole for pole in process.poles if pole.imag > 0):
                if (damping := max(abs(pole.real / pole), 1e-3)) < SHARP_DAMPING:
                    first, last = abs(pole) / (1 + high) / 1.13, 1.1 * abs(pole) / (1 + low)
                    count = min(int(math.log(last / first) / damping) + 2, MAX_RESONANCE_POINTS)
                    found += np.geomspace(first, last, count).tolist()
        return found

    def _table(self, omega: Floats) -> Complexes:
        """The return difference with each process's factor at 0 and at 1, an axis for each."""
        table = np.ones((*[2] * len(self.processes), len(omega)), dtype=complex)
        for kept, loop in self.loops.items():
            cut = kept.index(1)
            table[kept] = table[(*kept[:cut], 0, *kept[cut + 1 :])] * (1 + loop(omega))
        return table

    def _reach(self, table: Complexes, omega: Floats) -> Floats:
        """A bound on how far the box can move the return difference."""
        weights = np.ones((1, len(omega)))
        for at in self.processes:
            lags = self._lag_factors(at, self._lags(at, self.box, 5), omega)
            longest = self._delay_of(at, self.box)[1] * self._delay_unit(at)
            turn = np.cos(np.minimum(np.abs(np.angle(lags)) + longest * omega, math.pi))
            gains = 1 + np.array(self.box.get(Parameter(at, "gain"), (0, 0)))
            sizes = gains[:, None, None] * np.abs(lags)
            furthest = np.sqrt(np.abs(sizes**2 - 2 * sizes * turn + 1).max(axis=(0, 1)))
            weights = np.stack([weights * furthest, weights], axis=1).reshape(-1, len(omega))
        for axis in range(len(self.processes)):
            without, kept = np.moveaxis(table, axis, 0)
            table = np.stack([kept - without, kept], axis)
        return (np.abs(table).reshape(weights.shape) * weights)[:-1].sum(axis=0)

    def _lags(self, at: int, box: ErrorBox, count: int) -> Floats:
        low, high = box.get(Parameter(at, "lag"), (0, 0))
        roots = np.linspace(math.sqrt(1 + low), math.sqrt(1 + high), count if high else 1)
        return (roots**2 - 1).clip(low, high)

    def _lag_factors(self, at: int, errors: Floats, omega: Floats) -> Complexes:
        factors = np.ones((len(errors), len(omega)), dtype=complex)
        for pole in filter(None, self.processes[at].poles):
            factors *= (1j * omega - pole) / (1j * omega * (1 + errors[:, None]) - pole)
        return factors

    def _delay(self, at: int) -> Parameter:
        return Parameter(at, "delay" if self.processes[at].delay else "extra_delay")

    def _delay_unit(self, at: int) -> float:
        return self.processes[at].delay or 1.0

    def _delay_of(self, at: int, box: ErrorBox) -> tuple[float, float]:
        return box.get(self._delay(at), (0.0, 0.0))

    def _samples(
        self, at: int, box: ErrorBox, omega: Floats
    ) -> tuple[list[PlantErrors], Complexes]:
        """Sample the errors in one process, and the factor that each gives."""
        keys = Parameter(at, "gain"), Parameter(at, "lag"), self._delay(at)
        if box.keys().isdisjoint(keys):
            return [{}], np.ones((1, len(omega)), dtype=complex)
        gains, lags, delays = (
            np.linspace(*box[p], OTHERS[p.quantity]) if p in box else np.zeros(1) for p in keys
        )
        late = np.exp(-1j * self._delay_unit(at) * delays[:, None] * omega)
        lagging = self._lag_factors(at, lags, omega)
        factors = (1 + gains[:, None, None, None]) * lagging[:, None] * late
        values = product(gains.tolist(), lags.tolist(), delays.tolist())
        points = [dict(zip(keys, each, strict=True)) for each in values]
        return points, factors.reshape(-1, len(omega))

    def _found(self, table: Complexes, own: int, box: ErrorBox) -> Iterator[PlantErrors]:
        """Return the errors found, with the gain and dead time of the process `own` solved for."""
        omega, positions = self.omega.ravel(), list(self.processes)
        nominal = table.reshape(-1, len(omega))[-1]
        rows, others = np.moveaxis(table, positions.index(own), -2)[None], [PlantErrors()]
        for at in positions:
            if at != own:
                points, factors = self._samples(at, box, omega)
                factors = np.expand_dims(factors, tuple(range(1, rows.ndim - 2)))
                rows = rows[:, None, 0] + (rows[:, None, 1] - rows[:, None, 0]) * factors
                rows = rows.reshape(-1, *rows.shape[2:])
                others = [known | point for known in others for point in points]
        lags = self._lags(own, box, OWN_LAGS[len(positions) > 1])
        shape = (-1, *self.omega.shape)
        # The return difference, over its value with no error, is rest + through · own factor.
        rest, through = rows[:, 0] / nominal, (rows[:, 1] - rows[:, 0]) / nominal
        lagging = self._lag_factors(own, lags, omega)

        def point_at(row: int, gain: float = 0.0, delay: float = 0.0) -> PlantErrors:
            other, lag = divmod(row, len(lags))
            errors = {Parameter(own, "lag"): lags[lag], Parameter(own, "gain"): gain}
            errors |= {self._delay(own): delay} | others[other]
            inside = {p: min(max(x, box[p][0]), box[p][1]) for p, x in errors.items() if p in box}
            return {p: float(x) for p, x in sorted(inside.items()) if abs(x) > 1e-12}

        if len(lags) * len(others) > 1:
            curves = (rest[:, None] + through[:, None] * lagging).reshape(shape)
            if len(encircled := encirclements(curves).nonzero()[0]):
                row = encircled[np.abs(lags[encircled % len(lags)]).argmin()]
                yield from map(point_at, dict.fromkeys([row, encircled[0], encircled[-1]]))
        if box.keys() & {Parameter(own, "gain"), self._delay(own)}:
            needed = ((-rest / through)[:, None] * (1 / lagging)).reshape(shape)
            gains, delays = box.get(Parameter(own, "gain"), (0.0, 0.0)), self._delay_of(own, box)
            found = crossings(needed, self.omega * self._delay_unit(own), gains, delays)
            for nudge, edge in product(NUDGES, found):
                gain = (1 + edge.gain) * (1 + edge.gain_side * nudge) - 1
                step = nudge * (edge.delay + 1 if self.processes[own].delay else edge.delay)
                yield point_at(edge.row, gain, edge.delay + edge.delay_side * step)
