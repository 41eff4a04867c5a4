"""What is reused or found by a quicker way gives what the long way gives."""

import numpy as np
import pytest

import tuning
from tests.support.studies import CASES, PAIR, gains, manual, run, study
from tuning.analysis import (
    LoopGain,
    QuasiPolynomial,
    band_of_interest,
    frequency_response,
    plot_grid,
)
from tuning.analysis.frequency import BEND, MAX_PLOTTED, SMALL
from tuning.basics import product, roots_of


def cascade(inner, outer, **more):
    loops = ({"rule": "synthesis", "lambda": speed} for speed in (inner, outer))
    return tuning.evaluate(study(PAIR, *loops, horizon=20, **more)).designs[0]


def bends(loop, omega):
    """Each chord's gap from L or T, as a share of what is allowed."""
    ends, middles = loop(omega), loop(np.sqrt(omega[1:] * omega[:-1]))
    pairs = ((ends, middles), (ends / (1 + ends), middles / (1 + middles)))
    gaps = [np.abs(m - (e[1:] + e[:-1]) / 2) / (np.abs(m) + SMALL) for e, m in pairs]
    return np.maximum(*gaps) / (2 * BEND)


def test_the_outer_knob_leaves_the_inner_loop_and_its_own_rule_as_they_were():
    (inner, outer), (same, moved) = (cascade(1.0713, speed).loops for speed in (2.31, 2.87))
    assert (same.loop, same.robustness, moved.loop.rule) == (
        inner.loop,
        inner.robustness,
        outer.loop.rule,
    )
    assert moved.loop.tuned.settings["lambda"] == 2.87
    afresh = cascade(1.0713 * (1 + 1e-13), 2.87).loops[1]
    assert afresh.loop.rule is not moved.loop.rule
    assert moved.loop.tuned.controller.ki == pytest.approx(
        afresh.loop.tuned.controller.ki, rel=1e-9
    )
    assert moved.robustness.ms.value == pytest.approx(afresh.robustness.ms.value, rel=1e-9)


def test_the_inner_loops_figures_follow_the_real_plant():
    real = {"processes": [PAIR[0].replace("exp(-s)", "exp(-1.2s)"), PAIR[1]]}
    nominal, late = cascade(1.0713, 2.31).loops[0], cascade(1.0713, 2.31, actual=real).loops[0]
    assert late.loop is nominal.loop
    assert late.robustness.ms.value > 1.1 * nominal.robustness.ms.value


@pytest.mark.parametrize("seed", range(20))
def test_a_polynomials_roots_and_phase_over_twelve_decades(seed):
    random = np.random.default_rng(seed)
    times = 10 ** random.uniform(-6, 6, 3) * random.choice([-1, 1, 1], 3)
    factors = [(times[0], 1)] * 3 + [(times[1] ** 2, random.uniform(0.01, 1.9) * times[1], 1)]
    factors += [(times[2], 1), (1, 0)]
    polynomial, omega = product(factors), np.geomspace(1e-8, 1e8, 50)
    assert roots_of(polynomial)[-1] == 0
    loop = LoopGain(QuasiPolynomial([(0, polynomial)]), QuasiPolynomial([(0, np.ones(1))]))
    exact = sum(np.angle(np.polyval(factor, 1j * omega), deg=True) for factor in factors)
    assert frequency_response(loop, "L", omega).phase == pytest.approx(exact, abs=1e-6)


@pytest.mark.parametrize("name", ["boskovic-1a", "boskovic-5a", "sun-3"])
def test_few_plotted_points_keep_within_the_bend(name):
    figures = tuning.evaluate(CASES[name] | {"horizon": 1}).designs[0].robustness
    low, high = band_of_interest(figures)
    omega = plot_grid(figures, low / 10, high)
    assert (omega[0], omega[-1]) == pytest.approx((low / 10, high), rel=1e-6)
    assert figures.ms.omega in omega
    assert 0.5 < bends(figures.loop, omega).max() <= 1
    assert len(omega) < 250


def test_an_endless_spiral_does_not_take_the_points_of_its_first_turns():
    data = study("exp(-s)/(0.001s+1)", manual(0.9, ki=0.01), horizon=1)
    figures = tuning.evaluate(data).designs[0].robustness
    omega = plot_grid(figures, 1e-3, 1e4)
    assert len(omega) == MAX_PLOTTED
    assert bends(figures.loop, omega[omega < 20]).max() <= 1


def test_synthesis_stays_exact_with_many_poles_cancelled():
    """With λ at the lags, C = (s+1)²⁰/((s+1)²⁰ − e^(−s))."""
    loop = {"rule": "synthesis", "form": "PI", "lambda": 1, "cancel": 20}
    k_p, k_i, _ = gains(run("exp(-s)/(s+1)^20", loop, horizon=1))
    assert (k_p, k_i) == pytest.approx(((20 - 189.5 / 21) / 21, 1 / 21), rel=1e-9)
