"""Blocks that are read once a scan, as exact pulse transfer functions.

Their polynomials are in w = (2/h)(z − 1)/(z + 1), for a scan of h. In z itself the poles of a slow
plant would crowd at 1 and be lost in round-off. Whole scans of dead time stay as z^(−n).
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from scipy.linalg import expm

from tuning.basics import Floats, add, product, roots_of, trimmed


def whole_scans(delay: float, scan: float) -> tuple[int, float]:
    """Split a dead time into whole scans and a part of one."""
    whole, part = divmod(round(delay / scan, 11), 1)
    return int(whole), part


def pulse_denominator(poles: Sequence[complex], scan: float) -> Floats:
    """Return the denominator in w: a pole at s = p lies at z = e^(ph), or w = (2/h)·tanh(ph/2)."""
    whole: Any = np.ones(1)
    for pole in poles:
        whole = np.convolve(whole, (scan, -2 * np.tanh(pole * scan / 2)))
    return whole.real


def zero_order_hold(
    num: Floats, den: Floats, poles: Sequence[complex], delay: float, scan: float
) -> tuple[Floats, float]:
    """Discretise a process behind a zero-order hold, by the modified z-transform.

    Return the numerator over `pulse_denominator`, and a dead time of whole scans. That is at least
    one scan, since the sensor is read before the actuator answers.
    """
    whole, part = whole_scans(delay, scan)
    late = max(whole + bool(part), 1)
    chain = _LagChain(poles, scan)
    transition, held, _ = chain.integrals(late - whole - part)
    return chain.numerator(num / den[0], transition, held), late * scan


def discretised(
    numerators: Sequence[Floats], den: Floats, scan: float
) -> tuple[list[Floats], Floats]:
    """Discretise a controller's paths over their one denominator, as a run steps them.

    Each is exact for an input that runs straight from one reading to the next (a triangle hold).
    An unfiltered derivative is the backward difference (1 − 1/z)/h = w/(wh/2 + 1).
    """
    order = max(*(len(num) - len(den) for num in numerators), 0)
    lag = (scan / 2, 1.0)
    if len(den) == 1 and not order:
        return [*numerators], den
    chain, below = _chain_of((*den.tolist(),), scan)
    _, held, mean = chain.over_a_scan
    found = []
    for num in numerators:
        above = product([chain.numerator(num / den[0], held, mean), *[lag] * order])
        quotient = np.polydiv(num, den)[0][-2::-1] if len(num) > len(den) else ()
        for power, gain in enumerate(quotient, 1):
            above = add(above, product([(gain, *[0.0] * power), below, *[lag] * (order - power)]))
        found.append(trimmed(above))
    return found, product([below, *[lag] * order])


@lru_cache(maxsize=256)
def _chain_of(den: tuple[float, ...], scan: float) -> tuple["_LagChain", Floats]:
    poles = roots_of(np.array(den))
    return _LagChain(poles, scan), pulse_denominator(poles, scan)


class _LagChain:
    """Poles as first-order lags in series, x′ = A·x + B·u, with time counted in scans.

    A is bidiagonal, so every function of it is triangular, and repeated poles need no care.
    """

    def __init__(self, poles: Sequence[complex], scan: float) -> None:
        self.scan, self.order = scan, len(poles)
        self.poles = scan * np.array([pole if pole.imag else pole.real for pole in poles])
        self.a = np.diag(self.poles) + np.eye(self.order, k=1)
        self.over_a_scan = transition, held, _ = self.integrals(1.0)
        to_w = 2 * np.linalg.inv(np.eye(self.order) + transition)
        self._states = self._state_numerators(to_w @ self.a @ held, (to_w @ held)[:, -1:].ravel())

    def integrals(self, time: float) -> list[Any]:
        """Return e^(At), and its first and second integrals from 0."""
        n = self.order
        augmented = np.eye(3 * n, k=n, dtype=self.a.dtype)
        augmented[:n, :n] = self.a
        return np.hsplit(expm(time * augmented)[:n], 3) if n else [augmented] * 3

    def _state_numerators(self, a_w: Any, b_w: Any) -> Any:
        """Solve (wh − A_w)·x = B_w by back substitution, for x's numerators over all the poles."""
        n, roots = self.order, 2 * np.tanh(self.poles / 2)
        table = np.zeros((n + 1, n + 1), dtype=self.a.dtype)
        table[n, n] = 1  # the last row is the denominator so far
        for row in reversed(range(n)):
            own = a_w[row, row + 1 :] @ table[row + 1 : n] + b_w[row] * table[n]
            table = np.roll(table, -1, axis=1) - roots[row] * table
            table[row] = own
        return table

    def numerator(self, num: Floats, to_output: Any, from_input: Any) -> Floats:
        """Return the numerator of C·(to_output·x + from_input·B·u) + D·u; C and D realise num."""
        n, scan = self.order, self.scan
        scaled = num * scan ** np.arange(n - len(num) + 1.0, n + 1)
        # Dividing by one pole after another leaves C as the remainders, and D as the last.
        c, rest = np.zeros(n + 1, dtype=self.a.dtype), scaled.tolist()
        for at, pole in enumerate([*self.poles.tolist(), 0.0][: len(rest)]):
            for index in range(1, len(rest)):
                rest[index] += pole * rest[index - 1]
            c[at] = rest.pop()
        through = c[:n] @ to_output @ self._states[:n]
        direct = c[n] + (c[:n] @ from_input[:, -1:]).sum()
        whole = through - np.roll(through, -1) / 2 + direct * self._states[n]
        return trimmed(whole.real * scan ** np.arange(n, -1.0, -1))
