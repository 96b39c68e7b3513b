"""Tell the title of a list from its first entry, which must be refused if it is mistyped."""

import re

_NOT_WORDS = re.compile(r"(?i)\b(?:pi|sqrt|exp|log|sin|cos|nan|inf|null|none|n/?a)\b|π")
_KIND_WORDS = {"phases": "phase|phi|φ|ϕ", "codes": "code|symbol"}
_ABOUT_A_LIST = re.compile(r"(?i)phase|code|symbol|psk|tone|carrier")
_MISTYPED = re.compile(
    r"""(?ix)
    \#.*                                         # a spreadsheet's error value
    | [^\W\d_]+ \s+ [+−-]?\d*\.\d+               # about 0.7
    | [eilo] | pi[a-z]? | true | false           # a letter for a digit, a slip of pi, a truth value
    | zero | one | two | three | four | five | six | seven | eight | nine | ten
    | (?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)-\d+   # a number turned into a date
    | [+−-]? (?:\w+\.)? \w+ \s* (?:[*/^]\s*[\d(]|\(\s*[-\d.]+[\d.,/ -]*\)$) .*    # pii/3, atan(1)
    | [+−-]? \w+\.pi\b.*                         # math.pi
    """
)


def is_named(label: str, kind: str) -> bool:
    """Whether the label speaks of this kind of list: "phases" or "codes"."""
    return re.search(_KIND_WORDS[kind], label, re.IGNORECASE) is not None


def is_title(text: str) -> bool:
    """Whether a line is words, and does not resemble a number or a formula."""
    first, *others = (cell.strip(' "') for cell in re.split(r"[,;\t]", text.strip(' \t,;"')))
    if first.isalpha() and any(is_named(cell, kind) for cell in others for kind in _KIND_WORDS):
        return True  # the header of an index, as in "l,code"
    if _MISTYPED.fullmatch(first):
        return False
    first = _NOT_WORDS.sub("0", first)
    if re.match(r"[+−-]?\.?\d", first):  # "24 phases" and "32-PSK", but not "3 abc"
        return re.match(r"\d+[ -]", first) is not None and _ABOUT_A_LIST.search(first) is not None
    if not re.search(r"\d", first):
        return re.search(r"[^\W\d_]", first) is not None
    return re.search(r"[^\W\d_]{3}|^[^\W\d_]+\s*[=:]", first) is not None
