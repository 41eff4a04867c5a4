"""Each make's equation as its manual gives it, by frequency response."""

import numpy as np

from tests.support.pid_blocks import DELTAV_STRUCTURES, SECONDS
from tuning.export import sheet_for
from tuning.pid_forms import PID_FORMS

S = 1j * np.geomspace(1e-3, 1e2, 23)
SPANS = {"u": 40.0, "u_fast": 7.0, "y": 250.0, "y2": 16.0, "y3": 3.0}


def at(num, den):
    return np.polyval(num, S) / np.polyval(den, S)


def by_the_manual(make, v, unit, pv_span, out_span):
    """From set point and from measurement to output, in the plant's units, without the action."""
    per_second, percent = S / SECONDS[unit], out_span / pv_span

    def reset(time, s):
        return 1 / (time * s) if time and not isinstance(time, str) else 0

    if make.endswith("repeats"):
        minute = 60 / SECONDS[unit]
        times = {"Ti": v["Reset"] and minute / v["Reset"], "Td": minute * v["Td"]}
        v = v | times | {"Tf": minute * v.get("Tf", 0)}
    if not make.startswith(("pid", "deltav")):
        lag, c = v.get("Tf", 0) * S + 1, v.get("Derivative on") == "error"
        if make == "parallel":
            pi, d = v["Kp"] + v["Ki"] / S, v["Kd"] * S / lag
            return pi + c * d, pi + d
        gain = (v.get("Kc") or 100 / v["PB"]) * (1 if make in ("ideal", "series") else percent)
        pi = gain * (1 + reset(v["Ti"], S))
        whole = pi * (v["Td"] * S + 1) / lag if make == "series" else pi + gain * v["Td"] * S / lag
        return whole if c else pi, whole
    if make.startswith("deltav"):
        s, i = per_second, reset(v.get("RESET"), per_second)
        d = v["RATE"] * s / (v.get("ALPHA", 0) * v["RATE"] * s + 1)
        if v["FORM"] == "Series":
            d *= 1 + i
        assert 0.05 - 1e-9 <= v.get("ALPHA", 1) <= 1
        assert 0 <= v.get("BETA", 1) <= 1
        b, c, has_reset = DELTAV_STRUCTURES.get(v["STRUCTURE"]) or (v["BETA"], v["GAMMA"], True)
        assert has_reset == ("RESET" in v)
        paths = [(b + i + c * d) / (v["SP_FTIME"] * s + 1), (1 + i + d) / (v["PV_FTIME"] * s + 1)]
        return percent * v["GAIN"] * np.array(paths)
    if make == "pid-compact":
        s, i = per_second, reset(v["Ti"], per_second)
        d = v["Td"] * s / (v["TdFiltRatio (a)"] * v["Td"] * s + 1)
        assert 0 <= v["PWeighting (b)"] <= 1
        paths = [v["PWeighting (b)"] + i + v["DWeighting (c)"] * d, 1 + i + d]
        return out_span / 100 * v["Gain"] * np.array(paths)
    s = per_second if make == "pid-independent" else 60 * per_second
    p, i, d = list(v.values())[:3]
    i, d = (i / s, d * s) if make.endswith("-independent") else (p * reset(i, s), p * d * s)
    c = v.get("PVEDerivative") == "0" or v.get("Derivative of") == "Error"
    b = 0 if v.get("PVEProportional") == "1" else 1
    return percent * np.array([b * p + i + c * d, p + i + d])


def rebuilt(loop, make, unit):
    found = sheet_for(loop, PID_FORMS[make], SPANS, unit)
    values = {name: value for name, value, _ in found.entries}
    assert make == "parallel" or all(isinstance(x, str) or x >= 0 for x in values.values())
    spans = SPANS[loop.place.measures], SPANS[loop.place.moves]
    forward, feedback = by_the_manual(make, values, unit, *spans)
    s = S * SECONDS[found.filter_unit] / SECONDS[unit]

    def through(chain):
        assert all(len(each.num) <= len(each.den) <= 3 and min(each.den) > 0 for each in chain)
        gains = [np.polyval(each.num, s) / np.polyval(each.den, s) for each in chain]
        return np.prod([np.ones_like(s), *gains], axis=0) * (-1 if found.direct else 1)

    return forward * through(found.setpoint), feedback * through(found.measurement)
