"""Everything that is derived from a block diagram, with exact dead time."""

from tuning.analysis.brackets import Margin
from tuning.analysis.diagram import Block, Branch, Break, Diagram
from tuning.analysis.discrete import pulse_denominator, zero_order_hold
from tuning.analysis.frequency import (
    FrequencyResponse,
    band_of_interest,
    frequency_response,
    plot_grid,
)
from tuning.analysis.horizon import common_horizon, settling_horizon
from tuning.analysis.loop_gain import LoopGain, QuasiPolynomial
from tuning.analysis.margins import Margins, Robustness, weakest
from tuning.analysis.realisation import Realisation, realise
from tuning.analysis.responses import (
    ACTUATORS,
    SETTLED_WITHIN,
    Response,
    absolute_integrals,
    responses_of,
)
from tuning.analysis.simulation import Trajectory, simulate
from tuning.analysis.stability import Sweep, frequency_grid, is_stable, stability_verdict
