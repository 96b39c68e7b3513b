"""How displays are cut and read, before anything is checked."""

import pytest

from ceofdm_sym.formula.latex import plain
from ceofdm_sym.notation.finding.passages import Passage
from ceofdm_sym.reviewing.cues import cue_of, last_sentence
from ceofdm_sym.reviewing.formulas.cutting import chains, rows
from ceofdm_sym.reviewing.walking import walk


def display(text):
    return walk([Passage("display", text, text, "notes.md", 1)]).displays[0]


@pytest.mark.parametrize(
    ("text", "sides", "provisos"),
    [
        (r"\begin{align} a &= b \\ &= c \nonumber \\ d &= e. \end{align}", ["a b c", "d e"], []),
        (r"\begin{multline} a = b \\ \times c = \\ = d \end{multline}", [r"a b\timesc d"], []),
        (r"a = b, \quad c = d \qquad (2.8)", ["a b", "c d", "(2.8)"], []),
        (r"a = b \quad \text{where } b = c", ["b c", "a b"], []),
        (r"\boxed{a = b} \;\Rightarrow\; c \triangleq d", ["a b", "c d"], []),
        (r"X(\Omega = 0) = \sum_{k=0}^{N} k", [r"X(\Omega=0) \sum_{k=0}^{N}k"], []),
        (r"a = b, \quad n = 0, 1, ..., N", ["a b"], [r"n=0,1,\dots,N"]),
        (r"a = b \hspace{5mm}\text{for}\ x > 0", ["a b"], ["x>0"]),
        (r"\text{first law: } a = b \quad \text{(by parts)}", ["a b"], []),
        (r"[\cos(x + (y)] = z", [r"[\cos(x+(y)] z"], []),
    ],
)
def test_cutting(text, sides, provisos):
    found = chains(text)
    assert [" ".join("".join(s.text.split()) for s in chain.sides) for chain in found] == sides
    assert ["".join(p.split()) for chain in found for p in chain.provisos] == provisos


def test_rows_can_be_typeset_alone():
    text = (
        r"\begin{align} a &= \begin{cases} 1 & x \\ 2 & y \end{cases} \label{a} \\ &= b \end{align}"
    )
    assert rows(text) == [r"a = \begin{cases} 1 & x \\ 2 & y \end{cases}", "= b"]


@pytest.mark.parametrize(
    ("typed", "understood"),
    [
        (r"c/2B", "c/(2 B)"),
        (r"2 sin(x) \cdot PRF", "2 sin(x) PRF"),
        (r"L(L+1)", "L (L + 1)"),
        (r"\sum_{k=1}^{N} k + k^2", "Σ[k=1..N] (k + k²)"),
        (r"\int_T t \, dt", "∫[-T/2..T/2] t dt"),
        (r"10 \log x", "10 log_10(x)"),
        (r"\frac{1}{2\,\text{ms}}", "1/(2·10⁻³)"),
        (r"\e^{\im \Delta f}", "e^(j Δf)"),
        (r"\sin x/2", "sin(x/2)"),
        (r"2 \pi f_0 (t - \tau)", "2 π f_0 (t - τ)"),
        (r"\sum_{n = \langle N \rangle} n", "Σ[n=0..N - 1] n"),
        (r"\mathcal{F}\{e^{-t^2}\}(2 f)", "∫[-∞..∞] e^(-t²) e^(-j2 π·2 f t) dt"),
        (r"2 * a", "2 a"),
        (r"\mathcal{F}\{e^{-t^2}\} + 0 f", "∫[-∞..∞] e^(-t²) e^(-j2 π f t) dt + 0 f"),
    ],
)
def test_habits_of_spelling(typed, understood):
    [question] = display(f"1 = {typed}").questions
    assert plain(question.right.tree) == understood


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (r"\mathbf{y} = \mathbf{A} x", "vectors or matrices"),
        (r"1 = \mathbb{E}[x^2]", "random variables"),
        (r"S = 1 + 2 + \dots + N", "terms left to dots"),
        (r"\cos(\left(x\right) = 1", "a stray bracket: a ( is never closed"),
        (r"y = \left. \phi \right|_{t=0}", "it is not said how it depends on t"),
        (r"a \propto b", "a relation that is no equation"),
        (r"a + b", "no relation"),
    ],
)
def test_what_is_passed_over(text, reason):
    found = display(text)
    assert not found.questions
    assert reason in [why for _, why in found.passed_over]


def test_equality_carries_across_a_side_that_cannot_be_read():
    [question] = display("2 a = \\mathbf{v}\n= a + a").questions
    assert (plain(question.left.tree), plain(question.right.tree), question.line) == (
        "2 a",
        "a + a",
        2,
    )


@pytest.mark.parametrize(
    ("prose", "cue"),
    [
        ("We define y. Substituting it into the definition, cf. Eq. 3, yields", "derives"),
        ("Thus we may define", "defines"),
        ("The weights must satisfy", "requires"),
        ("For large N this becomes", "approximates"),
        ("This yields a lot. The spectrum is", "none"),
    ],
)
def test_cues(prose, cue):
    assert cue_of(last_sentence(prose)) == cue
