"""How often a fit's 95% intervals hold the truth, on simulated loops in auto.

Run from the project's root: python -m benchmarks.coverage [RECORDS_OF_EACH_KIND [FIRST_SEED]]
"""

import sys

import numpy as np

from tests.support.loops import KINDS, Lag, random_loop
from tuning.fitting import Estimate, attempt_fit
from tuning.recordings import Choices


def judged(found: Estimate, truth: Lag) -> list[tuple[bool, bool, float]]:
    """For each true parameter: whether the form is right, whether it is covered, and its error.

    A parameter that the recommended model lacks is not covered.
    """
    true = {"gain": truth.gain, "lag": truth.lag, "second_lag": truth.second, "delay": truth.delay}
    errors = {
        key: abs(found.parameters.get(key, 0) - value) for key, value in true.items() if value
    }
    is_right = errors.keys() == found.parameters.keys()
    return [
        (is_right, error <= found.uncertainty.get(key, 0), error / abs(true[key]))
        for key, error in errors.items()
    ]


def main(count: int = 30, first_seed: int = 0) -> None:
    print(f"{'':15} refused  intervals  covered  in the true form  median error")
    everything, refusals = [], 0
    for kind in KINDS:
        own, refused = [], 0
        for seed in range(first_seed, first_seed + count):
            loop = random_loop(kind, seed)
            fitted = attempt_fit(loop.csv(), Choices()).fitted
            if not fitted or bool(fitted.load) != bool(loop.load_path):
                refused += 1
                continue
            for path, truth in zip(fitted.paths, (loop.plant, loop.load_path), strict=False):
                own += judged(path.estimate, truth)
        _row(kind, refused, own)
        everything, refusals = everything + own, refusals + refused
    _row(f"all {count * len(KINDS)}", refusals, everything)


def _row(title: str, refused: int, found: list[tuple[bool, bool, float]]) -> None:
    right, covered, errors = np.array(found).T
    shares = f"{covered.mean():8.1%} {covered[right > 0].mean():17.1%} {np.median(errors):13.1%}"
    print(f"{title:15} {refused:7} {len(found):10} {shares}", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
