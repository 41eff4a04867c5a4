"""A unit's export lists its loops, worst first, and any one of them can be fitted."""

import pytest

import tuning
from components.command_line import main
from tests.support.loops import unit_export
from tests.support.plant_tests import attempt
from tuning.fitting import attempt_fit
from tuning.recordings import Choices

EXPORT = unit_export(11, 900)


def test_the_loops_are_listed_worst_first_with_what_each_shows():
    told = []
    loops = attempt_fit(EXPORT, Choices(), lambda *counts: told.append(counts)).problem.loops
    faults = [(int(each.tag[3:]) - 101) % 6 for each in loops]
    assert (faults[:8], told[-1]) == ([0, 0, 1, 1, 2, 2, 3, 3], (11, 11))
    shown = [{key for key, text in each.findings.items() if text} - {"spread"} for each in loops]
    wanted = [{"cycle", "valve"}, {"cycle"}, {"time"}, {"time"}, {"model"}, set()]
    assert shown == [wanted[each] for each in faults]
    assert all(words in str(loops[at]) for at, words in ((4, "at a limit"), (6, "100% in manual")))


def test_the_command_gives_a_line_for_each_loop(tmp_path, capsys):
    (file := tmp_path / "unit.csv").write_bytes(EXPORT)
    with pytest.raises(SystemExit) as stopped:
        main(["fit", str(file)])
    _, *lines = capsys.readouterr().err.splitlines()
    assert (stopped.value.code, len(lines)) == (2, 11)
    assert sorted(line[:6] for line in lines if "stick" in line) == ["FIC101", "FIC107"]
    assert main(["fit", str(file), "--loop", "fic105"]) == 0
    assert "FIC105.OP -> FIC105.PV" in capsys.readouterr().out


def test_a_chosen_loop_that_sticks_leads_with_that_finding():
    assert attempt(EXPORT, loop="FIC101").problem.reason.startswith("The valve sticks")


def test_the_only_loop_that_was_tested_is_fitted_unless_all_are_asked_for():
    content = unit_export(3, 900, ("healthy", "tested", "cycling"))
    assert [fit["output"] for fit in tuning.fit(content)["fits"]] == ["FIC102.PV"]
    assert len(attempt(content, loop="all").problem.loops) == 3


@pytest.mark.parametrize(
    "name",
    ["{1}_FIC{0}", r"\\HIST\21FIC{0}.{1}", "FIC{0}/PID1/{1}.CV", "FIC{0} {1} (%)", "FIC{0}{1}"],
)
def test_a_tag_is_found_in_any_spelling(name):
    names = [name.format(number, key) for number in (101, 102) for key in ("SP", "PV", "OP")]
    rows = unit_export(2, 700, ("tested",)).split(b"\n", 1)[1]
    content = ",".join(["Time (s)", *names]).encode() + b"\n" + rows
    assert len(attempt(content).problem.loops) == 2
    tag = "21FIC102" if "HIST" in name else "FIC102"
    assert tuning.fit(content, loop=tag)["fits"][0]["output"] == names[4]


def test_a_dead_loop_has_its_own_line_and_an_unknown_tag_is_named():
    header, *rows = unit_export(2, 700, ("healthy",)).decode().splitlines()
    content = "\n".join(
        [f"{header},LIC9.OP,LIC9.PV", *(f"{row},{at % 7},0" for at, row in enumerate(rows))]
    )
    assert "LIC9: 'LIC9.PV' never moves" in attempt(content).problem.reason
    assert "Did you mean 'LIC9'" in attempt(content, loop="LIK9").problem.reason
