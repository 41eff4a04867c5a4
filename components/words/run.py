"""A run in true values and in words."""

from components.words.signals import amount, in_unit, name_of, start_of
from components.words.wording import figure
from tuning import Study
from tuning.designs import Run
from tuning.runs import REACTOR_STARTS

# The signal that each key of `limits` bounds.
LIMITED = {"valve": "u", "fast_input": "u_fast"}


def run_start(study: Study, signal: str) -> float:
    """The true value from which a signal starts in the run. The reactor has its own."""
    own = REACTOR_STARTS if study.nonlinear else {}
    return own.get(signal, start_of(study, signal))


def run_shift(study: Study, signal: str) -> float:
    """What to add to a run's curve for true values. The reactor's are true already."""
    return 0.0 if study.nonlinear and signal in REACTOR_STARTS else start_of(study, signal)


def in_full(value: float) -> str:
    """A true value in a box, which may need more digits than a change does."""
    return f"{value:.10g}"


def run_notes(study: Study, run: Run) -> str:
    """Its warnings, and the measure of any cycle."""
    size, period = run.indices["cycle_size"], run.indices["cycle_period"]
    if size is None or period is None:
        return " ".join(run.warnings)
    name = study.signals.y.name or name_of(study, "y").capitalize()
    swing = f"{amount(study, 'y', size)} from peak to peak"
    return " ".join(
        [*run.warnings, f"{name} swings {swing}, every {in_unit(figure(period), study.time_unit)}."]
    )
