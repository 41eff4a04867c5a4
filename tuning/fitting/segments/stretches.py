"""The segments stage: which rows are sound, and which stretches of them hold information."""

from dataclasses import dataclass, replace

import numpy as np

from tuning.basics import Floats, StudyError, cached_property
from tuning.fitting.estimator import Arx, Sample
from tuning.fitting.roles import LEAST_ROWS, Recording
from tuning.fitting.segments import bad_data
from tuning.fitting.segments.modes import LAWFUL, auto_rows
from tuning.fitting.segments.moves import manual_moves, response_rows, set_point_moves
from tuning.fitting.segments.trend import SPAN, Trend
from tuning.fitting.series import correlation_rows, deviation, runs
from tuning.recordings import LONG_GAP, MODES, Choices, Signal, ZohInput, counted

# These bound a fit's time. A longer record is averaged, while a response keeps `PER_RESPONSE`
# points, and is then cut to what lies round its largest moves.
POINTS, PER_RESPONSE, MOST_MOVES, MOST_STRETCHES = 3000, 15, 6, 12
LARGE = 0.25  # of the largest move of its kind
CLEAR = 2.5  # standard deviations of the error
AT_LIMIT = "at a limit"


@dataclass(frozen=True, eq=False)
class Segments:
    """Every array has an entry for each row of the trend.

    `bad` has the rows that are left out, by their cause. `by_hand` and `in_auto` have the steps
    from outside the loop. `outputs` are the recording's, without their glitches.
    """

    trend: Trend
    outputs: list[Signal]
    auto: np.ndarray
    chosen: np.ndarray
    bad: dict[str, np.ndarray]
    by_hand: Floats
    in_auto: Floats
    notes: list[str]

    @classmethod
    def of(cls, recording: Recording, choices: Choices) -> "Segments":
        notes: list[str] = []
        source, outputs = _cleaned(recording, choices, notes)
        controlled = outputs[recording.outputs.index(recording.controlled)]
        trend = Trend.of(source, controlled, recording.set_point)
        t, (start, end) = trend.t, choices.stretch
        if choices.mode in MODES or recording.is_input_a_set_point:
            auto = np.full(len(t), choices.mode == "auto")
        else:
            auto = auto_rows(trend, recording.mode)
        chosen = (t >= start) & (t <= end)
        frozen, compressed = bad_data.straight_lines(t, trend.y)
        limited = bad_data.at_limit(trend.u) & auto & ~frozen
        # A step just before a chosen stretch is still being answered in it.
        heard = (t > start - np.ptp(t[chosen]) / 2) & (t <= end)
        by_hand = manual_moves(trend, auto) * heard
        in_auto = set_point_moves(trend, auto & ~frozen & ~compressed) * chosen
        if by_hand.any() and not _stands_clear(in_auto, trend, auto):
            in_auto[:] = 0
        # Only the answer to a move shows the dead time, so one such answer must remain.
        answered = np.minimum(np.flatnonzero(_sizes(by_hand, in_auto) >= LARGE) + 2, len(t) - 1)
        limited &= ~limited[answered].all()
        bad = {"frozen": frozen, "compressed": compressed, AT_LIMIT: limited}
        bad = {cause: rows & chosen for cause, rows in bad.items() if (rows & chosen).any()}
        notes += [
            f"Left out {counted(int(rows.sum()), 'row')} where the record is {cause}."
            for cause, rows in bad.items()
        ]
        return cls(trend, outputs, auto, chosen, bad, by_hand, in_auto, notes)

    @cached_property
    def usable(self) -> np.ndarray:
        """The sound rows. A gap in auto parts them, since the input went on moving in it."""
        gaps = np.diff(self.trend.t, prepend=self.trend.t[0]) > LONG_GAP * self.trend.step
        return self.chosen & ~np.any([gaps & self.auto, *self.bad.values()], axis=0)

    @cached_property
    def samples(self) -> list[Sample]:
        """The points to fit of each output, or none if too few rows are sound."""
        found = [self._sample(each) for each in self.outputs]
        return [each for each in found if each] if all(found) else []

    @cached_property
    def is_excited(self) -> bool:
        """Whether a hand moved the input, or the set point moved enough to show in the output."""
        if not self.samples or not self.in_auto.any() or self.by_hand.any():
            return bool(self.samples and self.by_hand.any())
        sample = self.samples[self.outputs.index(self.trend.output)]
        aim = sample.averaged(ZohInput(self.trend.t, np.cumsum(self.in_auto)))
        is_clear = _stands_clear(self.in_auto, self.trend, self.auto & self.usable)
        return is_clear or Arx(sample, sample.y).is_helped_by(aim)

    @cached_property
    def action(self) -> float:
        """The sign of the controller's gain, which a plant that it holds must share. Else 0."""
        rows = np.flatnonzero(self.auto & self.usable)
        if len(rows) < LEAST_ROWS or (self.trend.r is None and self.in_auto.any()):
            return 0.0
        (p, i, *_), moves, left = self.trend.pid_law(rows)
        is_lawful = deviation(left) < LAWFUL * deviation(moves)
        return float(np.sign(p + i * SPAN * self.trend.step)) * is_lawful

    def longest(self, rows: np.ndarray) -> Floats:
        """Return the first and last times of the longest runs of these rows, in order."""
        spans = runs(rows)
        lengths = spans[:, 1] - spans[:, 0]
        kept = np.sort(np.argsort(-lengths, kind="stable")[:MOST_STRETCHES])
        return self.trend.t[spans[kept[lengths[kept] >= LEAST_ROWS]] - [0, 1]]

    def spans(self, *, auto: bool) -> Floats:
        """Return when each spell in that mode begins, and when the next does."""
        return self.trend.t[np.minimum(runs(self.auto == auto), len(self.auto) - 1)]

    def _sample(self, output: Signal) -> Sample | None:
        """Each output has its own response time, so a slow one keeps more after each move."""
        trend, rows = self.trend, self.usable
        steps = self.by_hand if self.by_hand.any() else self.in_auto
        if steps.any():
            rows = rows & (self.in_auto.any() | ~self.auto)
            response = response_rows(steps, output.at(trend.t))
        else:
            rows = rows & self.auto
            response = correlation_rows(trend.error[rows]) if rows.any() else 1
        block = max(int(min(-(-rows.sum() // POINTS), response / PER_RESPONSE)), 1)
        large = _sizes(self.by_hand, self.in_auto) >= LARGE
        if rows.sum() > POINTS * block:
            distances = self._distances(POINTS * block)
            rows = rows & (distances <= np.sort(distances[rows])[POINTS * block - 1])
        known = {"moves": trend.t[large], "has_feedback": bool((self.auto & rows).any())}
        time = response * trend.step
        return Sample.of(output, self.longest(rows), block, response_time=time, **known)

    def _distances(self, budget: int) -> np.ndarray:
        """Return each row's distance from the largest moves, where a row before counts fourfold."""
        sizes = _sizes(self.by_hand, self.in_auto) * self.usable
        rows = np.arange(len(sizes))
        found = rows + len(rows)
        for _ in range(MOST_MOVES):
            if sizes[row := int(sizes.argmax())] < LARGE:
                break
            found = np.minimum(found, np.maximum(rows - row, 4 * (row - rows)))
            sizes[found < budget / MOST_MOVES / 2] = 0
        return found


def _stands_clear(steps: Floats, trend: Trend, rows: np.ndarray) -> bool:
    """Whether the set point travels well beyond the usual error in these rows."""
    if trend.r is None or not rows.any():
        return bool(steps.any())
    return bool(np.ptp(np.cumsum(steps)) > CLEAR * deviation(trend.error[rows]))


def _sizes(*kinds: Floats) -> Floats:
    """Return each row's move, as a share of the largest of its kind."""
    return np.max([np.abs(steps) / (np.abs(steps).max() or 1) for steps in kinds], axis=0)


def _cleaned(
    recording: Recording, choices: Choices, notes: list[str]
) -> tuple[Signal, list[Signal]]:
    """Return the input and the outputs without glitches or repeated rows."""
    source, outputs = recording.input, []
    for output in recording.outputs:
        _check_rows(output, choices)
    first = recording.outputs[0]
    if len(lost := first.t[bad_data.repeats(first, source)]):
        notes.append(f"Left out {counted(len(lost), 'row')} in which the log only repeats itself.")
        # The controller went on meanwhile, so the input is bridged.
        kept = ~np.isin(source.t, lost)
        source = replace(source, values=np.interp(source.t, source.t[kept], source.values[kept]))
    for output in recording.outputs:
        wrong = bad_data.glitches(output, source)
        if len(times := output.t[wrong]):
            where = f"between {times[0]:.5g} and" if len(times) > 1 else "at"
            notes.append(
                f"Left out {counted(len(times), 'point')} {where} {times[-1]:.5g} as a sensor "
                f"glitch in {output.name}."
            )
        kept = ~wrong & ~np.isin(output.t, lost)
        outputs.append(replace(output, t=output.t[kept], values=output.values[kept]))
        _check_rows(outputs[-1], choices)
    return source, outputs


def _check_rows(output: Signal, choices: Choices) -> None:
    start, end = choices.stretch
    inside = (output.t >= start) & (output.t <= end)
    part, key = ("", "outputs") if inside.all() else (" in this stretch", "start")
    if (count := len(np.unique(output.t[inside]))) < LEAST_ROWS:
        raise StudyError(
            f"{output.name} has {count} rows{part}, and a fit needs {LEAST_ROWS}.", key
        )
    if not np.ptp(output.values[inside]):
        raise StudyError(f"The output, {output.name}, never moves{part}.", key)
