"""Presets, each an ordinary study file, and the papers' worked cases."""

import json
from functools import cache
from importlib.resources import files
from typing import Any, NotRequired, TypedDict

FIRST_EXAMPLE = "heat-exchanger"
EXAMPLE_GROUPS = {
    "Plants and machines": [
        "heat-exchanger",
        "three-rates",
        "level",
        "jacketed-reactor",
        "paper-machine",
        "two-valves",
        "servo",
    ],
    "Bošković et al.: series cascades": [f"boskovic-{pair:02}" for pair in range(1, 11)],
    "Praveen Kumar and Lakshmi Narayana": ["reactor"],
    "Lecture on cascade control": ["lecture"],
    "Structures side by side": [
        "compare-stable",
        "compare-unstable",
        "compare-integrating",
        "feedforward",
    ],
    "Imperfect valves": ["saturation", "curved-valve", "sticky-valve"],
}
EXAMPLES = [name for group in EXAMPLE_GROUPS.values() for name in group]
CASE_FILES = ("published", "more-published")


class Check(TypedDict, total=False):
    printed: float
    exact: float


class PublishedCase(TypedDict):
    """A paper's case. Each of the `checks` is under its dotted path in the design's result."""

    name: str
    source: str
    study: dict[str, Any]
    checks: dict[str, Check]
    note: NotRequired[str]


@cache
def _text(name: str) -> str:
    return (files(__name__) / f"{name}.json").read_text("utf-8")


def preset(name: str) -> dict[str, Any]:
    return json.loads(_text(name))


def published_cases() -> dict[str, PublishedCase]:
    """Return each case by name: a study, and its numbers as printed and as computed exactly."""
    return {case["name"]: case for name in CASE_FILES for case in json.loads(_text(name))}
