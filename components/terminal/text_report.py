"""The comparison and the fit as plain text, for a terminal."""

from components.words.measures import every_measure, verdict_of
from components.words.run import run_notes
from components.words.tunings import (
    feedforward_law,
    feedforward_terms,
    in_a_line,
    other_gains,
    rule_title,
    textbook_terms,
    ultimate_terms,
)
from components.words.wording import estimates, figure, filter_text, gains, titled, typed, unit
from tuning import Study
from tuning.designs import DesignResult, Result
from tuning.fitting import DIGITS, FittedPlant


def comparison(study: Study, result: Result) -> str:
    """One column for each design, then each design's controllers and warnings."""
    tuned = [design for design in result.designs if isinstance(design, DesignResult)]
    rows = [
        ["", *(printable(design.name) for design in tuned)],
        ["Verdict", *map(_verdict, tuned)],
    ]
    group = ""
    for measure in every_measure(study, tuned, "iae"):
        if measure.group != group:
            group = measure.group
            rows.append([group, *[""] * len(tuned)])
        title = printable(titled(measure.title, measure.unit))
        rows.append([f"  {title}", *map(measure.text, tuned)])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [printable(study.title)] if study.title else []
    lines += [f"Horizon {typed(result.horizon)} {study.time_unit}"]
    if tuned:
        lines.append("")
        for label, *cells in rows:
            right = (cell.rjust(width) for cell, width in zip(cells, widths[1:], strict=True))
            lines.append("   ".join([label.ljust(widths[0]), *right]).rstrip())
    for design in result.designs:
        lines += ["", printable(design.name)]
        lines += (
            _details(design, study) if isinstance(design, DesignResult) else [f"  {design.error}"]
        )
    return "\n".join(lines)


def _verdict(design: DesignResult) -> str:
    verdict = verdict_of(design)
    return verdict if verdict == "stable" else verdict.upper()


def _details(design: DesignResult, study: Study) -> list[str]:
    lines, time_unit = [], study.time_unit
    for result in design.loops:
        controller = result.loop.tuned.controller
        terms = [f"{symbol} {value}" for symbol, value in gains(controller)]
        if extra := filter_text(controller):
            terms.append("times ({})/({})".format(*extra))
        if k1 := result.loop.tuned.k1:
            terms.append(f"times K1 {typed(k1)}")
        terms += map(" ".join, other_gains(result.loop))
        settings = result.loop.tuned.settings
        terms += [
            f"{key.symbol} {typed(settings[key.name])} {unit(key.unit, time_unit)}".rstrip()
            for key in result.loop.kind.extras
            if key.name == "b" or settings.get(key.name)
        ]
        lines.append(f"  {result.loop.kind.role}: {', '.join(terms)}")
        if textbook := textbook_terms(result.loop, time_unit):
            title = rule_title(type(result.loop.rule), settings)
            cycle = ultimate_terms(result.loop, time_unit)
            lines.append(f"    {title}: {in_a_line([*textbook, *cycle])}")
    if added := design.feedforward:
        lines.append(f"  feedforward: {in_a_line(feedforward_terms(added, time_unit))}")
        lines.append(f"    {feedforward_law(design)}")
    if run := design.run:
        figures = {"IAE": run.indices["iae"], "TV": run.indices["tv"], "noise gain": run.noise_gain}
        if run.indices["cycle_size"] is not None:
            figures |= {f"cycle {key}": run.indices[f"cycle_{key}"] for key in ("size", "period")}
        lines.append("  run: " + ", ".join(f"{name} {figure(x)}" for name, x in figures.items()))
    return lines + [
        f"  ! {printable(warning)}"
        for warning in (*design.warnings, *(run_notes(study, run) if run else ()))
    ]


def fit_report(fitted: FittedPlant, notes: list[str]) -> str:
    lines = [f"A {fitted.wiring} plant, with time in {fitted.time_unit}"]
    for output in fitted.paths:
        chosen = output.estimate
        role = ", the measured load" if output is fitted.load else ""
        lines += ["", f"{output.source.column.label} -> {output.signal.column.label}{role}"]
        for each in output.estimates.values():
            mark, title = "*" if each is chosen else " ", each.model.title
            lines.append(f"{mark} {title:26} RMS {figure(each.rms):9} {each.process.text(DIGITS)}")
        parts = estimates(chosen, fitted.time_unit)
        lines.append("  * " + ", ".join(f"{name} {value}" for name, value in parts) + " (95%)")
        lines += [f"  ! {doubt}" for doubt in output.warnings]
    if fitted.controller:
        terms = in_a_line(fitted.controller.terms(fitted.time_unit))
        lines += ["", f"Present settings, in the ideal form and the signals' own units: {terms}"]
    notes = [f"! {note}" if note in fitted.cautions else note for note in notes]
    return "\n".join(map(printable, [*lines, "", *notes])).rstrip()


def printable(text: str) -> str:
    """Make a user's text safe to print, so that it cannot move the cursor."""
    return "".join(character if character.isprintable() else " " for character in text)
