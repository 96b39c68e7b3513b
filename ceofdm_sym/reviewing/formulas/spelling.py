"""From one side as typed to a row of items: packages' commands, bare words, units and decimals."""

from __future__ import annotations

import re
from collections.abc import Container
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from ceofdm_sym.notation import vocabulary as v
from ceofdm_sym.notation.errors import Refusal
from ceofdm_sym.notation.typesetting.layout import lay_out
from ceofdm_sym.notation.typesetting.rows import Row
from ceofdm_sym.notation.typesetting.tokens import tokenize
from ceofdm_sym.reviewing.formulas.lexemes import SPACE, TEXT_COMMAND, lexemes, rewritten

STRAY_BRACKET = "a stray bracket"


class Unreadable(Exception):
    """Its text is the short reason that the report gives."""


_OUT_OF_REACH = {
    "vectors or matrices": (
        r"\\begin\{[pbBvV]matrix|\\(?:mathbf|bm|boldsymbol|vec|bf|pmb|det|nabla|otimes|odot)\b"
        rf"|\^\s*\{{?\s*(?:\\(?:top|dagger|intercal)|(?:{TEXT_COMMAND}|\\mathsf)\s*\{{?[TH]\b)"
    ),
    "random variables": (
        rf"(?:\\math(?:bb|cal|sf)|{TEXT_COMMAND})\s*\{{?\s*(?:E|P|Pr|[vV]ar|[cC]ov)\s*\}}?"
        r"(?:_\w|_\{[^{}]*\})?\s*(?:\\!)?(?:\\left|\\[bB]igg?l?)?\s*(?:\[|\\\{|\()"
        r"|(?<![A-Za-z\\_])E\s*(?:\\left|\\[bB]igg?l?)?\s*(?:\\\{|\[(?![a-z]\]))|\\Pr\b"
    ),
    "terms left to dots": r"[-+]\s*\\[lc]?dots|\\[lcv]?dots[bc]?\s*[-+]|\\vdots",
    "an order of magnitude": r"(?:\\mathcal\s*\{?O\}?|(?<![A-Za-z\\_])O)\s*(?:\\left)?\(",
}
# What packages and preambles that we have not seen usually make of these commands.
_MEANINGS = {
    r"\mathrm{e}": "e ee eu E euler me",
    r"\mathrm{j}": "im ii jj iu ju i j I J imag mi mj",
    r"\,\mathrm{d}": "d dd dif diff ud rd md",
    r"\mathbb{R}": "R RR real reals",
    r"\mathbb{Z}": "Z ZZ",
    r"\mathbb{C}": "C CC",
    r"\mathbb{N}": "N NN",
    r"^\circ": "degree textdegree",
    r"\mathcal": "mathscr",
    r"\int": "intop",
    "*": "ast convolution",
    "": "qty it textstyle scriptstyle small large Large newline",
}
_HABITS = {
    rf"\{name}": f"{meaning} " for meaning, names in _MEANINGS.items() for name in names.split()
}
_WITH_ARGUMENTS = {
    r"\\(?:abs|norm)": (1, r"\left|{}\right|"),
    r"\\(?:sfrac|flatfrac)": (2, r"\frac{{{}}}{{{}}}"),
    r"\\dv": (2, r"\frac{{\mathrm{{d}} {}}}{{\mathrm{{d}} {}}}"),
    r"\\pdv": (2, r"\frac{{\partial {}}}{{\partial {}}}"),
    r"\\(?:num|cancel|bcancel|mathnormal)": (1, " {} "),
    r"\\SI": (2, r"{}\,\text{{{}}}"),
    r"\\(?:si|unit)": (1, r"\text{{{}}}"),
}
_PERIOD = r"(?:\\langle|<)\s*([A-Z](?:_\w)?|2\\pi)\s*(?:\\rangle|>)"
_IDIOMS = {
    r"(?<=\d)(?:\{,\}|\\,)(?=\d{3}(?!\d))": "",
    r"(?<=\d)\{,\}(?=\d)": ".",
    r"(\.\d+)\s*\\[lc]?dots": r"\1",
    rf"(?<=\d){SPACE}*(dB[a-z]?|[kMG]?Hz)\b": r"\\,\\text{\1}",
    rf"_\{{\s*{_PERIOD}\s*\}}": r"_{\1}",
    rf"_\{{\s*(\w)\s*=\s*{_PERIOD}\s*\}}": r"_{\1=0}^{\2-1}",
    r"=\s*0\s*,\s*\\pm\s*([A-Z])\s*,\s*\\pm\s*2\s*\1\s*,\s*\\[lc]?dots": r"\\in \1\\mathbb{Z}",
    r"\\iint(?!\s*(?:\\limits\s*)?_)": r"\\int\\int",
    r"([({]\s*0)\^\{?[-+]\}?(?=\s*[)}])": r"\1",
}
_PREFIXES = {
    "": 0,
    "T": 12,
    "G": 9,
    "M": 6,
    "k": 3,
    "c": -2,
    "m": -3,
    "u": -6,
    "μ": -6,
    "µ": -6,
    "n": -9,
    "p": -12,
}
_UNIT = (
    r"(?P<prefix>[TGMkcmuμµnp]??)(?:Hz|s|sec|m|W|V|A|J|K|F|H|bps|bits?|rad|radians?|samples?|seconds?"
    r"|met(?:er|re)s?)(?:/(?:s|Hz|m|K|sample|symbol))?|(?P<level>dB[a-zA-Z]{0,2})|(?P<angle>deg(?:rees?)?)"
)
_WITH_UNIT = re.compile(
    rf"(?P<number>\d+(?:\.\d+)?(?:\s*\\(?:times|cdot)\s*10\^(?:\d|\{{[-+]?\d+\}}))?)?(?P<gap>{SPACE}*)"
    rf"(?P<micro>\\mu{SPACE}*)?\[?{TEXT_COMMAND}\s*\{{(?P<lead>{SPACE}*)[(\[]?(?:{_UNIT})[)\]]?\s*\}}(?(number)|\]?$)"
)
_PRINTED = re.compile(
    r"(?P<sign>[-+]?)\s*\(?(?P<digits>\d{1,99}(?:\.(?P<places>\d{1,99}))?)"
    r"(?P<powers>(?:\s*\\(?:times|cdot)\s*10\^(?:\d|\{[-+]?\d{1,3}\}))*)\)?\s*(?P<percent>\\%)?"
    r"(?P<degrees>°|\^\s*\{?\\circ\}?)?"
)
_FUNCTIONS = "|".join(sorted({*v.FUNCTION_WORDS, "erfc", "erf", "tri"} - {"abs"}, key=len)[::-1])


@dataclass(frozen=True)
class Looks:
    """What the spelling of a side says beside its value.

    `last_place` is the worth of the last digit, if the side is one printed number, `value`.
    """

    value: Fraction = Fraction(0)
    last_place: Fraction | None = None
    degrees: bool = False
    decibels: bool = False
    units: bool = False


@lru_cache(maxsize=4096)
def spelt(text: str, words: frozenset[str] = frozenset()) -> tuple[Row, Looks]:
    """`words` are runs of letters that are one name in this document."""
    for reason, pattern in _OUT_OF_REACH.items():
        if re.search(pattern, text):
            raise Unreadable(reason)
    for command, (count, form) in _WITH_ARGUMENTS.items():
        text = rewritten(text, command, count, form.format)
    text = re.sub(r"\\(?:[A-Za-z]+|.)", lambda found: _HABITS.get(found[0], found[0]), text)
    for pattern, replacement in _IDIOMS.items():
        text = re.sub(pattern, replacement, text)
    text, looks = _without_units(text.strip())
    _check_brackets(text)
    try:
        return lay_out(tokenize(_respelt(text, words), 0, {}).items), looks
    except Refusal as refusal:
        raise Unreadable(f"not understood: {refusal.message}") from None


def _without_units(text: str) -> tuple[str, Looks]:
    """Quantities in SI units without their prefixes."""
    has_words = re.search(TEXT_COMMAND, text)
    units = [found for found in _WITH_UNIT.finditer(text) if _is_unit(found)] if has_words else []
    for found in reversed(units):
        power = -6 if found["micro"] else _PREFIXES[found["prefix"] or ""]
        number = found["number"] or ""
        if power and not number:
            raise Unreadable("a formula for particular units")
        number = rf"({number} \times 10^{{{power}}})" if power else number
        text = (
            text[: found.start()] + number + r"^\circ" * bool(found["angle"]) + text[found.end() :]
        )
    value, last_place, printed = Fraction(0), None, _PRINTED.fullmatch(text.strip())
    if printed:
        powers = sum(map(int, re.findall(r"\^\{?([-+]?\d+)", printed["powers"])))
        places = len(printed["places"] or "") + 2 * bool(printed["percent"])
        last_place = Fraction(10) ** (powers - places)
        value = int(printed["sign"] + printed["digits"].replace(".", "")) * last_place
    degrees, decibels = bool(printed and printed["degrees"]), any(u["level"] for u in units)
    return text, Looks(value, last_place, degrees, decibels, bool(units))


def _is_unit(found: re.Match[str]) -> bool:
    before = found.string[: found.start()].rstrip()
    if found["number"]:
        return not before.endswith(("_", "^")) or bool(found["gap"] or found["lead"])
    return bool(before) and bool(found["gap"] or found["lead"]) and before[-1] not in "_^+-/{"


def _check_brackets(text: str) -> None:
    parts = lexemes(re.sub(TEXT_COMMAND + r"\{[^{}]*\}", "", text))
    opened, closed = (sum(map(parts.count, kind)) for kind in ("([", ")]"))
    if opened != closed and not re.search(r"\\(?:left|right)\s*\.\s*(?:$|_|\\frac)", text):
        surplus = "(" if parts.count("(") > parts.count(")") else "["
        lone = ")" if parts.count(")") > parts.count("(") else "]"
        fault = f"a {surplus} is never closed" if opened > closed else f"a {lone} closes nothing"
        raise Unreadable(f"{STRAY_BRACKET}: {fault}")


def _respelt(text: str, words: Container[str]) -> str:
    def run_of_letters(found: re.Match[str]) -> str:
        if found["letters"] is None:
            return found[0]
        if found[0] in words:
            return rf"\mathrm{{{found[0]}}}"
        call = re.fullmatch(rf"([A-Za-z]?)({_FUNCTIONS})", found[0])
        return rf"{call[1]}\operatorname{{{call[2]}}}" if call and len(found[0]) > 1 else found[0]

    def one_word(found: re.Match[str]) -> str:
        parts = re.split(r"[ -]+", found[1].strip())
        if set(parts) & v.KEYWORDS and not found.string[: found.start()].endswith(("_", "_{")):
            return found[0]
        return rf"\mathrm{{{parts[0]}{''.join(part.capitalize() for part in parts[1:])}}}"

    text = re.sub(TEXT_COMMAND + r"\{( *[A-Za-z]+(?:[ -]+[A-Za-z]+)+ *)\}", one_word, text)
    text = re.sub(rf"\\({_FUNCTIONS})(?![A-Za-z0-9])", r"\\operatorname{\1}", text)
    text = re.sub(r"\{\s*\\cal\s+([A-Z])\s*\}", r"\\mathcal{\1}", text)
    text = re.sub(r"(?:\\left|\\[bB]igg?l?)?\s*\\langle", r"\\mathrm{innerproduct}(", text)
    text = re.sub(r"(?:\\right|\\[bB]igg?r?)?\s*\\rangle", ")", text)
    text = re.sub(r"(\\rceil|\\rfloor)_\{[^{}]*(?:\{[^{}]*\})?\}", r"\1", text)
    text = re.sub(r"(\d)(e[-+]?\d)", r"\1 \2", text)
    skipped = rf"(?:{TEXT_COMMAND}|\\begin|\\end|_)\s*\{{[^{{}}]*\}}|\\[A-Za-z]+|[_^][A-Za-z]"
    return re.sub(rf"{skipped}|(?P<letters>[A-Za-z]{{2,}})", run_of_letters, text)
