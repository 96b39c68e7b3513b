"""What the words before a display say that it is."""

from __future__ import annotations

import re
from typing import Literal

Cue = Literal["defines", "derives", "requires", "approximates", "none"]

_LONGEST_SENTENCE = 400
_WORDS: dict[Cue, str] = {
    "defines": (
        r"defin(?:e|es|ed|ing)|denot\w+|let(?:s|'s)?|introduc(?:e|es)|consider|suppose|assume"
        r"|choos\w+|chosen|model(?:l?ed)?(?= as| by)|call(?:ed)?|normali[sz]ed|replac\w+"
        r"|example(?=\W*$)|instead"
        r"|(?:following|another|alternative) (?:definition|convention)|(?:where|with|using)(?=\W*$)"
    ),
    "derives": (
        r"yield\w*|giv(?:es|ing)|get|obtain\w*|result(?:s|ing)|becomes?|follows?(?<!as follows)"
        r"|simplif\w+|rewrit\w+|rearrang\w+|reduc(?:es|ed)|substitut\w+|insert\w+|plugg\w+|leads?"
        r"|thus|therefore|hence|arrive|evaluat\w+|equivalently|produces|deriv(?:e|ed)|find|found"
        r"|shown?|proven?|proved|identity|theorem|conclude\w*|expand\w+|so that|we have|written"
        r"|or(?=\W*$)"
    ),
    "requires": (
        r"solv(?:e|es)|must|should|shall|requir\w+|satisf\w+|conditions?|constraints?|such that"
        r"|if and only if|only if|equating|wants?|needs?"
        r"|(?:if|when|whenever|provided|unless)(?=\W*$)"
        r"|(?:differential|difference|characteristic) equations?|to zero|roots|zeros|nulls"
    ),
}
_APPROXIMATES = re.compile(
    r"approximat|asymptot|neglect|ignor(?:e|ing)|roughly|\b(?:large|small)\b|\\(?:approx|gg|ll)\b"
)
_CUES = re.compile("|".join(rf"\b(?P<{cue}>{words})\b" for cue, words in _WORDS.items()))


def last_sentence(prose: str) -> str:
    text = prose[-_LONGEST_SENTENCE:].rstrip(" \n.:*")
    return re.split(r"(?<![Ee]q)(?<!cf)(?<![ie]\.[eg])(?<![Ff]ig)[.?!]\s", text)[-1]


def cue_of(sentence: str) -> Cue:
    """The word nearest to the display decides."""
    if _APPROXIMATES.search(sentence):
        return "approximates"
    found = [match.lastgroup for match in _CUES.finditer(" ".join(sentence.lower().split()))]
    return next((cue for cue in _WORDS if [cue] == found[-1:]), "none")
