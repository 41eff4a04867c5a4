"""Tuning rules for one loop: process in, controller out."""

from tuning.rules.ajmeri_ali import RejectingLoop, TrackingLoop
from tuning.rules.averaging import Averaging
from tuning.rules.base import DEFAULT_MS, FRAGILE_MS, Rule, Task, Tuned
from tuning.rules.classic import Classic
from tuning.rules.constrained import least_within
from tuning.rules.damping import Damping
from tuning.rules.effective_process import closed_loop_model, effective_model
from tuning.rules.feedforward import (
    FEEDFORWARD_KEYS,
    FEEDFORWARD_RULES,
    Feedforward,
    feedforward_scales,
    tune_feedforward,
)
from tuning.rules.keys import (
    PV_FILTER,
    SET_POINT_WEIGHT,
    TARGETS,
    Key,
    Scale,
    Settings,
    checked_number,
    rounded,
)
from tuning.rules.lambda_tuning import LambdaTuning
from tuning.rules.lee import Lee
from tuning.rules.manual import GAINS, Manual
from tuning.rules.optimal import Optimal
from tuning.rules.parallel_imc import Primary, Secondary
from tuning.rules.pole_placement import LoadLoop, SetPointLoop
from tuning.rules.search import DIGITS, Search, worst_peak
from tuning.rules.simc import Simc
from tuning.rules.synthesis import Synthesis
from tuning.rules.typed import TYPED, Typed

RULES: dict[str, type[Rule]] = {
    "simc": Simc,
    "synthesis": Synthesis,
    "damping": Damping,
    "classic": Classic,
    "lambda": LambdaTuning,
    "lee": Lee,
    "optimal": Optimal,
    "averaging": Averaging,
    "manual": Manual,
}


def rules_to_compare() -> list[Settings]:
    """List the keys that name each rule and method, with those asked for most first."""
    ranked = [(rank, {"rule": x} | keys) for x in RULES for rank, keys in RULES[x].variants()]
    return [keys for _, keys in sorted(ranked, key=lambda pair: pair[0])]
