"""How often a sticky valve is found, and a healthy one blamed, on simulated loops.

Run from the project's root: python -m benchmarks.valves [RECORDS]
"""

import sys
from collections import Counter

import numpy as np

from tests.support.loops import random_valve
from tuning.fitting import attempt_fit
from tuning.recordings import Choices


def main(count: int = 240) -> None:
    print(f"{'':34} records  sticks  may stick")
    for sticks in (False, True):
        found: dict[str, Counter[str]] = {}
        for seed in range(count):
            loop = random_valve(seed, sticks=sticks)
            kind = "set point moves" if np.ptp(loop.r) else "nothing moves"
            kind = kind if np.isnan(loop.manual).all() else "steps in manual"
            said = attempt_fit(loop.csv(), Choices()).diagnosis
            verdict = "free" if not (said and said.valve) else "sticks" if said.sticks else "may"
            found.setdefault(kind, Counter())[verdict] += 1
        for kind, own in sorted(found.items()):
            title = f"{'sticky' if sticks else 'healthy'}, {kind}"
            print(f"{title:34} {own.total():7} {own['sticks']:7} {own['may']:10}", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
