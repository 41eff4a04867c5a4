"""The root locus of one loop, with its present poles found exactly."""

import math
from typing import TypedDict

import control
import numpy as np

from tuning.analysis import QuasiPolynomial
from tuning.basics import Complexes, Floats, StudyError, add, product
from tuning.evaluation import StudyLike, Trials

# A higher order follows the true locus further out, but adds branches.
PADE_ORDER = 5
# These multiply the present gain, and are densest within a decade of it.
GAINS = np.concatenate(
    [[0], np.geomspace(1e-4, 0.1, 60), np.geomspace(0.102, 10, 260), np.geomspace(10.5, 3e3, 60)]
)


class RootLocus(TypedDict):
    approximate: bool
    gains: list[float]
    branches: list[list[list[float]]]
    poles: list[list[float]]
    open_poles: list[list[float]]
    zeros: list[list[float]]
    zeta: float | None


def root_locus(study: StudyLike, design: int = 0, loop: int = -1) -> RootLocus:
    """Trace the closed-loop poles as one loop's gain is scaled, with the loops outside it open.

    Parameters
    ----------
    study : dict or Study
        The plant and its designs, in the study format.
    design : int, optional
        The design's place in the study, counted from 0.
    loop : int, optional
        The loop's place in the design, counted from 0. The default is the last.

    Returns
    -------
    dict
        Every point is [real, imaginary]. `poles` are the present ones, rightmost first, and are
        true roots with exact dead time. `branches` has a list of points for each branch, at the
        `gains`, which are multiples of the present gain. They are `approximate` if there is dead
        time, which is then drawn by Padé. Branches start at `open_poles` and end at `zeros`. `zeta`
        is the rule's damping ratio, or else that of the slowest complex pair, or else None.

    Examples
    --------
    >>> import tuning
    >>> plant = {"processes": ["exp(-s)/(5s+1)"]}
    >>> study = {"version": 1, "plant": plant, "designs": [{"structure": "single"}]}
    >>> locus = tuning.root_locus(study)
    >>> [[round(part, 2) for part in pole] for pole in locus["poles"][:3]]
    [[-0.2, 0.0], [-0.79, 0.77], [-0.79, -0.77]]
    """
    closed = Trials(study, design).close()
    if not -len(closed.loops) <= loop < len(closed.loops):
        raise StudyError(f"There is no loop {loop}; they count from 0.")
    result = closed.loops[loop]
    gain = result.robustness.loop
    if not gain.num.terms:
        raise StudyError("This loop has no gain, and so no locus.")
    pades = {delay: control.pade(delay, PADE_ORDER) for delay in gain.delays[1:].tolist()}
    with np.errstate(all="ignore"):
        num, den = _rational(gain.num, pades), _rational(gain.den, pades)
        if not np.isfinite([*num, *den]).all():
            raise StudyError("This loop's time constants are too far apart to draw its locus.")
        branches = _branches(num, den)
        poles = _true_roots(gain.characteristic, np.roots(add(num, den)))
    pairs = [pole for pole in poles if pole.imag > 0]
    zeta = result.loop.tuned.settings.get("zeta") or (
        -pairs[0].real / abs(pairs[0]) if pairs else None
    )
    return {
        "approximate": bool(pades),
        "gains": GAINS.tolist(),
        "branches": [_points(branch) for branch in branches.T],
        "poles": _points(np.array(poles)),
        "open_poles": _points(np.array(_true_roots(gain.den, np.roots(den)))),
        "zeros": _points(np.array(_true_roots(gain.num, np.roots(num)))),
        "zeta": zeta,
    }


def _branches(num: Floats, den: Floats) -> Complexes:
    """Return the roots of den + k·num at each gain k, with a column for each branch.

    python-control keeps each root on its branch, but needs as many roots at every gain.
    """
    gains = GAINS if len(num) <= len(den) else np.maximum(GAINS, GAINS[1])
    if max(len(num), len(den)) == 1:
        return np.zeros((len(gains), 0), dtype=complex)
    if len(num) > len(den):
        return control.root_locus_map(control.TransferFunction(den, num), 1 / gains).loci
    return control.root_locus_map(control.TransferFunction(num, den), gains).loci


def _rational(function: QuasiPolynomial, pades: dict[float, tuple[Floats, Floats]]) -> Floats:
    """Replace each dead time by its Padé form, and multiply out all their denominators."""
    total = np.zeros(1)
    for delay, polynomial in function.terms.items():
        forms = (pair[0] if each == delay else pair[1] for each, pair in pades.items())
        total = add(total, product([polynomial, *forms]))
    return total


@np.errstate(all="ignore")
def _true_roots(function: QuasiPolynomial, guesses: np.ndarray) -> list[complex]:
    """Refine each guess by Newton's method, and drop any that does not settle on a root near it."""
    s = guesses.astype(complex)
    for _ in range(40):
        value, slope, size = np.zeros((3, len(s)), dtype=complex)
        for delay, polynomial in function.terms.items():
            turn, here = np.exp(-delay * s), np.polyval(polynomial, s)
            value += here * turn
            slope += (np.polyval(np.polyder(polynomial), s) - delay * here) * turn
            size += np.polyval(np.abs(polynomial), np.abs(s)) * np.abs(turn)
        settled = np.abs(value) <= 1e-13 * size.real
        s = np.where(settled, s, s - value / slope)
    roots: list[complex] = []
    for root in s[settled & (np.abs(s - guesses) <= 0.3 * np.abs(guesses))].tolist():
        tidy = complex(root.real, 0) if abs(root.imag) < 1e-4 * abs(root) else root
        if all(abs(tidy - known) > 1e-4 * abs(tidy) for known in roots):
            roots.append(tidy)
    return sorted(roots, key=lambda root: (-root.real, -root.imag))


def _points(values: np.ndarray) -> list[list[float]]:
    return [[z.real, z.imag] for z in values.astype(complex).tolist() if math.isfinite(abs(z))]
