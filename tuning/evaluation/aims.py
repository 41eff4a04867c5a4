"""Judge a design by what the loop is for. A limit must hold at every operating point."""

import math

from tuning.basics import Alert, Finding
from tuning.designs import DesignResult
from tuning.study import AimKind, Study

# A change is worth making if the present error or travel is this many times the proposed one, or
# the overshoot is this many points more.
WORTHWHILE, WORTHWHILE_OVERSHOOT = 1.25, 15
# The same for the valve's rate. The common rule Kc = upset/swing has e/2, or 1.36, times the least.
WORTHWHILE_RATE = 1.5
LEEWAY = 1.02  # on a limit, which nobody knows more closely, and for settings that were rounded


def upset_of(study: Study) -> str:
    """Name the step that a swing is for: as stated, or at the integrating process's input."""
    plant = study.model
    if study.aim.upset in plant.loads:
        return str(study.aim.upset)
    at = next((at for at, process in enumerate(plant.processes) if process.integrators), 0)
    return f"load_{at + 1}" if at and not plant.is_parallel else "load"


def lacking(study: Study) -> Finding | None:
    """Say what the study's aim needs before anything can be judged by it."""
    aim, path = study.aim, study.model.path_to_y
    if aim.kind == "spare_valve" and not (study.noise and study.noise.y and aim.movement):
        return Alert.AIM_NEEDS_NOISE.of()
    if aim.kind == "smooth_flow" and (path.integrators != 1 or path.is_unstable):
        return Alert.AIM_NEEDS_A_LEVEL.of()
    return Alert.AIM_NEEDS_A_SWING.of() if aim.kind == "smooth_flow" and not aim.swing else None


def aim_of(study: Study) -> AimKind:
    """Return the aim in force, which is tight control while another lacks anything."""
    return "tight" if lacking(study) else study.aim.kind


def limit_of(study: Study) -> float:
    """Return the valve movement or the swing that the aim allows."""
    limits = {"spare_valve": study.aim.movement, "smooth_flow": study.aim.swing}
    return limits.get(aim_of(study)) or math.inf


def limited_figure(study: Study, design: DesignResult) -> float:
    """Return what the aim limits: the noise at the valve, or the swing."""
    if aim_of(study) == "smooth_flow":
        return max(each.index(upset_of(study), "peak") for each in design.everywhere)
    return max(each.valve_noise or 0.0 for each in design.everywhere)


def is_within(study: Study, figure: float) -> bool:
    return figure <= LEEWAY * limit_of(study)


def meets_aim(study: Study, design: DesignResult) -> bool:
    is_stable = design.stable and not design.failed_points
    return is_stable and is_within(study, limited_figure(study, design))


def greatest_rate(study: Study, design: DesignResult) -> float:
    """Return the valve's greatest rate after the upset, which is infinite if it jumps."""
    rates = (each.responses[upset_of(study)].indices["rate"] for each in design.everywhere)
    return max(math.inf if rate is None else rate for rate in rates)


def is_good_enough(study: Study, old: DesignResult, new: DesignResult, load: str = "load") -> bool:
    """Whether stable present settings, `old`, lose too little to `new` to be worth changing."""
    aim = aim_of(study)
    if not (old.is_robust_everywhere and meets_aim(study, old)):
        return False
    if aim == "smooth_flow":
        upset = upset_of(study)
        is_gentle = greatest_rate(study, old) <= WORTHWHILE_RATE * greatest_rate(study, new)
        return is_gentle and old.index(upset, "tv") <= WORTHWHILE * new.index(upset, "tv")
    steps = (load, "setpoint")
    return not (
        any(old.index(step, "offset") and not new.index(step, "offset") for step in steps)
        or any(old.index(step, "iae") > WORTHWHILE * new.index(step, "iae") for step in steps)
        or old.index("setpoint", "overshoot")
        > new.index("setpoint", "overshoot") + WORTHWHILE_OVERSHOOT
    )
