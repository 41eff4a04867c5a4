"""From a file's bytes to named signals on a time axis: cells → table → signals."""

from tuning.recordings.choices import (
    ALL_LOOPS,
    DATE_ORDERS,
    DECIMAL_MARKS,
    MODES,
    NO_COLUMN,
    WIRINGS,
    Choices,
    Stretch,
    read_choices,
)
from tuning.recordings.columns import Columns, FileSignals, choose_columns, read_signals
from tuning.recordings.layout import counted
from tuning.recordings.limits import MAX_FILE_BYTES, MAX_UNPACKED, too_large, unpacks_too_large
from tuning.recordings.names import Hint, hint, is_readback, parameter, same_loop
from tuning.recordings.signals import LONG_GAP, Signal, gaps, resolution, skipped, usual_step
from tuning.recordings.simulated import sample_file
from tuning.recordings.table import Column, Table, read_table
from tuning.recordings.tags import find_tag, loops_by_tag
from tuning.recordings.workbooks import unpacked_size
from tuning.recordings.zoh_input import ZohInput
