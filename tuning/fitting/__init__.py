"""From signals to a plant: roles, segments, estimation, selection, validation and diagnosis."""

from tuning.fitting.diagnosis.controller import RunningController
from tuning.fitting.diagnosis.findings import NoModelError
from tuning.fitting.estimator.models import MODELS
from tuning.fitting.fitted import FittedPlant
from tuning.fitting.loops import ManyLoopsError, Progress
from tuning.fitting.public import fit, fit_result
from tuning.fitting.roles.questions import WhichColumnError
from tuning.fitting.roles.recording import Recording
from tuning.fitting.segments.stretches import Segments
from tuning.fitting.simulated import sample_file
from tuning.fitting.stages import Attempt, attempt_fit
from tuning.fitting.study import fitted_study
from tuning.fitting.validation.estimate import DIGITS, Estimate
from tuning.fitting.validation.processes import OutputFit
