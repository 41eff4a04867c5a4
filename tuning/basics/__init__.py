"""What the whole engine shares: errors, findings, arithmetic, text and long work."""

from tuning.basics.alerts import Alert
from tuning.basics.cache import cached, remembered, weigh
from tuning.basics.declines import Decline
from tuning.basics.decoding import decoded, encoding_note
from tuning.basics.errors import (
    DeclinedError,
    DesignError,
    MissingKeyError,
    OutOfBoundsError,
    StudyError,
    UnsuitedError,
    quoted,
    unknown,
)
from tuning.basics.findings import Finding, Remedy, Severity
from tuning.basics.lazy import Recent, cached_property
from tuning.basics.numbers import NOTHING, SECONDS, figure
from tuning.basics.polynomials import (
    Complexes,
    Floats,
    add,
    delay_series,
    eigenvalues,
    padded,
    product,
    roots_of,
    series_quotient,
    tidy_roots,
    trimmed,
)
from tuning.basics.schema import STEPS, Amount, Json, Positive, Size, StepName, StudyPart, under
from tuning.basics.work import BETWEEN_PAUSES, OutOfTimeError, Work, between_pieces
