"""Simulated records, for trying the fit without a file of one's own."""

import numpy as np
from scipy.signal import lfilter

from tuning.basics import Floats

STEP = 2  # seconds from row to row


def sample_file(*, in_auto: bool = False) -> bytes:
    return "\n".join(_loop_in_auto() if in_auto else _step_test()).encode()


def _lagged(u: Floats, lag: float, delay: int) -> Floats:
    """Return e^(−θs)/(τs + 1) of a held input, for a θ of whole rows."""
    keep = np.exp(-STEP / lag)
    return lfilter([*[0] * (1 + delay // STEP), 1 - keep], [1, -keep], u - u[0])


def _step_test() -> list[str]:
    """Simulate 0.8·e^(−4s)/(18s+1) from the valve to the jacket, then 0.9·e^(−12s)/(110s+1)."""
    t = np.arange(0.0, 1500, STEP)
    valve = np.select([t < 60, t < 620, t < 1100], [40, 55, 35], 45)
    noise = np.random.default_rng(5).normal(size=(2, len(t)))
    jacket = 62 + 0.8 * _lagged(valve, 18, 4) + 0.15 * noise[0]
    both = (110 * _lagged(valve, 110, 16) - 18 * _lagged(valve, 18, 16)) / (110 - 18)
    product = 48 + 0.72 * both + 0.08 * noise[1]
    rows = (
        f"{a:g},{b},{c:.2f},{d:.2f}" for a, b, c, d in zip(t, valve, jacket, product, strict=True)
    )
    return ["Time (s),Valve (%),Jacket (°C),Product (°C)", *rows]


def _loop_in_auto() -> list[str]:
    """Simulate 0.9·e^(−12s)/(45s+1) from the valve, and −1.5·e^(−20s)/(60s+1) from the feed.

    Its PI has Kc 0.8 and Ti 60 s, and takes over at 200 s. A drift goes unrecorded.
    """
    t = np.arange(0.0, 3600, STEP)
    wanted = np.select([t < 400, t < 2300], [80, 85], 81)
    feed = np.select([t < 1300, t < 3000], [12, 15], 13)
    noise = np.random.default_rng(8).normal(size=(2, len(t)))
    drift = lfilter([0.006], [1, -0.995], noise[0])
    rest = 80 - 1.5 * _lagged(feed, 60, 20) + drift + 0.04 * noise[1]
    valve, heat, error, rows = [45.0] * 6, 0.0, 0.0, []
    for time, set_point, flow, other in zip(t, wanted, feed, rest, strict=True):
        measured, is_auto = round(other + heat, 2), time >= 200
        error, before = set_point - measured, error
        valve.append(valve[-1] + (0.8 * (error - before + STEP / 60 * error) if is_auto else 0))
        heat += (1 - np.exp(-STEP / 45)) * (0.9 * (valve[-7] - 45) - heat)
        mode = "AUTO" if is_auto else "MAN"
        rows.append(f"{time:g},{set_point},{measured},{valve[-1]:.2f},{mode},{flow}")
    names = "TIC101.SP (°C),TIC101.PV (°C),TIC101.OP (%),TIC101.MODE,Feed (t/h)"
    return [f"Time (s),{names}", *rows]
