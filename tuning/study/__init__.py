"""The study: its schema, its files and links, and the examples."""

from tuning.study.aim import AIMS, Aim, AimKind
from tuning.study.design_spec import IDENTITY, DesignSpec, Role, rules_for
from tuning.study.equipment import (
    MAX_EVENTS,
    ActuatorLimits,
    Equipment,
    Event,
    Limits,
    Noise,
    SquareWave,
    Timeline,
    Valve,
)
from tuning.study.examples import EXAMPLE_GROUPS, EXAMPLES, FIRST_EXAMPLE, preset, published_cases
from tuning.study.files import from_fragment, read_study, to_fragment
from tuning.study.json_checks import MAX_BYTES
from tuning.study.plant_spec import MAX_POINTS, OperatingPoint
from tuning.study.schema import CURRENT, MAX_DESIGNS, RECOMMENDED, TIME_UNITS, VERSION, Study
from tuning.study.signals import MAX_NAME, MAX_UNIT, Signals, SignalSpec
from tuning.study.source import MAX_FIT_POINTS, MAX_SENTENCES, FitCurves, Spread, Uncertainty
