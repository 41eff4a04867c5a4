"""Plant tests that we generate, by a route that shares nothing with the fit."""

import numpy as np
from scipy import signal

from tuning.fitting import attempt_fit
from tuning.recordings.choices import Choices

STEPS = {20: 10, 170: -15, 290: 5}


def response(gain, den, delay, t, steps=STEPS):
    """A sum of shifted step responses."""
    fine = np.linspace(0, t.max(), 8001)
    unit = gain * signal.step(([1], den), T=fine)[1]
    return sum(size * np.interp(t - at - delay, fine, unit, left=0) for at, size in steps.items())


def recorded(gain=1.6, den=(25, 1), delay=7, *, t=None, steps=STEPS, noise=0.05, seed=1):
    t = np.arange(0.0, 400, 2) if t is None else t
    u = 40 + sum(size * (t >= at) for at, size in steps.items())
    y = 60 + response(gain, den, delay, t, steps)
    return t, u, np.round(y + noise * np.random.default_rng(seed).normal(size=len(t)), 4)


def as_csv(*columns, header="Time (s),Valve (%),Temp (°C)"):
    rows = (",".join(f"{value:.10g}" for value in row) for row in zip(*columns, strict=True))
    return "\n".join([header, *rows]) + "\n"


def attempt(content, **choices):
    content = content.encode() if isinstance(content, str) else content
    return attempt_fit(content, Choices(**choices))


def fitted(content, **choices):
    made = attempt(content, **choices)
    assert made.problem is None, made.problem
    return made.fitted.to_dict()


def first_order(content):
    (fit,) = fitted(content)["fits"]
    return [fit["gain"], *fit["lags"], fit["delay"]]
