"""Controllers that sample and hold, against difference equations written out here."""

import math

import numpy as np
import pytest

from tests.support.runs import alone, curves, timeline
from tests.support.studies import EVERY_STRUCTURE, first, manual, run, study
from tuning.study import preset

TICK = 0.01


class Lag:
    """k·e^(−θs)/(τs+1), exact for an input that is level over each tick."""

    def __init__(self, k, tau, theta):
        self.k, self.kept, self.y = k, math.exp(-TICK / tau), 0.0
        self.line = [0.0] * round(theta / TICK)

    def tick(self, u):
        self.line.append(u)
        self.y = self.kept * self.y + (1 - self.kept) * self.k * self.line.pop(0)


class Pid:
    """A trapezoid integral, a backward difference of the measurement, and back-calculation."""

    def __init__(self, scan, kp, ki, kd=0.0, high=math.inf):
        self.scan, self.kp, self.ki, self.kd, self.high = scan, kp, ki, kd, high
        self.total = self.last = 0.0

    def __call__(self, r, y, added=0.0):
        error, unwinding = r - y, self.scan * self.ki / self.kp
        slope, self.last = (y - self.last) / self.scan, y
        asked = self.kp * error + self.total + self.ki * self.scan * error / 2
        asked += added - self.kd * slope
        sent = min(asked, self.high)
        self.total += self.ki * self.scan * error + unwinding * (sent - asked) / (1 + unwinding / 2)
        return sent


def simulated(end, scan, controller, plant):
    """`controller(t)` gives what is held, and `plant(t, held)` y after one more tick."""
    ys = [0.0]
    for tick in range(round(end / TICK)):
        if tick % round(scan / TICK) == 0:
            held = controller(tick * TICK + 1e-9)
        ys.append(plant(tick * TICK + 1e-9, held))
    return np.arange(len(ys)) * TICK, np.array(ys)


def assert_follows(found, t, y, share=0.002):
    assert np.abs(found["y"] - np.interp(found["t"], t, y)).max() < share * np.abs(y).max()


# A step of this run is 0.04, so the first scan is left to the linear loop's half scan.
@pytest.mark.parametrize("scan", [0.01, 0.03, 0.7, 4])
@pytest.mark.parametrize(("kd", "high", "rate"), [(0, None, None), (0.3, 0.56, None), (0, None, 9)])
@pytest.mark.slow
def test_a_pid_with_limits_and_feedforward(scan, kd, high, rate):
    data = study(
        "2exp(-1.3s)/(8s+1)",
        manual(0.6, ki=0.09, kd=kd),
        plant={"measured_load": "exp(-2s)/(4s+1)"},
        scan_time=scan,
        limits={"valve": {"max": high, "rate": rate}},
        timeline=timeline(120, (1.5, "setpoint", 1), (41, "load", 0.4), (81, "measured_load", 1)),
    )
    data["designs"][0]["feedforward"] = {"gain": 0.5}
    process, load, pid = Lag(2, 8, 1.3), Lag(1, 4, 2), Pid(scan, 0.6, 0.09, kd, high or math.inf)
    position, reach = [0.0], (rate or math.inf) * TICK

    def plant(t, held):
        position.append(np.clip(held, position[-1] - reach, position[-1] + reach) if rate else held)
        process.tick((sum(position[-2:]) / 2 if rate else held) + 0.4 * (t > 41))
        load.tick(t > 81)
        return process.y + load.y

    def controller(t):
        return pid(t > 1.5, process.y + load.y, -0.5 * (t > 81))

    found = curves(first(data))
    assert_follows(found, *simulated(120, scan, controller, plant))
    assert (found["limited"] > 0.01) == bool(high)


def test_a_cascade_passes_one_value_a_scan():
    loops = manual(0.8, ki=0.5), manual(0.5, ki=0.06, kd=0.4)
    steps = timeline(80, (0, "setpoint", 1), (40.5, "load", 1))
    found = run(["1/(2s+1)", "2exp(-2s)/(9s+1)"], *loops, scan_time=1, timeline=steps)
    flow, level, inner, outer = Lag(1, 2, 0), Lag(2, 9, 2), Pid(1, 0.8, 0.5), Pid(1, 0.5, 0.06, 0.4)

    def plant(t, held):
        before = flow.y
        flow.tick(held + (t > 40.5))
        level.tick((before + flow.y) / 2)
        return level.y

    reference = simulated(80, 1, lambda _: inner(outer(1, level.y), flow.y), plant)
    assert_follows(curves(found), *reference, share=1e-4)


@pytest.mark.parametrize(("delay", "scans_late"), [(2, 2), (2.5, 3)])
def test_a_pure_dead_time_is_read_at_the_instant(delay, scans_late):
    steps = timeline(30, (0, "setpoint", 1))
    found = curves(run(f"exp(-{delay}s)", manual(0.2, ki=0.2), scan_time=1, timeline=steps))
    pid, sent = Pid(1, 0.2, 0.2), [0.0] * scans_late
    for _ in range(30):
        sent.append(pid(1, sent[-scans_late]))
    assert found["u"] == pytest.approx(np.array(sent[scans_late:])[found["t"].astype(int)])


@pytest.mark.parametrize(
    ("data", "index"), [*EVERY_STRUCTURE[:8], (preset("reactor") | {"horizon": 900}, 0)]
)
def test_every_structure_holds_its_output_and_counts_the_scan_once(data, index):
    """The linear curves are for a step that waits half a scan to be seen, as this one does."""
    scan = 4 if "nonlinear" in data else 0.2
    size, end = 1e-3, 200 * scan
    steps = timeline(end, (scan / 2, "setpoint", size))
    design = alone(data, index, scan_time=scan, timeline=steps, horizon=end)
    found, linear = curves(design), design["responses"]["setpoint"]
    moves = found["t"][1:][np.diff(found["u"]) != 0]
    assert len(moves) > 50
    assert (moves % scan < found["t"][1]).all()
    y = np.interp(found["t"] - scan / 2, linear["t"], linear["y"], left=0)
    assert np.abs((found["y"] - found["y"][0]) / size - y).max() < 0.02


def test_noise_is_read_once_a_scan():
    noise = {"y": 0.1, "bandwidth": 20}
    found = curves(run("1e-6/(s+1)", manual(2), scan_time=0.5, noise=noise, timeline=timeline(300)))
    assert len(set(found["u"])) == 600
    assert found["u"].std() == pytest.approx(0.2, rel=0.08)


def test_a_scan_alone_adds_no_run_and_one_longer_than_the_run_is_held_throughout():
    assert "run" not in run("1/(s+1)", manual(0.5), scan_time=1)
    found = run("1/(s+1)", manual(0.5), scan_time=50, timeline=timeline(9, (0, "setpoint", 1)))
    assert set(found["run"]["u"]) == {0.5}
