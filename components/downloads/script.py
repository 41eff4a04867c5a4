"""A Python script that rebuilds the study."""

from pprint import pformat

from components.state.evaluated import Evaluated
from components.state.saving import written_out

TEMPLATE = '''"""Rebuilds a Loopwright study.

It needs the package: run `pip install .` in Loopwright's folder.
"""

import sys

import tuning

# A warning may hold a character that this console lacks.
if hasattr(sys.stdout, "reconfigure"):
    sys.stdout.reconfigure(errors="backslashreplace")

study = {study}

result = tuning.evaluate(study).to_dict()
for index, design in enumerate(result["designs"]):
    print(design["name"])
    if "error" in design:
        print("  not applied:", design["error"])
        continue
    if design["stable"]:
        print("  worst Ms:", design["worst_ms"])
        print("  worst gain margin:", design["worst_gain_margin"])
        print("  worst phase margin:", design["worst_phase_margin"])
        print("  worst delay margin:", design["worst_delay_margin"])
        print("  setpoint IAE:", design["responses"]["setpoint"]["iae"])
        print("  {load} IAE:", design["responses"]["{load}"]["iae"])
    else:
        print("  UNSTABLE")
    for warning in design["warnings"] + design.get("run", {{}}).get("warnings", []):
        print("  !", warning)
    # Each controller is a python-control TransferFunction.
    for loop, controller in zip(design["loops"], tuning.controllers(study, index)):
        print(f"  {{loop['role']}}:", controller.num[0][0], "/", controller.den[0][0])
        for key in ("ultimate", "K0", "kc"):
            if loop.get(key):
                print(f"    {{key}}:", loop[key])
    # It adds -gain*(lead*s + 1)/(lag*s + 1)*exp(-delay*s) times the measured load.
    if "feedforward" in design:
        print("  feedforward:", design["feedforward"])
'''


def script(evaluated: Evaluated) -> str:
    """Return the script, in which users' text only ever stands as a string literal."""
    study = {key: value for key, value in written_out(evaluated).items() if key != "view"}
    lines = [
        f"    {key!r}: "
        + pformat(value, 1, 80, sort_dicts=False).replace("\n", "\n" + " " * (len(key) + 8))
        for key, value in study.items()
    ]
    return TEMPLATE.format(study="{\n" + ",\n".join(lines) + ",\n}", load=evaluated.load)
