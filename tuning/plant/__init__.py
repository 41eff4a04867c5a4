"""Processes: their text, their wiring into a plant, their errors and their reduction."""

from tuning.plant.mismatch import (
    FAST,
    MEASURED,
    ErrorBox,
    Mismatch,
    Parameter,
    output_of,
    parameters,
    process_at,
    relative_box,
    size_of,
    with_errors,
)
from tuning.plant.open_loop import open_loop_step
from tuning.plant.plant import Disturbances, Plant, Units, unshared_poles
from tuning.plant.process import Factor, Process, polynomial_text
from tuning.plant.reduction import half_rule
from tuning.plant.sampling import sampled_blocks, sampled_fast_input
from tuning.plant.sensor_noise import noise_gains, with_noise
from tuning.plant.shapes import SHAPES, Shape
from tuning.plant.text.parsing import parse_number, parse_process
from tuning.plant.text.systems import with_delay
