"""The prediction-error method: y = Σ Kᵢ·Gᵢ(s)·e^(−θᵢs)·uᵢ + v, with a model of the noise v.

Under feedback the input carries the noise's past. The prediction errors are free of that past,
so the same estimator serves in manual and in auto (Ljung 1999, section 13.5). The gains are
linear, and are solved for at each trial of the time constants and dead times.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from tuning.basics import Floats, between_pieces, cached_property
from tuning.fitting.estimator.models import Model, Responses
from tuning.fitting.estimator.noise import NoiseModel, restored, transformed
from tuning.fitting.estimator.sample import Sample
from tuning.fitting.series import VERY_STRONG, solved
from tuning.recordings import ZohInput

LAG_RANGE = (0.05, 100)  # in rows and in records: beyond these, a lag is none or an integrator
DAMPING_RANGE = (0.01, 0.999)
# The prior on a test in manual is worth this many points of an output-error fit. Without it, a
# plant that no form quite fits is matched at its corners, and the rest is put down to a vast drift.
CALM = 6
# The search's own settings. It stops when −2·log L falls by less than `CONVERGED`.
NUDGE, CONVERGED, MOST_TRIALS, RESTRICTED_ROUNDS = 1e-4, 0.1, 30, 4
MOST_TAKEN = 0.9  # of the information: the estimate of that share is noisy, and must stay under 1


@dataclass(frozen=True, eq=False)
class Path:
    """From one input to the output, but for its gain. `times` is its constants, then θ."""

    sample: Sample
    model: Model
    input: ZohInput
    times: Floats
    is_recorded: bool = True

    @cached_property
    def response(self) -> Floats:
        responses = Responses(self.input, self.sample.nodes - self.times[-1])
        return self.model.response(responses, *self.times[:-1]).mean(axis=0)

    @cached_property
    def coefficients(self) -> Floats:
        return transformed(self.response)

    @cached_property
    def free_response(self) -> Floats:
        """For each stretch, the transform of how this process moves if it starts off its rest.

        An integrator ramps, and its load may leave it with another slope at the end. A test may
        begin as the input is switched on, and the output then waits for the dead time.
        """
        members, t = self.sample.members, self.sample.elapsed
        if self.model.integrating:
            return transformed(np.vstack([members * t, members * t**2]))
        slowest = self.times[0] if self.model.oscillates else self.times[:-1].max()
        lagging = np.maximum(t - self.times[-1], 0)
        decays = (members * -slowest * np.expm1(-each / slowest) for each in (t, lagging))
        return transformed(np.vstack([*decays][: 1 + (not self.sample.has_feedback)]))

    @property
    def bounds(self) -> list[tuple[float, float]]:
        sample = self.sample
        lags = LAG_RANGE[0] * sample.row, LAG_RANGE[1] * sample.length
        constants = [DAMPING_RANGE if name == "damping" else lags for name in self.model.constants]
        return [*constants, (sample.earliest, sample.length)]


@dataclass(frozen=True, eq=False)
class PemFit:
    """The best gains for these paths and this noise. The plant's path is the first.

    Each stretch has a level of its own, and unless `is_at_rest` a free response too. If the
    noise `is_white`, this is an output-error fit.
    """

    sample: Sample
    paths: tuple[Path, ...]
    noise: NoiseModel
    is_at_rest: bool = True
    is_white: bool = False

    @cached_property
    def regressors(self) -> Floats:
        """A row for each linear parameter, transformed. The paths' gains come first."""
        free = [] if self.is_at_rest else [self.paths[0].free_response]
        return np.vstack([*(path.coefficients for path in self.paths), *free, self.sample.levels])

    @cached_property
    def gains(self) -> Floats:
        weighted = self.regressors * self.noise.weights**2
        return solved(weighted @ self.regressors.T, weighted @ self.sample.coefficients)

    @cached_property
    def residual(self) -> Floats:
        """The transform of the noise v."""
        return self.sample.coefficients - self.gains @ self.regressors

    @cached_property
    def errors(self) -> Floats:
        """The transform of the prediction errors, which has a variance of 1."""
        between_pieces.get()()
        return self.residual * self.noise.weights

    @cached_property
    def disturbance(self) -> Floats:
        """The noise v at each point."""
        return self.sample.centred(restored(self.residual))

    @cached_property
    def unrecorded(self) -> Floats:
        """The noise v together with the load steps that nobody recorded."""
        paths = zip(self.gains, self.paths, strict=False)
        steps = sum(gain * path.response for gain, path in paths if not path.is_recorded)
        return self.sample.centred(self.disturbance + steps)

    @cached_property
    def smoothed(self) -> Floats:
        """The output without its white noise, by Wiener's smoother."""
        return self.sample.y - restored(self.residual * self.noise.white / self.noise.spectrum)

    @cached_property
    def deviance(self) -> float:
        """−2·log L, with the prior that a test in manual is calm, but for a constant."""
        power, spectrum = self.residual**2, self.noise.spectrum
        prior = self._calm * math.log(power.sum() + len(power) * self.sample.least_variance)
        return float((power / spectrum + np.log(spectrum)).sum() + prior)

    @property
    def _calm(self) -> float:
        return 0.0 if self.sample.has_feedback else CALM

    @cached_property
    def bic(self) -> float:
        """Schwarz's Bayesian information criterion: −2·log L + parameters·ln(points)."""
        parameters = len(self.times) + len(self.gains) + 2 * self.noise.peaks.sum()
        # A step's time is sought at every point, so it counts twice (Zhang and Siegmund 2007).
        parameters += sum(not path.is_recorded for path in self.paths)
        return float(self.deviance + parameters * math.log(len(self.sample.t)))

    @cached_property
    def score(self) -> float:
        """BIC, with a prior against a plant whose lag or oscillation outlasts the record.

        A slow load can pass for either, so they need very strong evidence. In auto, only a plant
        that settles, in four lags, shows that it does not integrate.
        """
        *constants, delay = self.paths[0].times
        slowest = max(constants, default=0)
        if self.paths[0].model.oscillates:
            slowest = delay + 2 * math.pi * constants[0] / math.sqrt(1 - constants[1] ** 2)
        slowest *= 4 if self.sample.has_feedback else 1
        return self.bic + VERY_STRONG * bool(slowest > self.sample.length)

    @cached_property
    def times(self) -> Floats:
        return np.concatenate([path.times for path in self.paths])

    @cached_property
    def jacobian(self) -> Floats:
        """A row for each time and then for each gain: how it moves the weighted prediction."""
        rows = []
        for index, path in enumerate(self.paths):
            # A response has a corner at each whole row of dead time, which a wide nudge rounds.
            for nudge in np.diag(np.append(NUDGE * path.times[:-1], self.sample.step / 100)):
                moved = self.with_path(index, replace(path, times=path.times + nudge))
                rows.append(self.gains @ (moved.regressors - self.regressors) / nudge.sum())
        return np.vstack([*rows, self.regressors]) * self.noise.weights

    @cached_property
    def information(self) -> Floats:
        """Fisher's information on the parameters, less what the noise model could take over.

        Under feedback the input is filtered noise, so a change in either can pass for the other.
        """
        gram = self.jacobian @ self.jacobian.T
        shared = self.noise.projected(self.jacobian * self.errors)
        taken = 2 * shared @ shared.T
        share = np.abs(np.linalg.eigvals(solved(gram, taken))).max()
        return gram - taken * min(1, MOST_TAKEN / (share or 1))

    def with_path(self, index: int, path: Path) -> "PemFit":
        return replace(self, paths=(*self.paths[:index], path, *self.paths[index + 1 :]))

    def with_noise_refitted(self, taken: Floats | float = 0.0) -> "PemFit":
        """Refit the noise to the residual, and to any power that the parameters have `taken`."""
        power, floor = self.residual**2 + taken, self.sample.least_variance
        noise = NoiseModel.white_as(power, floor) if self.is_white else NoiseModel.of(power, floor)
        pull = self._calm / (self.residual @ self.residual + len(power) * floor)
        return replace(self, noise=replace(noise, pull=float(pull)))

    @cached_property
    def restricted(self) -> "PemFit":
        """This fit with its noise by restricted likelihood, which restores what parameters took."""
        fit = replace(self, is_white=False)
        for _ in range(RESTRICTED_ROUNDS):
            jacobian = fit.jacobian
            leverage = (solved(jacobian @ jacobian.T, jacobian) * jacobian).sum(axis=0)
            fit = fit.with_noise_refitted(leverage / fit.noise.weights**2)
        return fit

    def estimated(self, to_beat: float = math.inf) -> "PemFit":
        """Minimise the deviance by Levenberg and Marquardt's steps, refitting the noise at each.

        A fit with no hope of the BIC `to_beat` stops early.
        """
        fit, damping = self.with_noise_refitted(), 1e-4
        for _ in range(MOST_TRIALS):
            behind = max(fit.bic - to_beat, 0) / MOST_TRIALS
            enough = behind + CONVERGED * min(float(np.mean(fit.errors**2)), 1)
            trial, promised = fit._stepped(damping)
            if promised < enough:
                break
            trial = trial.with_noise_refitted()
            gained = fit.deviance - trial.deviance
            fit, damping = (trial, damping / 10) if gained > 0 else (fit, max(10 * damping, 0.03))
            if 0 < gained < enough:
                break
        return fit

    def _stepped(self, damping: float) -> tuple["PemFit", float]:
        """Take one step within the bounds, and give the fall in the deviance that it promises."""
        times, downhill, gram = self.times, self.jacobian @ self.errors, self.information.copy()
        count, (low, high) = len(times), np.vstack([path.bounds for path in self.paths]).T
        gram[np.diag_indices(count)] *= 1 + damping
        step, free = np.zeros(len(gram)), np.ones(len(gram), dtype=bool)
        free[:count] = np.where(downhill[:count] > 0, times < high, times > low)
        step[free] = solved(gram[np.ix_(free, free)], downhill[free])
        # A dead time moves by a sum. A constant moves by a factor, so that it stays positive.
        ends = np.cumsum([len(path.times) for path in self.paths])
        is_delay = np.isin(np.arange(count), ends - 1)
        factors = np.exp(np.clip(step[:count] / np.where(is_delay, np.inf, times), -1.5, 1.5))
        moved = np.split(np.clip(times * factors + is_delay * step[:count], low, high), ends[:-1])
        paths = (replace(path, times=own) for path, own in zip(self.paths, moved, strict=True))
        return replace(self, paths=(*paths,)), float(step @ downhill)
