"""What the name of a column or variable says: its role and its unit."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

AXES = ("tau", "nu", "t", "f", "m")

_SPELLINGS = {
    "tau": "tau τ delay lag timedelay",
    "nu": "nu ν doppler fd dopplershift dopplerfrequency dopplerfreq",
    "t": "t time",
    "f": "f freq frequency frequencies",
    "m": "m order",
    "re": "re real realpart",
    "im": "im imag imaginary imagpart imaginarypart",
    "magnitude": "mag magnitude abs amplitude modulus",
    "db": "db",
    "angle": "angle arg phase",
    "value": "value val complex chi χ af ambiguity acf r s signal spectrum j jm gbf",
}
_ROLES = {word: role for role, words in _SPELLINGS.items() for word in words.split()}

# The power of ten that turns the unit into seconds or hertz.
_SECONDS = {"s": 0, "sec": 0, "seconds": 0, "ms": -3, "us": -6, "μs": -6, "ns": -9}
_HERTZ = {"hz": 0, "hertz": 0, "khz": 3, "mhz": 6, "ghz": 9}
UNITS = {"tau": _SECONDS, "t": _SECONDS, "nu": _HERTZ, "f": _HERTZ, "m": {}}
_UNIT_WORDS = {
    *_SECONDS,
    *_HERTZ,
    "rad",
    "radians",
    "deg",
    "degrees",
    "samples",
    "bins",
    "millihertz",
}


class Meaning(NamedTuple):
    role: str
    unit: str = ""


def is_units_row(cells: Sequence[str]) -> bool:
    """Whether the cells are units, as in a second line of a header: `s, Hz, -, -`."""
    words = {unit_of(cell).lower().replace("µ", "μ") for cell in cells}
    return any(cells) and words <= {*_UNIT_WORDS, "db", "°", ""}


def unit_of(cell: str) -> str:
    """The unit in a row of units, without brackets. Dashes stand for none."""
    return cell.strip("()[] -–—−:")


def _role(word: str) -> str | None:
    return _ROLES.get(word) or (_ROLES.get(word.removesuffix("s")) if len(word) > 2 else None)


@lru_cache(maxsize=1024)
def meaning(name: str) -> Meaning | None:
    """The role of a name such as `Delay (ms)`, `Re(chi)`, `|R|` or `af_dB`; None if unknown."""
    text = unicodedata.normalize("NFKC", name).strip().replace("mHz", "millihertz")
    text = text.lower().replace("°", "deg")
    text = re.sub(r"(?<=[a-zχ])\((?:tau|τ|t|f)(?:[, ]+(?:nu|ν))?\)", "", text)
    if not text or re.search(r"[\d²^*]", text):
        return None
    words = re.findall(r"[^\W_]+", text.replace("|", " abs ", 1))
    if len(words) > 1 and words[-1] == "exact" and words[0] in AXES:
        return Meaning(f"{words[0]}_exact")
    if words == ["radius"]:
        return Meaning("radius")

    # An axis, alone or followed by a unit. An unknown unit is refused later, by name.
    for count in (2, 1):
        role, rest = _role("".join(words[:count])), words[count:]
        bracketed = re.search(r"[(\[/]", text) is not None
        if role in AXES and (not rest or bracketed or rest[-1] in _UNIT_WORDS):
            unit = "/".join(word for word in rest if word != "in")
            return Meaning(role, unit)

    if len(words) == 1 and (joined := re.fullmatch(r"(af|acf|chi)(mag|abs|db)", words[0])):
        words = [joined[2]]
    unit = words.pop()[:3] if words and words[-1][:3] in ("deg", "rad") else ""
    roles = {_role(word) for word in words if word not in ("part", "of", "in", "linear")}
    if roles - {"value", "magnitude"} == {"db"}:
        return Meaning("db")
    specific = roles - {"value"} or roles
    if len(specific) == 1 and (role := specific.pop()) is not None and role not in AXES:
        return Meaning(role, unit)
    return None
