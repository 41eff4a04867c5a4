"""When a load that nobody recorded struck, by what it left unexplained in a fit."""

import numpy as np
from scipy.ndimage import gaussian_filter1d

from tuning.basics import Floats
from tuning.fitting.disturbed.fits import JointFits
from tuning.fitting.survey.moves import deviation

JUMP, CORNER = 6, 3.8  # in standard deviations
WIDTHS, UNSURE = (0.1, 0.25), 0.15  # in paces: over which a corner is sought, and how well timed


def blows(fits: JointFits) -> Floats:
    """A row for each: the first time at which it may have struck, and the last.

    Behind a short lag a load is a jump in one row. Behind a long one it is only a corner.
    """
    sample, errors = fits.joint.sample, fits.joint.errors
    jumps = sample.t[sample.predictor.rows][np.abs(errors) > JUMP * deviation(errors)]
    bends = np.max([_bends(fits, width * sample.pace / sample.step) for width in WIDTHS], axis=0)
    over = np.flatnonzero(bends > CORNER)
    groups = np.split(over, np.flatnonzero(np.diff(sample.t[over]) > sample.pace) + 1)
    corners = sample.t[[group[bends[group].argmax()] for group in groups if len(group)]]
    row, near = 0.6 * sample.step, max(0.6 * sample.step, UNSURE * sample.pace)
    return np.concatenate([jumps[:, None] + [-row, row], corners[:, None] + [-near, near]])


def _bends(fits: JointFits, points: float) -> Floats:
    """The residual's curvature over that many points, in its own standard deviations."""
    width, parts = max(points, 1.0), []
    margin = int(4 * width) + 1
    for own in fits.joint.sample.members.T:
        extended = np.pad(fits.best.residual[own], margin, "reflect", reflect_type="odd")
        parts.append(np.diff(gaussian_filter1d(extended, width), 2)[margin - 1 : 1 - margin])
    bends = np.concatenate(parts)
    return np.abs(bends) / (deviation(bends) + 1e-300)
