"""What a simulation remembers: the delayed signals so far, and when their kinks will return."""

import math
from bisect import bisect_left, bisect_right
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from tuning.analysis.collocation import INSIDE, NODES, POINTS, quick_interpolation
from tuning.basics import Floats

GRAIN = 2.0**-44  # of a step: edges are rounded to it, so that like windows are known as such
MOST_EDGES_CACHED = 12  # a window with more edges is built afresh, which keeps the cache small
_PROBES = np.array([0.0, 0.2, 0.5, 0.8])
_AT_PROBES = quick_interpolation(_PROBES)
_NODE = np.arange(POINTS)


class _Window(NamedTuple):
    """A step, moved back by a dead time onto some pieces of the past.

    `read` maps those pieces' values to the step's nodes. The nodes could miss the `short` ones
    among them, if there are any, and `probes` maps the nodes to some points in each of those.
    """

    read: Floats
    short: slice
    probes: Floats | None


def _window(grains: tuple[int, ...]) -> _Window:
    """Build a window from its pieces' edges, in grains from the step's start. Outside, w is 0."""
    edges = GRAIN * np.array(grains, dtype=float)
    starts, widths = edges[:-1], edges[1:] - edges[:-1]
    piece = edges.searchsorted(INSIDE) - 1
    node = _NODE[(piece >= 0) & (piece < len(starts))]
    piece = piece[node]
    read = np.zeros((POINTS, len(starts), POINTS))
    read[node, piece] = quick_interpolation((NODES[node] - starts[piece]) / widths[piece])

    first, last = bisect_left(grains, -1e-6 / GRAIN), bisect_right(grains, (1 + 1e-6) / GRAIN) - 1
    short, probes = slice(first, last), None
    if last > first and min(last - first, 2) > 1.5 * widths[first]:
        probes = quick_interpolation(starts[short, None] + widths[short, None] * _PROBES)
        probes = probes.reshape(-1, POINTS)
    return _Window(read.reshape(POINTS, -1), short, probes)


# Steps are mostly powers of two times a dead time, so the same few windows keep coming back.
_usual_window = lru_cache(maxsize=2048)(_window)


class DelayHistory:
    """The delay lines: each channel's input so far, by (channel, piece, node, column)."""

    def __init__(self, delays: Floats, columns: int) -> None:
        self.delays = delays.tolist()
        self.edges = [0.0]
        self.values = np.empty((len(delays), 64, POINTS, columns))
        self._missable: list[tuple[int, Floats, Floats]] = []

    def append(self, end: float, values: Floats) -> None:
        piece = len(self.edges) - 1
        if piece == self.values.shape[1]:
            self.values = np.concatenate([self.values, self.values], axis=1)
        self.values[:, piece] = values
        self.edges.append(end)

    def read(self, step: float, into: Floats) -> None:
        """Write w(t) = z(t − θ) at the next step's nodes, with 0 where z is not yet known."""
        edges, slack, scale = self.edges, 1e-6 * step, 1 / (GRAIN * step)
        self._missable.clear()
        for channel, delay in enumerate(self.delays):
            start = edges[-1] - delay
            first = bisect_left(edges, start - slack)
            last = bisect_right(edges, start + step + slack, 1) - 1
            if first and edges[first] >= start + slack:
                first -= 1
            if last + 1 < len(edges) and edges[last] < start + step - slack:
                last += 1
            grains = tuple([round((edge - start) * scale) for edge in edges[first : last + 1]])
            find = _usual_window if len(grains) <= MOST_EDGES_CACHED else _window
            read, short, probes = find(grains)
            pieces = self.values[channel, first:last]
            read.dot(pieces.reshape(-1, into.shape[2]), out=into[channel])
            if probes is not None:
                self._missable.append((channel, probes, pieces[short]))

    def misfit(self, delayed: Floats, allowed: Floats) -> float:
        """Return the error in w, over that allowed, on past pieces that the nodes could miss."""
        worst = 0.0
        for channel, probes, pieces in self._missable:
            missed = _AT_PROBES @ pieces
            missed -= probes.dot(delayed[channel]).reshape(missed.shape)
            missed = np.abs(missed) / allowed[channel]
            worst = max(worst, missed.item(missed.argmax()))
        return worst


class Breakpoints:
    """The times at which an earlier kink or jump returns through a dead time.

    Each has the step that accuracy allowed just after that kink, or infinity if it set no limit.
    """

    def __init__(self, delays: list[float], recurring: list[float]) -> None:
        self.delays, self.recurring = set(delays), set(recurring)
        self.times: list[float] = []
        self.first_steps: list[float] = []

    def add(self, origin: float, first_step: float = math.inf) -> None:
        for delay in self.recurring if origin else self.delays:
            time = origin + delay
            index = bisect_left(self.times, time * (1 - 1e-11))
            if index < len(self.times) and self.times[index] <= time * (1 + 1e-11):
                self.first_steps[index] = min(self.first_steps[index], first_step)
            else:
                self.times.insert(index, time)
                self.first_steps.insert(index, first_step)

    def before(self, time: float) -> int:
        return bisect_left(self.times, time * (1 - 1e-11))

    def pass_to(self, time: float) -> float | None:
        """Drop the breakpoints up to `time`. If one is at that time, return its first step."""
        count = bisect_right(self.times, time * (1 + 1e-11))
        landed = self.first_steps[count - 1] if count > self.before(time) else None
        del self.times[:count], self.first_steps[:count]
        return landed
