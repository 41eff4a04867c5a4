"""The command that fits a plant."""

import json

import pytest

import tuning
from components.command_line import main
from tests.support.plant_tests import as_csv, recorded
from tuning.recordings import sample_file


def test_the_command_prints_a_table_or_json(tmp_path, capsys):
    (file := tmp_path / "test.csv").write_text(as_csv(*recorded()), "utf-8")
    assert main(["fit", str(file)]) == 0
    assert "* First order" in capsys.readouterr().out
    main(["fit", str(file), "--time", "1", "--output", "Temp", "--model", "second", "--json"])
    found = json.loads(capsys.readouterr().out)
    assert len(found["fits"][0]["lags"]) == 2
    assert tuning.Study(version=1, plant=found["plant"], designs=[]).model.path_to_y.delay > 5


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([], "(--sample-time)"),
        (["--sample-time", "0"], "must be more than 0"),
        (["--sample-time", "soon"], "not a number"),
        (["--output", "9"], "Unknown column"),
        (["--output", "1", "--input", "1"], "chosen twice"),
        (["--sample-time", "2", "--start", "395"], "in this stretch"),
    ],
)
def test_bad_input_exits_with_one_line(tmp_path, capsys, arguments, cause):
    (file := tmp_path / "test.csv").write_text(as_csv(*recorded()[1:], header="CV,PV"))
    with pytest.raises(SystemExit) as stopped:
        main(["fit", str(file), *arguments])
    (line,) = capsys.readouterr().err.splitlines()
    assert (stopped.value.code, cause in line) == (2, True)


def test_a_loop_in_auto_is_reported_with_its_load_and_its_controller(tmp_path, capsys):
    (file := tmp_path / "trend.csv").write_bytes(sample_file(in_auto=True))
    main(["fit", str(file), "--load", "Feed", "--setpoint", "2", "--mode", "5"])
    text = capsys.readouterr().out
    assert all(words in text for words in ("the measured load", "Kc 0.8, Ti 60 s"))
    with pytest.raises(SystemExit) as stopped:
        main(["fit", str(file), "--start", "2600", "--json"])
    printed = capsys.readouterr()
    assert (stopped.value.code, printed.out) == (2, "")
    assert "step the set point by" in printed.err
