"""From signals to a plant: roles, segments, estimation, selection, validation and diagnosis."""

from tuning.fitting.diagnosis import NoModelError, RunningController
from tuning.fitting.estimator import MODELS
from tuning.fitting.fitted import FittedPlant
from tuning.fitting.loops import ManyLoopsError, Progress
from tuning.fitting.public import fit, fit_result
from tuning.fitting.roles import Recording, WhichColumnError
from tuning.fitting.segments import Segments
from tuning.fitting.stages import Attempt, attempt_fit
from tuning.fitting.study import fitted_study
from tuning.fitting.validation import DIGITS, Estimate, OutputFit
