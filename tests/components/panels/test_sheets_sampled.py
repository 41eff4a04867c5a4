"""What the sheet shows, typed into a sampled, limited and noisy block, controls as designed."""

import re

import numpy as np
import pytest

import tuning
from tests.support.pid_blocks import block
from tests.support.sampled import Rig, chain
from tests.support.sheets import SECONDS, Sheet
from tests.support.studies import manual, study
from tuning.pid_forms import PID_FORMS

PERCENT = {"u": 100, "y": 100}
SPANS = {"u": 80, "u_fast": 120, "y": 50, "y2": 70}
LAG, TWO_LAGS = "2exp(-s)/(10s+1)", "-1.5exp(-2s)/((8s+1)(3s+1))"
PAIR = ["exp(-0.6s)/(3s+1)", "-2exp(-3s)/((9s+1)(2s+1))"]
FILTERED_PID = study(LAG, {"rule": "synthesis", "lambda": 1.684}, time_unit="min")
DESIGNS = {
    "PI with a lag": study(LAG, manual(2, ki=0.25, den=[0.6, 1], b=0.5)),
    "PI with a lead": study(TWO_LAGS, manual(-1.2, ki=-0.15, num=[3, 1], den=[0.5, 1])),
    "PD": study("exp(-s)/(8s(2s+1))", manual(2.5, kd=5, den=[0.4, 1]), time_unit="h"),
    "PID, b = 0": study(TWO_LAGS, manual(-1.8, ki=-0.17, kd=-4, den=[0.4, 1], b=0)),
    "PID with a slow filter": study(LAG, manual(1.2, ki=0.12, kd=1, den=[2, 1], b=1.2)),
    "complex zeros": study("exp(-s)/(9s^2+3s+1)", manual(0.6, ki=0.2, kd=1.8, den=[0.4, 1])),
    "bare derivative": study(TWO_LAGS, manual(-1.5, ki=-0.14, kd=-3)),
    "cascade": study(
        PAIR, manual(2.4, ki=0.8, kd=0.6, den=[0.2, 1]), manual(-0.5, ki=-0.05, b=0.4)
    ),
    "Smith": study("2exp(-6s)/(5s+1)", {"tau_c": 3}, structure="smith", time_unit="ms"),
    "IMC cascade": study(PAIR, {"lambda": 1}, {"lambda": 4}, structure="imc_cascade"),
    "unstable Smith": study("exp(-2s)/(8s-1)", structure="unstable_smith"),
    "mid-ranging": study(
        "exp(-3s)/(10s+1)",
        {"tau_c": 1},
        {"tau_c": 4},
        structure="midranging",
        plant={"fast_input": "exp(-0.8s)/(2s+1)"},
    ),
}
# Each equation once: PIDE's and PID's other gains, and the band, differ only in their numbers.
EQUATIONS = ["series", "pide-dependent", "pid-independent", "pid-compact", "deltav-standard"]


def classic(method, form, **more):
    return {"rule": "classic", "method": method, "form": form, **more}


def fed(data, rule="lead_lag"):
    plant = data["plant"] | {"measured_load": "1.5exp(-7s)/(4s+1)"}
    design = data["designs"][0] | {"feedforward": {"rule": rule}}
    return data | {"plant": plant, "designs": [design]}


RAMP = study("0.2exp(-2s)/s", structure="integrating_smith")
FILTERED_SMITH = study("2exp(-6s)/(5s+1)", {"tau_c": 3, "robustness_filter": 4}, structure="smith")
# The equations are all tried above, so each of these takes one.
RIVALS = {
    "Ziegler–Nichols PID": (
        study(TWO_LAGS, classic("ziegler_nichols", "PID", b=0.5)),
        "pid-compact",
    ),
    "Cohen–Coon P": (study(LAG, classic("cohen_coon", "P")), "pid-independent"),
    "lambda round Lee": (study(PAIR, {"rule": "lee"}, {"rule": "lambda"}), "deltav-standard"),
    "integrating Smith": (RAMP, "pid-compact"),
    "Ajmeri–Ali": (study("exp(-2s)/(8s-1)", structure="ajmeri_ali"), "pid-compact"),
    "fed single loop": (
        fed(study(LAG, classic("amigo", "PID"), time_unit="min")),
        "pide-dependent",
    ),
    "fed cascade": (fed(DESIGNS["cascade"]), "series"),
    "fed IMC cascade": (fed(DESIGNS["IMC cascade"], "static"), "pid-compact"),
    "fed filtered Smith": (fed(FILTERED_SMITH), "pid-independent"),
    "fed mid-ranging": (fed(DESIGNS["mid-ranging"]), "deltav-standard"),
}


def designed(sheet, seconds, **sizes):
    """y of the linear design, which has no scan, limit or noise."""
    times, responses = seconds / SECONDS[sheet.study.time_unit], sheet.result.responses
    return sum(
        size * np.interp(times, responses[name].t, responses[name].signals["y"])
        for name, size in sizes.items()
    )


def iae(sheet, make):
    """In %·min, over 20 minutes at a scan of 0.1 s, and the offset at the end."""
    _, y = Rig(sheet, make, PERCENT, scan=0.1).run(1200, setpoint=5)
    return np.abs(5 - y).sum() * 0.1 / 60, abs(5 - y[-600:].mean())


@pytest.mark.parametrize("make", PID_FORMS)
def test_a_fast_scan_and_noise_do_not_break_a_filtered_pid(make):
    sheet = Sheet(FILTERED_PID, make, PERCENT)
    found, offset = iae(sheet, make)
    assert found == pytest.approx(5 * sheet.result.responses["setpoint"].indices["iae"], rel=0.02)
    assert offset < 0.02


def test_the_same_filter_on_the_output_does_break_it():
    sheet = Sheet(FILTERED_PID, "pide-independent", PERCENT)
    (card,) = sheet.cards
    card.filters = {"output": card.filters["measurement"]}
    assert iae(sheet, "pide-independent")[1] > 2


@pytest.mark.parametrize(
    ("name", "make"),
    [(name, make) for name in DESIGNS for make in EQUATIONS] + [("cascade", "deltav-series")],
)
def test_every_kind_of_design_responds_as_it_was_drawn(name, make):
    sheet = Sheet(DESIGNS[name] | {"horizon": 60}, make, SPANS)
    if (name, make) == ("complex zeros", "series"):
        assert "There is no series form" in sheet.cards[0].cautions[0]
        return
    rig, sizes = Rig(sheet, make, SPANS, sheet.scan / 2), {"setpoint": 1, "load": 1}
    times, y = rig.run(50 * SECONDS[sheet.study.time_unit], **sizes)
    np.testing.assert_allclose(y, designed(sheet, times, **sizes), atol=0.08)


@pytest.mark.parametrize("name", RIVALS)
def test_the_rivals_and_feedforward_respond_as_they_were_drawn(name):
    data, make = RIVALS[name]
    sheet = Sheet(data | {"horizon": 60}, make, SPANS)
    sizes = {"setpoint": 1, "measured_load" if name.startswith("fed") else "load": 1}
    rig = Rig(sheet, make, SPANS, sheet.scan / 2)
    times, y = rig.run(50 * SECONDS[sheet.study.time_unit], **sizes)
    np.testing.assert_allclose(y, designed(sheet, times, **sizes), atol=0.08)


def test_a_classic_pid_comes_out_as_its_textbook_values_with_no_filter():
    data = study("1.54exp(-1.07s)/(5.93s+1)", classic("ziegler_nichols", "PID"))
    (card,) = Sheet(data, "ideal", {}).cards
    ku, pu = 6.073, 4.007
    assert [*card.values.values()][:4] == pytest.approx([0.6 * ku, pu / 2, pu / 8, pu / 80], 1e-3)
    assert not card.filters


def test_feedforward_is_scaled_to_the_span_of_the_inner_set_point():
    data = fed(DESIGNS["cascade"], "static")
    text = Sheet(data, "pide-dependent", SPANS).text
    assert "Gain 0.75000 units of r₂" in text
    assert f"Gain, scaled {100 * 0.75 / SPANS['y2']:.4f} % of the span" in text
    assert "raises r₂ by 0.75000" in text


@pytest.mark.parametrize("make", PID_FORMS)
def test_a_step_that_drives_the_valve_to_its_limit_leaves_no_offset(make):
    sheet = Sheet(FILTERED_PID, make, PERCENT)
    _, y = Rig(sheet, make, PERCENT, sheet.scan).run(3600, setpoint=40)
    assert y[round(240 / sheet.scan)] < 100 * (1 - np.exp(-0.3)) + 0.1
    assert y[-100:].mean() == pytest.approx(40, abs=0.05)


@pytest.mark.parametrize("name", ["bare derivative", "unstable Smith"])
def test_a_bare_derivative_gets_a_lag_and_the_sheet_says_what_it_costs(name):
    sheet = Sheet(DESIGNS[name], "pide-dependent", SPANS)
    before, after = map(float, re.search(r"Ms goes from (\S+) to (\S+)\.", sheet.text).groups())
    assert before == pytest.approx(sheet.result.worst_ms, rel=0.005)
    assert before < after <= 1.1 * before
    _, y = Rig(sheet, "pide-dependent", SPANS, scan=0.005).run(50, setpoint=1)
    assert y[-1] == pytest.approx(1, abs=0.05)


def test_the_stated_cost_is_that_of_the_design_with_the_lag():
    text = Sheet(DESIGNS["bare derivative"], "ideal", SPANS).text
    lag, ms = re.search(
        r"given a lag of (\S+) s,.* to (\S+)\. ", text[: text.rindex("This output")]
    ).groups()
    lagged = study(TWO_LAGS, manual(-1.5, ki=-0.14, kd=-3, den=[float(lag), 1]))
    worst = tuning.evaluate(lagged).to_dict()["designs"][0]["worst_ms"]
    assert float(ms) == pytest.approx(worst, rel=0.005)


@pytest.mark.parametrize(("inner_kd", "is_broken"), [(0, False), (0.6, True)])
def test_noise_that_two_derivatives_multiply_is_warned_of(inner_kd, is_broken):
    inner = manual(2.4, ki=0.8, kd=inner_kd, den=[0.02, 1])
    data = study(PAIR, inner, manual(-0.5, ki=-0.05, kd=-1, den=[0.03, 1]))
    sheet = Sheet(data, "pide-independent", SPANS)
    _, y = Rig(sheet, "pide-independent", SPANS, sheet.scan).run(80, load=20)
    assert (abs(y[-1]) > 1) == is_broken
    assert ("An ordinary sensor can be that noisy" in sheet.text) == is_broken


@pytest.mark.parametrize(("make", "forgets"), [("pide-dependent", True), ("pid-dependent", False)])
def test_pide_without_integral_action_is_warned_of(make, forgets):
    sheet = Sheet(study("exp(-s)/(8s)", manual(3)), make, PERCENT)
    _, y = Rig(sheet, make, PERCENT, sheet.scan).run(60, setpoint=30)
    assert (abs(y[-1] - 30) > 1) == forgets
    assert ("stays as an offset" in sheet.text) == forgets


@pytest.mark.parametrize(("make", "swings"), [("pide-dependent", True), ("pid-dependent", False)])
def test_pide_with_its_derivative_on_the_error_is_warned_of(make, swings):
    card = Sheet(DESIGNS["cascade"], make, SPANS).cards[0]
    pid, smooth = block(make, card, 0.02, 70, 80), chain(card.filters["set point"], 0.02)
    outputs = [pid(smooth(40), 0) for _ in range(50)]
    assert (outputs[-1] < max(outputs)) == swings
    assert any("ramp large changes" in text.lower() for text in card.cautions) == swings


def test_a_block_that_no_sensor_reaches_has_no_noise():
    text = Sheet(DESIGNS["unstable Smith"], "ideal", {}).text
    assert ["noise on y" in part for part in text.split("Load loop")] == [False, True]


def test_a_filter_that_magnifies_is_warned_of():
    data = study(TWO_LAGS, manual(-1.5, ki=-0.14, kd=-3, den=[0.01, 1]))
    assert "magnifies fast changes up to 10 times" in Sheet(data, "deltav-standard", SPANS).text
    assert "magnifies" not in Sheet(data, "pid-compact", SPANS).text
