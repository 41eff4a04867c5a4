"""How far the chosen models can be trusted: their intervals, and what they miss."""

from tuning.fitting.validation.estimate import DIGITS, LOOSE, Estimate
from tuning.fitting.validation.processes import OutputFit, Validation, validate
