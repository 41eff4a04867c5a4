"""A design tuned on the model, closed round the real plant, and what it gives."""

from tuning.designs.box_search import unstable_point
from tuning.designs.closed_loop import ClosedLoop
from tuning.designs.feedforward import feedforward_sliders
from tuning.designs.results import (
    DesignResult,
    FailedDesign,
    LoopResult,
    Result,
    Run,
    ms_digits,
    value_of,
    worst_ms,
)
from tuning.designs.retuning import Retuned, can_be_detuned, retuned_to, slowed
from tuning.designs.tuner import Memo, TunedLoop, guarded
from tuning.designs.uncertainty import fails_within
from tuning.designs.whole_design import tune_design
