"""Tuning and analysis of multi-loop control with exact dead time.

The names exported here are the public interface. Everything in the submodules is internal.
"""

from tuning.basics import StudyError
from tuning.evaluation import equal_robustness, evaluate, example, read_link, share_link
from tuning.export import controllers, loop_gain, settings
from tuning.fitting import fit
from tuning.plant import with_delay
from tuning.robustness import envelope, small_gain, stable_region, tolerances
from tuning.study import Study
from tuning.tradeoffs import (
    best_controller,
    best_on_contour,
    frontier,
    knob_sweep,
    ms_map,
    root_locus,
)

__all__ = [
    "Study",
    "StudyError",
    "best_controller",
    "best_on_contour",
    "controllers",
    "envelope",
    "equal_robustness",
    "evaluate",
    "example",
    "fit",
    "frontier",
    "knob_sweep",
    "loop_gain",
    "ms_map",
    "read_link",
    "root_locus",
    "settings",
    "share_link",
    "small_gain",
    "stable_region",
    "tolerances",
    "with_delay",
]
