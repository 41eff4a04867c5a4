"""The noise model: a spectrum, fitted to the residual's cosine transform by Whittle's likelihood.

The cosine transform leaves white noise, coloured noise and a random walk nearly uncorrelated, so
dividing it by the root of the spectrum gives the prediction errors (Ljung 1999, section 7.2). Its
first coefficient is left out, so the output's level never matters.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.fft import dct, idct
from scipy.optimize import nnls

from tuning.basics import Floats, cached_property

BANDS, CORNERS = 60, 9  # spread evenly over log ω: more are slower, and no more accurate
SCORINGS = 8  # steps of Fisher's scoring


def transformed(x: Floats) -> Floats:
    return dct(x, norm="ortho")[..., 1:]


def restored(coefficients: Floats) -> Floats:
    return idct(np.insert(coefficients, 0, 0, axis=-1), norm="ortho")


@lru_cache(maxsize=8)
def _bands(count: int) -> tuple[np.ndarray, np.ndarray, Floats]:
    """Return each band's first coefficient and size, and the components' spectra in the bands.

    The components are white noise, and white noise through one lag and through two.
    """
    firsts = np.unique(np.geomspace(1, count + 1, BANDS)[:-1].astype(int)) - 1
    sizes = np.diff(firsts, append=count)
    frequencies = np.sin(np.pi / 2 * (firsts + (sizes + 1) / 2) / (count + 1))
    lags = 1 / (1 + (frequencies[:, None] / np.geomspace(frequencies[0] / 2, 1, CORNERS)) ** 2)
    return firsts, sizes, np.column_stack([np.ones(len(sizes)), lags, lags**2])


@dataclass(frozen=True, eq=False)
class NoiseModel:
    """`levels` is the spectrum in each band, and `white` is its part that is white noise.

    It is a sum of the `active` components, but for `peaks`: bands in which a disturbance cycles.
    `pull` is a weight that every coefficient has besides its own.
    """

    count: int
    levels: Floats
    white: float
    active: np.ndarray
    peaks: np.ndarray
    pull: float = 0.0

    @classmethod
    def of(cls, power: Floats, floor: float) -> "NoiseModel":
        """Fit the spectrum to a periodogram, with at least `floor` of white noise."""
        firsts, sizes, components = _bands(len(power))
        means = np.maximum(np.add.reduceat(power, firsts) / sizes, floor)
        levels = np.maximum.accumulate(means[::-1])[::-1]
        for _ in range(SCORINGS):
            weights = np.sqrt(sizes) / levels
            weighted = components * weights[:, None]
            scales = np.linalg.norm(weighted, axis=0)
            variances = nnls(weighted / scales, (means - floor) * weights, maxiter=1000)[0] / scales
            fitted = floor + components @ variances
            levels = np.sqrt(levels * fitted)  # a whole step may overshoot
        # A peak has a place and a height, and must pay for both as BIC asks.
        ratios = np.maximum(means / fitted, 1)
        peaks = sizes * (ratios - 1 - np.log(ratios)) > 2 * math.log(len(power))
        active = np.append(True, variances[1:] > 0)
        return cls(len(power), np.where(peaks, means, fitted), fitted.min(), active, peaks)

    @classmethod
    def white_as(cls, power: Floats, floor: float) -> "NoiseModel":
        """Return white noise, under which a prediction-error fit is an output-error fit."""
        bands, components = _bands(len(power))[2].shape
        level, active = max(float(power.mean()), floor), np.arange(components) == 0
        return cls(len(power), np.full(bands, level), level, active, np.zeros(bands, dtype=bool))

    @cached_property
    def spectrum(self) -> Floats:
        return np.repeat(self.levels, _bands(self.count)[1])

    @cached_property
    def weights(self) -> Floats:
        return np.sqrt(1 / self.spectrum + self.pull)

    @cached_property
    def _basis(self) -> Floats:
        """The ways in which the logarithm of the spectrum was free to change, band by band."""
        _, sizes, components = _bands(self.count)
        free = np.column_stack([components[:, self.active], np.eye(len(sizes))[:, self.peaks]])
        roots = np.sqrt(sizes)[:, None]
        return np.linalg.qr(free * roots / self.levels[:, None])[0] / roots

    def projected(self, rows: Floats) -> Floats:
        """Return the part of each row of coefficients that the spectrum's freedom can follow."""
        return np.add.reduceat(rows, _bands(self.count)[0], axis=-1) @ self._basis

    def degrees_of_freedom(self, shares: Floats) -> float:
        """Return Satterthwaite's degrees of freedom of a variance that rests on this spectrum.

        `shares` says how much of that variance comes from each coefficient.
        """
        spread = self.projected(shares)
        return float(1 / (spread @ spread + 1 / self.count))
