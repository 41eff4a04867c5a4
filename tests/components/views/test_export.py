"""The Export view, and the files that it offers."""

import csv
import io
import subprocess
import sys

import pytest

import tuning
from tests.support.browser import ROOT
from tests.support.user import User


def test_vendor_settings_wait_for_the_spans():
    user = User("lecture").do("view.tab", "export").do("view.vendor", "pide-dependent")
    assert "needs the range of" in user.text
    assert "PGain" not in user.text
    assert user.do("signals.u.range", "-4").draft("signals.u.range")
    assert "PGain" in user.do("all_in_percent").text


def test_an_unstable_design_is_not_offered_quietly():
    user = User().do("view.tab", "export").do("mismatch.processes.0.gain", "900")
    assert "Do not use these settings" in user.text


HOSTILE = ["=1+1", "+cmd|x", "-2;=3", "@SUM(A1)", '"""\nimport os\'\\']


def named_badly():
    user = User("compare-stable").do("designs.0.duplicate")
    for index, name in enumerate(HOSTILE):
        user.do(f"designs.{index}.name", name)
    return user.do("title", HOSTILE[-1])


@pytest.mark.parametrize("kind", ["table", "curves"])
def test_names_stay_text_in_a_spreadsheet(kind):
    text = named_badly().do("download", kind).reply["download"]["text"]
    _, *rows = csv.reader(io.StringIO(text))
    assert {row[0] for row in rows} == {*("'" + name for name in HOSTILE[:4]), HOSTILE[4]}


def test_the_csv_files_hold_the_figures_of_the_result():
    user = User("lecture")
    design = tuning.evaluate(user.study).to_dict()["designs"][0]
    table, curves = (
        list(csv.DictReader(io.StringIO(user.do("download", kind).reply["download"]["text"][1:])))
        for kind in ("table", "curves")
    )
    load = design["responses"]["load"]
    assert float(table[0]["Load at the valve: IAE"]) == pytest.approx(load["iae"])
    own = [row for row in curves if (row["Design"], row["Step"]) == (design["name"], "load")]
    assert [float(row["u"]) for row in own] == pytest.approx(load["u"], rel=1e-6)


def test_the_script_rebuilds_the_study():
    user = named_badly()
    script = user.do("download", "script").reply["download"]["text"]
    printed = subprocess.run(
        [sys.executable, "-"], input=script, cwd=ROOT, capture_output=True, text=True, check=True
    ).stdout
    for design in tuning.evaluate(user.study).to_dict()["designs"]:
        assert f"{design['name']}\n  worst Ms: {design['worst_ms']}" in printed
