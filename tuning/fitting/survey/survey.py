"""A record's modes, flaws and moves, and the stretches of it that hold information."""

from dataclasses import dataclass, replace

import numpy as np

from tuning.basics import Floats, cached_property
from tuning.fitting import flaws
from tuning.fitting.columns.recording import LONG_GAP, Recording
from tuning.fitting.columns.responses import LEAST_ROWS
from tuning.fitting.disturbed.sample import PER_PACE, POINTS, Sample
from tuning.fitting.flaws import runs
from tuning.fitting.judgement import spikes
from tuning.fitting.survey import moves
from tuning.fitting.survey.modes import auto_rows
from tuning.fitting.survey.trend import Trend
from tuning.recordings import MODES, Choices, Signal

# How long a move is followed: in a closed loop's paces, in the plant's own, and at least in rows.
CLOSED_REACH, OPEN_REACH, LEAST_REACH = 40, 10, 150
MAX_STRETCHES = 12
SMALLEST = 0.05  # of the largest move of its kind
AT_LIMIT = "at a limit"


@dataclass(frozen=True, eq=False)
class Survey:
    """Every array has an entry for each row of the trend, and `pace` and `reach` count rows.

    `spoilt` holds the rows that are left out, by their cause, and `moves` the sizes of each kind
    of outside move. A move is followed for `reach`.
    """

    trend: Trend
    auto: np.ndarray
    chosen: np.ndarray
    spoilt: dict[str, np.ndarray]
    moves: dict[str, Floats]
    wander: float
    pace: float
    reach: float

    @classmethod
    def of(cls, recording: Recording, choices: Choices) -> "Survey":
        trend = Trend.of(recording.input, recording.controlled, recording.set_point)
        t, (start, end) = trend.t, choices.stretch
        if choices.mode in MODES:
            auto = np.full(len(t), choices.mode == "auto")
        elif recording.input in recording.roles.set_points:
            auto = np.zeros(len(t), dtype=bool)
        else:
            auto = auto_rows(trend, recording.mode)
        frozen = flaws.frozen(trend.y)
        spoilt = {
            "frozen": frozen,
            "compressed": flaws.compressed(t, trend.y) & ~frozen,
            AT_LIMIT: flaws.at_limit(trend.u, trend.error, auto) & ~frozen,
        }
        chosen = (t >= start) & (t <= end)
        sound = chosen & ~frozen & ~spoilt["compressed"]
        found = {"manual": moves.manual_moves(trend, ~auto)}
        follows = moves.Following(
            0.0, moves.deviation(trend.y[chosen] if chosen.any() else trend.y)
        )
        if (closed := sound & auto & ~spoilt[AT_LIMIT]).sum() > LEAST_ROWS:
            follows = moves.following(trend, sound & auto)
            if trend.r is None:
                found["unrecorded"] = moves.unrecorded_moves(trend, closed)
            else:
                found["set point"] = moves.set_point_moves(trend, auto, follows)
        found = {kind: own for kind, sizes in found.items() if (own := sizes * sound).any()}
        spoilt = {cause: rows & chosen for cause, rows in spoilt.items() if (rows & chosen).any()}
        made = cls(trend, auto, chosen, spoilt, found, follows.wander, 1.0, 1.0)
        if "set point" in found and follows.pace:
            reach = max(CLOSED_REACH * follows.pace, LEAST_REACH)
            return replace(made, pace=follows.pace, reach=reach)
        is_open = found.keys() == {"manual"}
        longest = np.diff(runs(chosen & ~auto if is_open else chosen)).max(initial=1)
        return made.paced(longest / OPEN_REACH)

    def paced(self, pace: float) -> "Survey":
        """For a plant that takes this many rows to respond."""
        return replace(self, pace=max(pace, 1), reach=max(OPEN_REACH * pace, LEAST_REACH))

    @property
    def is_paced_by_loop(self) -> bool:
        return "set point" in self.moves and self.reach >= CLOSED_REACH * self.pace

    @property
    def is_plain(self) -> bool:
        """Whether it is a test in manual from end to end."""
        return not self.spoilt and not (self.auto & self.chosen).any()

    @cached_property
    def usable(self) -> np.ndarray:
        found = self.chosen & ~np.any([~self.chosen, *self.spoilt.values()], axis=0)
        return found & (np.diff(self.trend.t, prepend=self.trend.t[0]) < LONG_GAP * self.trend.step)

    @cached_property
    def action(self) -> float:
        """The sign of the controller's gain, which a plant that it holds must share. Else 0."""
        trend, rows = self.trend, self.auto & self.usable
        if trend.r is None and self.moves:
            return 0.0
        moved, error = np.diff(trend.u, prepend=trend.u[0])[rows], trend.error[rows]
        together = moved @ error / (np.linalg.norm(moved) * np.linalg.norm(error) + 1e-300)
        return float(np.sign(together)) if abs(together) > 0.1 else 0.0

    def with_load(self, load: Signal) -> "Survey":
        sizes = moves.recent_change(load.at(self.trend.t), self.pace) * self.usable
        return replace(self, moves=self.moves | {"load": sizes * (sizes > sizes.max() / 3)})

    def with_limits(self) -> "Survey":
        spoilt = {cause: rows for cause, rows in self.spoilt.items() if cause != AT_LIMIT}
        return replace(self, spoilt=spoilt)

    @cached_property
    def stretches(self) -> Floats:
        """The first and last time of each, round the largest moves of every kind."""
        idle = ~np.any([self._round(kind) for kind in self.moves], axis=0)
        return self.longest(~flaws.in_long_runs(idle, self.reach / 2) & self.usable)

    def _round(self, kind: str) -> np.ndarray:
        sizes, reach = self.moves[kind].copy(), int(self.reach)
        found, lead = np.zeros(len(sizes), dtype=bool), reach // 5
        least, most = SMALLEST * sizes.max(), POINTS * max(self.pace / PER_PACE, 1)
        while sizes.max() > least and found.sum() < most:
            row = int(sizes.argmax())
            end = row + reach
            if kind == "manual" and self.auto[row:end].any():
                end = row + max(int(self.auto[row:end].argmax()), LEAST_ROWS)
            found[max(row - lead, 0) : end] = True
            sizes[max(row - lead // 2, 0) : (row + end) // 2 + 1] = 0
        return found

    def longest(self, rows: np.ndarray) -> Floats:
        """The times of the longest runs of these rows, in order."""
        spans = runs(rows)
        lengths = spans[:, 1] - spans[:, 0]
        kept = np.sort(np.argsort(-lengths, kind="stable")[:MAX_STRETCHES])
        return self.trend.t[spans[kept[lengths[kept] >= LEAST_ROWS]] - [0, 1]]

    def spans(self, *, auto: bool) -> Floats:
        """When each spell in that mode begins, and when the next does."""
        return self.trend.t[np.minimum(runs(self.auto == auto), len(self.auto) - 1)]

    def sample(self, signal: Signal) -> Sample:
        kept, step = ~spikes(signal.values), self.trend.step
        is_in_loop = self.is_paced_by_loop and signal is self.trend.output
        delay = 3 * self.pace + 3 if is_in_loop else self.reach / 2
        t, y = signal.t[kept], signal.values[kept]
        return Sample.of(t, y, self.stretches, self.pace * step, delay * step)
