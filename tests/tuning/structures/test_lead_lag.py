"""Lead-lag feedforward keeps the formula's gain only where that helps."""

import numpy as np
import pytest

import tuning
from tests.support.studies import study

STATIC = "Static feedforward rejects"


def designs(valve, load, *feedforwards, loop=None, **more):
    data = study(valve, loop or {"form": "PI"}, plant={"measured_load": load}, **more)
    data["designs"] = [data["designs"][0] | {"feedforward": each} for each in feedforwards]
    return tuning.evaluate(data).to_dict()["designs"]


def iae(design):
    return design["responses"]["measured_load"]["iae"]


def test_a_quick_load_does_not_turn_the_sign():
    (design,) = designs("exp(-2s)/(60s+1)", "exp(-2s)/(3s+1)", {"rule": "lead_lag"})
    assert design["feedforward"]["gain"] == pytest.approx(1)


@pytest.mark.parametrize("seed", range(20))
def test_on_random_loops_it_has_the_plain_gains_sign_and_does_no_worse(seed):
    rng = np.random.default_rng(seed)
    k, k_d = rng.choice([-1, 1], 2) * 10 ** rng.uniform(-1, 1, 2)
    tau, tau_d = 10 ** rng.uniform(0, 2, 2)
    theta, theta_d = 10 ** rng.uniform(-0.3, 1.2, 2)
    paths = f"{k}*exp(-{theta}s)/({tau}s+1)", f"{k_d}*exp(-{theta_d}s)/({tau_d}s+1)"
    horizon = 20 * (tau + tau_d + theta + theta_d)
    found, static = designs(*paths, {"rule": "lead_lag"}, {"rule": "static"}, horizon=horizon)
    by_hand = found["feedforward"] | {"rule": "manual", "gain": k_d / k}
    (plain,) = designs(*paths, by_hand, horizon=horizon)
    assert found["feedforward"]["gain"] * k_d / k > 0
    assert iae(found) <= 1.002 * iae(plain) + 1e-6 * iae(static)
    says_so = any(text.startswith(STATIC) for text in found["warnings"])
    assert iae(found) > iae(static) if says_so else iae(found) < 1.04 * iae(static)


def test_a_drum_is_told_that_static_is_better():
    paths = "(0.002/s-0.1/(15s+1))*exp(-3s)", "-0.002/s+0.25/(10s+1)"
    found, static = designs(*paths, {"rule": "lead_lag"}, {"rule": "static"})
    assert iae(static) < iae(found)
    assert any(text.startswith(STATIC) for text in found["warnings"])
    assert "It still waits" in " ".join(found["warnings"])
