"""The fit of a file in one call."""

from os import PathLike
from pathlib import Path
from typing import Any

from tuning.basics import Json, StudyError, quoted
from tuning.evaluation import starting_study, verdict_on_record
from tuning.fitting.estimator import MODELS
from tuning.fitting.stages import Attempt, attempt_fit
from tuning.fitting.study import fitted_study
from tuning.recordings import MAX_FILE_BYTES, read_choices


def fit(file: str | PathLike[str] | bytes, **options: Any) -> Json:
    r"""Fit a plant to a recorded trend, as `loopwright fit` does.

    A file that cannot be read, or that holds no model, raises `StudyError`.

    Parameters
    ----------
    file : str, path or bytes
        The path of a CSV, TSV, text or xlsx file, or its bytes.
    **options
        The command's options, with `_` for `-`. What is left out is worked out from the file.
        `loop` is the tag of one loop, in a file that holds several.
        `time`, `input`, `output`, `setpoint`, `mode` and `load` are columns, by name or by number
        from 1. `sample_time` is for a file with no time. `time_unit`, `dates` and `decimal` settle
        what the file leaves open. `start` and `end` bound the stretch to fit. `wiring` and `model`
        choose the plant's form. `output` and `model` may be lists of two, the inner one first.

    Returns
    -------
    dict
        This is the command's JSON. `study` is ready for `evaluate`, `plant` is the fitted plant,
        and `time_unit` is the unit of its times. `stretches` has the first and last time of each
        stretch that was fitted, and `notes` says what was skipped or assumed.

        `fits` has an entry for each process, from its `input` to its `output`: the `model`'s name,
        the `process` as text, its `gain`, `lags` and `delay`, whether it is `integrating`, the
        `rms` error, the parameters' `uncertainty`, `warnings`, and the other models as
        `alternatives`. An oscillating model has no lags, but a `time` T and a `damping` ζ, as in
        T²s² + 2ζTs + 1.

        With a measured load, `load_fit` is the fit of its path. `controller` is the PID that was
        running, as a loop's keys, and is there only if it fits well.

    Examples
    --------
    >>> import math
    >>> import tuning
    >>> y = [70 - 10 * math.exp(-max(t - 14, 0) / 20) for t in range(150)]
    >>> rows = [f"{t},{40 + 5 * (t >= 10)},{y[t]:.3f}" for t in range(150)]
    >>> file = "\n".join(["Time (s),Valve (%),Temp (°C)", *rows]).encode()
    >>> (found,) = tuning.fit(file)["fits"]
    >>> round(found["gain"], 2), round(found["lags"][0], 1), round(found["delay"], 1)
    (2.0, 20.0, 4.0)
    """
    choices = read_choices(options, MODELS)
    if isinstance(file, bytes | bytearray):
        return fit_result(attempt_fit(bytes(file), choices), "")
    try:
        with Path(file).open("rb") as opened:
            content = opened.read(MAX_FILE_BYTES + 1)
    except (OSError, TypeError, ValueError) as error:
        cause = getattr(error, "strerror", "") or "not a path"
        raise StudyError(f"{quoted(str(file))} cannot be read: {cause}.", "file") from None
    return fit_result(attempt_fit(content, choices), Path(file).name)


def fit_result(made: Attempt, file: str) -> Json:
    if made.problem:
        raise made.problem
    assert made.recording
    assert made.fitted
    study = starting_study(**fitted_study(made.recording, made.fitted, file, present=True))
    notes = [*made.fitted.notes, *filter(None, [verdict_on_record(study)])]
    return made.fitted.to_dict() | {"study": study, "notes": notes}
