"""Settings typed into each make's own equation give the controller that was simulated."""

import control
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tuning
from tests.support.manuals import SPANS, S, at, rebuilt
from tests.support.pid_blocks import SECONDS
from tuning.basics.errors import DesignError
from tuning.evaluation.trials import Trials
from tuning.export.added_lags import with_lags
from tuning.export.connections import Connections
from tuning.export.sheet import sheet_for
from tuning.pid_forms import PID_FORMS
from tuning.structures import STRUCTURES
from tuning.study import preset, published_cases


def simulated(loop):
    c, b, k1 = loop.tuned.controller, loop.tuned.settings.get("b"), loop.tuned.k1 or 1
    whole = c.kp + c.ki / S + c.kd * S
    return k1 * at(c.num, c.den) * np.array([whole if b is None else b * c.kp + c.ki / S, whole])


def manual(unit="s", **keys):
    design = {"structure": "single", "loops": [{"rule": "manual", **keys}]}
    study = {"version": 1, "time_unit": unit, "plant": {"processes": ["1/(s+1)^3"]}}
    return Trials(study | {"designs": [design]}).loops[0]


def buildable(trials):
    model = trials.study.model
    return with_lags(STRUCTURES[trials.spec.structure], model, model, trials.loops).loops


def loops_of(study):
    return [loop for at in range(len(study["designs"])) for loop in buildable(Trials(study, at))]


@pytest.fixture(scope="module")
def every_loop():
    cases = [case["study"] for case in published_cases().values()]
    presets = [preset(name) for name in ("compare-stable", "compare-unstable")]
    return [loop for study in (*cases, *presets) for loop in loops_of(study)]


@pytest.mark.parametrize("make", PID_FORMS)
@pytest.mark.slow
def test_every_published_controller_converts_exactly_or_is_refused(every_loop, make):
    converted = 0
    for loop in every_loop:
        try:
            found = rebuilt(loop, make, "min")
        except DesignError:
            continue
        converted += 1
        np.testing.assert_allclose(found, simulated(loop), rtol=1e-7)
    assert converted >= len(every_loop) * (1 if make == "parallel" else 0.55)


@given(
    kp=st.floats(0.1, 20),
    ti=st.sampled_from([None, 4.0, 90.0]),
    td=st.sampled_from([0, 0.3, 1.0]),
    den=st.sampled_from([[0.004, 1], [0.1, 1], [7, 1], [0.02, 0.3, 1], [1, 1, 1]]),
    b=st.sampled_from([-0.5, 0, 0.4, 1, 1.2]),
    sign=st.sampled_from([-1, 1]),
    unit=st.sampled_from(list(SECONDS)),
)
@pytest.mark.slow
def test_a_pid_with_real_zeros_and_a_filter_suits_every_make(kp, ti, td, den, b, sign, unit):
    kp *= sign
    loop = manual(unit, kp=kp, ki=kp / ti if ti else 0, kd=kp * td, den=den, b=b)
    for make in PID_FORMS:
        np.testing.assert_allclose(rebuilt(loop, make, unit), simulated(loop), rtol=1e-7)


@given(
    gains=st.sampled_from([(2, 0, 0), (2, 0.3, 0), (2, 0.3, 1)]),
    num=st.sampled_from([[9, 1], [0.01, 1], [-2, 1], [6, 5, 1], [1, 0.4, 1]]),
    den=st.sampled_from([[1, 3, 3, 1], [0.006, 0.11, 0.6, 1], [2, 3, 3, 1]]),
    b=st.sampled_from([0, 0.4, 1]),
)
@pytest.mark.slow
def test_a_filter_of_higher_order_becomes_blocks_in_series(gains, num, den, b):
    loop = manual(**dict(zip(("kp", "ki", "kd"), gains, strict=True)), num=num, den=den, b=b)
    for make in PID_FORMS:
        np.testing.assert_allclose(rebuilt(loop, make, "min"), simulated(loop), rtol=1e-7)


def values(loop, make, spans=SPANS):
    return {name: value for name, value, _ in sheet_for(loop, PID_FORMS[make], spans, "s").entries}


@pytest.mark.parametrize("make", PID_FORMS)
def test_a_lag_that_cancels_a_zero_leaves_no_rounding_noise(make):
    """Taking such a lag into the block leaves kd − Kp·Tf, or kp − ki·Tf, at about 1e-17."""
    for lag in (0.1, 0.3, 0.7, 1.3, 2.3):
        for kp, kd in ((3 + lag, 3 * lag), (lag, 0.01)):
            loop = manual(kp=0.7 * kp, ki=0.7, kd=0.7 * kd, den=[lag, 1])
            if "series" in make and kp**2 < 4 * kd:
                continue
            numbers = [x for x in values(loop, make).values() if x and not isinstance(x, str)]
            assert all(1e-6 < x < 1e6 for x in numbers)
            np.testing.assert_allclose(rebuilt(loop, make, "s"), simulated(loop), rtol=1e-7)


def test_the_listed_blocks_close_the_loop_that_the_paper_gives():
    """The unstable Smith scheme, solved from the exported sheet alone."""
    trials = Trials(preset("reactor"))
    plant, loops = trials.study.model.path_to_y, buildable(trials)
    wired = Connections(STRUCTURES["unstable_smith"], trials.study.model, loops)
    g = at(plant.num, plant.den) * np.exp(-plant.delay * S)
    feeds = {"y": [("u", g), ("load", g)]}
    for signal, terms in wired.extras.items():
        feeds[signal] = [(t.source, at(t.num, t.den) * np.exp(-t.delay * S)) for t in terms]
    for loop, (reference, measured, output) in zip(loops, wired.controllers, strict=True):
        forward, feedback = rebuilt(loop, "parallel", "s")
        feeds[output] = [(reference, forward), (measured, -feedback)]
    names = [*feeds, "setpoint", "load"]
    matrix = np.tile(np.eye(len(names), dtype=complex), (len(S), 1, 1))
    for signal, paths in feeds.items():
        for source, value in paths:
            matrix[:, names.index(signal), names.index(source)] -= value
    from_setpoint, from_load = np.linalg.inv(matrix)[:, 0, -2:].T
    (weighted, cs), (_, cd) = map(simulated, loops)
    free = at(plant.num, plant.den)
    np.testing.assert_allclose(from_load, g / (1 + cd * g), rtol=1e-7)
    np.testing.assert_allclose(
        from_setpoint, g * weighted / (1 + (cs + loops[0].tuned.k1) * free), rtol=1e-6
    )


def test_a_filter_on_the_whole_is_not_a_filter_on_the_derivative():
    found = values(manual(kp=2, ki=0.5, kd=1.5, den=[0.2, 1]), "parallel")
    assert [found[key] for key in ("Kp", "Ki", "Kd", "Tf")] == pytest.approx([1.9, 0.5, 1.12, 0.2])


def test_the_two_rockwell_instructions_differ_sixtyfold():
    loop, spans = manual(kp=2, ki=0.1, kd=3, den=[0.1, 1]), {"y": 200, "u": 100}
    assert [*values(loop, "pide-independent", spans).values()][:3] == pytest.approx([4, 12, 0.1])
    assert [*values(loop, "pid-independent", spans).values()][:3] == pytest.approx([4, 0.2, 6])
    assert values(manual(kp=2, ki=0.1), "band", spans)["PB"] == pytest.approx(25)


@pytest.mark.parametrize(
    ("make", "key", "direct"),
    [
        ("pide-dependent", "ControlAction", "1"),
        ("pid-dependent", "Control action", "E = PV − SP"),
        ("pid-compact", "Invert control logic", "checked"),
        ("deltav-standard", "Direct Acting, in CONTROL_OPTS", "checked"),
    ],
)
def test_a_negative_gain_is_direct_action(make, key, direct):
    assert values(manual(kp=-2, ki=-1), make)[key] == direct
    assert values(manual(kp=2, ki=1), make)[key] != direct


@pytest.mark.parametrize(
    ("make", "keys", "reason"),
    [
        ("series", {"kp": 1, "ki": 1, "kd": 0.3, "den": [0.1, 1]}, "less than 4·Td"),
        ("ideal", {"kp": 0, "ki": 1}, "no proportional term"),
        ("pide-independent", {"kp": 1, "ki": 1, "kd": -0.3}, "differ in sign"),
        ("deltav-standard", {"kp": 1, "ki": 0.1, "kd": 0.3}, "no filter"),
        ("pide-dependent", {"kp": 1, "ki": 0.1, "num": [2, 1]}, "no filter"),
        ("parallel", {"kp": 1, "ki": 0.1, "den": [-2, 1]}, "not stable by itself"),
        ("parallel", {"kp": 1, "ki": 0.1, "den": [1, 0, 1]}, "not stable by itself"),
        ("parallel", {"kp": -0.1, "ki": 0.1, "b": 0.5}, "Set b to 1"),
    ],
)
def test_a_conversion_that_does_not_exist_is_refused_with_the_reason(make, keys, reason):
    with pytest.raises(DesignError, match=reason):
        values(manual(**keys), make)


@pytest.mark.parametrize(
    ("keys", "structure"),
    [
        ({"ki": 0.1}, "PI action on error, D action on PV"),
        ({"ki": 0.1, "b": 0}, "I action on error, PD action on PV"),
        ({"ki": 0.1, "b": 0.5}, "Two degrees of freedom controller"),
        ({}, "P action on error, D action on PV"),
    ],
)
def test_deltav_structures_have_their_own_names(keys, structure):
    found = values(manual(kp=2, kd=2, den=[0.1, 1], **keys), "deltav-standard")
    assert found["STRUCTURE"] == structure


def test_deltav_takes_a_plain_lag_in_its_own_filters():
    found = sheet_for(manual(kp=2, ki=1, den=[0.5, 1]), PID_FORMS["deltav-series"], SPANS, "min")
    lags = [value for name, value, _ in found.entries if name.endswith("_FTIME")]
    assert (lags, found.measurement, found.setpoint) == (pytest.approx([30, 30]), [], [])


def test_a_lead_is_held_by_the_block_and_not_put_in_front_of_it():
    loop = manual(kp=2, num=[10, 1], den=[0.5, 1])
    found = sheet_for(loop, PID_FORMS["ideal"], SPANS, "s")
    assert (found.measurement, found.setpoint) == ([], [])
    assert [*values(loop, "ideal").values()][2:] == [9.5, 0.5, "error"]


def test_an_outer_loop_moves_over_the_span_of_the_inner_measurement():
    inner, outer = Trials(preset("compare-stable"), 1).loops
    spans = [(loop.place.measures, loop.place.moves) for loop in (inner, outer)]
    assert spans == [("y2", "u"), ("y", "y2")]
    gain = values(outer, "pide-dependent")["PGain"]
    assert gain == pytest.approx(outer.tuned.controller.kp * 250 / 16)


@pytest.mark.parametrize("form", [control.tf, control.ss, lambda g: _rotated(control.ss(g))])
@pytest.mark.parametrize(
    ("text", "num", "den"),
    [
        ("2/((5s+1)(s+1)^2)", [2], [5, 11, 7, 1]),
        ("(-2s+1)/(s(40s+1)(3s+1))", [-2, 1], [120, 43, 1, 0]),
        ("(3s+1)/(7s-1)", [3, 1], [7, -1]),
    ],
)
def test_python_control_systems_go_in_as_processes(form, text, num, den):
    system = form(control.tf(num, den))
    listed = [text, system, tuning.with_delay(system, 1.5)]
    typed, given, delayed = tuning.Study(
        version=1, plant={"processes": listed}, designs=[]
    ).model.processes
    for process in (given, delayed):
        assert process.integrators == typed.integrators
        np.testing.assert_allclose([*process.num, *process.den], [*typed.num, *typed.den], 1e-6)
    assert (given.delay, delayed.delay) == (0, 1.5)


def _rotated(system):
    turn = np.linalg.qr(np.random.default_rng(0).normal(size=system.A.shape))[0]
    return control.similarity_transform(system, turn)


@pytest.mark.parametrize("system", [control.tf(1, [1, 1], dt=1), control.rss(2, 2, 2)])
def test_other_systems_are_refused(system):
    with pytest.raises(tuning.StudyError, match="continuous"):
        tuning.Study(version=1, plant={"processes": [system]}, designs=[])


def test_controllers_come_out_as_python_control_systems():
    study = preset("reactor")
    for found, loop in zip(tuning.controllers(study), Trials(study).loops, strict=True):
        np.testing.assert_allclose(found(S), simulated(loop)[1])
