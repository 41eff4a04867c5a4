"""One column in order of time, and the held input that it makes."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import median_filter

from tuning.basics import SECONDS, Floats, StudyError, cached_property, quoted
from tuning.recordings.cleaning import dropouts, without_jitter
from tuning.recordings.layout import counted
from tuning.recordings.table import Column
from tuning.recordings.zoh_input import ZohInput

STEPPED = 0.5  # a `step_score` above this marks a signal that was moved by hand
MAX_CLOCK_RESETS = 3  # a time that goes back more often is a shuffled file
LARGE_MOVE = 1 / 3  # of the range, or of the largest jump: a smaller move may be noise
# std(Δx)/std(x) = √(2(1 − ρ₁)), so above this the lag-1 autocorrelation ρ₁ is under 0.28.
NOISE_RATIO = 1.2
STILL_WITHIN = 0.02  # of a signal's size: a wider spread of noise may hide a move
COARSE_CLOCK = 0.6  # with a smaller share of distinct times, the clock is coarser than the sampling
LONG_GAP = 20  # usual steps: a logger that is only uneven never misses so many
OVERLAP_ROWS = 10  # fewer rows than this out of order are strays, not a second stretch


@dataclass(frozen=True, eq=False)
class Signal:
    """One column's values in order of time. `notes` says what was done to put them in order."""

    column: Column
    t: Floats
    values: Floats
    notes: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        return quoted(self.column.label)

    def at(self, t: Floats) -> Floats:
        """Return the values at these times, with each held until the next."""
        return self.values[np.maximum(np.searchsorted(self.t, t, "right") - 1, 0)]

    @cached_property
    def as_input(self) -> ZohInput:
        """The signal less its initial steady value, held between samples."""
        if not np.ptp(self.values):
            raise StudyError(f"The input, {self.name}, never moves.", "input")
        # That value is a mean if it is noisy, or one sample's noise would shift every level.
        smooth = median_filter(self.values, 9, mode="mirror")
        moved = np.abs(smooth - smooth[0]) > LARGE_MOVE * np.ptp(smooth)
        before = self.values[: max(int(np.argmax(moved)), 1)]
        is_noisy = len(np.unique(before)) > 4 and np.std(np.diff(before)) > np.std(before)
        return ZohInput(self.t, self.values - (before.mean() if is_noisy else before[0]))

    @cached_property
    def step_score(self) -> float:
        """A score that is near 1 for clean steps, and near 0 for a response or for noise.

        It is (largest jump / range) · √(the share of the total variation that is in large jumps).
        """
        values = self.values
        smooth = median_filter(values, 3, mode="nearest") if len(values) > 30 else values
        jumps = np.abs(np.diff(smooth))
        if not jumps.any() or (self.is_noise and np.mean(jumps > 0) > 0.2 and self.levels > 3):
            return 0.0
        large = jumps[jumps > LARGE_MOVE * jumps.max()]
        return float(jumps.max() / np.ptp(smooth) * np.sqrt(large.sum() / jumps.sum()))

    @property
    def is_stepped(self) -> bool:
        return self.step_score >= STEPPED

    @cached_property
    def levels(self) -> int:
        return len(np.unique(self.values))

    @cached_property
    def is_noise(self) -> bool:
        """Whether one value says next to nothing about the next."""
        values = self.values
        return bool(len(values) > 20 and np.std(np.diff(values)) > NOISE_RATIO * np.std(values))

    @property
    def is_still(self) -> bool:
        """Whether it has nothing but a little noise on one level."""
        size = np.ptp(self.values)
        return bool(not size or (self.is_noise and size < STILL_WITHIN * np.abs(self.values).max()))

    @property
    def is_busy(self) -> bool:
        """Whether it moves all the time, as a controller's output does in auto."""
        return bool(
            np.count_nonzero(np.diff(self.values)) / len(self.t) > 0.5 and self.step_score < STEPPED
        )


def skipped(signal: Signal) -> list[str]:
    count = signal.column.unread
    if not count:
        return []
    return [f"Skipped {counted(count, 'cell')} of {signal.name} with no good number."]


def read_signal(column: Column, times: Floats, lines: list[int]) -> Signal:
    notes = []
    rows = np.flatnonzero(np.isfinite(times) & np.isfinite(column.values))
    if not len(rows):
        raise StudyError(f"{quoted(column.label)} has no number in any row with a time.", "outputs")
    steps = np.diff(times[rows])
    if (steps < 0).sum() > 10 * (steps > 0).sum():
        notes.append("The newest row is first, so the rows were turned round.")
        rows = rows[::-1]
    if (np.diff(times[rows]) < 0).any():
        rows = _sorted(rows, times, column.values, lines)
        notes.append("Some rows are out of order, so they were sorted by time.")
    if (lost := dropouts(column.values[rows])).any():
        rows, name = rows[~lost], quoted(column.label)
        notes.append(f"Left out {counted(int(lost.sum()), 'row')} in which {name} drops out to 0.")
    t = times[rows]
    distinct, firsts = np.unique(t, return_index=True)
    if 2 < len(distinct) < COARSE_CLOCK * len(t):
        notes.append("Many rows share a time, so they were spread evenly up to the next.")
        t = _spread(distinct, firsts, len(t))
    elif len(distinct) < len(t):
        notes.append("Some times are repeated. Of two inputs at one time, the later row holds.")
    return Signal(column, t, without_jitter(column.values[rows]), tuple(notes))


def _sorted(rows: np.ndarray, times: Floats, values: Floats, lines: list[int]) -> np.ndarray:
    """Sort rows by time. Refuse two stretches that overlap, as when the clock was put back."""
    # A row that repeats both time and value is dropped. A complex number holds the pair.
    _, fresh = np.unique(times[rows] + 1j * values[rows], return_index=True)
    rows = rows[np.sort(fresh)]
    t = times[rows]
    back = np.flatnonzero(np.diff(t) < 0) + 1
    for at in back if len(back) <= MAX_CLOCK_RESETS else []:
        again = (t[at:] < t[at - 1]) & (t[at:] >= t[:at].min())
        if min(again.sum(), (t[:at] > t[at]).sum()) > OVERLAP_ROWS:
            raise StudyError(
                f"The time goes back at line {lines[rows[at]]}, as if the clock was changed or a "
                "second test starts. Split the file there.",
                "time",
            )
    return rows[np.argsort(t, kind="stable")]


def _spread(distinct: Floats, firsts: np.ndarray, count: int) -> Floats:
    """Spread rows that share a time evenly. The first and the last time may have lost rows."""
    period = (distinct[-1] - distinct[1]) / (firsts[-1] - firsts[1])
    rows = [0, *firsts[1:], count]
    start = max(distinct[1] - period * firsts[1], distinct[0])
    times = [start, *distinct[1:], distinct[-1] + period * (count - firsts[-1])]
    return np.interp(np.arange(count), rows, times)


def usual_step(t: Floats) -> float:
    """Return the median time from one row to the next, of those that differ."""
    steps = np.diff(t)
    return float(np.median(steps[steps > 0])) if steps.any() else 0.0


def resolution(values: Floats) -> float:
    """Return the least difference between two values, which is the step of a coarse sensor."""
    gaps = np.diff(np.unique(values))
    return float(gaps.min()) if len(gaps) else 0.0


def gaps(signal: Signal, unit: str) -> list[str]:
    """Return a note on the longest gap in time, if it is long."""
    steps, usual = np.diff(signal.t), usual_step(signal.t)
    if not steps.max(initial=0) > LONG_GAP * usual > 0:
        return []
    note = (
        f"There is a gap of {steps.max():.4g} {unit} after {signal.t[steps.argmax()]:.5g} {unit}. "
        "The input was taken to hold through it."
    )
    if 0 < steps.max() - SECONDS["h"] / SECONDS[unit] < LONG_GAP * usual:
        note += " If the clocks went forward then, fit one side of it."
    return [note]
