"""The forms that belong to no vendor."""

from functools import partial

from tuning.pid_forms import equations
from tuning.pid_forms.base import BOTH_IN_PERCENT, ON_ERROR, BlockTuning, Entry, FormKey, PidForm

SIGNED, POSITIVE = (-1e30, 1e30), (1e-12, 1e12)
KC = FormKey("kc", "Kc", "p", "{gain}", SIGNED)
PERCENT_KC = FormKey("kc", "Kc", "p", "%/%")
PB = FormKey(
    "pb", "PB", "band", "%", POSITIVE, if_zero="A band of 0 is on-off control. Type 100/gain."
)
TI = FormKey("ti", "Ti", "ti", "{t}", POSITIVE, if_zero="For no integral action, leave it empty.")
REPEATS = FormKey("repeats", "Reset", "repeats", "repeats/{t}")
TD = FormKey("td", "Td", "td", "{t}")
TF = FormKey("tf", "Tf", "lag", "{t}")
GAINS = (
    FormKey("kp", "Kp", "p", "{gain}", SIGNED),
    FormKey("ki", "Ki", "i", "{gain}{per}{t}", SIGNED),
    FormKey("kd", "Kd", "d", "{gain}{times}{t}", SIGNED),
)


def _entries(boxes: tuple[FormKey, ...], alone: str, block: BlockTuning) -> list[Entry]:
    """List the settings to type. `alone` names the part that may act on the measurement alone."""
    found = []
    for box in boxes if block.terms.d else boxes[:-1]:
        if (value := block.value(box.meaning)) is None:
            found.append(Entry(box.name, "no integral action"))
        else:
            found.append(Entry(box.name, value, box.unit))
    where = Entry("Derivative on", "error") if block.on_error else Entry(alone, "measurement")
    return [*found, where] if block.terms.d else found


def _pid_form(
    title: str,
    equation: str,
    algorithm: equations.Equation,
    terms: tuple[FormKey, ...],
    *,
    in_percent: bool = False,
) -> PidForm:
    boxes = (*terms, TF)
    return PidForm(
        title,
        f"u = {equation}·e" + (", with e and u in % of span" if in_percent else ""),
        algorithm,
        partial(
            _entries, boxes, "Td and Tf on" if algorithm is equations.SERIES else "Derivative on"
        ),
        (*boxes, ON_ERROR._replace(is_optional=True)),
        percent=BOTH_IN_PERCENT if in_percent else (),
        time_unit="min" if REPEATS in boxes else "",
        is_textbook=True,
        negative_gains=algorithm is equations.PARALLEL,
    )


TIMES, RESET = "(1 + 1/(Ti·s) + Td·s/(Tf·s + 1))", "(1 + Reset/s + Td·s/(Tf·s + 1))"
PARALLEL = _pid_form("Parallel form", "(Kp + Ki/s + Kd·s/(Tf·s + 1))", equations.PARALLEL, GAINS)
IDEAL = _pid_form("Ideal (ISA) form", f"Kc·{TIMES}", equations.IDEAL, (KC, TI, TD))
SERIES = _pid_form(
    "Series form", "Kc·(1 + 1/(Ti·s))·(Td·s + 1)/(Tf·s + 1)", equations.SERIES, (KC, TI, TD)
)

_in_percent = partial(_pid_form, algorithm=equations.IDEAL, in_percent=True)
PERCENT = _in_percent("Gain in % of span", f"Kc·{TIMES}", terms=(PERCENT_KC, TI, TD))
BAND = _in_percent("Proportional band", f"(100/PB)·{TIMES}", terms=(PB, TI, TD))
GAIN_AND_REPEATS = _in_percent(
    "Gain, repeats per minute", f"Kc·{RESET}", terms=(PERCENT_KC, REPEATS, TD)
)
BAND_AND_REPEATS = _in_percent(
    "Band, repeats per minute", f"(100/PB)·{RESET}", terms=(PB, REPEATS, TD)
)
