"""Signals, the scan time, offsets, and a new plant's own step."""

import numpy as np
import pytest

import tuning
from tests.support.studies import PAIR, first, manual, run, study
from tuning.plant import Shape, open_loop_step, parse_process
from tuning.study import from_fragment

LAG = "2exp(-3s)/(10s+1)"
FIGURES = ("worst_ms", "phase_margin", "delay_margin")


@pytest.mark.parametrize(
    ("structure", "wiring", "processes"),
    [
        ("single", "series", [LAG]),
        ("cascade", "series", PAIR),
        ("cascade", "parallel", PAIR),
        ("imc_cascade", "parallel", PAIR),
        ("smith", "series", [LAG]),
        ("midranging", "series", [LAG]),
        ("integrating_smith", "series", ["exp(-5s)/s"]),
        ("unstable_smith", "series", ["exp(-2s)/(10s-1)"]),
    ],
)
def test_a_scan_is_half_its_time_of_dead_time_at_each_actuator(structure, wiring, processes):
    def design(late, **more):
        driven = len(processes) if wiring == "parallel" else 1
        delayed = [*(f"{late}*{each}" for each in processes[:driven]), *processes[driven:]]
        plant = {"fast_input": f"{late}*exp(-s)/(2s+1)"}
        return run(delayed, structure=structure, wiring=wiring, plant=plant, horizon=400, **more)

    scanned, delayed = design("1", scan_time=0.5), design("exp(-0.25s)")
    assert "run" not in scanned
    for key in FIGURES:
        assert scanned[key] == pytest.approx(delayed[key], rel=1e-6)
    for name in ("setpoint", "load"):
        ise = [each["responses"][name]["ise"] for each in (scanned, delayed)]
        assert ise[0] == pytest.approx(ise[1], rel=1e-4)


def test_a_long_scan_is_warned_of():
    assert not run(LAG, manual(1, ki=0.1), scan_time=0.5)["warnings"]
    assert "long beside this loop" in run(LAG, manual(1, ki=0.1), scan_time=4)["warnings"][0]


def test_the_offset_follows_the_final_value_theorem():
    def offsets(*arguments, **more):
        responses = run(*arguments, **more)["responses"]
        return {name: each["offset"] for name, each in responses.items()}

    wanted = {"setpoint": 5 / 3, "load": -2 / 3, "output_load": -1 / 3}
    assert offsets(LAG, manual(1), steps={"setpoint": 5}, horizon=1) == pytest.approx(wanted)
    assert offsets("exp(-s)/s", manual(0.25)) == {"setpoint": 0, "load": -4, "output_load": 0}
    assert set(offsets(PAIR, {}, {}).values()) == {0}
    assert set(offsets(LAG, manual(50)).values()) == {None}


def test_signals_change_no_figure_but_warn_of_a_step_beyond_the_range():
    signals = {"y": {"start": 80}, "u": {"name": "Steam valve", "unit": "%", "start": 45}}
    for size, count in ((5, 0), (60, 1)):
        plain = run(LAG, {}, steps={"setpoint": size})
        named = run(LAG, {}, steps={"setpoint": size}, signals=signals)
        assert len(named["warnings"]) == count
        assert named | {"warnings": []} == plain
    peak = 45 + max(plain["responses"]["setpoint"]["u"])
    assert (
        f"asks Steam valve for {peak:.4g}%, outside its range of 0 to 100%" in named["warnings"][0]
    )


def test_the_warning_of_a_range_names_the_load_that_goes_farthest():
    signals = {"u": {"unit": "%", "start": 45}}
    (warning,) = run(LAG, {}, steps={"output_load": 500}, signals=signals)["warnings"]
    assert warning.startswith("The load on the measurement asks the valve for")


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ({"signals": {"y": {"range": [5, 5]}}}, "signals.y.range: The range from 5 to 5 is empty"),
        ({"signals": {"u": {"start": 120, "range": [0, 100]}}}, "signals.u.start: The start"),
        ({"signals": {"y": {"range": [5]}}}, "two numbers"),
        ({"scan_time": -1}, "scan_time: Expected at least 0"),
    ],
)
def test_a_wrong_signal_or_scan_is_named(more, words):
    with pytest.raises(tuning.StudyError, match=words):
        run(LAG, {}, **more)


def test_a_link_holds_the_study_with_its_defaults_written_out():
    data = study(LAG, {}, signals={"y": {"name": "Outlet", "unit": "°C"}})
    address, fragment = tuning.share_link(data, "https://example.org/tune/#old").split("#")
    opened = from_fragment(fragment)
    assert address == "https://example.org/tune/"
    assert opened.designs[0].loops[0]["tau_c"] == 3
    assert first(opened) == first(data)


@pytest.mark.parametrize(
    ("kind", "closed_form"),
    [
        ("settles", lambda t: 1 - np.exp(-t / 4)),
        ("ramps", lambda t: t - 4 + 4 * np.exp(-t / 4)),
        ("runs_away", lambda t: np.exp(t / 4) - 1),
        (
            "oscillates",
            lambda t: 1 - np.exp(-0.15 * t) * (np.cos(0.2 * t) + 0.75 * np.sin(0.2 * t)),
        ),
    ],
)
def test_each_shape_has_its_textbook_step(kind, closed_form):
    text = Shape(kind, -1.5, 4, 2, 0.6).process.text()
    found = Shape.of(parse_process(text))
    assert (found.kind, found.lag) == (kind, pytest.approx(4))
    step = open_loop_step(tuning.Study(**study(text)).model, 2)
    wanted = -3 * closed_form(np.maximum(step.t - 2, 0))
    np.testing.assert_allclose(step.signals["y"], wanted, atol=1e-4 * np.abs(wanted).max())
