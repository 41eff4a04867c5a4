"""Undo what MATLAB and python-control leave when they add transfer functions.

They multiply the denominators, so a pole that two terms share comes out twice below and once above.
A pole that is cancelled altogether is not of that kind: it is a hidden mode, and stays.
"""

from collections import Counter
from collections.abc import Sequence

from tuning.basics import StudyError

ROUND_OFF = 1e-8  # of a pole's size: a zero that is nearer than this cancels it


def without_doubled_poles(
    zeros: Sequence[complex], poles: Sequence[complex]
) -> tuple[list[complex], list[complex]]:
    kept_zeros, kept_poles = list(zeros), list(poles)
    for pole, count in Counter(poles).items():
        cancelling = [zero for zero in kept_zeros if abs(zero - pole) <= ROUND_OFF * abs(pole)]
        if not 0 < len(cancelling) < count:
            continue
        if pole.real > ROUND_OFF * abs(pole):
            raise StudyError(
                f"A zero cancels one of the unstable poles at {pole if pole.imag else pole.real:g}."
                " If a sum left that factor, take it out with minreal. If it is a hidden mode, "
                "type the process as a formula, with the factor above and below."
            )
        for zero in cancelling:
            kept_zeros.remove(zero)
            kept_poles.remove(pole)
    return kept_zeros, kept_poles
