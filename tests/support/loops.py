"""Trends of a loop that we simulate, scan by scan, by a route that shares nothing with the fit."""

from dataclasses import dataclass, field

import numpy as np
from scipy import signal

from tests.support.plant_tests import as_csv

REST = {"SP": 70.0, "PV": 70.0, "OP": 45.0, "DV": 20.0}


@dataclass
class Lag:
    """gain·e^(−delay·s)/((lag·s+1)(second·s+1)). With no lag it integrates."""

    gain: float
    lag: float | None
    delay: float
    second: float = 0.0

    def filter(self, scan):
        den = np.convolve([self.lag, 1] if self.lag else [1, 0], [self.second, 1])
        b, a, _ = signal.cont2discrete(([self.gain], np.trim_zeros(den, "f")), scan)
        return np.pad(b[0], (0, 3 - len(a))), np.pad(a, (0, 3 - len(a))), round(self.delay / scan)

    def response(self, x, scan):
        b, a, late = self.filter(scan)
        return signal.lfilter(b, a, np.pad(x, (late, 0))[: len(x)])


@dataclass
class Loop:
    """Signals are changes from rest, with a value for each row, and rows are 1 s apart.

    `manual` is the output where the loop is in manual, and NaN elsewhere. `upset` is added at the
    valve, and `noise` to the measurement. The valve sticks as in Kano et al. (2004).
    """

    plant: Lag
    kc: float
    ti: float
    r: np.ndarray
    td: float = 0.0
    b: float = 1.0
    noise: np.ndarray | float = 0.0
    upset: np.ndarray | float = 0.0
    load: np.ndarray | None = None
    load_path: Lag | None = None
    manual: np.ndarray | float = np.nan
    limits: tuple[float, float] = (-np.inf, np.inf)
    stick: float = 0.0
    jump: float = 0.0
    scans: int = 1
    columns: dict = field(default_factory=dict)

    def run(self):
        rows, scan = len(self.r), 1 / self.scans

        def fine(x):
            return np.repeat(np.broadcast_to(x, rows), self.scans)

        added = fine(self.noise)
        if self.load_path:
            added = added + self.load_path.response(fine(self.load), scan)
        (_, b1, b2), (_, a1, a2), late = self.plant.filter(scan)
        flows, us, ys = [0.0] * (late + 2), [], []
        x = earlier = integral = rate = last = u = valve = 0.0
        way, stop = 1, max(self.stick - self.jump, 0) / 2
        for r, extra, upset, hand in zip(
            *(each.tolist() for each in (fine(self.r), added, fine(self.upset), fine(self.manual))),
            strict=True,
        ):
            x, earlier = b1 * flows[-1 - late] + b2 * flows[-2 - late] - a1 * x - a2 * earlier, x
            y, before = x + extra, u
            rate = (self.td / 10 * rate - (y - last)) / (self.td / 10 + scan)
            direct = self.kc * (self.b * r - y + self.td * rate)
            wanted = direct + integral + self.kc * scan / self.ti * (r - y)
            u = min(max(wanted, self.limits[0]), self.limits[1]) if np.isnan(hand) else hand
            integral, last = u - direct, y
            if stop is None and (u - before) * way <= 0:
                stop = before
            if stop is not None and (stop - u) * way > self.stick:
                way, stop = -way, None
            elif stop is not None and (u - stop) * way > self.jump:
                stop = None
            if stop is None:
                valve = u - way * (self.stick - self.jump) / 2
            flows.append((valve if self.stick else u) + upset)
            us.append(u)
            ys.append(y)
        found = {"SP": self.r, "PV": np.array(ys[:: self.scans]), "OP": np.array(us[:: self.scans])}
        found |= {} if self.load is None else {"DV": self.load}
        self.columns = {name: (values + REST[name]).round(4) for name, values in found.items()}
        return self

    def csv(self, **changed):
        """Columns may be added or replaced, or left out with None."""
        columns = (self.columns or self.run().columns) | changed
        columns = {name: values for name, values in columns.items() if values is not None}
        header = ",".join(["Time (s)", *columns])
        return as_csv(np.arange(len(self.r)), *columns.values(), header=header).encode()


def steps(rows, sizes):
    """`sizes` go by the row at which each step is made."""
    return sum((size * (np.arange(rows) >= at) for at, size in sizes.items()), np.zeros(rows))


def coloured(rng, rows, size, memory):
    """Noise with that standard deviation, which forgets in `memory` rows."""
    keep = np.exp(-1 / memory) if memory else 0.0
    return size * np.sqrt(1 - keep**2) * signal.lfilter([1], [1, -keep], rng.normal(size=rows))


def tuned(plant, slowness=2.0):
    """SIMC's PI, as kc and ti."""
    delay = plant.delay + plant.second / 2 + 1
    time = (1 + slowness) * delay
    lag = (plant.lag or 1) + (plant.second / 2 if plant.lag else 0)
    return lag / (plant.gain * time), min(lag, 4 * time) if plant.lag else 4 * time


KINDS = ("noise", "drift", "load steps", "measured load", "level", "slave", "two lags", "slow rows")


def random_test(seed):
    """Steps in manual, under a wandering load of 8% of the response."""
    rng = np.random.default_rng([seed, len(KINDS)])
    plant = Lag(
        rng.choice([-1, 1]) * rng.uniform(0.5, 3), rng.uniform(10, 40), int(rng.integers(3, 12))
    )
    rows, size = int(rng.integers(500, 1200)), rng.uniform(3, 6)
    at = (rows * (np.array([0.1, 0.4, 0.7]) + rng.uniform(-0.04, 0.04, 3))).astype(int)
    moves = size * steps(rows, dict(zip(at, [1, -1.6, 1][: rng.integers(1, 4)], strict=False)))
    response = abs(plant.gain) * size
    noise = coloured(rng, rows, response * rng.uniform(0.002, 0.01), 0)
    wander = coloured(rng, rows, 1, rng.choice([100, 300, 10_000]))
    if rng.random() < 0.5:
        wander = Lag(1, plant.lag, 0).response(wander, 1)
    noise += 0.08 * response * wander / wander.std()
    return Loop(plant, 1, 1, 0 * moves, noise=noise, manual=moves)


def random_loop(kind, seed):
    """A healthy loop in auto, whose set point moves. Every kind has coloured noise."""
    rng = np.random.default_rng([seed, KINDS.index(kind)])
    gain, lag = rng.choice([-1, 1]) * rng.uniform(0.5, 3), rng.uniform(10, 40)
    plant = Lag(gain, lag, int(rng.integers(2, 10)))
    if kind == "level":
        plant = Lag(gain / 50, None, plant.delay)
    if kind == "two lags":
        plant.second = lag * rng.uniform(0.25, 0.4)
    rows, size = int(rng.integers(700, 1400)), rng.uniform(3, 6)
    at = (rows * (np.array([0.1, 0.4, 0.7]) + rng.uniform(-0.04, 0.04, 3))).astype(int)
    r = size * steps(rows, dict(zip(at, [1, -1.6, rng.uniform(0.5, 1.2)], strict=True)))
    loop = Loop(plant, *tuned(plant, rng.uniform(1, 3)), r, b=rng.choice([1, 1, 0]))
    white, tinted = size * rng.uniform(0.003, 0.02, 2)
    loop.noise = coloured(rng, rows, white, 0) + coloured(rng, rows, tinted, rng.uniform(2, 20))
    push = size / abs(gain) * rng.uniform(0.2, 0.6)
    if kind in ("drift", "slave", "level"):
        loop.upset = coloured(rng, rows, push / 2, 300)
    if kind in ("load steps", "level", "two lags"):
        when = rng.integers(0, rows, 2)
        loop.upset += steps(rows, {each: push * rng.choice([-1, 1]) for each in when})
    if kind == "measured load":
        loop.load_path = Lag(rng.uniform(-1.5, -0.5), rng.uniform(10, 50), int(rng.integers(2, 15)))
        loop.load = steps(rows, {int(0.25 * rows): size, int(0.85 * rows): -size})
    if kind == "slave":
        loop.r = signal.lfilter([0.3], [1, -0.7], coloured(rng, rows, size / 2, 60))
    if kind == "slow rows":
        loop.scans, loop.upset = 4, coloured(rng, rows, push / 4, 100)
    return loop


UPSETS = ("drift", "steps", "sine", "square", "triangle", "ramps")


def random_valve(seed, *, sticks):
    """A loop under loads of any shape, in auto or in manual, with or without moves from outside."""
    rng = np.random.default_rng([seed, len(KINDS) + 1])
    gain, rows = rng.choice([-1, 1]) * rng.uniform(0.6, 2.5), int(rng.integers(700, 1200))
    plant = [
        Lag(gain, rng.uniform(0.7, 3), 1),
        Lag(gain, rng.uniform(8, 30), int(rng.integers(2, 6))),
        Lag(gain / 40, None, 2),
    ][rng.integers(3)]
    t, size = np.arange(rows), rng.uniform(0.5, 3)
    phase = 2 * np.pi * t / rng.uniform(40, 160)
    upset = {
        "drift": coloured(rng, rows, size, 200),
        "steps": steps(rows, {at: size * rng.choice([-1, 1]) for at in rng.integers(0, rows, 4)}),
        "sine": size * np.sin(phase),
        "square": size * np.sign(np.sin(phase)),
        "triangle": size * np.arcsin(np.sin(phase)),
        "ramps": np.interp(t, np.sort(rng.integers(0, rows, 5)), size * rng.normal(size=5)),
    }[rng.choice(UPSETS)]
    at = (rows * (np.arange(5) / 5.5 + 0.08)).astype(int)
    moves = steps(rows, dict(zip(at, rng.uniform(2, 6) * np.array([1, 1, -1, -1, 1]), strict=True)))
    slowness = rng.uniform(4, 12) if (plant.lag or 9) < 4 else rng.uniform(1, 3)
    loop = Loop(plant, *tuned(plant, slowness), moves * (rng.random() < 0.4), b=rng.choice([0, 1]))
    loop.noise = coloured(rng, rows, rng.uniform(0.01, 0.12), rng.choice([0, 0, 2]))
    loop.scans, loop.upset = rng.choice([1, 1, 3]), upset
    if rng.random() < 0.15:
        loop.r, loop.manual, loop.upset = 0 * moves, moves, upset / 8
    if sticks:
        loop.stick = rng.uniform(1, 4)
        loop.jump = loop.stick * rng.choice([0.1, 0.3, 0.5, 1])
        loop.upset = 0.7 * np.isnan(loop.manual) + coloured(rng, rows, 0.1, 200)
    return loop


FAULTS = ("sticky", "cycling", "limited", "manual", "tested", "healthy")


def unit_export(count, rows, faults=FAULTS):
    """The loops FIC101, FIC102… side by side, with these faults in turn."""
    columns, t = {}, np.arange(rows)
    for at in range(count):
        rng, fault = np.random.default_rng(at), faults[at % len(faults)]
        plant = Lag(rng.uniform(1, 2), rng.uniform(8, 20), int(rng.integers(2, 5)))
        loop = Loop(plant, *tuned(plant), 0.0 * t, noise=coloured(rng, rows, 0.03, 0))
        loop.upset = coloured(rng, rows, 0.1, 200)
        if fault == "sticky":
            loop.stick, loop.jump, loop.upset = 3, 1.5, loop.upset + 1
        elif fault == "cycling":
            loop.upset += np.sin(t / 12)
        elif fault == "limited":
            loop.limits, loop.upset = (-5, 2), loop.upset - 3 * (t > 0.7 * rows)
        elif fault == "manual":
            loop.manual = 0.0
        elif fault == "tested":
            loop.r = steps(rows, {rows // 5: 3, 3 * rows // 5: -3})
        columns |= {
            f"FIC{101 + at}.{key}": each.round(3) for key, each in loop.run().columns.items()
        }
    return as_csv(t, *columns.values(), header=",".join(["Time (s)", *columns])).encode()
