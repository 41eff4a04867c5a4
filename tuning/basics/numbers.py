"""How a number is written in a sentence or a table, and the units of time."""

import math
from functools import lru_cache

NOTHING = "–"
SECONDS = {"ms": 1e-3, "s": 1.0, "min": 60.0, "h": 3600.0, "d": 86400.0}


@lru_cache(maxsize=4096)
def figure(value: float | None, digits: int = 3) -> str:
    """A fixed number of significant digits, with a true minus sign."""
    if value is None:
        return NOTHING
    if math.isinf(value):
        return "∞"
    rounded = float(f"{value:.{digits}g}")
    if not rounded:
        return "0"
    power = math.floor(math.log10(abs(rounded)))
    if -4 <= power < 6:
        text = f"{rounded:.{max(digits - 1 - power, 0)}f}"
    else:
        text = f"{rounded / 10**power:.{digits - 1}f}e{power}"
    return text.replace("-", "−")
