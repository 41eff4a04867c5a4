"""One path of a fit as a model to be read: its parameters, their 95% intervals, and its curve."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.special import stdtrit

from tuning.basics import Floats, cached_property
from tuning.fitting.estimator import Model, PemFit, Sample, restored
from tuning.fitting.series import solved
from tuning.plant import Process
from tuning.rules import rounded

DIGITS = 5
LOOSE = 0.25  # of a parameter: about the error that an Ms of 1.6 leaves a loop robust to
WIDEST = 1e12  # that a study can hold
# A record shows little of its slowest noise. An interval that rests on it is widened by this
# share, which is set in benchmarks/coverage.py on other seeds than it reports.
MARGIN = {False: 0.3, True: 0.5}  # in manual, and under feedback


@dataclass(frozen=True, eq=False)
class Estimate:
    """The path at `index` of a fit. `timing` is how far off the input's logged times may be.

    The intervals reach the values of the `rivals`, which are other forms that fit as well.
    """

    fit: PemFit
    index: int
    timing: float
    rivals: tuple["Estimate", ...] = ()

    @property
    def sample(self) -> Sample:
        return self.fit.sample

    @property
    def model(self) -> Model:
        return self.fit.paths[self.index].model

    @cached_property
    def _positions(self) -> np.ndarray:
        """Where the gain, the constants and the dead time stand among the fit's parameters."""
        paths = self.fit.paths
        start = sum(len(path.times) for path in paths[: self.index])
        own = start + np.arange(len(self.model.constants) + 1)
        if "second_lag" in self.model.constants:
            own[:2] = own[np.argsort(-self.fit.times[own[:2]])]
        return np.append(len(self.fit.times) + self.index, own)

    @cached_property
    def parameters(self) -> dict[str, float]:
        """An answer within the input's own row has no dead time that the record can show."""
        *values, delay = np.append(self.fit.times, self.fit.gains)[self._positions]
        values.append(delay * (delay > self.sample.row / 100))
        names = ("gain", *self.model.constants, "delay")
        return {name: rounded(x + 0.0, DIGITS) for name, x in zip(names, values, strict=True)}

    @cached_property
    def process(self) -> Process:
        gain, *constants, delay = self.parameters.values()
        return self.model.process(gain, constants, delay)

    @property
    def slowest(self) -> float:
        return self.parameters.get("lag", self.parameters.get("time", 0.0))

    @property
    def watched(self) -> float:
        """For how long the record follows the answer to its first move."""
        sample = self.sample
        first = min(sample.moves, default=sample.t[0])
        return float(min(sample.t[-1] - first, sample.length)) - self.parameters["delay"]

    @cached_property
    def curve(self) -> Floats:
        """The model's output. In auto it has the slow noise too, which the input answered."""
        sample, slow = self.sample, np.zeros(len(self.sample.t))
        for own in sample.members if sample.has_feedback else ():
            width = max(sample.response_time / sample.step, 2)
            slow[own] = gaussian_filter1d(self.fit.disturbance[own], width, mode="nearest")
        return sample.y - self.fit.disturbance + slow

    @cached_property
    def rms(self) -> float:
        """The RMS error of the curve in manual, and of the one-step prediction in auto."""
        noise = self.fit.noise
        if self.sample.has_feedback:
            # By Kolmogorov's formula, that variance is the geometric mean of the spectrum.
            return math.sqrt(np.mean(self.fit.errors**2) * np.exp(np.log(noise.spectrum).mean()))
        return float(np.sqrt(np.mean(self.fit.disturbance**2)))

    @cached_property
    def _influence(self) -> Floats:
        """A row for each parameter: how each coefficient of the noise moves its estimate."""
        fit = self.fit.restricted
        covariance = solved(fit.information, np.eye(len(fit.information)))
        rows = covariance[self._positions] @ fit.jacobian
        variances = covariance.diagonal()[self._positions]
        # Each row is scaled to the variance that the information gives.
        rows *= np.sqrt(np.abs(variances) / ((rows**2).sum(axis=1) + 1e-300))[:, None]
        return rows * fit.noise.weights * np.sqrt(fit.noise.spectrum)

    @cached_property
    def _innovations(self) -> Floats:
        """The prediction error at each point, in units of its standard deviation."""
        return restored(self.fit.restricted.residual / np.sqrt(self.fit.restricted.noise.spectrum))

    @cached_property
    def variance_ratios(self) -> Floats:
        """For each parameter, the errors' variance where it shows, over that everywhere.

        A disturbance takes no notice of the moves, so well above 1 the model itself is amiss.
        """
        weights = restored(self._influence) ** 2
        return weights @ self._innovations**2 / (weights.sum(axis=1) + 1e-300)

    def width(self, weights: Floats) -> float:
        """Return half the 95% interval of a weighted sum of the parameters.

        Its variance is the larger of the noise model's and White's (1980) sandwich.
        """
        fit = self.fit.restricted
        influence = weights @ self._influence
        if not (variance := influence @ influence):
            return math.inf
        freedom = fit.noise.degrees_of_freedom(influence**2 / variance)
        sandwich = restored(influence) ** 2 @ self._innovations**2
        coloured = influence**2 @ (1 - fit.noise.white / fit.noise.spectrum) / variance
        margin = 1 + MARGIN[self.sample.has_feedback] * coloured
        quantile = stdtrit(max(freedom, 2), 0.975) * margin
        return float(quantile * math.sqrt(max(variance, sandwich)))

    @cached_property
    def uncertainty(self) -> dict[str, float]:
        """Half the width of each parameter's 95% interval."""
        values = self.parameters
        widths = dict(zip(values, map(self.width, np.eye(len(values))), strict=True))
        if "lag" in values:
            # Lags and dead time trade with each other, but none can take more than their sum.
            spare = self.width(np.sign(np.arange(len(values), dtype=float)))
            if self.slowest < self.sample.row:
                spare = min(spare, self.sample.row)  # a whole row more would have shown
            times = {name: value for name, value in values.items() if name != "gain"}
            for name, value in times.items():
                widths[name] = min(widths[name], max(value, sum(times.values()) + spare - value))
        for rival in self.rivals:
            for name, value in rival.as_form_of(self).items():
                widths[name] = max(widths[name], abs(value - values[name]) + widths[name] / 2)
        widths["delay"] = math.hypot(min(widths["delay"], self.watched), self.timing)
        return {name: rounded(min(width, WIDEST), 2) for name, width in widths.items()}

    def as_form_of(self, other: "Estimate") -> dict[str, float]:
        """Return those of the other's parameters that this model has a value for."""
        own = self.parameters
        if self.model.integrating == other.model.integrating:
            own = {"second_lag": 0.0} | own if "lag" in own else own
            return {name: own[name] for name in other.parameters if name in own}
        if other.model.integrating and self.slowest:
            return {"gain": own["gain"] / self.slowest, "delay": own["delay"]}
        return {"delay": own["delay"]}

    @cached_property
    def looseness(self) -> float:
        """The relative interval of the gain or of the first slope, whichever is better known."""
        gain, count = self.parameters["gain"] or 1e-300, len(self.parameters)
        of_gain, of_lag = np.eye(count)[:2]
        of_slope = of_gain / gain - (of_lag / self.slowest if self.slowest else 0)
        return min(self.width(of_gain / gain), self.width(of_slope))

    @property
    def widths(self) -> dict[str, float]:
        """The intervals of the gain, the slowest lag and the dead time."""
        widths = self.uncertainty
        lag = widths.get("lag", widths.get("time", 0.0))
        if "second_lag" in widths:
            # Two lags trade with each other and leave the response as it is, but their sum cannot.
            lag = min(lag, rounded(self.width(np.array([0, 1, 1, 0])), 2))
        return {"gain": widths["gain"], "lag": lag, "delay": widths["delay"]}

    @property
    def spread(self) -> dict[str, float]:
        """The intervals as a study takes them, which is as independent of each other.

        A loose gain and a loose lag may rise together. A loop feels only their ratio, the first
        slope, so each then gets the slope's interval.
        """
        widths, sizes = self.widths, {"gain": abs(self.parameters["gain"]), "lag": self.slowest}
        if all(widths[name] > max(LOOSE, self.looseness) * size for name, size in sizes.items()):
            return widths | {
                name: rounded(self.looseness * size, 2) for name, size in sizes.items()
            }
        return widths
