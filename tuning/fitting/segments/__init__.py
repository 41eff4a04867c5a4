"""A record's bad data, its modes, its moves, and the stretches that are worth fitting."""

from tuning.fitting.segments.bad_data import at_limit, grain
from tuning.fitting.segments.modes import auto_rows
from tuning.fitting.segments.stretches import AT_LIMIT, Segments
from tuning.fitting.segments.trend import SPAN, Trend
