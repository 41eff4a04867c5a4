"""What a design, as tuned, does on a plant that differs from its model."""

from tuning.robustness.envelope import USUAL_SIZE, Envelope, envelope, error_box
from tuning.robustness.region import Slices, delay_reach, slices_as_set, stable_region
from tuning.robustness.small_gain import SmallGain, small_gain, small_gain_test
from tuning.robustness.tolerance import Tolerance, failing_errors, tolerances
