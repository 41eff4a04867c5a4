"""What the whole engine shares: errors, arithmetic, text and the pacing of long work."""

from tuning.basics.cache import cached, remembered, weigh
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
from tuning.basics.lazy import Recent, cached_property
from tuning.basics.numbers import NOTHING, figure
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
from tuning.basics.units import SECONDS
from tuning.basics.work import BETWEEN_PAUSES, OutOfTimeError, Work, between_pieces
