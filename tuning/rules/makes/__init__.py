"""The forms and makes that settings are typed and given in. docs/export.md cites each manual."""

from tuning.rules.makes import deltav, rockwell, siemens, textbook

MAKES = {
    "ideal": textbook.IDEAL,
    "series": textbook.SERIES,
    "parallel": textbook.PARALLEL,
    "percent": textbook.PERCENT,
    "band": textbook.BAND,
    "repeats": textbook.GAIN_AND_REPEATS,
    "band-repeats": textbook.BAND_AND_REPEATS,
    "pide-independent": rockwell.pide(dependent=False),
    "pide-dependent": rockwell.pide(dependent=True),
    "pid-independent": rockwell.pid(dependent=False),
    "pid-dependent": rockwell.pid(dependent=True),
    "pid-compact": siemens.PID_COMPACT,
    "deltav-standard": deltav.STANDARD,
    "deltav-series": deltav.SERIES,
}
