"""Time `tuning.evaluate` beside the same job done with Padé in python-control.

Run from the project's root: python -m benchmarks.engine
"""

import copy
import itertools
import statistics
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import control
import numpy as np

import tuning
from tests.support import families
from tests.support.laplace import process_at
from tests.support.studies import PREDICTORS_AND_FEEDFORWARD
from tests.support.studies import study as study_of
from tests.support.wire import answer
from tuning.study import (
    preset,
    published_cases,
    to_fragment,
)

Json = dict[str, Any]
ROUNDS = 30
CASES = published_cases()
RESPONSES = ("setpoint", "load", "load_2")
HORIZON, WEIGHT = 150, 0.3
MOVES = itertools.count(1)


def seconds(job: Callable[[], object]) -> float:
    start = time.perf_counter()
    job()
    return time.perf_counter() - start


def moved(study: Json) -> Json:
    """The study with knobs that it has never had, so that no result can be reused."""
    study, factor = copy.deepcopy(study), 1 + next(MOVES) * 1e-8
    for loop in study["designs"][0]["loops"]:
        for key in loop.keys() & {"lambda", "tau_c", "rate", "zeta", "ms", "kp"}:
            loop[key] *= factor
    return study


def blocks(inner: Json, outer: Json) -> list[tuple[list[float], list[float], float]]:
    """boskovic-1a's two processes, two controllers and set-point path, as (num, den, delay)."""
    pids = [([c["kd"], c["kp"], c["ki"]], [*c["den"], 0], 0) for c in (inner, outer)]
    forward = ([WEIGHT * outer["kp"], outer["ki"]], [*outer["den"], 0], 0)
    return [([1], [6, 5, 1], 1), ([2], [5, 1], 2), *pids, forward]


def baseline(inner: Json, outer: Json) -> tuple[Any, dict[str, Any], list[float]]:
    """Order-6 Padé, feedback, three 2,000-point steps, and both loops' margins."""
    g2, g1, c2, c1, forward = (
        control.tf(num, den) * control.tf(*control.pade(delay, 6))
        if delay
        else control.tf(num, den)
        for num, den, delay in blocks(inner, outer)
    )
    t2 = control.feedback(c2 * g2)
    closed = {
        "setpoint": forward * control.feedback(t2 * g1, c1),
        "load": control.feedback(g2, c2) * control.feedback(g1, c1 * t2),
        "load_2": control.feedback(g1, c1 * t2),
    }
    t = np.linspace(0, HORIZON, 2000)
    curves = {name: control.step_response(system, t).outputs for name, system in closed.items()}
    omega = np.logspace(-3, 2, 1000)
    margins = [
        control.stability_margins(control.frequency_response(loop, omega))
        for loop in (c2 * g2, c1 * t2 * g1)
    ]
    return t, curves, [1 / each[2] for each in margins]


def exact_curves(inner: Json, outer: Json, t: Any) -> dict[str, Any]:
    """The Bromwich integral of the exact transforms, by a 2²⁰-point FFT."""
    count, period = 2**20, 4 * HORIZON
    sigma = 16 / period
    s = sigma + 2j * np.pi * np.arange(count // 2 + 1) / period
    g2, g1, c2, c1, forward = (process_at(block, s) for block in blocks(inner, outer))
    characteristic = 1 + c2 * g2 + c1 * c2 * g2 * g1
    paths = (forward * c2 * g2 * g1, g2 * g1, g1 * (1 + c2 * g2))
    grid = np.arange(count) * period / count
    damped = (np.fft.irfft(path / characteristic / s) * count / period for path in paths)
    return {
        name: np.interp(t, grid, curve) * np.exp(sigma * t)
        for name, curve in zip(RESPONSES, damped, strict=True)
    }


def report_errors(design: Json) -> None:
    inner, outer = (loop["controller"] for loop in design["loops"])
    t, pade_curves, pade_ms = baseline(inner, outer)
    exact = exact_curves(inner, outer, t)
    ours = {name: np.interp(t, each["t"], each["y"]) for name, each in design["responses"].items()}
    checks = CASES["boskovic-1a"]["checks"]
    exact_ms = np.array([checks[f"loops.{index}.ms"]["exact"] for index in (0, 1)])
    our_ms = [loop["ms"] for loop in design["loops"]]
    for side, curves, peaks in [("Loopwright", ours, our_ms), ("Padé", pade_curves, pade_ms)]:
        worst = max(np.abs(curves[n] - exact[n]).max() / np.abs(exact[n]).max() for n in RESPONSES)
        early = np.abs(curves["load_2"][t < 2]).max()
        print(
            f"  {side:10}  curves {worst:.3%} of peak, Ms {np.abs(peaks / exact_ms - 1).max():.4%},"
            f" |y| before the dead time has passed {early:.1e}"
        )


def median_ms(study: Json, rounds: int = 9) -> float:
    times = [seconds(partial(tuning.evaluate, moved(study))) for _ in range(rounds)]
    return 1000 * statistics.median(times)


def ratio(study: Json, unit: Json, rounds: int = 7) -> float:
    """The two are timed in turn, so that the machine's own drift cancels."""
    return statistics.median(
        seconds(partial(tuning.evaluate, moved(study)))
        / seconds(partial(tuning.evaluate, moved(unit)))
        for _ in range(rounds)
    )


def report_predictors_and_feedforward(unit: Json) -> None:
    print("Predictors and feedforward, against boskovic-1a")
    for name, case in PREDICTORS_AND_FEEDFORWARD.items():
        timed = case | {"horizon": tuning.evaluate(case).horizon}
        print(f"  {name:26} {ratio(timed, unit, 15):.1f} times")


def report_optimal(unit: Json) -> None:
    print("The optimal rule on one model, against boskovic-1a")
    for form, limits in itertools.product(("PI", "PID"), ({}, {"noise_gain": 1})):
        loop = {"rule": "optimal", "form": form, "ms": 1.6} | limits
        case = study_of("2exp(-s)/((10s+1)(4s+1))", loop, horizon=80)
        print(f"  {form:3} {'and a filter' if limits else '':12} {ratio(case, unit, 15):.1f} times")


def report_new_plants() -> None:
    """From a plant that no cache has seen to the page's whole reply, with four default designs."""
    first_page, times = answer({})["page"], []
    for family, seed in itertools.product(families.FAMILIES, range(5)):
        plant = families.plant(family, seed)
        study = {"version": 1, "plant": plant, "designs": families.designs_for(plant)[:4]}
        edit = {"field": "link", "value": to_fragment(study)}
        times.append(seconds(partial(answer, {"page": first_page, "edits": [edit]})))
    print(f"Opening {len(times)} new plants, with four default designs each")
    median, high, most = np.percentile(times, [50, 95, 100])
    print(f"  median {median:.2f} s, 95% within {high:.2f} s, most {most:.2f} s")


def main() -> None:
    study = CASES["boskovic-1a"]["study"]
    ours, theirs = [], []
    for _ in range(ROUNDS):
        ours.append(seconds(partial(tuning.evaluate, moved(study))))
        loops = tuning.evaluate(moved(study)).to_dict()["designs"][0]["loops"]
        theirs.append(seconds(partial(baseline, *(loop["controller"] for loop in loops))))
    our_ms, their_ms = (1000 * statistics.median(times) for times in (ours, theirs))
    print(f"boskovic-1a, median of {ROUNDS} alternating rounds")
    print(f"  Loopwright {our_ms:.1f} ms, Padé {their_ms:.1f} ms: {their_ms / our_ms:.1f} times")
    print("Largest error")
    report_errors(tuning.evaluate(study).to_dict()["designs"][0])

    print(f"Slowest of {len(CASES)} published cases, against boskovic-1a")
    times = {name: ratio(case["study"], study) for name, case in CASES.items()}
    for name in sorted(times, key=times.__getitem__)[:-4:-1]:
        print(f"  {name:22} {times[name]:.1f} times")
    print("Each structure of the two comparison presets")
    for example in map(preset, ("compare-stable", "compare-unstable")):
        example["horizon"] = tuning.evaluate(example).horizon
        ratios = (
            f"{design['structure']} {ratio(example | {'designs': [design]}, study):.1f}"
            for design in example["designs"]
        )
        print(f"  {', '.join(ratios)} times")
    report_predictors_and_feedforward(study)
    report_optimal(study)
    longer = {
        name: ratio(case["study"] | {"horizon": 10 * case["study"]["horizon"]}, case["study"], 3)
        for name, case in CASES.items()
    }
    worst = max(longer, key=longer.__getitem__)
    print("Ten times the horizon")
    print(
        f"  boskovic-1a {longer['boskovic-1a']:.1f} times; most, {worst} {longer[worst]:.1f} times"
    )
    report_new_plants()


if __name__ == "__main__":
    main()
