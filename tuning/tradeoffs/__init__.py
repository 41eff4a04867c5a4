"""How performance trades against robustness as knobs move."""

from tuning.tradeoffs.curves import (
    Criterion,
    Frontier,
    KnobSweep,
    best_blocks,
    frontier,
    knob_sweep,
    pareto_front,
)
from tuning.tradeoffs.ms_map import MapPoint, MsMap, best_on_contour, ms_map
from tuning.tradeoffs.optimise import best_controller
from tuning.tradeoffs.root_locus import RootLocus, root_locus
