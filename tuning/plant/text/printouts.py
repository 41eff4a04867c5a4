"""Rewrite a fraction printed over three lines, as by MATLAB or python-control, as a formula.

A one-line box turns line breaks into spaces, so nothing here goes by lines: a break is a gap of two
spaces, which a printout's indentation leaves either way.
"""

import re

from tuning.basics import StudyError
from tuning.plant.text.brackets import outside_brackets
from tuning.plant.text.notation import DISCRETE, MANY_SIGNALS, NAME, formula_in, fraction

GAP = "  "
_REFUSALS = {
    r"discrete-time|sampl(?:e|ing) (?:time|period)|\]\s+dt = (?!none|0\s)|\bc2d\(": DISCRETE,
    r"state-?space|\bss\(": "A state-space model cannot be read as text. Convert it with tf first.",
    r"(?:in|out)puts \((?!1\))|from input [0-9]+ to|#[0-9]+:": MANY_SIGNALS,
}
_HEADER = re.compile(
    r"<transferfunction>:.*?outputs \(1\): \[.*?'\](?:\s+dt = \w+)?"  # python-control
    r"|<transferfunction .*?\]>"  # the same in a notebook
    r"|(?:transfer function '\w*' )?from input '[^']*' to output(?: '[^']*':| \.\.\.)"
    r"|(?:transfer function|zero/pole/gain):"
)
_FOOTER = re.compile(
    r"(?:\sname: \S+\s+)?continuous-time (?:identified )?"
    r"(?:transfer function|zero/pole/gain model|model)\.?"
    r"(?:\s+model properties|\s+parameterization:[^=]*|\s+>>)*\s*$"
)
_DEAD_TIME = r"(?:exp|e\^)\s?[({][^(){}]*[)}]|e\^-[0-9.,]*\*?[sp]"
_LEFT_OF_BAR = re.compile(
    rf"(?:(?<=\s)(?:{NAME}|y1:)\s*)?"
    rf"(?:(?<=[\s=])(?P<factor>{_DEAD_TIME}|[0-9.]+(?=\s*\*))\s*(?P<times>\*)?\s*)?$"
)
_RIGHT_OF_BAR = re.compile(rf"\s*\*?\s*({_DEAD_TIME})")
_COMPLEX_FACTOR = re.compile(
    r"\([sp] (?P<sign>[+-]) (?:\((?P<real>[0-9.]+(?:e[+-][0-9]+)?)(?P<turn>[+-]))?"
    r"(?P<imag>[0-9.]+(?:e[+-][0-9]+)?)j(?(real)\))\)"
)
# Not a z that is only a name, as in z = or z(s).
_TERM_IN_Z = re.compile(r"(?<![a-z_{])[zq](?![\w']|\s*(?:\([sp]\)|[:=}]|\)\s*\([sp]\)))")
_UNCLEAR = (
    "It is unclear what is above the dashes and what is below. Write the fraction on one line, "
    "with a slash and brackets."
)


def without_printout(text: str) -> tuple[str, bool]:
    """Return the text on one line with no header or footer, and whether it was a printout."""
    text = re.sub(r"\s+", lambda space: " " if space[0] == " " else GAP, text)
    for pattern, refusal in _REFUSALS.items():
        if re.search(pattern, text):
            raise StudyError(refusal)
    body = _HEADER.sub(GAP, _FOOTER.sub("", text))
    is_framed = body != text
    # A tool writes a small coefficient as 1e-05 s, which is no dead time.
    exponent = "[0-9]+" if is_framed else "0[0-9]"
    bars = [bar for bar in outside_brackets(r"-+|_{3,}", body) if _is_bar(bar, is_framed)]
    if not bars:
        return body, is_framed
    if _TERM_IN_Z.search(body):
        raise StudyError(DISCRETE)
    if len(bars) > 1:
        raise StudyError("There are several fractions here. Give one, or write them on one line.")
    body = re.sub(rf"([0-9]e-{exponent}) ([sp])\b", r"\1*\2", body)
    return _as_one_line(body[: bars[0].start()], body[bars[0].end() :]), True


def _is_bar(dashes: re.Match[str], is_framed: bool) -> bool:
    """Whether these are a fraction's dashes, and not minus signs."""
    before, after = dashes.string[: dashes.start()], dashes.string[dashes.end() :]
    width, below = len(dashes[0]), after.strip()
    if width < 3:
        stands_apart = before.endswith((GAP, "* ")) and after.startswith(GAP)
        return stands_apart and len(below) <= width and (is_framed or below in ("s", "p"))
    has_own_line = before.endswith(GAP) and after.startswith(GAP)
    if "/" in dashes.string and width < max(len(before.strip()), len(below)):
        return is_framed or has_own_line
    return width > 3 or after.startswith(" ")


def _as_one_line(above: str, below: str) -> str:
    if not below.startswith((" ", "*")):
        raise StudyError(_UNCLEAR)  # the last dash may be the denominator's sign
    factors = []
    left = _LEFT_OF_BAR.search(above)
    assert left
    rest = above[: left.start()]
    if formula_in(rest) and (left["times"] or not left["factor"] or rest.endswith(GAP)):
        above = rest
        factors.append(left["factor"])
    if right := _RIGHT_OF_BAR.match(below):
        below = below[right.end() :]
        factors.append(right[1])
    # The command that printed it may have been copied too.
    above, below = formula_in(re.sub(r"^\s*>>.*=(?=\s\s)", "", above)), formula_in(below)
    # A long polynomial is continued on a line that starts with its sign.
    has_stray_line = re.search(rf"{GAP}(?![+-] )", f"{above} {below}")
    if not (above and below) or has_stray_line or below.startswith(("+", "- ", "*", "/")):
        raise StudyError(_UNCLEAR)
    return "*".join([fraction(_paired(above), _paired(below)), *filter(None, factors)])


def _paired(factors: str) -> str:
    """Join conjugate factors, so that (s + (3-1j)) (s + (3+1j)) becomes ((s+3)^2+1^2)."""
    unpaired: list[tuple[str, str]] = []

    def real_factor(factor: re.Match[str]) -> str:
        shifted = factor[0][1] + (factor["sign"] + factor["real"] if factor["real"] else "")
        square = f"(({shifted})^2+{factor['imag']}^2)"
        turn = factor["turn"] or factor["sign"]
        conjugate = square, "-" if turn == "+" else "+"
        if conjugate in unpaired:
            unpaired.remove(conjugate)
            return square
        unpaired.append((square, turn))
        return ""

    real = _COMPLEX_FACTOR.sub(real_factor, factors)
    return factors if unpaired else real
