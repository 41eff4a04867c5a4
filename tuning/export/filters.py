"""The filters that stand in front of a PID block, and the standard blocks that make them up."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from tuning.basics import Floats, tidy_roots, trimmed
from tuning.plant import Process

NO_FILTER = Process(1.0)
# A zero and a pole this close differ only by round-off, and cancel.
RELATIVE_TOLERANCE = 1e-8


@dataclass(frozen=True)
class Section:
    """One block of a filter: a plain gain, or of first or second order with a gain of 1.

    `num` and `den` are in descending powers of s.
    """

    num: Floats
    den: Floats

    @property
    def lead_and_lag(self) -> tuple[float, float] | None:
        """The times in (lead·s + 1)/(lag·s + 1), or None if no lead-lag block can hold it."""
        lead = float(self.num[0]) if len(self.num) == 2 else 0.0
        return (lead, float(self.den[0])) if len(self.den) == 2 and lead >= 0 else None


def quotient(above: Sequence[ArrayLike], below: Sequence[ArrayLike]) -> Process:
    """Divide one product of polynomials by another, and cancel the factors that they share."""
    gain = math.prod(trimmed(x)[-1] for x in above) / math.prod(trimmed(x)[-1] for x in below)
    if not gain:
        return Process(0.0)
    zeros, poles = [], [root for each in below for root in tidy_roots(each)]
    for zero in (root for each in above for root in tidy_roots(each)):
        twins = [pole for pole in poles if abs(pole - zero) <= RELATIVE_TOLERANCE * abs(zero)]
        if twins:
            poles.remove(twins[0])
        else:
            zeros.append(zero)
    return Process(
        1.0 if abs(gain - 1) <= RELATIVE_TOLERANCE else float(gain), (*zeros,), (*poles,)
    )


def is_one_lag(whole: Process) -> bool:
    return whole.gain == 1 and len(whole.poles) == 1 and not whole.zeros


def peak_gain(whole: Process) -> float:
    """Return max |F(jω)/F(0)|, the most that a filter F magnifies against its steady gain."""
    corners = np.array([*map(abs, whole.zeros + whole.poles)] or [1.0])
    s = 1j * np.union1d(corners, np.geomspace(corners.min() / 100, corners.max() * 100, 200))
    return float(np.abs(Process(1.0, whole.zeros, whole.poles)(s)).max())


def sections(whole: Process, time_factor: float) -> list[Section]:
    """Factor a stable, proper filter into blocks in series, with times scaled by `time_factor`."""
    zeros, poles = (
        tuple(root / time_factor for root in roots) for roots in (whole.zeros, whole.poles)
    )
    scaled = Process(1.0, zeros, poles)
    found = [Section(np.ones(1), np.array(factor)) for factor in scaled.pole_factors.elements()]
    for factor in sorted(scaled.zero_factors.elements(), key=len, reverse=True):
        _place_zeros(found, np.array(factor))
    return found if whole.gain == 1 else [*found, Section(np.array([whole.gain]), np.ones(1))]


def _place_zeros(found: list[Section], zeros: Floats) -> None:
    """Put `zeros` over the poles nearest to them that leave a section proper."""

    def room(at: int) -> int:
        return len(found[at].den) - len(found[at].num)

    nearest = sorted(
        filter(room, range(len(found))),
        key=lambda at: abs(math.log(_time_constant(found[at].den) / _time_constant(zeros))),
    )
    if roomy := [at for at in nearest if room(at) >= len(zeros) - 1]:
        host = found[roomy[0]]
        found[roomy[0]] = Section(np.convolve(host.num, zeros), host.den)
    else:
        first, second = nearest[:2]
        found[first] = Section(zeros, np.convolve(found[first].den, found[second].den))
        del found[second]


def _time_constant(factor: Floats) -> float:
    return float(abs(factor[0]) ** (1 / (len(factor) - 1)))
