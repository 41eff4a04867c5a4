"""A diagram as one delay-free state-space model, with its dead times pulled out as channels."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.linalg.lapack import dgebal

from tuning.analysis.diagram import Block, Branch, Diagram
from tuning.basics import Decline, DesignError, Floats, padded, product, roots_of

STAND_IN_FILTER = 1e-5  # of the derivative time: a shorter filter is truer, but stiffer
_Edges = tuple[tuple[str, str, float], ...]


class Core:
    """A state-space model, held as the one `table` [[A, B], [C, D]]."""

    def __init__(self, table: Floats, states: int) -> None:
        self.table, self.nstates = table, states
        self.noutputs, self.ninputs = (size - states for size in table.shape)
        self.A, self.B = table[:states, :states], table[:states, states:]
        self.C, self.D = table[states:, :states], table[states:, states:]


@dataclass(frozen=True)
class Realisation:
    """A delay-free `core` from [w, steps] to [z, outputs], closed by w(t) = z(t − delays).

    An unfiltered derivative puts impulses in a signal, which no state-space model can carry. Such
    a signal is carried as its image through 1/(smoothing·s + 1)^order, which makes every block
    proper without changing the loop; `orders` lets the outputs be recovered exactly.

    `recurring` are the dead times whose input has itself passed through one.
    `arrival` is the dead time and `impulsive` the presence of impulses, by (output, step).
    `filtered` is set where a loop's gain grows without bound, so a stand-in filter was needed.
    """

    core: Core
    delays: Floats
    recurring: list[float]
    smoothing: float
    orders: tuple[int, ...]
    arrival: Floats
    impulsive: np.ndarray
    filtered: bool

    def final_values(self) -> Floats:
        """Return a stable loop's y(∞) for each unit step, by solving x′ = 0 with w = z."""
        core, channels = self.core, len(self.delays)
        count = core.nstates + channels
        table = core.table[: count + 1].copy()
        table[core.nstates : count, core.nstates : count] -= np.eye(channels)
        at_rest = np.linalg.solve(table[:count, :count], -table[:count, count:])
        return table[count, :count] @ at_rest + table[count, count:]


def realise(
    diagram: Diagram, steps: Sequence[str], outputs: Sequence[str], filter_time: float = 0.0
) -> Realisation:
    """Put a diagram in state-space form. A `filter_time` makes improper blocks proper."""
    blocks = diagram.blocks
    if filter_time:
        blocks = tuple(_made_proper(block, filter_time) for block in blocks)
    smoothing = _derivative_time(blocks)
    signals = [*steps, *(block.signal for block in blocks)]
    reached = _longest(_edges(blocks, _excess_zeros), (*signals,))
    if filtered := reached is None:
        blocks = tuple(_made_proper(block, smoothing * STAND_IN_FILTER) for block in blocks)
    reached = reached or dict.fromkeys(signals, 0)
    orders = {signal: int(order) for signal, order in reached.items()}
    delayed = ((p.source, p.delay) for b in blocks for p in b.paths if p.delay)
    channels = [channel for channel in dict.fromkeys(delayed) if channel[0] in orders]
    watched = [signals.index(name) for name in (*(source for source, _ in channels), *outputs)]

    def from_each_step(edges: _Edges) -> Floats:
        found = [_longest(edges, (step,)) or {} for step in steps]
        return np.array([[each.get(output, -math.inf) for each in found] for output in outputs])

    has_impulses = any(orders[output] for output in outputs)
    timed = _edges(blocks, lambda _, path: -path.delay)
    arrival = -from_each_step(timed)
    downstream = _longest(timed, tuple(target for _, target, cost in timed if cost)) or {}
    return Realisation(
        _interconnect(blocks, signals, channels, watched, orders, smoothing),
        np.array([delay for _, delay in channels], dtype=float),
        [delay for source, delay in channels if source in downstream],
        smoothing,
        tuple(orders[output] for output in outputs),
        arrival,
        from_each_step(_edges(blocks, _excess_zeros)) > 0
        if has_impulses
        else np.zeros(arrival.shape, dtype=bool),
        filtered,
    )


def _excess_zeros(block: Block, path: Branch) -> int:
    return len(path.num) - len(block.den)


def _edges(blocks: Sequence[Block], weight: Callable[[Block, Branch], float]) -> _Edges:
    return tuple((p.source, b.signal, weight(b, p)) for b in blocks for p in b.paths if p.num[0])


@lru_cache(maxsize=1024)
def _longest(edges: _Edges, starts: tuple[str, ...]) -> dict[str, float] | None:
    """Find the heaviest route to each signal (Bellman–Ford), or None if a cycle gains weight."""
    best = dict.fromkeys(starts, 0.0)
    for _ in range(len(edges) + 2):
        settled = True
        for source, target, cost in edges:
            if source in best and best[source] + cost > best.get(target, -math.inf):
                best[target] = best[source] + cost
                settled = False
        if settled:
            return best
    return None


def _derivative_time(blocks: Sequence[Block]) -> float:
    """Return the shortest time constant among the improper blocks' zeros, or 1 if there is none."""
    times = []
    for block in blocks:
        for path in block.paths:
            if _excess_zeros(block, path) > 0:
                times += [1 / abs(zero) for zero in roots_of(path.num) if zero]
    return float(min(times, default=1.0))


def _made_proper(block: Block, time: float) -> Block:
    excess = max(_excess_zeros(block, path) for path in block.paths)
    if excess <= 0:
        return block
    den = product([block.den, *[(time, 1)] * excess])
    paths = (Branch(p.source, (p.num, den), p.delay) for p in block.paths)
    return Block(block.signal, *paths)


def _interconnect(
    blocks: Sequence[Block],
    signals: list[str],
    channels: list[tuple[str, float]],
    watched: list[int],
    orders: dict[str, int],
    smoothing: float,
) -> Core:
    """Put each block in observer form, then solve the wiring for the signals."""
    forms = []
    for block in blocks:
        paths = [path for path in block.paths if path.source in orders and path.num[0]]
        lowest = min([orders[block.signal], *(orders[path.source] for path in paths)])
        sides = [(block.den, block.signal), *[(path.num, path.source) for path in paths]]
        den, *nums = [
            product([side, *[(smoothing, 1)] * more]) if (more := orders[name] - lowest) else side
            for side, name in sides
        ]
        forms.append((paths, nums, den))

    states, count = sum(len(den) - 1 for *_, den in forms), len(signals)
    steps = count - len(blocks)
    # Rows are [x', signals] and columns [x, signals, w, steps].
    table = np.zeros((states + count, states + count + len(channels) + steps))
    table[states : states + steps, -steps:] = np.eye(steps)
    first = 0
    for row, (paths, nums, den) in enumerate(forms, start=states + steps):
        last = first + len(den) - 1
        monic = den[1:] / den[0]
        for state in range(first, last):
            table[state, first] = -monic[state - first]
            table[state - 1 if state > first else row, state] = 1
        for path, num in zip(paths, nums, strict=True):
            key = (path.source, path.delay)
            column = count + channels.index(key) if path.delay else signals.index(path.source)
            direct = num[0] / den[0] if len(num) == len(den) else 0.0
            table[row, states + column] += direct
            if last > first:
                table[first:last, states + column] += (
                    padded(num, len(den))[1:] / den[0] - direct * monic
                )
        first = last

    _eliminate_signals(table, states, count)
    kept = [*range(states), *range(states + count, table.shape[1])]
    system = table.take([*range(states), *[states + at for at in watched]], 0).take(kept, 1)
    if states:
        scale = dgebal(system[:states, :states], scale=1, permute=0)[3]
        system[:states] /= scale[:, None]
        system[:, :states] *= scale
    return Core(system, states)


def _eliminate_signals(table: Floats, states: int, count: int) -> None:
    """Substitute each signal into the others, in place. Structural zeros stay exactly zero."""
    for index in range(states, states + count):
        own = table[index, index]
        if own:
            if abs(1 - own) < 1e-12:
                raise DesignError(Decline.ALGEBRAIC_LOOP.of())
            table[index, index] = 0
            table[index] /= 1 - own
        table += table[:, index, None] * table[index]
        table[:, index] = 0
