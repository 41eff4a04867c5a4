"""How a design's PID blocks are connected, and the blocks to build between them."""

from dataclasses import dataclass

import numpy as np

from tuning.analysis import Block, Diagram
from tuning.basics import Floats
from tuning.designs import TunedLoop
from tuning.plant import Plant
from tuning.rules import Feedforward
from tuning.structures import Structure


@dataclass(frozen=True)
class Term:
    source: str
    num: Floats
    den: Floats
    delay: float


class Connections:
    """Each controller's (set point, measurement, output), and how every other signal is made.

    It is read from the blocks that are simulated, so that no part can be left out. The signal
    `feedforward` is taken as given, since it has a sheet of its own.
    """

    def __init__(
        self,
        structure: Structure,
        model: Plant,
        loops: list[TunedLoop],
        feedforward: Feedforward | None = None,
    ) -> None:
        blocks = structure.blocks(model.as_controlled, [loop.tuned for loop in loops])
        if feedforward:
            fed = structure.with_feedforward(
                blocks, structure.inlet_signal(len(loops)), feedforward
            )
            blocks = [block for block in fed if block.signal != "feedforward"]
        own = [next(b for b in blocks if b.controller is loop.tuned.controller) for loop in loops]
        self._diagram, self._sensors = Diagram((*blocks,)), model.measurements
        self._k1 = {b.signal: loop.tuned.k1 or 1.0 for b, loop in zip(own, loops, strict=True)}
        self.controllers = [(b.paths[0].source, b.paths[1].source, b.signal) for b in own]
        self.extras = {block.signal: self._terms(block) for block in blocks if block not in own}

    def gains_from_sensors(self, output: str, omega: float) -> dict[str, float]:
        """Return the gain at `omega` from each sensor to a controller's output, with no plant."""
        sensors = [name for name in self._sensors if name in self._upstream(output)]
        gains = self._diagram.frequency_response(sensors, [output], np.array([omega]))[0, 0]
        return dict(zip(sensors, np.abs(self._k1[output] * gains).tolist(), strict=True))

    def _upstream(self, signal: str) -> set[str]:
        found, blocks = {signal}, self._diagram.blocks
        for _ in blocks:
            found |= {path.source for b in blocks if b.signal in found for path in b.paths}
        return found

    def _terms(self, block: Block) -> list[Term]:
        return [
            Term(path.source, path.num / self._k1.get(path.source, 1.0), path.den, path.delay)
            for path in block.paths
        ]
