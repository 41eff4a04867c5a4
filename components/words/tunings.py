"""How a loop's rule, what it worked from, and a design's feedforward are put into words."""

from components.words.wording import figure, signal_symbol, unit
from tuning.designs import DesignResult, TunedLoop
from tuning.rules import FEEDFORWARD_KEYS, Feedforward, Rule, Settings
from tuning.structures import STRUCTURES

FEEDFORWARD_LAW = "−gain·(lead·s + 1)/(lag·s + 1)·e^(−dead time·s) × the measured load"
FEEDFORWARD_TITLES = {key.name: key.symbol for key in FEEDFORWARD_KEYS} | {"delay": "dead time"}
INLETS = {"u": "the valve signal u", "u_fast": "the fast input"}
OTHER_GAINS = {"K0": "K₀", "kc": "kc"}


def rule_title(rule: type[Rule], settings: Settings) -> str:
    """Return a rule's title. One with several methods goes by the method in use."""
    if not rule.offered("method", settings):
        return rule.title
    method = rule.key("method")
    return method.title(settings.get("method", method.default))


def other_gains(loop: TunedLoop) -> list[tuple[str, str]]:
    """List the gains that a structure has beside the loop's controller, as (symbol, value)."""
    reported = loop.tuned.reported
    return [
        (symbol, figure(reported[key], 4)) for key, symbol in OTHER_GAINS.items() if key in reported
    ]


def ultimate_terms(loop: TunedLoop, time_unit: str) -> list[tuple[str, str]]:
    found = loop.tuned.reported.get("ultimate")
    if not found:
        return []
    return [("Ku", figure(found["gain"], 4)), ("Pu", _valued(found["period"], time_unit))]


def textbook_terms(loop: TunedLoop, time_unit: str) -> list[tuple[str, str]]:
    """Return Kc, Ti and Td, where the rule is stated in those."""
    return [
        (symbol, _valued(value, "" if symbol == "Kc" else time_unit))
        for symbol, value in loop.rule.ideal_terms(loop.tuned).items()
    ]


def feedforward_terms(added: Feedforward, time_unit: str) -> list[tuple[str, str]]:
    return [
        (FEEDFORWARD_TITLES[key.name], _valued(getattr(added, key.name), unit(key.unit, time_unit)))
        for key in FEEDFORWARD_KEYS
    ]


def inlet_name(design: DesignResult) -> str:
    """The signal that feedforward is added to."""
    signal, loops = STRUCTURES[design.structure].inlet_signal(len(design.loops)), design.loops
    return INLETS.get(signal) or f"the {loops[-2].loop.kind.role} set point {signal_symbol(signal)}"


def feedforward_law(design: DesignResult) -> str:
    return f"Adds {FEEDFORWARD_LAW} to {inlet_name(design)}."


def in_a_line(terms: list[tuple[str, str]]) -> str:
    return ", ".join(map(" ".join, terms))


def _valued(value: float, its_unit: str) -> str:
    return f"{figure(value, 4)} {its_unit}".rstrip()
