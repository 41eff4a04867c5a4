"""What a record holds besides a plant: a controller, a cycle, a valve that sticks."""

from tuning.fitting.diagnosis.controller import RunningController
from tuning.fitting.diagnosis.findings import Diagnosis, NoModelError, diagnose
from tuning.fitting.diagnosis.proposal import amount
