"""One prediction-error estimator, and the candidate models that it fits to one output."""

from tuning.fitting.estimator.arx import Arx
from tuning.fitting.estimator.candidates import (
    Candidates,
    evidence,
    fit_candidates,
    output_error_fit,
)
from tuning.fitting.estimator.models import MODELS, Model, Responses
from tuning.fitting.estimator.noise import restored
from tuning.fitting.estimator.pem import PemFit
from tuning.fitting.estimator.sample import Sample
from tuning.fitting.estimator.stiction import PARAMETERS, WIDE, StickyValve, sticky_valve
