"""A run in absolute values and in words."""

from components.words.signals import amount, in_unit, start_of, stepped_signal, unit_of
from components.words.wording import figure
from tuning import Study
from tuning.basics import DesignError
from tuning.designs import Run
from tuning.runs import REACTOR_STARTS

# The signal that each key of `limits` bounds.
LIMITED = {"valve": "u", "fast_input": "u_fast"}


def run_start(study: Study, signal: str) -> float:
    """The absolute value from which a signal starts in the run. The reactor has its own."""
    own = REACTOR_STARTS if study.nonlinear else {}
    return own.get(signal, start_of(study, signal))


def run_shift(study: Study, signal: str) -> float:
    """What to add to a run's curve for absolute values. The reactor's are so already."""
    return 0.0 if study.nonlinear and signal in REACTOR_STARTS else start_of(study, signal)


def step_unit(study: Study, step: str) -> str:
    """Return the unit of a timeline's step.

    The reactor's load is a flow of its own, and the plant may have lost a step's place.
    """
    if (study.nonlinear and step == "load") or step not in ("setpoint", *study.model.loads):
        return ""
    return unit_of(study, stepped_signal(study.model, step))


def run_notes(study: Study, run: Run | DesignError) -> list[str]:
    """List a run's warnings and the measure of any cycle, or say why there is no run."""
    if isinstance(run, DesignError):
        return [str(run)]
    size, period = run.indices["cycle_size"], run.indices["cycle_period"]
    if size is None or period is None:
        return [*run.warnings]
    swing = f"{amount(study, 'y', size)} from peak to peak"
    every = in_unit(figure(period), study.time_unit)
    return [*run.warnings, f"{study.signals.subject('y')} swings {swing}, every {every}."]
