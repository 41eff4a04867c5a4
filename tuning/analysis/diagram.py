"""Blocks and wires: the one description from which every analysis is derived."""

import copy
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

import control
import numpy as np

from tuning.analysis.discrete import discretised, whole_scans
from tuning.analysis.loop_gain import LoopGain, QuasiPolynomial
from tuning.basics import Complexes, Floats, cached_property, product, trimmed

# What changes with a knob comes as a trimmed (num, den), since python-control's objects cost time.
Rational: TypeAlias = control.TransferFunction | tuple[Floats, Floats]
WIRE = np.ones(1), np.ones(1)


class Branch:
    """The signal `source`, passed through `rational`, a dead time and a plain gain."""

    def __init__(
        self, source: str, rational: Rational = WIRE, delay: float = 0.0, gain: float = 1.0
    ) -> None:
        if not isinstance(rational, tuple):
            rational = rational.num_array[0, 0], rational.den_array[0, 0]
        self.source, self.delay = source, delay
        self.num: Floats = trimmed(gain * rational[0])
        self.den: Floats = rational[1] if rational[0][0] else WIRE[1]

    def moved_to(self, source: str) -> "Branch":
        twin = copy.copy(self)
        twin.source = source
        return twin


class Block:
    """A block of a diagram, which defines `signal` as the sum of its paths.

    The paths have one denominator and so share their states. That is what lets a controller have
    a single integrator for r and y, and an unstable process a single mode for valve and load.
    """

    def __init__(self, signal: str, *paths: Branch, controller: object = None) -> None:
        self.signal, self.controller = signal, controller
        self.paths = paths
        # As in python-control, a zero transfer function has the denominator 1.
        self.den = max((path.den for path in paths), key=len)

    def plus(self, source: str) -> "Block":
        """Return the block with another signal added to its output."""
        straight = Branch(source, (self.den, self.den))
        return Block(self.signal, *self.paths, straight, controller=self.controller)

    def reading(self, names: Mapping[str, str]) -> "Block":
        """Return the block with some of its sources renamed."""
        paths = (path.moved_to(names.get(path.source, path.source)) for path in self.paths)
        return Block(self.signal, *paths)

    def scanned(self, scan: float) -> "Block":
        """Discretise the block as a controller steps it. A dead time interpolates two readings."""
        numerators, den = discretised([path.num for path in self.paths], self.den, scan)
        splits = [whole_scans(path.delay, scan) for path in self.paths]
        if any(part for _, part in splits):
            den = np.convolve(den, (scan / 2, 1))
            mixes = (((0.5 - part) * scan, 1) for _, part in splits)
            numerators = [trimmed(each) for each in map(np.convolve, numerators, mixes)]
        paths = (
            Branch(path.source, (num, den), whole * scan)
            for path, num, (whole, _) in zip(self.paths, numerators, splits, strict=True)
        )
        return Block(self.signal, *paths)


@dataclass(frozen=True)
class Break:
    """Where a loop is cut to measure it, and which signals are held at zero meanwhile."""

    at: str
    opened: frozenset[str] = frozenset()


class _NonTouchingLoops(NamedTuple):
    """Feedback cycles that touch no signal twice: one term of Mason's determinant."""

    sign: int
    path_into: dict[str, int]


_Sources = tuple[tuple[str, tuple[str, ...]], ...]


@dataclass(frozen=True)
class Diagram:
    """A block diagram, whose `scan` and `discrete` are as in `LoopGain`.

    A source that no block defines is an input, and is zero unless a response steps it.
    """

    blocks: tuple[Block, ...]
    scan: float = 0.0
    discrete: "Diagram | None" = None

    @cached_property
    def signals(self) -> list[str]:
        return [block.signal for block in self.blocks]

    @cached_property
    def _sources(self) -> _Sources:
        return tuple((b.signal, tuple(path.source for path in b.paths)) for b in self.blocks)

    def frequency_response(
        self, inputs: Sequence[str], outputs: Sequence[str], omega: Floats
    ) -> Complexes:
        """Return the closed loop's (I − A(jω))⁻¹·B(jω), by (frequency, output, input)."""
        names, s = [*self.signals, *inputs], 1j * omega
        count = len(self.blocks)
        table = np.zeros((len(omega), count, len(names)), dtype=complex)
        powers = np.vander(s, max(len(p.num) + len(b.den) for b in self.blocks for p in b.paths))
        for row, block in enumerate(self.blocks):
            den = powers[:, -len(block.den) :] @ block.den
            for path in block.paths:
                if path.source in names:
                    gain = powers[:, -len(path.num) :] @ path.num / den
                    table[:, row, names.index(path.source)] += (
                        gain * np.exp(-path.delay * s) if path.delay else gain
                    )
        closed: Any = np.linalg.solve(np.eye(count) - table[:, :, :count], table[:, :, count:])
        return closed[:, [names.index(name) for name in outputs]]

    def transfer(self, source: str, output: str, opened: frozenset[str] = frozenset()) -> LoopGain:
        """Return minus the transfer function from an input to a signal, as a `LoopGain`."""
        joined = Diagram((*self.blocks, Block(source, Branch(output))))
        return joined.loop_gain(Break(source, opened))

    def loop_gain(self, cut: Break, *, whole: bool = False) -> LoopGain:
        """Return L at a break by Mason's rule, such that num + den is the characteristic function.

        That function covers the blocks in feedback with the break, or every block if `whole`.
        Nothing is cancelled, so a hidden unstable mode stays among its roots.
        """
        signals, terms = _determinant(self._sources, cut, whole)
        blocks = [block for block in self.blocks if block.signal in signals]
        through: list[tuple[float, Floats]] = []
        past: list[tuple[float, Floats]] = []
        for sign, path_into in terms:
            paths = [b.paths[path_into[b.signal]] for b in blocks if b.signal in path_into]
            idle = [block.den for block in blocks if block.signal not in path_into]
            polynomial = product([(sign,), *[path.num for path in paths], *idle])
            delay = sum([path.delay for path in paths])
            (through if cut.at in path_into else past).append((delay, polynomial))
        discrete = self.discrete.loop_gain(cut, whole=whole) if self.discrete else None
        return LoopGain(QuasiPolynomial(through), QuasiPolynomial(past), self.scan, discrete)


@lru_cache(maxsize=256)
def _determinant(
    wires: _Sources, cut: Break, whole: bool
) -> tuple[set[str], list[_NonTouchingLoops]]:
    """Return the signals in feedback with the cut, and the terms of Δ = 1 − ΣLᵢ + ΣLᵢLⱼ − …."""
    sources = {signal: inputs for signal, inputs in wires if signal not in cut.opened}
    cycles = _cycles(sources)
    signals = set(sources) if whole else {cut.at}
    for cycle in cycles * len(cycles):
        if not signals.isdisjoint(cycle):
            signals.update(cycle)
    terms = [_NonTouchingLoops(1, {})]
    for cycle in cycles:
        if signals.issuperset(cycle):
            terms += [
                _NonTouchingLoops(-term.sign, term.path_into | cycle)
                for term in terms
                if term.path_into.keys().isdisjoint(cycle)
            ]
    return signals, terms


def _cycles(sources: dict[str, tuple[str, ...]]) -> list[dict[str, int]]:
    """List every simple cycle once, as the path that it takes into each of its signals."""
    found = []

    def walk(start: str, signal: str, taken: dict[str, int]) -> None:
        for index, source in enumerate(sources[signal]):
            route = taken | {signal: index}
            if source == start:
                found.append(route)
            elif source in sources and source > start and source not in route:
                walk(start, source, route)

    for signal in sources:
        walk(signal, signal, {})
    return found
