"""Real equipment: limits, noise, a scan, a sticky or curved valve and a nonlinear process."""

from tuning.runs.diagrams import DEMANDS, INTEGRALS
from tuning.runs.reactor import STARTS as REACTOR_STARTS
from tuning.runs.running import run
from tuning.runs.sampled import scanned_step
from tuning.runs.schedule import effort, late_steps, timeline_of
from tuning.runs.valve import KanoValve
