"""The advice under each aim, operating points on the page, and settings that can be typed in."""

import re

import pytest

from components.state.evaluated import Evaluated
from tests.support.sheets import Sheet
from tests.support.studies import first
from tests.support.user import User, text_of
from tuning.pid_forms import PID_FORMS
from tuning.study import EXAMPLES, preset

PERCENT = {"unit": "%", "start": 50, "range": [0, 100]}
SIGNALS = dict.fromkeys(("y", "y2", "y3", "u"), PERCENT)


def with_present(processes, *loops, **more):
    structure = "single" if len(loops) == 1 else "cascade"
    typed = [{"rule": "manual", "form": "ideal"} | loop for loop in loops]
    designs = [
        {"name": "Present settings", "role": "current", "structure": structure, "loops": typed},
        {"name": "Recommended", "role": "recommended", "structure": structure},
    ]
    study = {
        "version": 1,
        "plant": {"processes": processes},
        "signals": SIGNALS,
        "designs": designs,
    }
    return User().open(study | more).do("designs.1.retune")


def verdict(user):
    return text_of(user.reply["readouts"]["summary"]).replace("\xa0", " ")


def result(user, index=1):
    return Evaluated(user.study).designs[index].result


def drum(kc, ti):
    user = with_present(["-exp(-0.2s)/(12s)"], {"kc": kc, "ti": ti, "action": "direct"})
    return user.do("aim.kind", "smooth_flow").do("aim.size", 15)


@pytest.mark.parametrize(
    ("kc", "ti", "words"),
    [
        (0.6, 80, "good enough: they are robust (Ms 1.01) and within the ±25% swing allowed"),
        (6, 8, "would give a gentler valve (greatest rate 7.69 %/s → 0.554 %/s)"),
        (0.2, 240, "would give a swing within the limit (55.2 → 25.0%)"),
        (0.3, 10, "less valve travel"),
    ],
)
def test_a_surge_drum_is_judged_by_its_swing_and_its_valve(kc, ti, words):
    user = drum(kc, ti)
    assert words in verdict(user)
    assert result(user).index("load", "peak") == pytest.approx(25, rel=1e-3)
    assert (
        "greatest rate" in text_of(user.download("report")["report"]["tree"])
        or "good enough" in words
    )


def test_a_noisy_flow_has_its_noise_priced_and_can_be_spared():
    user = with_present(
        ["1.2exp(-0.7s)/(2s+1)"], {"kc": 0.3, "ti": 3}, noise={"y": 1, "bandwidth": 3.14}
    )
    old, new = (result(user, index).valve_noise for index in (0, 1))
    assert f"times the noise at the valve ({new:.3g}% against {old:.3g}, RMS)" in verdict(user)
    user.do("aim.kind", "spare_valve").do("aim.movement", 0.25)
    assert result(user).valve_noise == pytest.approx(0.25, rel=0.005)
    assert "valve movement within the limit (0.372 → 0.250%)" in verdict(user)
    assert "too much 0.372" in user.text
    assert "noise" in verdict(user.do("aim.kind", "tight"))


def test_a_cascade_shares_the_movement_between_its_sensors():
    user = User("heat-exchanger").do("aim.kind", "spare_valve")
    assert "Give the noise" in user.text
    user.do("aim.y", 1).do("aim.inner", 10)
    assert result(user, 3).valve_noise == pytest.approx(0.5, rel=0.01)
    assert "within the 0.5% of valve movement allowed" in verdict(user)


def test_a_limit_out_of_reach_is_named_with_a_value_that_is_not():
    user = with_present(["exp(-s)/(30s-1)"], {"kc": 9, "ti": 12}, noise={"y": 1})
    user.do("aim.kind", "spare_valve").do("aim.movement", 0.01)
    enough = re.search(r"raise that to ([\d.]+)%", verdict(user))[1]
    assert result(user, 0).stable
    assert result(user.do("aim.movement", enough)).valve_noise <= float(enough)


def test_a_level_keeps_its_band_at_every_operating_point():
    user = (
        drum(6, 8).do("operating_points.add").do("operating_points.1.processes.0", "-exp(-4s)/(3s)")
    )
    peaks = [point.index("load", "peak") for point in result(user.do("aim.swing", 40)).points]
    assert peaks[0] < peaks[1] == pytest.approx(40, rel=0.02)


def test_only_a_level_can_smooth_a_flow():
    user = User("heat-exchanger")
    before = verdict(user)
    assert "does not ramp" in user.do("aim.kind", "smooth_flow").text
    assert verdict(user) == before


def test_new_asks_one_question():
    user = User().do("new").do("shape.0.kind", "ramps").do("aim.kind", "smooth_flow")
    user.do("aim.swing", 40).do("view.tab", "tune")
    assert user.names() == ["Single PI", "Recommended"]
    assert verdict(user).startswith("Recommended stays within the ±40 swing allowed")


def pressure(start, **more):
    signals = SIGNALS | {"u": PERCENT | {"start": start}}
    return with_present(["2exp(-2.5s)/(120s+1)"], {"kc": 1, "ti": 60}, signals=signals, **more)


def test_a_step_that_nobody_set_lowers_b_and_never_the_gain():
    derived = {"steps": {"setpoint": 5}, "view": {"derived": ["steps.setpoint"]}}
    loops = [result(pressure(start, **derived)).loops[0].loop.tuned for start in (20, 50, 85)]
    assert [loop.controller.kp for loop in loops] == [12, 12, 12]
    assert loops[0].settings["b"] > loops[1].settings["b"] > loops[2].settings["b"]


def test_a_step_that_was_set_lowers_the_gain_only_where_b_cannot_serve():
    assert result(pressure(50, steps={"setpoint": 5})).loops[0].loop.tuned.controller.kp == 12
    found = result(pressure(93, steps={"setpoint": 5}))
    assert found.loops[0].loop.tuned.controller.kp < 12
    assert not found.warnings


@pytest.mark.parametrize(
    ("inner", "is_kept"),
    [({"kc": 0.6, "ti": 2}, True), ({"kc": 2.5, "ti": 1}, False), ({"kc": 0.05, "ti": 20}, False)],
)
def test_a_sound_inner_loop_is_left_as_it_is(inner, is_kept):
    user = with_present(["1.2exp(-0.7s)/(2s+1)", "exp(-8s)/(60s+1)"], inner, {"kc": 0.5, "ti": 90})

    def is_same():
        return (
            result(user, 0).loops[0].loop.tuned.controller
            == result(user).loops[0].loop.tuned.controller
        )

    assert is_same() == is_kept
    user.do("designs.1.keeps_inner", str(not is_kept).lower())
    assert is_same() != is_kept


def test_a_kept_inner_loop_follows_the_present_one_until_it_is_retuned():
    user = with_present(
        ["1.2exp(-0.7s)/(2s+1)", "exp(-8s)/(60s+1)"], {"kc": 0.6, "ti": 2}, {"kc": 0.5, "ti": 90}
    )
    assert (
        user.do("designs.1.loops.1.tau_c", 30).do("designs.0.loops.0.kc", 0.7).loop(1, 0)["kc"]
        == 0.7
    )
    assert user.do("designs.1.loops.0.kc", 0.5).loop(1, 0)["kc"] == 0.5
    assert user.loop(0, 0)["kc"] == 0.7


@pytest.mark.parametrize(
    "process", ["exp(-s)/(4s-1)", "exp(-0.3s)/((5s-1)(s+1))", "exp(-s)/s^2", "exp(-s)/(9s^2+s+1)"]
)
def test_a_recommendation_is_a_plain_block(process):
    found = result(with_present([process], {"kc": 1, "ti": 60}, signals={}))
    assert found.stable
    assert found.loops[0].loop.tuned.controller.is_plain


def test_points_are_typed_and_a_schedule_is_set_beside_one_tuning():
    user = User().do("new").do("view.tab", "tune").do("operating_points.add")
    user.do("operating_points.1.name", "<b>{slow}").do(
        "operating_points.1.processes.0", "3exp(-9s)/(30s+1)"
    )
    assert all(design.result.is_robust_everywhere for design in Evaluated(user.study).designs)
    user.do("designs.0.schedule").do("designs.0.schedule")
    assert len(user.study["designs"]) == 2
    fixed, scheduled = (result(user, index).points[0].index("load", "iae") for index in (0, 1))
    assert f"buys {1 - scheduled / fixed:.0%} less load error at Normal" in user.text
    user.do("designs.0.loops.0.tau_c", 2)
    assert "Single PI fails at <b>{slow}" in verdict(user)
    assert "Unstable at the operating point <b>{slow}" in user.text
    assert "fails at" in text_of(user.first_page())
    assert user.do("operating_points.1.processes.0", "1/(").draft("operating_points.1.processes.0")


def test_a_schedule_survives_a_link_and_an_edit_and_is_exported_as_a_table():
    user = User("three-rates").do("designs.1.loops.0.rule", "simc")
    user.do("link", user.reply["link"]).do("designs.1.loops.0.b", 0.5)
    gains = [point.loops[0].loop.tuned.controller.kp for point in result(user).points]
    assert gains == pytest.approx([70 / 1.9 / 56, 45 / 1.1 / 32, 32 / 0.6 / 22])
    (table,) = user.do("view.tab", "export").of_class("schedule")
    assert all(f"{gain:.4g}" in table for gain in gains)
    assert all(f"{gain:.4g}" in text_of(user.first_page()) for gain in gains)


def test_the_frontier_shows_the_best_that_a_plain_block_can_do():
    user = User("three-rates").do("view.tab", "tradeoffs").do("view.best_block", "PI")
    assert "least IAE of one plain PI block" in text_of(user.finish("frontier"))


ON_ERROR = {"Derivative on": "error", "PVEDerivative": 0, "Derivative of": "Error"}
WEIGHTS = ("Set-point weight b", "PWeighting (b)", "BETA")


def typed_back(card, make):
    """What an engineer would type, from the card's words alone."""
    values = card.values
    loop = {"rule": "manual", "form": make, "action": "direct" if card.direct else "reverse"}
    loop |= {
        box.key: values[box.name]
        for box in PID_FORMS[make].boxes
        if isinstance(values.get(box.name), float)
    }
    loop |= {"on_error": 1} if ON_ERROR.items() & values.items() else {}
    structure = values.get("STRUCTURE", "")
    loop |= {"gamma": 1} if structure in ("PID action on error", "PD action on error") else {}
    loop["b"] = next((values[name] for name in WEIGHTS if name in values), 1)
    loop |= (
        {"b": 0} if structure.startswith("I action") or values.get("PVEProportional") == 1 else {}
    )
    assert "set point" not in card.filters
    return loop


@pytest.mark.parametrize(
    "name",
    [x if x == "heat-exchanger" else pytest.param(x, marks=pytest.mark.slow) for x in EXAMPLES],
)
def test_the_leading_sheet_typed_back_gives_the_figures_that_it_states(name):
    example = {
        key: preset(name)[key] for key in ("version", "plant", "time_unit") if key in preset(name)
    }
    example["signals"] = {key: {"range": [0, 100]} for key in SIGNALS} | preset(name).get(
        "signals", {}
    )
    seconds = {"s": 1, "min": 60, "h": 3600, "ms": 1e-3}
    for design in (x for x in preset(name)["designs"] if x["structure"] in ("single", "cascade")):
        data = example | {"designs": [design | {"feedforward": None}]}
        data["horizon"] = Evaluated(data).horizon
        for make in PID_FORMS if first(data)["stable"] else ():
            sheet = Sheet(data, make, {})
            if "plain block in this form is unstable" in sheet.text:
                # Its single loop needs gains of both signs.
                assert (name, design["structure"]) == ("boskovic-09", "single")
                continue
            loops = [typed_back(card, make) for card in sheet.leading]
            for loop, card in zip(loops, sheet.leading, strict=True):
                lags = [den[0] for num, den in card.filters.get("measurement", []) if num == [1.0]]
                assert len(lags) == len(card.filters.get("measurement", [])) <= 1
                if "PV filter" in card.values:
                    lags = [card.values["PV filter"] * seconds[card.units["PV filter"]]]
                loop |= {"pv_filter": lags[0] / seconds[sheet.study.time_unit]} if lags else {}
            back, own = (
                first(data | {"designs": [design | {"loops": x, "feedforward": None}]})
                for x in (loops, design.get("loops"))
            )
            stated = [*map(float, sheet.stated)] or figures(own)
            assert figures(back)[:2] == pytest.approx(stated[:2], rel=6e-3), make
            assert figures(back)[2] == pytest.approx(stated[2], abs=0.11), make


def figures(design):
    responses = design["responses"]
    return [design["worst_ms"], responses["load"]["iae"], responses["setpoint"]["overshoot"]]


def test_equal_robustness_retunes_a_schedule_at_each_point():
    user = User("three-rates").do("designs.1.loops.0.rule", "simc").do("equalise", 1.4)
    assert [x.worst_ms for x in result(user).points] == pytest.approx([1.4] * 3, rel=1e-3)
    assert result(user, 0).weakest.worst_ms == pytest.approx(1.4, rel=3e-3)
    assert "schedule" not in user.do("operating_points.0.remove").study["designs"][1]
