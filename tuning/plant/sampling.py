"""The plant as a controller that scans it sees it: from held outputs to readings."""

import math
from functools import lru_cache

import numpy as np

from tuning.analysis import Block, Branch, pulse_denominator, zero_order_hold
from tuning.plant.plant import Plant
from tuning.plant.process import Process

ONE = np.ones(1)


@lru_cache(maxsize=256)
def sampled_blocks(plant: Plant) -> tuple[Block, ...]:
    """Discretise each path from an actuator to a sensor by itself, with every pole only once.

    The signals at which `Plant.blocks` can be cut keep their names, and carry the same gains.
    """
    scan = plant.scan_time

    def poles(signal: str, source: str, process: Process) -> Block:
        return Block(signal, Branch(source, (ONE, pulse_denominator(process.poles, scan))))

    def zeros(source: str, path: Process) -> Branch:
        num, delay = zero_order_hold(path.num, path.den, path.poles, path.delay, scan)
        return Branch(source, (num, ONE), delay)

    blocks, source = [Block("valve", Branch("u"))], "valve"
    for index, measured in enumerate(plant.measurements):
        process = plant.processes[index]
        before = () if plant.is_parallel else plant.processes[:index]
        paths = [zeros(f"clean_{measured}", math.prod(before, start=process))]
        paths += [Branch("fast")] if measured == "y" else []
        blocks += [poles(f"clean_{measured}", source, process), Block(measured, *paths)]
        source = source if plant.is_parallel else f"clean_{measured}"
    return tuple(blocks)


@lru_cache(maxsize=64)
def sampled_fast_input(process: Process, scan: float) -> Block:
    num, delay = zero_order_hold(process.num, process.den, process.poles, process.delay, scan)
    return Block("fast", Branch("u_fast", (num, pulse_denominator(process.poles, scan)), delay))
