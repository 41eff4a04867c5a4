"""Each make's PID block, a scan at a time, from its manual. Nothing here comes from the export.

Signals are changes from rest, which is mid-range. The manuals give no difference equations for the
derivative's lag, so it is a backward difference.
"""

SECONDS = {"ms": 1e-3, "s": 1, "min": 60, "h": 3600}
LIMIT = 50.0
DELTAV_STRUCTURES = {  # BETA, GAMMA, and whether there is integral action
    "PID action on error": (1, 1, True),
    "PI action on error, D action on PV": (1, 0, True),
    "I action on error, PD action on PV": (0, 0, True),
    "PD action on error": (1, 1, False),
    "P action on error, D action on PV": (1, 0, False),
}


def limited(value):
    return max(-LIMIT, min(LIMIT, value))


def lag(time, scan):
    state = 0.0

    def step(value):
        nonlocal state
        state += (value - state) * scan / (time + scan)
        return state

    return step


def rate(time, scan):
    """s/(time·s + 1)"""
    smooth, last = lag(time, scan), 0.0

    def step(value):
        nonlocal last
        change, last = value - last, value
        return smooth(change / scan)

    return step


def positional(p, i, d, d_lag, b, c, scan):
    """The integral stops while it would push the output further past a limit."""
    derivative, integral = rate(d_lag, scan), 0.0

    def step(sp, pv):
        nonlocal integral
        out = p * (b * sp - pv) + integral + d * derivative(c * sp - pv)
        change = i * (sp - pv) * scan
        if abs(out) < LIMIT or out * change < 0:
            integral += change
        return limited(out)

    return step


def pide(v, scan):
    """1756-RM006K, pp. 79–80: the velocity form, in minutes."""
    assert v["DSmoothing"] == 0
    p, i, d = v["PGain"], v["IGain"], v["DGain"]
    if v["DependIndepend"]:
        i, d = p / i if i else 0, p * d
    cv = p1 = d1 = d2 = 0.0

    def step(sp, pv):
        nonlocal cv, p1, d1, d2
        p0 = -pv if v["PVEProportional"] else sp - pv
        d0 = -pv if v["PVEDerivative"] else sp - pv
        change = p * (p0 - p1) + i / 60 * (sp - pv) * scan + 60 * d * (d0 - 2 * d1 + d2) / scan
        cv, p1, d1, d2 = limited(cv + change), p0, d0, d1
        return cv

    return step, bool(v["ControlAction"])


def logix_pid(v, scan):
    """1756-RM003N, pp. 517–520: independent gains in seconds, and dependent ones in minutes."""
    assert v["No derivative smoothing"] == "checked"
    p, i, d = v[".KP"], v[".KI"], v[".KD"]
    if {"Dependent": True, "Independent": False}[v["PID equation"]]:
        i, d = p / (60 * i) if i else 0, 60 * p * d
    c = {"PV": 0, "Error": 1}[v["Derivative of"]]
    direct = {"E = PV − SP": True, "E = SP − PV": False}[v["Control action"]]
    return positional(p, i, d, 0, 1, c, scan), direct


def pid_compact(v, scan):
    """S7-1200 system manual, p. 350."""
    gain, ti, td = v["Gain"], v["Ti"], v["Td"]
    a, b, c = v["TdFiltRatio (a)"], v["PWeighting (b)"], v["DWeighting (c)"]
    assert 0 <= b <= 1
    assert a > 0 or not td
    block = positional(gain, gain / ti if ti else 0, gain * td, a * td, b, c, scan)
    return block, v["Invert control logic"] == "checked"


def deltav(v, scan):
    """Reset is a lag of the limited output, fed back. In series, the derivative passes it too."""
    if v["STRUCTURE"] == "Two degrees of freedom controller":
        beta, gamma, has_reset = v["BETA"], v["GAMMA"], True
    else:
        beta, gamma, has_reset = DELTAV_STRUCTURES[v["STRUCTURE"]]
    alpha, is_series = v.get("ALPHA", 0.125), {"Series": True, "Standard": False}[v["FORM"]]
    assert 0.05 <= alpha <= 1
    assert 0 <= beta <= 1
    pv_filter, sp_filter = lag(v["PV_FTIME"], scan), lag(v["SP_FTIME"], scan)
    derivative, reset = rate(alpha * v["RATE"], scan), 0.0

    def step(sp, pv):
        nonlocal reset
        sp, pv = sp_filter(sp), pv_filter(pv)
        d = v["GAIN"] * v["RATE"] * derivative(gamma * sp - pv)
        out = limited(v["GAIN"] * (beta * sp - pv) + d + reset)
        if has_reset:
            fed_back = out + v["GAIN"] * (1 - beta) * sp - (0 if is_series else d)
            reset += (fed_back - reset) * scan / v["RESET"]
        return out

    return step, v["Direct Acting, in CONTROL_OPTS"] == "checked"


def textbook(make, card, scan, to_percent):
    """In the units printed beside the numbers. `to_percent` turns output/PV into %/%."""
    v, unit = card.values, SECONDS[card.units.get("Td") or card.units["Kd"].split()[-1]]
    tf, c = v.get("Tf", 0) * unit, float(v.get("Derivative on") == "error")
    if make == "parallel":
        p, i, d = (to_percent * x for x in (v["Kp"], v["Ki"] / unit, v["Kd"] * unit))
        return positional(p, i, d, tf, 1, c, scan)
    gain = (v.get("Kc") or 100 / v["PB"]) * (to_percent if make in ("ideal", "series") else 1)
    repeats = v["Reset"] if "Reset" in v else 0 if isinstance(v["Ti"], str) else 1 / v["Ti"]
    i, td = gain * repeats / unit, v["Td"] * unit
    if make != "series":
        return positional(gain, i, gain * td, tf, 1, c, scan)
    pi, derivative = positional(gain, i, 0, 0, 1, 1, scan), rate(tf, scan)
    return lambda sp, pv: pi(sp, pv - (td - tf) * derivative(c * sp - pv))


def block(make, card, scan, pv_span, out_span):
    """From set point and measurement to output, all in the plant's own units."""
    makes = {"pide-": pide, "pid-compact": pid_compact, "pid-": logix_pid, "deltav-": deltav}
    if build := next((each for name, each in makes.items() if make.startswith(name)), None):
        step, direct = build(card.values, scan)
    else:
        step, direct = textbook(make, card, scan, pv_span / out_span), card.direct
    scale = (-1 if direct else 1) * (1 if build is pid_compact else 100 / pv_span)
    return lambda sp, pv: step(scale * sp, scale * pv) * out_span / 100
