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
)
from tuning.recordings.clocks import guess_time, is_clock
from tuning.recordings.layout import counted
from tuning.recordings.limits import MAX_FILE_BYTES, MAX_UNPACKED, too_large, unpacks_too_large
from tuning.recordings.names import Hint, hint, is_readback, parameter, same_loop
from tuning.recordings.signals import STEPPED, Signal, read_signal, resolution, skipped, usual_step
from tuning.recordings.table import Column, Table, read_table
from tuning.recordings.timing import row_times
from tuning.recordings.workbooks import unpacked_size
from tuning.recordings.zoh_input import ZohInput
