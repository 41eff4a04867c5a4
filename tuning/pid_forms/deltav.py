"""Emerson's PID function block, as it runs in a DeltaV controller."""

from functools import partial

from tuning.pid_forms import equations
from tuning.pid_forms.base import (
    BOTH_IN_PERCENT,
    BlockTuning,
    DerivativeLag,
    Entry,
    FormKey,
    PidForm,
    check_box,
    from_0_to_1,
)

ALPHA = DerivativeLag(least=0.05, most=1.0, fallback=0.05)  # Emerson's range: see docs/export.md
NO_RESET = (
    "For no integral action, leave it empty. In Emerson's fieldbus block, a RESET of 0 means "
    "integral action alone, which the parallel form can hold."
)
BOXES = (
    FormKey("gain", "GAIN", "p", "%/%"),
    FormKey("reset", "RESET", "ti", "s/repeat", (1e-12, 1e12), if_zero=NO_RESET),
    FormKey("rate", "RATE", "td", "s"),
    FormKey("alpha", "ALPHA", "lag_ratio", bounds=(ALPHA.least, ALPHA.most), factory=0.125),
    FormKey("gamma", "GAMMA", "on_error", bounds=(0, 1)),
    FormKey("pv_ftime", "PV_FTIME", "measurement_lag", "s"),
    FormKey("sp_ftime", "SP_FTIME", "setpoint_lag", "s"),
)
# By whether there is integral action, then BETA and GAMMA.
STRUCTURES = {
    (True, 1.0, 1.0): "PID action on error",
    (True, 1.0, 0.0): "PI action on error, D action on PV",
    (True, 0.0, 0.0): "I action on error, PD action on PV",
    (False, 1.0, 1.0): "PD action on error",
    (False, 1.0, 0.0): "P action on error, D action on PV",
}


def _structure(block: BlockTuning) -> list[Entry]:
    beta, gamma = block.weight, float(block.on_error)
    if name := STRUCTURES.get((bool(block.terms.i), beta, gamma)):
        return [Entry("STRUCTURE", name)]
    return [
        Entry("STRUCTURE", "Two degrees of freedom controller"),
        Entry("BETA", beta),
        Entry("GAMMA", gamma),
    ]


def _entries(form: str, block: BlockTuning) -> list[Entry]:
    terms = block.terms
    return [
        Entry("GAIN", terms.p, "%/%"),
        *([Entry("RESET", terms.ti, "s/repeat")] if terms.ti else []),
        Entry("RATE", terms.td, "s"),
        *([Entry("ALPHA", terms.lag / terms.td)] if terms.d else []),
        Entry("PV_FTIME", block.measurement_lag, "s"),
        Entry("SP_FTIME", block.setpoint_lag, "s"),
        Entry("FORM", form),
        *_structure(block),
        check_box("Direct Acting, in CONTROL_OPTS", block.direct),
    ]


def _pid_form(name: str, equation: str, algorithm: equations.Equation) -> PidForm:
    return PidForm(
        f"Emerson DeltaV, {name.lower()}",
        f"OUT = GAIN·{equation}·E, in % of scale",
        algorithm,
        partial(_entries, name),
        BOXES,
        ALPHA,
        setpoint_weight=from_0_to_1,
        percent=BOTH_IN_PERCENT,
        time_unit="s",
        has_input_lags=True,
        note="These are for a block in the DeltaV controller. One in a fieldbus device may have "
        "a fixed ALPHA, fewer structures and another series equation.",
    )


STANDARD = _pid_form("Standard", "(1 + 1/(RESET·s) + RATE·s/(ALPHA·RATE·s + 1))", equations.IDEAL)
SERIES = _pid_form(
    "Series", "(1 + 1/(RESET·s))·(1 + RATE·s/(ALPHA·RATE·s + 1))", equations.SERIES_WITH_LAGGED_TERM
)
