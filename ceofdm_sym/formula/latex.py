"""Formulas as LaTeX that reads back to the same meaning, and as one line of Unicode text."""

from __future__ import annotations

import re

from ceofdm_sym.formula.letters import unicode_name
from ceofdm_sym.formula.printer import Level, Printable, Printer, Text

__all__ = ["latex", "plain"]

_TALL = re.compile(r"\\(?:frac|sum|prod|int|binom|begin|left|lim|max|min)")
_WORDS = {"log": "ln", "re": "Re", "im": "Im", "sign": "sgn"}
_INVERSES = {"asin": "arcsin", "acos": "arccos", "atan": "arctan"}
_TEX_COMMANDS = {
    *("exp", "ln", "arg", "min", "max", "gcd", "sin", "cos", "tan", "sinh", "cosh", "tanh"),
    *_INVERSES.values(),
}
_SUPERSCRIPTS = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")


def latex(thing: Printable) -> str:
    """LaTeX for a formula, link, claim, definition or declaration, with no macro of ours in it."""
    return _Latex(thing).whole()


def plain(thing: Printable) -> str:
    """The same on one line of Unicode text, for terminals."""
    return _Plain(thing).whole()


class _Latex(Printer):
    FORMS = {  # noqa: RUF012
        "pi": r"\pi",
        "inf": r"\infty",
        "upright": r"\mathrm{«0»}",
        "times": r" \cdot ",
        "thin": r"\, ",
        "!=": r"\ne",
        "<=": r"\le",
        ">=": r"\ge",
        "~": r"\approx",
        "scaled": r"«0» \times 10^{«1»}",
        "abs": r"\left|«0»\right|",
        "floor": r"\left\lfloor «0» \right\rfloor",
        "ceil": r"\left\lceil «0» \right\rceil",
        "binomial": r"\binom{«0»}{«1»}",
        "conj": "«0»^{*}",
        "delta": r"\delta",
        "log": r"\log",
        "prime": "'",
        "Sum": r"\sum_{«0»}^{«1»} «2»",
        "Product": r"\prod_{«0»}^{«1»} «2»",
        "integral": r"\int_{«0»}^{«1»} «2» \, \mathrm{d}«3»",
        "under": r"\«0»_{«1»} «2»",
        "to": r"«0» \to «1»",
        "side": "«0»^{«1»}",
        "integers": r"«0» \in \mathbb{Z}",
        "reals": r"«0» \in \mathbb{R}",
        "derivative": r"\frac{\mathrm{d}}{\mathrm{d}«0»}«1»",
        "partial": r"\frac{\partial}{\partial «0»}«1»",
        "at": r"\left.«0»\right|_{«1» = «2»}",
        "tones": r"\left\{«0»\right\}_{«1»=«2»}^{«3»}",
        "cases": r"\begin{cases} «0» \end{cases}",
        "case": r"«0» & «1»",
        "next case": r" \\ ",
        "word": r"\text{«0»}",
        "gap": r"\quad ",
        "label": r"{\mathrm{«0»}}",
    }

    def name(self, name: str) -> str:
        return name

    def function(self, name: str) -> str:
        word = _INVERSES.get(name) or _WORDS.get(name, name)
        return f"\\{word}" if word in _TEX_COMMANDS else rf"\operatorname{{{word}}}"

    def brackets(self, text: str) -> str:
        return rf"\left({text}\right)" if _TALL.search(text) else f"({text})"

    def script(self, mark: str, text: str) -> str:
        return f"{mark}{{{text}}}"

    def root(self, radicand: Text) -> str:
        return rf"\sqrt{{{radicand.text}}}"

    def fraction(self, top: Text, bottom: Text) -> Text:
        return Text(rf"\frac{{{top.text}}}{{{bottom.text}}}", Level.POWER)


class _Plain(Printer):
    FORMS = {  # noqa: RUF012
        "pi": "π",
        "inf": "∞",
        "upright": "‹«0»›",
        "times": "·",
        "thin": " ",
        "!=": "≠",
        "<=": "≤",
        ">=": "≥",
        "~": "≈",
        "scaled": "«0»e«1»",
        "abs": "|«0»|",
        "floor": "⌊«0»⌋",
        "ceil": "⌈«0»⌉",
        "binomial": "binomial(«0», «1»)",
        "conj": "«0»*",
        "delta": "δ",
        "prime": "′",
        "Sum": "Σ[«0»..«1»] «2»",
        "Product": "Π[«0»..«1»] «2»",
        "integral": "∫[«0»..«1»] «2» d«3»",
        "under": "«0»[«1»] «2»",
        "to": "«0» → «1»",
        "side": "«0»«1»",
        "integers": "«0» ∈ ℤ",
        "reals": "«0» ∈ ℝ",
        "derivative": "d/d«0» «1»",
        "partial": "∂/∂«0» «1»",
        "at": "[«0» at «1» = «2»]",
        "tones": "{«0»}[«1»=«2»..«3»]",
        "cases": "{«0»}",
        "case": "«0» «1»",
        "next case": "; ",
        "word": "«0»",
        "gap": "",
        "label": "‹«0»›",
    }

    def name(self, name: str) -> str:
        return unicode_name(name)

    def function(self, name: str) -> str:
        return _WORDS.get(name, name)

    def brackets(self, text: str) -> str:
        return f"({text})"

    def script(self, mark: str, text: str) -> str:
        if mark == "^" and re.fullmatch(r"-?\d+", text):
            return text.translate(_SUPERSCRIPTS)
        return mark + (text if re.fullmatch(r"\w|\d+", text) else f"({text})")

    def root(self, radicand: Text) -> str:
        return (
            f"√{radicand.text}" if re.fullmatch(r"\w|\d+", radicand.text) else f"√({radicand.text})"
        )

    def fraction(self, top: Text, bottom: Text) -> Text:
        above = top.text if top.level >= Level.PRODUCT else f"({top.text})"
        below = bottom.text if bottom.level >= Level.POWER else f"({bottom.text})"
        return Text(f"{above}/{below}", Level.QUOTIENT)
