"""One run of a design through the study's timeline, on its real equipment."""

import numpy as np

from tuning.basics import Alert, Floats, Severity
from tuning.designs import ClosedLoop, Run, guarded
from tuning.runs import reactor
from tuning.runs.continuous import continuous_run
from tuning.runs.cycles import MANY, LimitCycle, comes_to_rest, has_faded, last_cycle
from tuning.runs.diagrams import DEMANDS, INTEGRALS, actuators_of
from tuning.runs.failures import loss_of_control, out_of_range
from tuning.runs.sampled import sampled_run
from tuning.runs.schedule import Schedule, late_steps
from tuning.study import Study, Valve

Curves = dict[str, Floats]


def run(closed: ClosedLoop, study: Study, horizon: float) -> Run:
    schedule = Schedule.of(closed, study, horizon)
    curves, step = _curves(closed, study, schedule), schedule.step
    reached, actuators = len(curves["y"]), actuators_of(closed)
    signals = {
        **{name: curves[f"{name}_moved"] for name in actuators},
        **{name: curves[name] for name in closed.real.measurements[::-1]},
        "r": schedule.means("setpoint")[:reached],
        **{DEMANDS[name]: curves[name] for name in actuators},
        **{name: curves[name] for name in INTEGRALS.values() if name in curves},
    }

    warnings = [Alert.RUN_TOO_LONG.of()] if schedule.is_coarse else []
    if study.nonlinear and "measured_load" in closed.steps:
        warnings.append(Alert.REACTOR_HAS_NO_LOAD.of())
    warnings += late_steps(study).values()
    has_indices = reached == schedule.count and closed.robustness.stable
    cycle, ending = _ending(closed, study, schedule, curves) if has_indices else (None, None)
    failures = out_of_range(study, curves, step)
    if reached < schedule.count:
        failures.insert(0, Alert.RUN_DIVERGES.of(time=reached * step))
    elif has_indices and not cycle and (lost := loss_of_control(closed, study, schedule, curves)):
        failures, ending = [lost, *failures], None
    travels = [float(np.abs(np.diff(signals[name], prepend=0)).sum()) for name in actuators]
    indices = {
        "iae": float(np.abs(signals["r"] - signals["y"]).sum() * step),
        **dict(zip(("tv", "tv_fast"), travels, strict=False)),
        "limited": float(_at_a_limit(closed, curves).sum() / max(reached, 1)),
        "cycle_size": cycle.size if cycle else None,
        "cycle_period": cycle.period * step if cycle else None,
    }
    findings = [*failures, *warnings, *([ending.of()] if ending else [])]
    return Run(
        np.arange(reached) * step + step / 2,
        reactor.as_concentrations(signals) if study.nonlinear else signals,
        indices if has_indices else dict.fromkeys(indices),
        closed.noise_gain,
        tuple(map(str, findings)),
        any(each.severity is Severity.FAILURE for each in findings),
    )


def _curves(closed: ClosedLoop, study: Study, schedule: Schedule) -> Curves:
    with guarded(), np.errstate(over="ignore", invalid="ignore"):
        return (sampled_run if schedule.per_scan else continuous_run)(closed, study, schedule)


def _at_a_limit(closed: ClosedLoop, curves: Curves) -> np.ndarray:
    """Say for each step whether any limit acts."""
    pairs = [(curves[name], curves[f"{name}_limited"]) for name in actuators_of(closed)]
    return np.any([np.abs(asked - sent) > 1e-9 * np.abs(asked) for asked, sent in pairs], axis=0)


def _ending(
    closed: ClosedLoop, study: Study, schedule: Schedule, curves: Curves
) -> tuple[LimitCycle | None, Alert | None]:
    """The cycle that the run ends in, if any, and what there is to say."""
    valve, since = study.valve or Valve(), schedule.left_alone
    cycle = last_cycle(curves["y"], since)
    if cycle and study.sticks and _is_from_stiction(closed, study, schedule, curves, cycle):
        return cycle, Alert.STICTION_CYCLE if valve.jump else Alert.DEAD_BAND_CYCLE
    if cycle:
        # Noise makes y swing too, but not in time.
        is_real = cycle.is_regular and (cycle.count >= MANY or not study.is_noisy)
        return (cycle, Alert.LIMIT_CYCLE) if is_real else (None, None)
    if not study.sticks or comes_to_rest(curves["u_limited"], since, max(valve.stick, valve.jump)):
        return None, None
    # Through a dead band a stable plant creeps home ever more slowly, with no jump to throw it off.
    creeps = not valve.jump and closed.real.path_to_y.is_stable
    is_home = creeps and has_faded(schedule.means("setpoint") - curves["y"], since)
    return None, None if is_home else Alert.RUN_TOO_SHORT


def _is_from_stiction(
    closed: ClosedLoop, study: Study, schedule: Schedule, curves: Curves, cycle: LimitCycle
) -> bool:
    """Where something else could be the cause, the run is made again with a smooth valve."""
    curvature, late = (study.valve or Valve()).curvature, slice(cycle.start, None)
    if not (
        curvature or study.nonlinear or study.is_noisy or _at_a_limit(closed, curves)[late].any()
    ):
        return True
    smooth = study.model_copy(update={"valve": Valve(curvature=curvature)})
    y = _curves(closed, smooth, schedule)["y"]
    return len(y) == schedule.count and bool(np.ptp(y[late]) < cycle.size / 2)
