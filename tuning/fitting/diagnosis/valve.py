"""Whether a valve that sticks explains the measurement clearly better than a free one does.

A model of the valve is put before a linear plant, and its band is searched for. A load also makes
the output travel while the measurement stays, but not by the same amount after every turn.
"""

from dataclasses import dataclass

import numpy as np

from tuning.basics import Floats, between_pieces
from tuning.fitting.diagnosis.cycle import Cycle
from tuning.fitting.disturbed.fits import JointFits, first_order, fit_plant_models
from tuning.fitting.disturbed.regression import Regression
from tuning.fitting.disturbed.sample import Sample
from tuning.fitting.flaws import holds
from tuning.recordings import ZohInput
from tuning.runs import KanoValve

# Of the output's range. A cycle's slips are timed well only by a band that is nearly right.
BANDS = (0.03, 0.06, 0.1, 0.15, 0.22, 0.3, 0.4, 0.5, 0.6, 0.68, 0.75, 0.81, 0.86, 0.9, 0.94, 0.97)
OF_TRAVEL = np.linspace(0.42, 1.0, 30).tolist()
ROUNDS = ((0.08, 0.25), (0.02, 0.1), (0.005, 0.05))  # of closing in: steps of the band and the jump
JUMPS = (0.0, 0.3, 1.0)  # of the band
CALMER = 3
WIDE = 0.25  # of the output's range
WORTH_FITTING, SUSPECT, LIKELY, CERTAIN = 6.0, 12.0, 25.0, 60.0  # in twice the log-likelihood


@dataclass(frozen=True)
class Stiction:
    """`lead` is twice the log-likelihood gained over a free valve.

    `stalls` counts the times that the output crossed most of the band while the valve stood.
    `leak` is what the output adds to the valve's position, counted as `lead` is: a valve that
    truly stands lets nothing through. `share` is the band over the output's range. `fits` are
    from the valve's position, and `free` from the output.
    """

    band: float
    share: float
    lead: float
    stalls: int
    leak: float
    fits: JointFits
    free: JointFits

    @property
    def is_likely(self) -> bool:
        return self.lead > LIKELY

    @property
    def is_repeated(self) -> bool:
        """One stall may be a load's work, and the fewer they are the clearer they must be."""
        if self.stalls > 3:  # noise on the output crosses a narrow band often
            return self.is_likely if self.is_wide else self.lead > CERTAIN
        # A slow load costs little in likelihood, however large it would have to be.
        stuck, free = (np.std(each.best.residual) for each in (self.fits, self.free))
        is_calmer = self.is_likely and self.fits.follows_input and free > CALMER * stuck
        return self.stalls > 1 and bool(is_calmer or self.lead > CERTAIN)

    @property
    def is_tight(self) -> bool:
        return self.leak < SUSPECT + 0.4 * self.lead

    def keeps_up(self, cycle: Cycle) -> bool:
        """Whether it is the cause of that cycle, and does not merely keep time with it."""
        is_prompt = self.fits.best.delay < cycle.period / 5
        return (
            self.lead > SUSPECT and self.band > 0.4 * cycle.travel and is_prompt and self.is_tight
        )

    @property
    def effect(self) -> float:
        """How far the measurement would go for a move as large as the band."""
        return abs(self.band * _answer(self.fits, after=self.fits.best.delay))

    @property
    def is_wide(self) -> bool:
        return self.share > WIDE

    @property
    def leaves_doubt(self) -> bool:
        """Whether it may well stick, and the plant depends on which valve is believed."""
        stuck, free = _answer(self.fits), _answer(self.free)
        differs, is_loose = abs(stuck - free) > 0.3 * abs(stuck), not self.free.is_firm
        needed = {(True, True): WORTH_FITTING, (True, False): SUSPECT, (False, True): LIKELY}
        return self.is_wide and self.lead > needed.get((differs, is_loose), np.inf)


def _answer(fits: JointFits, after: float = 0.0) -> float:
    return float(fits.best.step_response(np.array([after + 3 * fits.joint.sample.pace]))[0])


def positions(u: Floats, band: float, jump: float, start: float) -> Floats:
    """Return where a sticky valve that begins at `start` stands after each value of u."""
    valve = KanoValve(float(band), float(jump), start=float(start))
    return np.fromiter(map(valve.follow, u.tolist()), float, len(u))


def _start(u: Floats, band: float, jump: float, patience: float) -> float:
    """Where the valve began: at a patience of 1, so that the first slip takes the whole band."""
    crossed = np.maximum.accumulate(u) - np.minimum.accumulate(u) > band
    row = int(crossed.argmax()) if crossed.any() else len(u) - 1
    latest = u[row] - np.sign(u[row] - u[0]) * (band + jump) / 2
    return float(u[0] + patience * np.clip(latest - u[0], -(band + jump) / 2, (band + jump) / 2))


def find_stiction(
    sample: Sample,
    drive: ZohInput,
    load: ZohInput | None,
    free: JointFits | None,
    travel: float = 0.0,
) -> Stiction | None:
    """The likeliest valve that sticks, unless a free one is plainly as good.

    `travel` is the output's in a cycle with sharp corners, whose band would be a little less.
    """
    u, t = sample.averaged(drive), sample.t
    size = max(np.ptp(u[own]) for own in sample.members.T)
    loads = [sample.averaged(load)] if load else []
    regression = Regression(sample.first, sample.y, *loads)
    parts = np.split(u, np.unique(sample.first)[1:])
    leads: dict[tuple[float, float, float], float] = {}

    def moved(band: float, jump: float, patience: float) -> Floats:
        sizes = band * size, jump * band * size
        return np.concatenate([positions(x, *sizes, _start(x, *sizes, patience)) for x in parts])

    def best_of(trials: list[tuple[float, float, float]]) -> tuple[float, float, float]:
        between_pieces.get()()
        leads.update({key: regression.lead_with(moved(*key)) for key in trials if key not in leads})
        return max(leads, key=leads.__getitem__)

    unstuck = regression.lead_with(u)
    trials = [(band, jump, 1.0) for band in BANDS for jump in JUMPS]
    if travel:
        trials = [(each * travel / size, jump, 1.0) for each in OF_TRAVEL for jump in (0.0, 0.4)]
    band, jump, patience = best_of(trials)
    for change, share in ROUNDS if travel else ROUNDS[:-1]:
        if max(leads.values()) < unstuck and not travel:
            return None
        nearby = [band * (1 + change * each) for each in (-2, -1, 0, 1, 2)]
        jumps = {float(np.clip(jump + share * each, 0, 1)) for each in (-1, 0, 1)}
        band, jump, patience = best_of([(a, b, patience) for a in nearby for b in sorted(jumps)])
        band, jump, patience = best_of([(band, jump, each) for each in (-1.0, 0.0, 0.5, 1.0)])
    if max(leads.values()) < unstuck + WORTH_FITTING:
        return None
    x = moved(band, jump, patience)
    stuck = fit_plant_models(first_order(sample, ZohInput(t, x - x[0]), load))
    free = free or fit_plant_models(first_order(sample, drive, load))
    lead = min(stuck.joint.lead_over(each) for each in free.joints.values())
    leak = Regression(sample.first, sample.y, x, *loads).lead_with(u)
    stalls = sum(
        np.ptp(u[start:end]) > 0.6 * band * size for start, end in holds(x) if end > start + 2
    )
    return Stiction(band * size, band, lead, int(stalls), leak, stuck, free)
