"""PID_Compact, of the S7-1200 and S7-1500."""

from tuning.pid_forms import equations
from tuning.pid_forms.base import (
    BlockTuning,
    DerivativeLag,
    Entry,
    FormKey,
    PidForm,
    check_box,
    from_0_to_1,
)


def _entries(block: BlockTuning) -> list[Entry]:
    terms = block.terms
    return [
        Entry("Gain", terms.p, "%{per}{pv}"),
        Entry("Ti", terms.ti or 0.0, "s"),
        Entry("Td", terms.td, "s"),
        Entry("TdFiltRatio (a)", terms.lag / terms.td if terms.d else 0.0),
        Entry("PWeighting (b)", block.weight),
        Entry("DWeighting (c)", float(block.on_error)),
        check_box("Invert control logic", block.direct),
    ]


PID_COMPACT = PidForm(
    "Siemens PID_Compact",
    "y = Gain·((b·w − x) + (w − x)/(Ti·s) + Td·s/(a·Td·s + 1)·(c·w − x))",
    equations.IDEAL,
    _entries,
    (
        FormKey("gain", "Gain", "p", "%{per}{pv}"),
        FormKey("ti", "Ti", "ti", "s"),
        FormKey("td", "Td", "td", "s"),
        FormKey("td_filt_ratio", "TdFiltRatio (a)", "lag_ratio", bounds=(0, 10), factory=0.2),
        FormKey("d_weighting", "DWeighting (c)", "on_error", bounds=(0, 1), factory=1.0),
    ),
    # The manual calls the derivative "almost not effective" at a = 0, so that is never asked for.
    DerivativeLag(fallback=0.05),
    setpoint_weight=from_0_to_1,
    percent=("output",),
    time_unit="s",
    note="The numbers go in Retain.CtrlParams, where Cycle is the block's scan. The set point w "
    "and the measurement x are in their own units. An output y of 0 to 100% covers the output's "
    "span.",
)
