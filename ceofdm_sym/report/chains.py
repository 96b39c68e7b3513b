"""A worked derivation as text, as LaTeX, for Jupyter, and as a derivation file."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple
from unicodedata import combining

_LAST_COLUMN = 80  # a longer line has its reason below it


class Typeset(NamedTuple):
    latex: str
    plain: str


class Row(NamedTuple):
    """A relation sign with the formula after it, and why it follows from the row before."""

    formula: Typeset
    reason: str


@dataclass(frozen=True)
class Chain:
    """`condition`, if there is one, is assumed from this chain on."""

    heading: str
    subject: Typeset
    rows: tuple[Row, ...]
    condition: Typeset | None = None


@dataclass(frozen=True)
class Worked:
    """`functions` are defined first. Each of `quantities` is defined by the row that opens it."""

    title: str
    given: tuple[Typeset, ...]
    functions: tuple[Typeset, ...]
    quantities: tuple[Typeset, ...]
    chains: tuple[Chain, ...]
    result: Typeset

    def headed(self) -> Iterator[tuple[str, Chain]]:
        """A lone chain needs no heading below the title."""
        return ((chain.heading if len(self.chains) > 1 else "", chain) for chain in self.chains)


def text(worked: Worked) -> str:
    given = "given " + "; ".join(each.plain for each in worked.given)
    blocks = [
        worked.title,
        "\n".join(f"  {x}" for x in (given, *(f.plain for f in worked.functions))),
    ]
    for heading, chain in worked.headed():
        blocks += [_lead(heading, chain.condition and chain.condition.plain)] if heading else []
        blocks.append("\n".join(_text_rows(chain)))
    return "\n\n".join([*blocks, worked.result.plain])


def _lead(heading: str, condition: str | None) -> str:
    return f"{heading}: {condition}" if condition else heading


def _width(line: str) -> int:
    return sum(not combining(character) for character in line)


def _text_rows(chain: Chain) -> Iterator[str]:
    first = f"  {chain.subject.plain} "
    leads = [first] + [" " * _width(first)] * (len(chain.rows) - 1)
    lines = [lead + row.formula.plain for lead, row in zip(leads, chain.rows, strict=True)]
    column = 3 + max((w for w in map(_width, lines) if w <= _LAST_COLUMN), default=_LAST_COLUMN)
    for line, row in zip(lines, chain.rows, strict=True):
        gap = " " * (column - _width(line)) if _width(line) <= _LAST_COLUMN else "\n" + " " * column
        yield line + gap + row.reason


def _aligned(chain: Chain, reason: str, row_end: str = r" \\") -> str:
    """`reason` is the LaTeX that follows each row, with `%s` for the words."""
    rows = (f"  &{row.formula.latex} {reason % row.reason}" for row in chain.rows)
    return f"{chain.subject.latex}\n" + f"{row_end}\n".join(rows)


def latex(worked: Worked) -> str:
    """A fragment for amsmath, which puts a reason below its row if the two do not fit together."""
    lines = [r"\begin{enumerate}", rf"\item Given {_inline(worked.given)}, let"]
    lines += [rf"\[ {function.latex} \]" for function in worked.functions]
    for chain in worked.chains:
        lines.append(rf"\item {_lead(chain.heading, _condition(chain))}.")
        lines += [
            r"\begin{align*}",
            _aligned(chain, r"\tag*{\footnotesize\itshape %s}"),
            r"\end{align*}",
        ]
    return "\n".join([*lines, r"\end{enumerate}", rf"\[ \boxed{{{worked.result.latex}}} \]"])


def _inline(formulas: tuple[Typeset, ...]) -> str:
    return "; ".join(f"${each.latex}$" for each in formulas)


def _condition(chain: Chain) -> str | None:
    return chain.condition and f"${chain.condition.latex}$"


def _display(chain: Chain, reason: str, row_end: str = r" \\") -> str:
    return "\n".join(
        ["$$", r"\begin{aligned}", _aligned(chain, reason, row_end), r"\end{aligned}", "$$"]
    )


def jupyter(worked: Worked) -> str:
    blocks = [f"**{worked.title}**", f"Given {_inline(worked.given)}, let"]
    blocks += [f"$$ {function.latex} $$" for function in worked.functions]
    for heading, chain in worked.headed():
        blocks += [_lead(f"*{heading}*", _condition(chain))] if heading else []
        blocks.append(_display(chain, r"&& \small\text{%s}", r" \\[4pt]"))
    return "\n\n".join([*blocks, rf"$$ \boxed{{{worked.result.latex}}} $$"])


def derivation_file(worked: Worked) -> str:
    """Markdown that `check` reads. A remark in round brackets is no part of a claim."""
    blocks = [f"# {worked.title}", "## Definitions", _given_block(*worked.given)]
    blocks += [f"$$ {each.latex} $$" for each in (*worked.functions, *worked.quantities)]
    for chain in worked.chains:
        blocks.append(f"## {chain.heading if len(worked.chains) > 1 else 'Working'}")
        blocks += [_given_block(chain.condition)] if chain.condition else []
        blocks.append(_display(chain, r"&& \text{(%s)}"))
    return "\n\n".join(blocks)


def _given_block(*lines: Typeset) -> str:
    return "\n".join(["```given", *(line.latex for line in lines), "```"])
