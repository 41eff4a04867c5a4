"""A tuning that an analysis offers, stamped with what it was worked out from."""

import json

from components.state.evaluated import Evaluated, Shown
from tuning.rules import Settings


def offer(evaluated: Evaluated, design: Shown, tunings: list[list[Settings]]) -> list[str]:
    """The value of a control that offers each of these tunings for the design."""
    stamp = evaluated.stamp(design.index)
    return [f"{stamp} {json.dumps(loops)}" for loops in tunings]


def read_offer(value: str) -> tuple[str, list[Settings] | None]:
    """Split an offer into its stamp and its tuning."""
    stamp, _, text = value.partition(" ")
    try:
        return stamp, json.loads(text)
    except (ValueError, RecursionError):
        return "", None
