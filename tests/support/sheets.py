"""Read the Export view as an engineer does: by its words, and to the digits that it prints."""

import re
from dataclasses import dataclass

import numpy as np

from components.downloads.pictures import plain_scene
from components.panels.sheets import design_sheets
from components.state.evaluated import Evaluated
from tests.support.pid_blocks import SECONDS
from tests.support.user import nodes, text_of
from tests.support.wire import plain

POWERS = {"": 0, "s": 1, "s²": 2, "s³": 3, "s⁴": 4}


@dataclass
class Card:
    """`filters` holds (num, den) pairs in seconds, by where they go. A refusal has no `values`."""

    values: dict
    units: dict
    filters: dict
    direct: bool
    cautions: list


class Sheet:
    """`loops` has the names of each block's set point, measurement and output, and its card.

    `extras` has each other signal's terms as (source, num, den, delay). Times are in seconds.
    `loops` are the exact sheets, and `leading` the cards that come first, which may be the same.
    """

    def __init__(self, study, make, spans):
        view = {"vendor": make, "spans": spans}
        scene = plain_scene(Evaluated(study | {"view": view}))
        self.study, self.result = scene.study, scene.design.result
        tree = plain(design_sheets(scene, scene.design))
        self.text = " ".join(text_of(tree).split())
        self.scan = next((number(bold(each)[0]) for each in having(tree, "scan")), None)
        self.loops = _loops(having(tree, "exact") or tree)
        self.leading = [card for *_, card in _loops(tree)[: len(self.loops)]]
        self.stated = [text_of(x) for x in tagged(having(tree, "as-typed"), "Td")[:3]]
        self.feedforward = next(map(_feedforward, having(tree, "fed")), None)
        unit = SECONDS[self.study.time_unit]
        self.extras = dict(
            _equation(children(line), unit)
            for listed in having(tree, "equations")
            for line in children(listed)
        )

    @property
    def cards(self):
        return [card for *_, card in self.loops]


def _loops(tree):
    return [
        (*bold(children(section)[0]), _card(cards[0]))
        for section in having(tree, "controller")
        if (cards := having(section, "case")) and not having(section, "fed")
    ]


def children(node):
    found = node["props"].get("children", [])
    return found if isinstance(found, list) else [found]


def having(tree, name):
    return [node for node in nodes(tree) if name in node["props"].get("className", "").split()]


def tagged(tree, tag):
    return [node for node in nodes(tree) if node["type"] == tag]


def bold(tree):
    return [text_of(node) for node in tagged(tree, "B")]


def number(text):
    try:
        return float(text.replace("−", "-"))
    except ValueError:
        return text


def in_seconds(polynomial, unit):
    return np.array(polynomial) * unit ** np.arange(len(polynomial))[::-1]


def _polynomial(text, unit):
    pattern = r"([+−]?)([\d.]+(?:e[+−]?\d+)?)?·?(s[²³⁴]?)?"
    terms = {
        POWERS[power]: number(sign + (size or "1"))
        for sign, size, power in re.findall(pattern, text)
        if size or power
    }
    return in_seconds([terms.get(power, 0.0) for power in range(max(terms), -1, -1)], unit)


def _formula(node, unit):
    delay = sum(-_polynomial(text_of(each), unit)[0] for each in tagged(node, "Sup"))
    first = children(node)[0]
    parts = map(text_of, children(first)) if isinstance(first, dict) else (first, "1")
    return *(_polynomial("1" if text == " e" else text, unit) for text in parts), delay


def _section(line):
    words = text_of(line).split()
    if words[0] == "gain":
        return [number(words[1])], [1.0]
    unit = SECONDS[words[-1]]
    if formulas := having(line, "formula"):
        return _formula(formulas[0], unit)[:2]
    return tuple(
        [number(words[words.index(name) + 1]) * unit, 1.0] if name in words else [1.0]
        for name in ("lead", "lag")
    )


def _card(node):
    names, shown = map(text_of, tagged(node, "Dt")), tagged(node, "Dd")
    rows = {name: [*map(text_of, children(each))] for name, each in zip(names, shown, strict=True)}
    return Card(
        {name: number(value) for name, (value, _) in rows.items()},
        {name: unit.strip() for name, (_, unit) in rows.items()},
        {
            text_of(children(box)[0]).split(" on the ")[1]: [*map(_section, tagged(box, "Li"))]
            for box in having(node, "extra")
        },
        "Direct acting:" in text_of(node),
        [*map(text_of, having(node, "caution"))],
    )


def _feedforward(section):
    """Where it is added, and its term."""
    source, inlet = bold(children(section)[0])
    card = _card(section)
    lead, lag, delay = (
        card.values[name] * SECONDS[card.units[name]] for name in ("Lead", "Lag", "Dead time")
    )
    num, den = (np.trim_zeros(np.array([time, 1.0]), "f") for time in (lead, lag))
    return inlet, (source, card.values["Gain"] * num, den, delay)


def _equation(parts, unit):
    """A term with no source is a constant."""
    terms = []
    for part in parts[2:]:
        if part in ("", " + ", " − "):
            terms.append([None, np.array([-1.0 if "−" in part else 1.0]), np.ones(1), 0.0])
        elif isinstance(part, dict):
            num, den, delay = _formula(part, unit)
            terms[-1][1:] = terms[-1][1] * num, den, delay
        elif part != " · ":
            terms[-1][0] = part
    return text_of(parts[0]), terms
