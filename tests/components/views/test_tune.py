"""The curves that the Tune view draws on request: inner set points, and CS."""

import base64

import numpy as np
import pytest

from tests.support.studies import PAIR, manual, study
from tests.support.user import User, nodes
from tuning.evaluation import Evaluation

CASCADE = study(PAIR, manual(1, ki=0.3), manual(0.3, ki=0.05, b=0.5), horizon=200)


def curves(user, plot):
    """What a frame of a drag sends, by uid."""
    traces = user.do("show", live=True).reply["traces"][f"plot-{plot}"]
    return {
        each["uid"]: [np.frombuffer(base64.b64decode(each[axis]["bdata"]), "<f4") for axis in "xy"]
        for each in traces
        if isinstance(each["x"], dict)
    }


def test_the_inner_set_point_follows_a_drag():
    user = User().open(CASCADE).do("view.inner", "true")
    for b in (0.5, 1):
        _, r2 = curves(user.do("designs.0.loops.1.b", b, live=True), "setpoint")["d0r2"]
        assert (r2[2], r2[-1]) == pytest.approx((0.3 * b, 0.5), rel=2e-3)


def test_the_inner_set_point_is_not_computed_unless_it_is_shown(monkeypatch):
    monkeypatch.delattr(Evaluation, "inner_setpoints")
    assert "d0r2" not in curves(User().open(CASCADE), "setpoint")


@pytest.mark.parametrize(
    ("structure", "rows"),
    [("cascade", {"d0r2": "y2", "d0r3": "y3"}), ("imc_cascade", {"d0r2": "y3"})],
)
def test_each_set_point_lies_beside_the_measurement_that_follows_it(structure, rows):
    user = User().open(study(["1/(s+1)", *PAIR], structure=structure)).do("view.inner", "true")
    plot = next(node for node in nodes(user.tree) if node["props"].get("id") == "plot-setpoint")
    traces = plot["props"]["figure"]["data"]
    assert {t["uid"]: t["yaxis"] for t in traces if t.get("uid") in ("d0r2", "d0r3")} == rows


@pytest.mark.parametrize("level", ["whole", "outer", "inner"])
def test_cs_is_the_controller_times_the_sensitivity(level):
    drawn = curves(User().open(CASCADE).do("view.function", "CS").do("view.level", level), "bode")
    (omega, size), (_, phase) = drawn["d0size"], drawn["d0phase"]
    s = 1j * omega.astype(float)
    g2, g1 = np.exp(-s) / (2 * s + 1) / (3 * s + 1), 2 * np.exp(-2 * s) / (5 * s + 1)
    c2, c1 = 1 + 0.3 / s, 0.3 + 0.05 / s
    inner = c2 / (1 + c2 * g2)
    outer = c1 / (1 + c1 * inner * g2 * g1)
    exact = {"inner": inner, "outer": outer, "whole": outer * inner}[level]
    assert size == pytest.approx(np.abs(exact), rel=1e-4)
    assert phase == pytest.approx(np.angle(exact, deg=True), abs=0.01)


@pytest.mark.parametrize(
    ("process", "loop", "high_phase"),
    [
        ("exp(-s)/((5s+1)(3s+1))", manual(2, ki=0.3, kd=3), 90),
        ("-exp(-s)/(5s+1)", manual(-2, ki=-0.4), -180),
        ("exp(-0.2s)/(s-1)", manual(2.5, ki=1), 0),
    ],
)
def test_the_axes_of_cs_hold_its_curve(process, loop, high_phase):
    user = User().open(study(process, loop)).do("view.function", "CS")
    drawn, axes = curves(user, "bode"), user.page["axes"]
    (omega, size), (_, phase) = drawn["d0size"], drawn["d0phase"]
    shown = (np.log10(omega) >= axes["omega"][0]) & (np.log10(omega) <= axes["omega"][1])
    for values, (low, high) in [(np.log10(size), axes["size.CS"]), (phase, axes["phase.CS"])]:
        assert low <= values[shown].min() < values[shown].max() <= high
    assert phase[-1] == pytest.approx(high_phase, abs=8)
