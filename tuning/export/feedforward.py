"""A design's feedforward as the blocks that a control system has for it."""

from dataclasses import dataclass

from tuning.basics import SECONDS, Decline, DesignError
from tuning.pid_forms import PidForm
from tuning.rules import Feedforward


@dataclass(frozen=True)
class FeedforwardSheet:
    """The settings of a block that adds gain·(lead·s + 1)/(lag·s + 1)·e^(−delay·s) times the load.

    The sign is in this gain. `percent_gain` is the same in percent of the span of the signal that
    it is added to.
    """

    gain: float
    percent_gain: float | None
    lead: float
    lag: float
    delay: float
    time_unit: str


def feedforward_sheet(
    added: Feedforward, pid_form: PidForm, span: float | None, time_unit: str
) -> FeedforwardSheet:
    """Convert a feedforward to a form's units, or raise `DesignError` if it cannot be built."""
    if added.lead and not added.lag:
        raise DesignError(Decline.BARE_LEAD.of())
    unit = pid_form.filter_unit(time_unit)
    time_factor, gain = SECONDS[time_unit] / SECONDS[unit], 0.0 - added.gain
    percent_gain = 100 * gain / span if span and "output" in pid_form.percent else None
    lead, lag, delay = (time_factor * time for time in (added.lead, added.lag, added.delay))
    return FeedforwardSheet(gain, percent_gain, lead, lag, delay, unit)
