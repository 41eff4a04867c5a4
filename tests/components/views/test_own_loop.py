"""The way through: New, signals, present settings, the verdict and the report."""

import csv
import io

import pytest

import tuning
from components.editing.signals import parse_range
from tests.support.studies import run, study
from tests.support.user import User, nodes, text_of
from tests.support.wire import answer
from tuning.study import from_fragment

LAG = "0.8exp(-12s)/(21s+1)"
SIGNALS = {
    "y": {"name": "Outlet", "unit": "°C", "start": 80, "range": [0, 150]},
    "u": {"name": "Steam valve", "unit": "%", "start": 45},
}


def words(tree):
    return " ".join(text_of(tree).split())


def verdict(user):
    return words(user.reply["readouts"]["summary"])


def new(**typed):
    user = User().do("new")
    for key, value in {"gain": 0.8, "lag": 21, "delay": 12}.items():
        user.do(f"shape.0.{key}", value)
    for signal, keys in SIGNALS.items():
        for key, value in keys.items():
            user.do(f"signals.{signal}.{key}", "0 to 150" if key == "range" else value)
    for key, value in typed.items():
        user.do(f"designs.0.loops.0.{key}", value)
    return user


def beside_present(**typed):
    present = {"name": "Present settings", "structure": "single", "loops": [typed]}
    designs = [present, {"name": "Recommended", "structure": "single"}]
    return User().open(study(LAG, signals=SIGNALS) | {"designs": designs})


def test_the_first_screen_is_the_heat_exchanger_with_one_sentence_and_six_columns():
    reply = answer({})
    assert reply["page"]["study"]["title"] == "Heat exchanger"
    assert words(reply["readouts"]["summary"]).count(". ") == 0
    assert len(reply["readouts"]["rows"][0]["props"]["children"]) == 1 + 6
    assert reply["readouts"]["drawing"]


def test_a_new_loop_goes_from_its_present_settings_to_advice_and_a_report():
    user = new(kc=2.4, ti=20).do("title", "TIC-101").do("scan_time", 0.5).do("view.tab", "tune")
    assert [each["name"] for each in user.study["designs"]] == ["Present settings", "Recommended"]
    kc = 21 / (0.8 * 2 * 12.25)  # SIMC, with half a scan more dead time
    assert verdict(user).startswith(
        f"Changing Kc 2.4 → {kc:.3g} %/°C and Ti 20 → 21.0 s would give"
    )
    assert from_fragment(user.reply["link"]).signals.y.range == [0, 150]
    report = user.do("download", "report").reply["download"]["report"]
    first = words(report["tree"]["props"]["children"][0])
    for part in ("TIC-101", "Kc 2.4 %/°C", f"Kc {kc:.3g} %/°C", "Steam valve 45 → 55%", "Fragile"):
        assert part in first
    assert not any(form in words(report["tree"]) for form in ("Series form", "Parallel form"))
    assert report["figures"]["setpoint"]["layout"]["title"]["text"] == "Set point 80 → 88\xa0°C"


def test_empty_present_settings_go_and_each_action_follows_the_plant():
    user = new().do("shape.0.gain", -2)
    assert user.loop(0, 0)["action"] == "direct"
    user.do("shape.inner", "true").do("shape.structure", "cascade")
    assert [user.loop(0, at)["action"] for at in (0, 1)] == ["reverse", "direct"]
    user.do("view.tab", "tune")
    assert [each["structure"] for each in user.study["designs"]][:2] == ["single", "cascade"]
    assert "Present settings" not in [each.get("name") for each in user.study["designs"]]


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ({"kc": 1.05, "ti": 21}, "The present settings are good enough"),
        ({"kc": 0.2, "ti": 40}, "less error after a load"),
        ({"kc": 1}, "no offset after a load (now 0.444 °C)"),
        ({"kc": 9, "ti": 20}, "On this model the present settings are unstable"),
        ({"ti": 20}, "Complete the present settings"),
    ],
)
def test_the_verdict_is_about_the_present_settings(typed, said):
    assert said in verdict(beside_present(**typed))


def test_an_offset_is_shown_in_the_table_and_on_the_plot():
    user = beside_present(kc=1)
    assert "offset 0.556" in words(user.reply["readouts"]["rows"])
    assert "offset 0.556" in str(user.reply["panels"]["main"])


def test_the_chosen_form_holds_everywhere_and_keeps_the_controller():
    user = beside_present(kc=2.8, ti=20, td=3)
    before = tuning.controllers(user.study)[0](0.1j)
    user.do("designs.0.loops.0.form", "band-repeats")
    assert (user.loop(0, 0)["pb"], user.loop(0, 0)["repeats"]) == (23.8095, 3)
    assert tuning.controllers(user.study)[0](0.1j) == pytest.approx(before, rel=1e-5)
    for name in ("summary", "gains-designs-1-loops-0-", "diagram"):
        assert "PB" in words(user.reply["readouts"][name])
    assert "Reset 3.0000 repeats/min" in words(
        user.do("view.selected", 0).do("view.tab", "export").tree
    )


def test_present_settings_can_be_added_to_any_study_and_outlast_a_retune():
    user = User("level").do("designs.present", "cascade")
    for at, (kc, ti) in enumerate([(0.3, 0.1), (2, 20)]):
        user.do(f"designs.3.loops.{at}.kc", kc).do(f"designs.3.loops.{at}.ti", ti)
    assert user.do("designs.retune").loop(0, 1)["kc"] == 2
    assert "present settings" in verdict(user) or verdict(user).startswith("Changing to")


@pytest.mark.parametrize(
    ("field", "text", "said"),
    [
        ("signals.y.range", "5 to 5", "is empty"),
        ("signals.y.range", "100 to 150", "outside the range"),
        ("signals.y.range", "150", "a bottom and a top"),
        ("signals.y.start", "200", "outside the range"),
        ("scan_time", "-1", "cannot be negative"),
        ("designs.0.loops.0.ti", "-20", "Ti must be above 0"),
    ],
)
def test_a_wrong_entry_gets_its_message_and_loses_nothing(field, text, said):
    user = beside_present(kc=1.4, ti=20)
    before = user.study
    assert said in user.do(field, text).draft(field)
    assert (user.study, said in user.text) == (before, True)


def test_a_start_and_its_range_can_move_together():
    user = beside_present(kc=1).do("signals.y.start", 400).do("signals.y.range", "300-500")
    assert (user.study["signals"]["y"]["start"], user.page["drafts"]) == (400, {})


@pytest.mark.parametrize(
    "text", ["-10 to 1e-3", "-10-1e-3", "-10 - 0.001", "[-10, 0.001]", "−10–0,001", "-10 .001"]
)
def test_a_range_is_read_however_it_is_written(text):
    assert parse_range(text) == [-10, 0.001]


def test_names_and_units_stay_text_and_the_csv_has_true_values():
    name, unit = "=<b>x</b>%{y}", "<i>$u$"
    signals = {"y": {"name": name, "unit": unit, "start": 80}}
    user = User().open(study(LAG, {}, signals=signals))
    figures = str([node["props"]["figure"] for node in nodes(user.tree) if node["type"] == "Graph"])
    assert not any(markup in figures for markup in ("<b>", "<i>", "$", "x%{y}"))
    text = user.do("download", "curves").reply["download"]["text"]
    head, *rows = csv.reader(io.StringIO(text))
    assert head[3] == f"'{name} ({unit})"
    final = run(LAG, {}, horizon=user.study["horizon"])["responses"]["setpoint"]["y"][-1]
    assert float([row for row in rows if row[1] == "setpoint"][-1][3]) == pytest.approx(80 + final)


def test_a_new_loop_waits_for_a_wrong_entry_to_be_mended():
    user = new().do("shape.0.delay", -3).do("view.tab", "tune")
    assert (user.study["view"]["tab"], "Mend" in user.reply["notice"]) == ("new", True)
    assert "Single PI" in user.do("shape.0.delay", 3).do("view.tab", "tune").text


def test_a_level_gets_a_recommendation_that_its_valve_can_follow_and_hears_of_the_noise():
    user = User().do("new").do("time_unit", "min").do("shape.0.kind", "ramps")
    typed = {"shape.0.gain": -0.0018, "shape.0.delay": 0.5, "scan_time": "2 s"}
    typed |= {"signals.y.range": "0 to 2.4", "signals.u.unit": "%", "signals.u.start": 38}
    loop = {"form": "band-repeats", "pb": 150, "repeats": 0.8}
    for field, value in (typed | {f"designs.0.loops.0.{k}": v for k, v in loop.items()}).items():
        user.do(field, value)
    assert user.study["plant"]["processes"] == ["-0.0018 exp(-0.5s)/s"]
    assert user.study["scan_time"] == pytest.approx(2 / 60)
    assert "opposite" in user.do("designs.0.loops.0.action", "reverse").text
    assert "action is the wrong way round" in verdict(user.do("view.tab", "tune"))
    assert "times the noise at the valve" in verdict(user.do("designs.0.loops.0.action", "direct"))
    assert tuning.evaluate(user.study).to_dict()["designs"][1]["warnings"] == []
    report = user.do("download", "report").reply["download"]["report"]["tree"]
    assert "swings with a period of about 31 min" in words(report)


def test_a_report_names_the_form_that_it_shows():
    user = User("lecture").do("view.vendor", "band").do("download", "report")
    text = words(user.reply["download"]["report"]["tree"])
    assert "Settings: Ideal (ISA) form" in text
    assert "“Proportional band” needs the range of" in text


def test_a_slowed_recommendation_says_so_and_survives_a_reset():
    user = new(kc=2.4, ti=20).do("shape.0.lag", 200).do("steps.setpoint", 30).do("view.tab", "tune")
    slowed = user.loop(1, 0)["tau_c"]
    assert slowed > 12
    assert "Slower than its rule suggests" in user.text
    assert "Slower than" not in user.do("designs.1.loops.0.tau_c", 15).text
    assert user.do("designs.1.retune").loop(1, 0)["tau_c"] == slowed
    assert "Slower than" in user.do("link", "#" + user.reply["link"]).text


def test_the_range_warning_is_about_a_step_on_show_if_one_is_at_fault():
    steps = {"setpoint": 40, "output_load": 400}
    design = run(LAG, {}, signals=SIGNALS, steps=steps)
    assert design["warnings"][-1].startswith("The set-point step asks Steam valve")


def test_limits_keep_their_true_values_when_the_operating_point_moves():
    user = beside_present(kc=1, ti=20).do("limits.valve.take").do("signals.u.start", 70)
    assert user.study["limits"]["valve"] == {"min": -70, "max": 30}
    user.do("limits.valve.max", 80).do("signals.u.start", 90)
    assert "max of 80" in user.draft("signals.u.start")


def test_a_setting_that_stays_is_not_listed_as_a_change():
    assert "Ti" not in verdict(beside_present(kc=0.3, ti=21))


def test_the_verdict_says_what_the_uncertainty_puts_in_doubt():
    sure = study(LAG, {})
    unsure = sure | {"uncertainty": {"processes": [{"delay": 60}]}}
    said = [verdict(User().open(each)) for each in (sure, unsure)]
    assert ["may be unstable" in each for each in said] == [False, True]


def test_the_table_names_every_actuator_that_the_verdict_counts():
    assert "Fast travel" in User("two-valves").text
    servo = User("servo")
    assert "Actuator travel" in servo.text
    assert "valve" not in verdict(servo)


def test_export_gives_the_resting_point_of_a_second_actuator_in_true_values():
    user = User("two-valves").do("designs.1.loops.1.reset_target", 0.3).do("view.tab", "export")
    assert "In true values, rest is 50.3%." in user.text
