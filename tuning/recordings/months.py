"""The names of the months in the main European languages."""

import unicodedata
from functools import lru_cache

# English, German, French, Spanish, Italian, Portuguese, Dutch, the Scandinavian languages, Polish
# and Russian. A name is left out where it is the start of another.
NAMES = (
    "january jänner janvier enero gennaio janeiro januari styczeń stycznia январь января",
    "february février febrero febbraio fevereiro februari luty lutego февраль февраля",
    "march märz mrz mars marzo março maart mrt marts marzec marca марта",
    "aprile avril abril kwiecień kwietnia апрель апреля",
    "mayo maio maggio mei maja май мая",
    "june junio juin giugno junho czerwiec czerwca июнь июня",
    "july julio juillet luglio julho lipiec lipca июль июля",
    "augustus augusti août agosto sierpień sierpnia августа",
    "september septembre septiembre settembre setembro wrzesień września сентябрь сентября",
    "october oktober octobre octubre ottobre outubro października октябрь октября",
    "november novembre noviembre novembro listopada ноябрь ноября",
    "december dezember décembre diciembre dicembre dezembro desember grudzień grudnia декабрь "
    "декабря",
)


@lru_cache(maxsize=256)
def month_number(word: str) -> int:
    """Return a month's number from 1, by its first three letters or more; 0 for any other word."""
    found = [
        number
        for number, names in enumerate(NAMES, 1)
        if any(name.startswith(_folded(word)) for name in _folded(names).split())
    ]
    return found[0] if len(found) == 1 and len(word) > 2 else 0


def _folded(text: str) -> str:
    """Return the text in lower case and without accents, which exports often drop."""
    letters = unicodedata.normalize("NFKD", text.lower())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))
