"""The five sources, and their printed numbers beside what the engine computes."""

import tomllib
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from importlib.resources import files

from tuning.basics import Json, StudyError, unknown
from tuning.evaluation.whole_study import evaluate
from tuning.study import EXAMPLES, preset, published_cases

AGREEMENT = 0.01  # papers print two or three digits
NO_EXPLANATION = "No cause was found."


@dataclass(frozen=True)
class Case:
    """One worked case of a paper.

    `rival` is the case that the paper sets beside this one. A `load_only` one is known only by its
    load controller, and `explained` maps the end of a number's path, such as `load.iae`, to why
    ours differs from the paper's.
    """

    name: str
    title: str
    design: str
    rival: str = ""
    load: str = "load"
    load_only: bool = False
    explained: dict[str, str] | None = None


@dataclass(frozen=True)
class PrintedNumber:
    key: str
    printed: float
    computed: float | None
    explanation: str

    @property
    def agrees(self) -> bool:
        return self.computed is not None and agrees(self.printed, self.computed)


@dataclass(frozen=True)
class Rematch:
    """A paper's comparison, made again with the same inner λ for both designs.

    It names three cases: the paper's `own`, its rival as `printed`, and the rival made `fair`.
    """

    title: str
    text: str
    own: str
    printed: str
    fair: str


@dataclass(frozen=True)
class Paper:
    title: str
    authors: str
    citation: str
    idea: str
    cases: list[Case]
    rematch: Rematch | None

    @property
    def numbers(self) -> list[tuple[Case, PrintedNumber]]:
        return [(case, each) for case in self.cases for each in computed_case(case.name)[1]]

    @property
    def disagreements(self) -> list[tuple[Case, PrintedNumber]]:
        return [(case, each) for case, each in self.numbers if not each.agrees]


@cache
def papers() -> dict[str, Paper]:
    data = tomllib.loads((files("tuning.study.examples") / "papers.toml").read_text("utf-8"))
    return {name: _paper(entry) for name, entry in data.items()}


def _paper(entry: Json) -> Paper:
    cases = [Case(name, **case) for name, case in entry["cases"].items()]
    rematch = Rematch(**entry["rematch"]) if "rematch" in entry else None
    return Paper(entry["title"], entry["authors"], entry["citation"], entry["idea"], cases, rematch)


def case_named(name: str) -> Case:
    for paper in papers().values():
        for case in paper.cases:
            if case.name == name:
                return case
    raise StudyError("There is no such case. Choose one from the list.")


def agrees(printed: float, computed: float) -> bool:
    """Say whether two numbers are within 1%, or equal when rounded as the printed one is.

    A printed whole number is taken to have one decimal. JSON drops a trailing zero, so a printed
    0.10 would be held only to 0.1. No number that agrees by rounding is printed so.
    """
    decimals = max(-int(Decimal(repr(printed)).as_tuple().exponent), 1)
    return (
        abs(computed - printed) <= AGREEMENT * abs(printed) or round(computed, decimals) == printed
    )


@cache
def computed_case(name: str) -> tuple[Json, list[PrintedNumber]]:
    """The design's result without its curves, and each number that the paper prints."""
    published, explained = published_cases()[name], case_named(name).explained or {}
    design = evaluate(published["study"]).to_dict()["designs"][0]
    numbers = []
    for key, check in published["checks"].items():
        if "printed" in check:
            value = design
            for part in key.split("."):
                value = value[int(part)] if isinstance(value, list) else value[part]
            cause = next(
                (text for end, text in explained.items() if key.endswith(end)), NO_EXPLANATION
            )
            numbers.append(PrintedNumber(key, check["printed"], value, cause))
    indices = {name: {"iae": each["iae"]} for name, each in design["responses"].items()}
    return design | {"responses": indices, "run": None}, numbers


def example(name: str) -> Json:
    """Return the study of an example, or of a published case.

    Parameters
    ----------
    name : str
        An example's, such as "compare-stable", or a case's, such as "boskovic-1a". Any other raises
        `StudyError`.

    Returns
    -------
    dict
        A copy of the study, to change or to evaluate.

    Examples
    --------
    >>> import tuning
    >>> tuning.example("three-rates")["plant"]
    {'processes': ['1.1 exp(-16s)/(45s+1)']}
    """
    cases = published_cases()
    if name not in (known := [*EXAMPLES, *cases]):
        raise StudyError(unknown("example", name, known))
    return preset(name) if name in EXAMPLES else cases[name]["study"]


def case_study(name: str) -> Json:
    """A case as a study, with its rival beside it."""
    case, published = case_named(name), published_cases()
    pair = [case, case_named(case.rival)] if case.rival else [case]
    paper = next(paper for paper in papers().values() if case in paper.cases)
    study: Json = published[name]["study"] | {
        "title": f"{case.title} ({paper.authors})",
        "designs": [
            published[each.name]["study"]["designs"][0] | {"name": each.design} for each in pair
        ],
    }
    entries = [{"load_only": each.load_only} for each in pair]
    view = {"designs": entries, "selected": 0, "load": case.load}
    return study | {"view": study.get("view", {}) | view}
