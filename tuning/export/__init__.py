"""Controllers in the terms and units that each PID form takes."""

from tuning.export.connections import Connections, Term
from tuning.export.feedforward import FeedforwardSheet, feedforward_sheet
from tuning.export.filters import Section, is_one_lag
from tuning.export.plain_blocks import PlainDesign, needs_filters, plain_design
from tuning.export.review import Review
from tuning.export.sheet import Sheet, block_for, is_typed_in, sheet_for, spanned
from tuning.export.systems import controllers, loop_gain, settings
