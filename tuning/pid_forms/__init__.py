"""The controller, and the PID forms in which its settings are typed and given.

docs/export.md cites each vendor's manual.
"""

from tuning.pid_forms import deltav, rockwell, siemens, textbook
from tuning.pid_forms.base import BlockTuning, Entry, FormKey, Meaning, PidForm, unit_text
from tuning.pid_forms.controller import DERIVATIVE_FILTER_RATIO, Controller, SetpointPath, lag
from tuning.pid_forms.equations import ROUND_OFF, Terms

PID_FORMS = {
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
