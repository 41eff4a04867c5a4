"""From signals to a plant: choose the columns, fit each model, and judge the fits."""

from tuning.fitting.attempt import Attempt, attempt_fit
from tuning.fitting.columns.recording import Recording
from tuning.fitting.diagnosis.controller import Running
from tuning.fitting.diagnosis.finding import Diagnosis
from tuning.fitting.estimate import DIGITS, Estimate
from tuning.fitting.fitted import FittedPlant, OutputFit
from tuning.fitting.models import MODELS, Probe
from tuning.fitting.public import fit, fit_result
from tuning.fitting.sample import sample_file
from tuning.fitting.study import fitted_study
from tuning.fitting.survey.survey import Survey
from tuning.fitting.weaknesses import doubts
