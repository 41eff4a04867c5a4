"""Time a fit from the file's bytes to its result, beside one plain least-squares fit in SciPy.

Run from the project's root: python -m benchmarks.fit
"""

import io
from functools import partial

import numpy as np
import openpyxl
from scipy import optimize, signal

import tuning
from benchmarks.analyses import report
from tests.support.loops import Lag, Loop, coloured, steps, tuned, unit_export
from tuning.fitting import attempt_fit
from tuning.fitting.estimator.models import Responses
from tuning.recordings import Choices, ZohInput

HEADER = ["Time", "Valve", "Inner", "Outer"]


def simulated(rows: int, input_noise: float = 0.0) -> np.ndarray:
    t, rng = np.arange(float(rows)), np.random.default_rng(0)
    u = np.select([t < 0.05 * rows, t < 0.4 * rows, t < 0.7 * rows], [0.0, 10, -5], 4)
    held, lag = ZohInput(t, u), rows / 80
    inner = Responses(held, t - lag / 4).lag(lag)
    outer = Responses(held, t - lag).two_lags(5 * lag, lag)
    noise = rng.normal(size=(3, rows)) * [[input_noise], [0.05], [0.05]]
    return np.column_stack([t, *(np.array([u + 40, inner + 60, outer + 30]) + noise)]).round(3)


def text(table: np.ndarray, *, european: bool = False) -> bytes:
    lines = [
        ",".join(HEADER[: table.shape[1]]),
        *(",".join(map(str, row)) for row in table.tolist()),
    ]
    if european:
        stamps = (np.datetime64("2024-03-15T22:00:00") + table[:, 0].astype(int)).tolist()
        lines = [lines[0].replace(",", ";")] + [
            f"{stamp:%d.%m.%Y %H:%M:%S};" + ";".join(map(str, row)).replace(".", ",")
            for stamp, row in zip(stamps, table[:, 1:].tolist(), strict=True)
        ]
    return "\n".join(lines).encode()


def workbook(table: np.ndarray) -> bytes:
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in (HEADER[: table.shape[1]], *table.tolist()):
        sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def in_auto(rows: int, *, loaded: bool = False, sticky: bool = False) -> bytes:
    """Three moves of the set point, however long the trend; or none, if the valve sticks."""
    plant, rng = Lag(1, 20, 5), np.random.default_rng(0)
    moves = {} if sticky else {rows // 10: 5, rows // 2: -8, 3 * rows // 4: 4}
    loop = Loop(plant, *tuned(plant), steps(rows, moves), noise=coloured(rng, rows, 0.02, 0))
    loop.upset = coloured(rng, rows, 0.02, 200)
    if loaded:
        loop.load, loop.load_path = steps(rows, {rows // 4: 3}), Lag(-1, 30, 9)
    if sticky:
        loop.stick, loop.jump, loop.upset = 2, 1, loop.upset + 1
    return loop.csv()


def fit(content: bytes) -> None:
    assert abs(tuning.fit(content)["fits"][0]["gain"] - 1) < 0.02


def refuse(content: bytes) -> None:
    made = attempt_fit(content, Choices())
    assert made.diagnosis
    assert made.diagnosis.sticks


def baseline(table: np.ndarray) -> None:
    """One first-order model from a good guess, with the numbers already read."""
    t, u, y = table.T[:3]

    def model(t: np.ndarray, gain: float, lag: float, delay: float) -> np.ndarray:
        return 60 + signal.lsim(([gain], [lag, 1]), np.interp(t - delay, t, u - 40), t)[1]

    optimize.curve_fit(model, t, y, [0.8, 1.3 * len(t) / 80, len(t) / 400])


def main() -> None:
    report("Baseline: curve_fit on lsim, 2,000 rows", partial(baseline, simulated(2000)))
    for rows in (2000, 200_000):
        table = simulated(rows)
        files = {
            "CSV": text(table[:, :3]),
            "CSV, two outputs": text(table),
            "dates, decimal commas": text(table[:, :3], european=True),
            "CSV, noisy input": text(simulated(rows, 0.1)[:, :3]),
            "xlsx": workbook(table[:, :3]),
            "in auto": in_auto(rows),
            "in auto, with a load": in_auto(rows, loaded=True),
        }
        for name, content in files.items():
            report(f"{rows:,} rows, {name}", partial(fit, content))
        report(f"{rows:,} rows, a sticky cycle", partial(refuse, in_auto(rows, sticky=True)))
    export = unit_export(30, 10_000)
    report("30 loops of 10,000 rows, listed", partial(attempt_fit, export, Choices()))


if __name__ == "__main__":
    main()
