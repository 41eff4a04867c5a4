"""Controllers in the forms and units that each make takes."""

from tuning.export.added_lags import with_lags
from tuning.export.connections import Connections, Term
from tuning.export.demands import SWING, NoisePath, noise_paths, slowest_scan
from tuning.export.feedforward import FeedforwardSheet, feedforward_sheet
from tuning.export.filters import Section
from tuning.export.sheet import Sheet, block_for, is_typed_in, sheet_for, spanned
from tuning.export.systems import controllers, settings
