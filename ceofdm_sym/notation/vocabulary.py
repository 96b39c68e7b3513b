"""The commands and characters that the reader knows, and the one spelling that it keeps of each."""

from __future__ import annotations

from ceofdm_sym.formula.letters import LETTERS
from ceofdm_sym.formula.nodes import FUNCTIONS, Relation


def _commands(names: str) -> frozenset[str]:
    return frozenset(f"\\{name}" for name in names.split())


def _words(names: str) -> frozenset[str]:
    return frozenset(names.split())


# Environments in which each row has a tag of its own, and those that only lay a formula out.
ROW_ENVIRONMENTS = _words("align alignat flalign gather eqnarray IEEEeqnarray")
DISPLAY_ENVIRONMENTS = sorted(
    ROW_ENVIRONMENTS | _words("equation displaymath multline aligned gathered split dmath")
)
LAYOUT_ENVIRONMENTS = _words("alignedat multlined array subarray").union(DISPLAY_ENVIRONMENTS)
WITH_COLUMNS = _words("array subarray alignat alignedat IEEEeqnarray")

# Functions that are written out as a quotient of two others, where None is 1.
QUOTIENTS: dict[str, tuple[str | None, str]] = {
    "cot": ("cos", "sin"),
    "coth": ("cosh", "sinh"),
    "sec": (None, "cos"),
    "csc": (None, "sin"),
    "sech": (None, "cosh"),
    "csch": (None, "sinh"),
}
_NOT_SPELT_BY_NAME = _words("sqrt re im delta factorial binomial besselj")
# Spelling -> the name in `FUNCTIONS` or `QUOTIENTS`.
FUNCTION_WORDS = {
    **{word: word for word in (*FUNCTIONS, *QUOTIENTS) if word not in _NOT_SPELT_BY_NAME},
    **{"ln": "log", "Re": "re", "Im": "im", "Arg": "arg", "sgn": "sign", "arctan2": "atan2"},
    **{"arcsin": "asin", "arccos": "acos", "arctan": "atan"},
}
OPERATOR_WORDS = _words("lim mod sup inf")
CONDITION_WORDS = _words("if for when whenever where with provided")
REMARK_WORDS = _words("by using from since because via")
EVERY_WORDS = _words("all every each any")
KEYWORDS = (
    CONDITION_WORDS
    | EVERY_WORDS
    | _words("and or not is are an both even odd integer otherwise else elsewhere")
)

RELATIONS: dict[str, Relation] = {
    "=": "=",
    r"\ne": "!=",
    "<": "<",
    r"\le": "<=",
    ">": ">",
    r"\ge": ">=",
}
CONDITION_SIGNS = _commands("in notin mid nmid equiv nequiv")
STARS = ("*", r"\star")
# Signs that a file may define as operators on two functions.
INFIX_SIGNS = (*STARS, r"\circledast", r"\otimes")
SIGNS = (
    _commands("sum prod int infty partial cdot div pm mp to uparrow downarrow dots approx forall")
    | _commands("over choose prime circ setminus bmod pmod % iint iiint")
    | CONDITION_SIGNS
    | frozenset([*RELATIONS, *INFIX_SIGNS, *"+-/,;.:!?√", ":=", "=:", "\\\\", "&"])
)

ACCENTS = _commands("tilde hat check breve vec bar dot ddot dddot underline mathring")
ALPHABETS = _commands("mathcal mathbb mathbf mathsf mathfrak mathscr")
ONE_ARGUMENT = ACCENTS | ALPHABETS | _commands("substack boxed")
TWO_ARGUMENTS = _commands("frac binom underset overset")
TEXT_FONTS = _commands("text textrm textit textbf textsf textnormal textup mbox hbox")
WORD_FONTS = _commands("mathrm mathit mathtt operatorname")

BRACKETS = {
    "(": ")",
    "[": "]",
    "{": "}",
    r"\{": r"\}",
    r"\lfloor": r"\rfloor",
    r"\lceil": r"\rceil",
    r"\lvert": r"\rvert",
    r"\langle": r"\rangle",
}
DOUBLE_BARS = (r"\|", r"\Vert", "‖", r"\lVert", r"\rVert")
SIZES = frozenset(
    f"\\{size}{side}" for size in ("big", "Big", "bigg", "Bigg") for side in ("", "l", "r", "m")
) | _commands("left right middle")

THIN_SPACES = _commands(", ; : > enspace thinspace medspace thickspace") | {"\\ ", "\\\n", "~"}
WIDE_SPACES = _commands("quad qquad hfill")
UNSEEN = _commands(
    "! limits nolimits displaystyle textstyle scriptstyle nonumber notag IEEEnonumber IEEEyesnumber"
    " mathstrut strut allowbreak mathop mathrel mathbin mathord mathopen mathclose mathclap smash"
    " negthinspace ensuremath"
)
UNSEEN_WITH_ARGUMENT = _commands("phantom hphantom vphantom hspace vspace color textcolor")

_SPELLINGS = {
    r"\le": r"\leq \leqslant \leqq <= ≤ ⩽",
    r"\ge": r"\geq \geqslant \geqq >= ≥ ⩾",
    r"\ne": r"\neq ≠",
    "<": r"\lt",
    ">": r"\gt",
    ":=": r"\coloneqq \coloneq \triangleq ≔ ≜ ≝",
    "=:": r"\eqqcolon",
    ":": r"\colon",
    "-": "− – ‐ ‑",
    "*": r"\ast ∗",
    r"\star": "⋆",
    r"\circledast": "⊛",
    r"\otimes": "⊗",
    r"\langle": "⟨",
    r"\rangle": "⟩",
    "'": "′ ’",
    "/": "∕ ⁄",
    "|": r"\vert \| \Vert ‖",
    "[": r"\lbrack",
    "]": r"\rbrack",
    "\\\\": r"\cr \newline \atop",
    "i": r"\imath",
    "j": r"\jmath",
    r"\{": r"\lbrace",
    r"\}": r"\rbrace",
    r"\lvert": r"\lVert",
    r"\rvert": r"\rVert",
    r"\lfloor": "⌊",
    r"\rfloor": "⌋",
    r"\lceil": "⌈",
    r"\rceil": "⌉",
    r"\cdot": r"\times · ⋅ × ∙",
    r"\div": "÷",
    r"\pm": "±",
    r"\approx": "≈",
    r"\equiv": "≡",
    r"\in": "∈",
    r"\notin": "∉",
    r"\mid": "∣",
    r"\to": r"\rightarrow \longrightarrow →",
    r"\uparrow": r"\nearrow",
    r"\downarrow": r"\searrow",
    r"\dots": r"\ldots \cdots \dotsc \dotsb ... …",
    r"\setminus": r"\backslash",
    r"\forall": "∀",
    r"\infty": "∞",
    r"\partial": "∂",
    r"\sum": "∑",
    r"\prod": "∏",
    r"\int": "∫",
    r"\iint": "∬",
    r"\frac": r"\dfrac \tfrac \cfrac \nicefrac",
    r"\binom": r"\dbinom \tbinom",
    r"\overset": r"\stackrel",
    r"\tilde": r"\widetilde",
    r"\hat": r"\widehat",
    r"\bar": r"\overline",
    r"\mathbf": r"\boldsymbol \bm",
    r"\mu": "µ",
    r"\pi": r"\uppi",
    r"\Delta": "∆",
    r"\arg": r"\angle ∠",
    r"\Re": "ℜ",
    r"\Im": "ℑ",
    r"\and": r"\land \wedge ∧",
    r"\or": r"\lor \vee ∨",
    r"\lnot": r"\neg ¬",
}
ALIASES = {other: kept for kept, others in _SPELLINGS.items() for other in others.split()} | {
    character: command for command, character in LETTERS.items()
}
COMMAND_WORDS = {rf"\{word}": word for word in (*FUNCTION_WORDS, *OPERATOR_WORDS, "and", "or")} | {
    r"\lnot": "not"
}
# Characters that stand for several tokens.
EXPANSIONS = {
    **{character: rf"\mathbb{{{name}}}" for character, name in zip("ℝℤℂℕ", "RZCN", strict=True)},
    **{"½": r"\frac{1}{2}", "¼": r"\frac{1}{4}", "¾": r"\frac{3}{4}", "°": r"^\circ", "″": "''"},
}
SUPERSCRIPTS = dict(zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿ", "0123456789+-n", strict=True))
SUBSCRIPTS = dict(zip("₀₁₂₃₄₅₆₇₈₉₊₋ₖₘₙ", "0123456789+-kmn", strict=True))

# Commands that people type and the reader cannot give one meaning.
ADVICE = {
    **dict.fromkeys(
        _commands("Rightarrow implies iff Leftrightarrow Longrightarrow therefore"),
        "put the premise in a ```given block, and each statement in a display of its own",
    ),
    **dict.fromkeys(
        _commands("sim simeq propto ll gg cong"),
        r"state a limit or a bound; \approx compares with a printed decimal",
    ),
    r"\oint": r"write an \int over the parameter of the path",
    "$": "remove it: a display is mathematics already",
}
