"""What a column's name says about it. Behaviour has the last word."""

import re
from enum import Enum, auto
from functools import lru_cache


class Hint(Enum):
    OP = auto()  # a controller's output, by a name that means nothing else
    MV = auto()  # mostly the manipulated variable, but a measured value to some
    ACTUATOR = auto()
    EITHER = auto()  # CV is the output at Rockwell and the controlled variable elsewhere
    PV = auto()
    QUANTITY = auto()
    SET_POINT = auto()
    MODE = auto()
    LOAD = auto()
    COMPUTED = auto()
    PARAMETER = auto()
    NONE = auto()


def _words(choices: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-z])(?:{choices})(?![a-z])")


TIME_NAME = re.compile(
    r"(^|[^a-z])(time|date|elapsed|epoch|zeit|temps|tiempo|tempo|tijd|czas|время|时间|時間)"
    r"|^(t|ts|m?sec(ond)?s?|ms|millis\w*|min(ute)?s?|hours?)([^a-z\d]|$)",
    re.IGNORECASE,
)
_LOOP = r"[a-z]{1,2}i?c[ a-z]{0,2}\d+ ?[a-z]?|pid\w* ?\d*|loop ?\d*|control\w*|ctrl"
# Within a group, the word that ends last decides: "Heater temp" is not "Temp valve".
# A group counts only if none before it is found: "PV error" and "Error PV" are both errors.
_GROUPS: list[dict[Hint, re.Pattern[str]]] = [
    {
        Hint.COMPUTED: _words(
            r"err(or)?|dev(iation)?|regeldifferenz|(mv|op|cv|co|u|out|pid|lmn) ?(p|i|d|ff)$|[pid] ?"
            r"(term|part|action|anteil|out)|prop(ortional)?|integra(l|tor)|deriv(ative)?|^e$"
            r"|filt(er|ered)?|avg|average|smooth(ed)?|total(i[sz]er)?|roc|predicted|model"
        ),
        Hint.PARAMETER: _words(
            r"k[pcid]|gain|^t[id]$|(hi|lo|high|low) ?lim(it)?|limit|alarm|alm|status|quality|ofl"
        ),
        Hint.MODE: _words(r"mode|modus|betriebsart|^(in |is )?(auto?|automatic|man|manual|a ?m)$"),
    },
    {
        Hint.OP: _words(rf"op|lmn|cveu|stell\w*|({_LOOP}) ?(out(put)?|co|signal)|^co$"),
        Hint.MV: _words(r"mv|manipulated"),
        Hint.EITHER: _words(r"cv"),
        Hint.PV: _words(r"pv(eu)?|process (value|variable)|istwert|meas\w*|controlled"),
        Hint.SET_POINT: _words(r"w?sp|sv|set ?p(oin)?t|ref(erence)?|target|soll\w*|^[wr]$"),
        Hint.LOAD: _words(r"dv|dist(urbance)?"),
    },
    {
        Hint.ACTUATOR: _words(
            r"^[uq]( ?\d+)?$|(valve|damper)( pos\w*)?|ventil|duty|pwm|heater|power|command|cmd"
            r"|[ftlp]c?[vy](?= ?\d)"
        ),
        Hint.QUANTITY: _words(
            r"^y( ?\d+)?$|t\d+|temp\w*|level|flow|pressure|speed|[ftlpa][tie](?= ?\d)"
        ),
        Hint.MODE: _words(r"(auto|man|manual)( flag| on)?$"),
        Hint.LOAD: _words(r"load$|(ambient|outside|outdoor)( temp\w*)?"),
    },
    {Hint.EITHER: _words(r"input|out(put)?")},
]
_TAG = re.compile(r"[a-z]{2,4} ?\d{2,}")
_READBACK = _words(r"(valve|damper)( pos\w*| feedback)?$|read ?back|z[ti](?= ?\d)")


def _spaced(name: str) -> str:
    """Return a name in lower case, with a space wherever punctuation or a capital starts a word."""
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", name)
    return re.sub(r"[\W_]+", " ", parted).strip().lower()


def _bare(name: str) -> str:
    """Strip a name of its unit, and of the .CV by which DeltaV marks a current value."""
    name = re.sub(r"(?<=.)\s*[(\[][^(\[]*[)\]]$", "", name)
    return re.sub(r"(?i)(/(?:out|pv|sp|mode)\w*)\.(f_)?cv$", r"\1", name)


def parameter(name: str) -> str:
    """Return what follows the tag and its folders in a name, without a unit."""
    return _spaced(re.split(r"[./\\:\]]|(?<=\d\d)[_ -](?=\D)", _bare(name))[-1])


@lru_cache(maxsize=2048)
def hint(name: str) -> Hint:
    """Guess a column's role. The end of a path counts before its folders, and its unit last."""
    last, bare = parameter(name), _spaced(_bare(name))
    if last == "out" and re.search(_LOOP, bare):
        return Hint.OP
    if bracketed := re.search(r"[(\[](OP|CO|MV|PV|SP|SV|(?i:set ?point))[)\]]", name):
        return hint(bracketed[1])
    for text in (last, bare, _spaced(name)):
        for group in _GROUPS:
            found = [
                (match.end(), -match.start(), meaning)
                for meaning, pattern in group.items()
                for match in pattern.finditer(text)
            ]
            if found:
                return max(found, key=lambda each: each[:2])[2]
    return Hint.NONE


def same_loop(one: str, other: str) -> bool:
    """Whether two names carry the same tag, as FIC101.OP and FIC101.PV do."""
    first, second = (_TAG.findall(_spaced(name))[-1:] for name in (one, other))
    return bool(first) and first == second


def is_readback(name: str) -> bool:
    """Whether a name is that of a measured valve position."""
    return bool(_READBACK.search(_spaced(name)))
