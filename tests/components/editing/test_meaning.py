"""An edit means what the user meant, and nothing that was typed is lost."""

import logging

import pytest

import tuning
from components.editing import whole_study
from components.editing.fields import field_in
from components.editing.number_boxes import box_at
from components.state.evaluated import Evaluated
from components.views import TABS
from tests.support.studies import study
from tests.support.user import User, nodes, text_of
from tests.support.wire import answer

TYPED = "designs.0.loops.0"


def together(user, *edits):
    """Edits that were all made before any reply came."""
    seen = user.page["epochs"]
    listed = [{"field": field, "value": str(value), "seen": seen} for field, value in edits]
    user.reply = answer({"page": user.page, "edits": listed})
    user.page = user.reply["page"]
    return user


def new_loop(**entries):
    user = User().do("new")
    for field, value in entries.items():
        user.do(field.replace("__", "."), value)
    return user


def with_current():
    return new_loop(designs__0__loops__0__kc=1.2, designs__0__loops__0__ti=30).do(
        "view.tab", "tune"
    )


def offers(user, job):
    found = [*nodes(user.do("view.tab", "tradeoffs").finish(job))]
    plots = [n["props"]["figure"]["data"] for n in found if n["type"] == "Graph"]
    points = [each for plot in plots for trace in plot for each in trace.get("customdata", [])]
    return points + [
        [n["props"]["data-field"], n["props"]["data-value"]] for n in found if n["type"] == "Button"
    ]


def test_only_the_stale_edit_of_four_is_dropped():
    user = together(
        User("heat-exchanger"),
        ("designs.0.name", "A"),
        (f"{TYPED}.rule", "lambda"),
        (f"{TYPED}.tau_c", 9),
        ("designs.1.name", "B"),
    )
    assert (user.names()[:2], user.loop(0, 0), user.page["drafts"]) == (
        ["A", "B"],
        {"rule": "lambda"},
        {},
    )
    assert (
        user.reply["notice"]
        == "The entry '9' was left out, since its loop no longer has that setting."
    )
    assert len({page["mark"] for page in (*user.reply["earlier"], user.page)}) == 3


def test_an_edit_finds_its_design_after_another_has_gone_or_come():
    user = together(
        User("heat-exchanger"),
        ("designs.0.remove", ""),
        ("designs.0.remove", ""),
        ("designs.present", "single"),
        ("designs.2.name", "Third"),
        ("view.selected", "1"),
    )
    assert user.names() == ["Present settings", "Recommended", "Cascade", "Third"]
    assert user.study["view"]["selected"] == 2
    assert User().do("link", user.reply["link"]).do("designs.2.name", "Still").names()[3] == "Still"


def test_a_new_design_does_not_take_a_removed_ones_identity():
    edits = ("designs.1.remove", ""), ("designs.add", "cascade"), ("designs.1.name", "Late")
    assert "Late" not in together(User(), *edits).names()


@pytest.mark.parametrize(
    ("first", "late"),
    [
        (("example", "level"), (f"{TYPED}.tau_c", 33)),
        (("plant.layout", "series-3"), ("plant.processes.0.gain", 33)),
        (("timeline.steps.0.remove", ""), ("timeline.steps.0.size", 33)),
    ],
)
def test_an_edit_is_dropped_if_its_field_has_come_to_mean_something_else(first, late):
    alone = User("heat-exchanger").do(*first)
    user = together(User("heat-exchanger"), first, late)
    assert user.study == alone.study
    assert "'33' was left out" in user.reply["notice"]


def test_an_offer_is_taken_once_and_only_on_the_study_that_it_was_made_for():
    user = User("lecture")
    (best,), point = offers(user, "best"), offers(user, "frontier")[3]
    count = len(user.names())
    assert len(together(user, best, best).names()) == count + 1
    assert "notice" not in together(user, point, point).reply
    for change in (("example", "boskovic-01"), ("plant.processes.0.gain", 3)):
        before = User("lecture").do(*change)
        designs = before.study["designs"]
        assert "left out" in before.do(*point).reply["notice"]
        assert before.study["designs"] == designs


def test_only_typing_changes_the_current_settings():
    user = with_current().do("designs.0.name", "As found")
    record = user.study["designs"][0]
    assert not [
        n
        for n in user.fields()
        if "data-low" in n["props"] and ".0." in n["props"]["data-field"][:10]
    ]
    point = next(each for each in offers(user, "frontier")[2:] if each[0] == "designs.0.take")
    assert user.do(*point).names()[-1] == "Changed from As found"
    user.do("designs.0.hidden", "true").do("designs.retune").do("designs.0.retune").do("equalise")
    assert user.do("designs.present").study["designs"][0] == record


def test_a_role_follows_an_older_study_but_not_a_new_name():
    data = study("exp(-s)/(5s+1)", {})
    data["designs"] += [data["designs"][0] | {"name": "Present settings"}]
    assert tuning.Study(**data).roles == ["candidate", "current"]
    assert tuning.Study(**data, view={"designs": [{"present": True}]}).roles == [
        "current",
        "candidate",
    ]
    user = User().open(data).do("designs.1.name", "Old").do("designs.0.name", "Present settings")
    assert tuning.Study(**user.study).roles == ["candidate", "current"]


def test_designs_that_share_an_id_are_told_apart():
    data = study("exp(-s)/(5s+1)", {})
    data["designs"] = [data["designs"][0] | {"id": own} for own in ("1", None, "1")]
    assert len({*tuning.Study(**data).identities}) == 3


@pytest.mark.parametrize("form", ["ideal", "series", "parallel"])
def test_manual_keeps_an_inner_loops_controller(form):
    user = User("boskovic-03").do("view.vendor", form)
    before = tuning.evaluate(user.study).to_dict()["designs"][1]
    after = tuning.evaluate(user.do("designs.1.loops.0.rule", "manual").study).to_dict()["designs"][
        1
    ]
    assert after["worst_ms"] == pytest.approx(before["worst_ms"], rel=1e-4)
    assert after["responses"]["setpoint"]["iae"] == pytest.approx(
        before["responses"]["setpoint"]["iae"], rel=1e-4
    )


def test_a_gain_that_is_typed_and_cleared_is_optional():
    user = new_loop(designs__0__loops__0__kc=2).do(f"{TYPED}.kc", "").do("view.tab", "tune")
    assert user.study["view"].get("tab", "tune") == "tune"
    assert "Present settings" not in user.names()


def test_a_corrected_range_is_as_if_typed_rightly_and_a_typed_step_stays():
    def finished(*ranges):
        user = new_loop(signals__y__start=80, signals__u__unit="%", signals__u__start=45)
        for text in ranges:
            user.do("signals.y.range", text)
        return user.do(f"{TYPED}.kc", 1).do("view.tab", "tune")

    user = finished("0 to 1500", "0 to 150")
    assert user.study == finished("0 to 150").study
    steps = user.do("new_setpoint", 83).do("signals.y.range", "0 to 400").study["steps"]
    assert (steps["setpoint"], steps["output_load"]) == (3, 20)
    assert finished("0 to 82").study["steps"]["setpoint"] == -4


def test_an_action_follows_the_gain_until_it_is_chosen():
    user = new_loop(shape__0__gain=-2)
    assert user.loop(0, 0)["action"] == "direct"
    user.do("shape.0.gain", 2).do(f"{TYPED}.action", "direct").do("shape.0.lag", 33)
    assert user.loop(0, 0)["action"] == "direct"


@pytest.mark.parametrize(
    ("field", "away", "back"), [("structure", "single", "cascade"), ("inner", "false", "true")]
)
def test_a_cascades_inner_settings_come_back_with_it(field, away, back):
    user = new_loop(shape__inner="true", shape__structure="cascade", shape__0__gain=3)
    user.do(f"{TYPED}.kc", 0.4).do("designs.0.loops.1.kc", 2).do(f"{TYPED}.action", "direct")
    before = user.study["designs"], user.study["plant"]
    user.do(f"shape.{field}", away).do(f"shape.{field}", back)
    assert (user.study["designs"], user.study["plant"]) == before


def test_a_typed_lag_and_damping_outlast_a_change_of_kind_and_an_untyped_inner_process_follows():
    user = new_loop(shape__0__kind="oscillates", shape__0__lag=20, shape__0__damping=0.6)
    plant = user.study["plant"]
    assert user.do("shape.0.kind", "ramps").do("shape.0.kind", "oscillates").study["plant"] == plant
    user = new_loop(shape__inner="true", shape__1__lag=100)
    assert user.study["plant"]["processes"][0] == "exp(-4s)/(20s+1)"


def test_a_scan_typed_in_seconds_keeps_its_length_and_any_other_says_that_it_does_not():
    user = new_loop(scan_time="0.5 s", time_unit="min")
    assert user.study["scan_time"] == pytest.approx(0.5 / 60)
    user = new_loop(scan_time="0.5", time_unit="min")
    assert (user.study["scan_time"], "type 0.5 s" in user.reply["notice"]) == (0.5, True)


@pytest.mark.parametrize(
    ("form", "preset"),
    [
        ("pid-compact", {"td_filt_ratio": 0.2, "d_weighting": 1}),
        ("deltav-series", {"alpha": 0.125}),
    ],
)
def test_new_settings_start_from_the_makes_defaults_and_show_them(form, preset):
    user = new_loop().do(f"{TYPED}.form", form)
    assert preset.items() <= user.loop(0, 0).items()
    assert {f"{TYPED}.{key}" for key in preset} <= {n["props"]["data-field"] for n in user.fields()}
    assert "Present settings" not in user.do("view.tab", "tune").names()


def test_rockwells_smoothing_is_said_to_be_taken_as_off():
    assert "smoothing is taken to be off" in new_loop().do(f"{TYPED}.form", "pid-dependent").text


def test_rules_are_tried_with_the_studys_scan_and_ranges():
    user = User().open(study("2/(10s+1)", {"rule": "simc"}, scan_time=1)).do("compare_rules")
    assert {"Ziegler–Nichols PI", "AMIGO PI", "Cohen–Coon PI"} <= {*user.names()}
    user = (
        User("heat-exchanger").do("view.vendor", "percent").do("designs.1.loops.0.rule", "manual")
    )
    assert user.loop(1, 0)["form"] == "percent"
    assert len(user.do("compare_rules", 1).names()) == 8


def test_compare_all_adds_a_structure_whose_only_design_fails():
    user = User().open(study("2exp(-0.3s)/((3s-1)(s-1))", {"form": "PI"}))
    assert "No rule gives a stable PI loop on this process. Use PID as the form." in user.text
    assert "Added Single loop" in user.do("compare").text


def test_a_range_typed_in_export_serves_the_current_settings():
    user = User("compare-stable").do("view.vendor", "percent").do("view.tab", "export")
    fields = [
        n["props"]["data-field"]
        for n in nodes(user.reply["panels"]["main"])
        if "box" in n["props"].get("className", "")
    ]
    for field in fields:
        user.do(field, "0 to 150")
    user.do("designs.present").do("designs.4.loops.0.kc", 0.1)
    assert tuning.evaluate(user.study).to_dict()["designs"][0]["stable"]


@pytest.mark.parametrize(
    ("field", "typed", "plain"),
    [
        ("mismatch.processes.0.gain", "250%", "250"),
        ("signals.u.start", "40%", "40"),
        ("signals.y.range", "0 °C to 200°C", "0 to 200"),
        (f"{TYPED}.tau_c", "4 s", "4"),
        (f"{TYPED}.tau_c", "0.5 min", "30"),
        ("plant.processes.0.delay", "100ms", "0.1"),
        ("plant.processes.1.lags", "30 s 2s", "30 2"),
        ("limits.valve.rate", "2 %/s", "2"),
        ("limits.valve.max", "90 %", "90"),
        ("new_setpoint", "88 °C", "88"),
        ("timeline.end", "1 h", "3600"),
    ],
)
def test_a_box_takes_its_unit_after_the_number(field, typed, plain):
    user, other = (User("heat-exchanger").do(field, text) for text in (typed, plain))
    assert (user.study, user.page["drafts"]) == (other.study, {})


@pytest.mark.parametrize("tab", TABS)
def test_every_box_with_a_unit_in_its_label_takes_that_unit(tab):
    user = (
        User("heat-exchanger").do("new")
        if tab == "new"
        else User("heat-exchanger").do("view.tab", tab)
    )
    now = Evaluated(user.study)
    for node in (n for n in user.fields() if n["type"] == "Label"):
        field, label = node["props"]["data-field"], text_of(node).strip()
        if label.endswith(")") and field != "scan_time":
            assert label.endswith(f"({box_at(now, field_in(now, field).at).unit})"), field


@pytest.mark.parametrize(
    ("form", "field", "text", "said"),
    [
        (
            "ideal",
            f"{TYPED}.ti",
            "0",
            "Ti must be above 0. For no integral action, leave it empty.",
        ),
        ("band", f"{TYPED}.pb", "0", "PB must be above 0. A band of 0 is on-off control."),
        ("deltav-standard", f"{TYPED}.reset", "0", "a RESET of 0 means integral action alone"),
        ("pid-compact", f"{TYPED}.ti", "0", ""),
        ("ideal", "limits.valve.rate", "0", "Rate must be above 0. Leave it empty for no limit."),
        ("ideal", "timeline.end", "", "End cannot be left empty. Type a number. Reset puts back"),
        ("ideal", "horizon", "4 kg", "Horizon: '4 kg' is not a number."),
    ],
)
def test_a_refusal_names_the_box_and_the_way_on(form, field, text, said):
    user = with_current().do("all_in_percent").do(f"{TYPED}.form", form).do("view.tab", "equipment")
    assert (
        said in user.do(field, text).draft(field) if said else not user.do(field, text).draft(field)
    )
    assert user.draft(field) in user.text


def test_an_odd_entry_is_taken_with_a_word():
    assert (
        "at 140%, outside 0 to 100%" in new_loop(signals__u__start=140, signals__u__unit="%").text
    )
    user = User("heat-exchanger").do("new_setpoint", 160)
    assert "The set point goes to 160 °C, outside" in user.text
    user.do("view.tab", "equipment").do("timeline.steps.1.at", 1e6)
    assert "never comes" in text_of(user.reply["panels"]["plant"])
    assert "never comes" in " ".join(
        tuning.evaluate(user.study).to_dict()["designs"][0]["run"]["warnings"]
    )


@pytest.mark.parametrize("fault", [KeyError, ValueError, IndexError])
def test_a_fault_of_ours_is_logged_as_one(monkeypatch, caplog, fault):
    def fail(*arguments):
        raise fault

    user = User()
    with monkeypatch.context() as planted:
        planted.setattr(whole_study, "parse_number", fail)
        assert together(user, ("horizon", 5), ("title", "Kept")).study["title"] == "Kept"
        assert "fault in Loopwright" in user.reply["notice"]
    monkeypatch.setattr(type(TABS["tune"]), "main", fail)
    assert "fault in Loopwright" in answer({"page": user.page})["notice"]
    assert [(each.levelno, each.exc_info[0]) for each in caplog.records] == [
        (logging.ERROR, fault)
    ] * 2
    caplog.clear()
