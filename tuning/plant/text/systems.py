"""A python-control system as the text of a process."""

import control
import numpy as np

from tuning.basics import Floats, StudyError, quoted, tidy_roots, trimmed
from tuning.plant.process import polynomial_text
from tuning.plant.text.doubled_poles import without_doubled_poles
from tuning.plant.text.parsing import MAX_CHARACTERS

ROUND_OFF = 1e-11  # a value below this share of the terms that make it is taken as 0


def with_delay(system: control.LTI, delay: float) -> str:
    """Add a dead time to a python-control system, for use as a process in a study.

    python-control has no exact dead time, so G(s)·e^(−θs) is returned as text.

    Parameters
    ----------
    system : control.TransferFunction or control.StateSpace
        The rational part G(s). It must be continuous, with one input and one output.
    delay : float
        The dead time θ, 0 or more, in the study's unit of time.

    Returns
    -------
    str
        The process as a formula in s, which can stand wherever a study takes a process.

    Raises
    ------
    StudyError
        If `system` or `delay` is not as above, or a zero cancels part of a repeated unstable pole.

    Examples
    --------
    >>> import control
    >>> import tuning
    >>> process = tuning.with_delay(control.tf(2, [5, 1]), 3)
    >>> process
    '(2)*exp(-3.0*s)/(5s+1)'
    >>> plant = {"processes": [process]}
    >>> study = {"version": 1, "plant": plant, "designs": [{"structure": "single"}]}
    >>> tuning.evaluate(study).to_dict()["designs"][0]["stable"]
    True
    """
    is_rational = isinstance(system, control.TransferFunction | control.StateSpace)
    if not (is_rational and system.issiso() and system.isctime()):
        raise StudyError(
            "A process must be a continuous TransferFunction or StateSpace, with one input and "
            "one output."
        )
    if not isinstance(delay, int | float | np.number) or not 0 <= delay < np.inf:
        raise StudyError(f"A dead time is a number, 0 or more, and not {quoted(delay)}.")
    num, den = _without_doubled_poles(*_polynomials(system))
    dead_time = f"*exp(-{float(delay)!r}*s)" if delay else ""
    for digits in (15, 12):
        text = f"({polynomial_text(num, digits)}){dead_time}/({polynomial_text(den, digits)})"
        if len(text) <= MAX_CHARACTERS:
            break
    return text


def _without_doubled_poles(num: Floats, den: Floats) -> tuple[Floats, Floats]:
    if not (num.any() and np.isfinite([*num, *den]).all()):
        return num, den  # to be refused when it is read
    before = tidy_roots(den)
    zeros, poles = without_doubled_poles(tidy_roots(num), before)
    if len(poles) == len(before):
        return num, den
    return trimmed(num)[0] * np.atleast_1d(np.poly(zeros)), trimmed(den)[0] * np.poly(poles)


def _polynomials(system: control.LTI) -> tuple[Floats, Floats]:
    rational = control.tf(system)
    num, den = rational.num_array[0, 0], rational.den_array[0, 0]
    if not isinstance(system, control.StateSpace) or not system.nstates:
        return num, den
    # The conversion's round-off adds far zeros, and moves an integrator off the origin.
    state, size, excess = system.B, np.abs(system.B), int(not system.D.item())
    while 0 < excess < system.nstates and (
        abs((system.C @ state).item()) <= ROUND_OFF * (np.abs(system.C) @ size).item()
    ):
        state, size, excess = system.A @ state, np.abs(system.A) @ size, excess + 1
    speeds = np.abs(system.poles())
    origin = ROUND_OFF * max(speeds.max(), np.abs(system.A).max())
    num, integrators = num[-(system.nstates + 1 - excess) :], int((speeds <= origin).sum())
    # Only an integrator that a sum has doubled is given its zero exactly.
    doubled = int((np.abs(system.zeros()) <= origin).sum()) if integrators > 1 else 0
    return _with_roots_at_origin(num, doubled), _with_roots_at_origin(den, integrators)


def _with_roots_at_origin(polynomial: Floats, count: int) -> Floats:
    return np.concatenate([polynomial[: len(polynomial) - count], np.zeros(count)])
