"""How often a fit's 95% intervals hold the truth, on simulated records.

Run from the project's root: python -m benchmarks.coverage [RECORDS_OF_EACH_KIND [FIRST_SEED]]
"""

import sys

import numpy as np

import tuning
from tests.support.loops import KINDS, Lag, random_loop, random_test

IN_MANUAL = "manual, drift"


def judged(found: dict, truth: Lag) -> dict[str, tuple[bool, bool, float]]:
    """For each true parameter: whether the form is right, whether it is covered, and its error.

    A parameter that the recommended model lacks is not covered.
    """
    true = {"gain": truth.gain, "lag": truth.lag, "second_lag": truth.second, "delay": truth.delay}
    values = found | dict(zip(("lag", "second_lag"), found["lags"], strict=False))
    errors = {key: abs(values.get(key, 0) - value) for key, value in true.items() if value}
    is_right = errors.keys() == found["uncertainty"].keys()
    return {
        key: (is_right, error <= found["uncertainty"].get(key, 0), error / abs(true[key]))
        for key, error in errors.items()
    }


def main(count: int = 30, first_seed: int = 0) -> None:
    print(f"{'':22} refused  intervals  covered  in the true form  median error")
    everything, refusals = [], 0
    for kind in (*KINDS, IN_MANUAL):
        own, refused = [], 0
        for seed in range(first_seed, first_seed + count):
            loop = random_test(seed) if kind == IN_MANUAL else random_loop(kind, seed)
            try:
                found = tuning.fit(loop.csv(SP=None) if kind == IN_MANUAL else loop.csv())
            except tuning.StudyError:
                found = {}
            if not found or ("load_fit" in found) != bool(loop.load_path):
                refused += 1
                continue
            own += judged(found["fits"][0], loop.plant).items()
            own += judged(found["load_fit"], loop.load_path).items() if loop.load_path else ()
        _row(kind, refused, own)
        for key in ("gain", "delay") * (kind == IN_MANUAL):
            _row(f"  its {key}", refused, [each for each in own if each[0] == key])
        everything, refusals = everything + own, refusals + refused
    _row("all", refusals, everything)


def _row(title: str, refused: int, found: list[tuple[str, tuple[bool, bool, float]]]) -> None:
    right, covered, errors = np.array([each for _, each in found]).T
    shares = f"{covered.mean():8.1%} {covered[right > 0].mean():17.1%} {np.median(errors):13.1%}"
    print(f"{title:22} {refused:7} {len(found):10} {shares}", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
