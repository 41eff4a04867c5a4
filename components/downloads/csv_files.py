"""The table and the curves as CSV."""

import csv
import io
from collections.abc import Iterable, Sequence

from components.state.evaluated import Evaluated, Shown
from components.words.measures import every_measure, verdict_of
from components.words.run import run_notes
from components.words.signals import start_of, unit_of
from components.words.tunings import FEEDFORWARD_TITLES, feedforward_law
from components.words.wording import titled, unit
from tuning.rules import FEEDFORWARD_KEYS

FORMULA_STARTS = tuple("=+-@＝＋－＠")


def _cell(value: object) -> object:
    """Format a cell. An apostrophe keeps a spreadsheet from running a name as a formula."""
    if isinstance(value, str):
        is_formula = value.lstrip().startswith(FORMULA_STARTS) or value[:1] in ("\t", "\r")
        return "'" + value if is_formula else value
    return "" if value is None else float(f"{value:.10g}")


def _csv(rows: Iterable[Sequence[object]]) -> str:
    """Write rows as CSV, with text in quotes and a byte-order mark to tell Excel it is UTF-8."""
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerows([*map(_cell, row)] for row in rows)
    return "\ufeff" + text.getvalue()


def table_csv(evaluated: Evaluated) -> str:
    listed = every_measure(
        evaluated.study, [each.result for each in evaluated.plotted], evaluated.view.integral
    )
    titles = [titled(f"{m.group}: {m.title}", m.unit) for m in listed]
    fed = (
        _feedforward_titles(evaluated)
        if any(d.result.feedforward for d in evaluated.plotted)
        else []
    )
    rows: list[Sequence[object]] = [["Design", "Structure", "Verdict", *titles, *fed, "Warnings"]]
    for design in (design for design in evaluated.designs if not design.view.hidden):
        verdict, warnings = "not applied", [str(design.outcome)]
        values: list[float | None] = [None] * len(listed)
        if design.works:
            verdict = verdict_of(design.result)
            warnings = list(design.result.warnings)
            if evaluated.study.has_run:
                warnings += run_notes(evaluated.study, evaluated.run(design.index))
            values = [m.of(design.result) if design.shows(m.response) else None for m in listed]
        added = _feedforward(design) or [None] * len(fed)
        rows.append([design.name, design.structure, verdict, *values, *added, " ".join(warnings)])
    return _csv(rows)


def _feedforward_titles(evaluated: Evaluated) -> list[str]:
    time_unit = evaluated.study.time_unit
    values = (
        titled(FEEDFORWARD_TITLES[key.name], unit(key.unit, time_unit) or "per unit of load")
        for key in FEEDFORWARD_KEYS
    )
    return [f"Feedforward: {title}" for title in (*values, "law")]


def _feedforward(design: Shown) -> list[object]:
    if not (design.works and (added := design.result.feedforward)):
        return []
    return [*(getattr(added, key.name) for key in FEEDFORWARD_KEYS), feedforward_law(design.result)]


def curves_csv(evaluated: Evaluated) -> str:
    """Write the responses in absolute values, a row a point, as each has its own times."""
    responses = [
        (design.name, step, response)
        for design in evaluated.plotted
        for step, response in design.result.responses.items()
        if design.shows(step)
    ]
    signals = list(dict.fromkeys(name for *_, each in responses for name in each.signals))
    study = evaluated.study
    titles = [titled(study.signals.of(key).name or key, unit_of(study, key)) for key in signals]
    rows: list[Sequence[object]] = [["Design", "Step", f"t ({study.time_unit})", *titles]]
    for name, step, each in responses:
        blank = [None] * len(each.t)
        curves = {key: start_of(study, key) + curve for key, curve in each.signals.items()}
        columns = [curves[key].tolist() if key in curves else blank for key in signals]
        rows += [[name, step, *point] for point in zip(each.t.tolist(), *columns, strict=True)]
    return _csv(rows)
