"""Whatever the text, the reader gives entries: it never raises, and each error has its place."""

import random
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ceofdm_sym.formula.latex import latex, plain
from ceofdm_sym.formula.traversal import free_variables, function_names, sequence_names
from ceofdm_sym.notation import read_text
from tests.notation import test_signals as signals
from tests.notation.reading import GIVEN, entries
from tests.notation.test_expressions import REFUSED, SAME
from tests.notation.test_meanings import OF_INTEGERS, OF_REALS

FORMULAS = [typed for typed, _ in SAME + REFUSED]
PIECES = re.findall(
    r"\S+",
    r"""
{ } ( ) [ ] \{ \} | ^ _ ' & \\ , . ; : := = < \le \ne \approx + - * / ! $ % # 0 1 x m k c d e j J w
\left \right \left. \right. \right| \quad \, \sum \prod \int \lim \max \frac \sqrt \sqrt[ \bar \dot
\delta \Delta \mathcal \text \text{ \mathrm \rm \not \in \mathbb{Z} \mid \to \infty \dots \pm \pmod
\bmod \forall \partial \substack \underset \boxed \over \begin{cases} \end{cases} \begin{align}
\end{align} \tag{1} \label \newcommand \def \setminus \prime \text{and} \text{or} \text{not}
\text{for} \text{odd} \text{where} \text{by} \text{otherwise} \text{is} {} _{} ^{*} ² π
\langle \rangle \| \star \underbrace \text{some}
""",
)
CONDITIONS = [
    r"0 \le m, n \le N",
    r"|c_k| = 1 \forall k > 0",
    r"t \in [0, T)",
    "q_k : real sequence",
]


def is_sound(text):
    document = read_text(text, "fuzz.md")
    for entry in document.entries:
        assert (entry.kind == "error") == (entry.error is not None)
        if entry.error:
            assert 1 <= entry.error.line <= len(re.split(r"\r|\n", text))
            assert entry.error.column >= 1
        if entry.claim:
            assert latex(entry.claim) and plain(entry.claim)
            sides = [side for link in entry.claim.links for side in (link.left, link.right)]
            for tree in (*sides, *entry.scope.conditions):
                assert all(entry.scope.find(name) for name in free_variables(tree)), text
                assert all(entry.scope.find(name, sequence=True) for name in sequence_names(tree))
                assert function_names(tree) <= {d.name for d in entry.scope.declarations}, text
    return True


def spoilt(rng, source):
    pieces = re.findall(r"\\[A-Za-z]+|\\.|\S", source)
    for _ in range(rng.randint(1, 3)):
        place = rng.randrange(len(pieces) + 1)
        pieces[place : place + rng.randint(0, 2)] = rng.choices(PIECES, k=rng.randint(0, 2))
    return " ".join(pieces)


def spoilt_file(rng):
    forms = ["{} = {}", "g_m(t) := {}, {}", r"{} = 0, \quad {} > 0", r"{} \approx 1.5 \\ {} = 1"]
    lines = [
        spoilt(rng, rng.choice([*CONDITIONS, f"{rng.choice(FORMULAS)} > 0"])) for _ in range(3)
    ]
    displays = [
        spoilt(rng, rng.choice(forms).format(rng.choice(FORMULAS), rng.choice(["x", "m = 1"])))
        for _ in range(12)
    ]
    body = "".join(f"\n$$ {source} $$\n" for source in displays)
    return GIVEN + body + "```given\n" + "\n".join(lines) + "\n```\n$$ c_m = x $$"


@pytest.mark.parametrize("count", [60, pytest.param(1500, marks=pytest.mark.slow)])
def test_spoilt_formulas(count):
    rng = random.Random(count)
    assert all(is_sound(spoilt_file(rng)) for _ in range(count))


@pytest.mark.parametrize("count", [5, pytest.param(150, marks=pytest.mark.slow)])
def test_spoilt_signals_and_ranges(count):
    rng = random.Random(count)
    formulas = [*(source for source, _ in signals.EXPRESSIONS), *OF_REALS, *OF_INTEGERS]
    declared = signals.WITH_VARIABLES.replace(" ; ", "\n") + "\nb : real"
    for _ in range(count):
        condition = spoilt(rng, rng.choice(signals.CONDITIONS)[0].split(" ; ")[-1])
        claims = [spoilt(rng, f"{rng.choice(formulas)} = 0") for _ in range(12)]
        displays = [*signals.OPERATORS, *claims, spoilt(rng, rng.choice(signals.OPERATORS))]
        body = "".join(f"$$ {source} $$\n\n" for source in (*displays, claims[0]))
        assert is_sound(f"```given\n{declared}\n```\n{body}```given\n{condition}\n```\n$$ a = 0 $$")


MARKDOWN = re.findall(
    "[^|]+",
    "$$|$|```|```given|```math|`|<!--|-->|unchecked|\\[|\\]|#|>|-|=|x:real|1=1| |\n|\n\n|\r",
)


@settings(max_examples=200)
@given(
    st.lists(
        st.one_of(st.sampled_from(MARKDOWN), st.text("a\t\0\x0c\u2028\ufeff\\", max_size=2)),
        max_size=20,
    )
)
def test_any_markdown(pieces):
    assert is_sound("".join(pieces))


@pytest.mark.parametrize(
    "source",
    [
        "(" * 10_000 + "1" + ")" * 10_000,
        "(" * 1000 + "1" + ")" * 1000,
        "x^{" * 1000 + "1" + "}" * 1000,
        r"\sqrt" * 3000 + " 2",
        r"\frac 1" * 1000 + "2",
        r"\sin" * 3000 + " 2",
        r"\sum_m" * 1000 + " 2",
        r"\int_0^1" * 500 + " 1" + " dt" * 500,
        r"\frac{d}{dt}" * 500 + " t",
        "x" + "/x" * 3000,
        "w" + "'" * 3000 + "(t)",
        "|" * 3000 + "x" + "|" * 3000,
        "9" * 5000,
        r"\text{" * 2000 + "x" + "}" * 2000,
        r"\newcommand{\a}[1]{#1#1}" + r"\a{" * 30 + "x" + "}" * 30,
        "[" * 25 + "t" + "]_0^1" * 25,
        "[" * 25 + "t+t" + "]_{t=t+t}^{t+t}" * 25,
        r"\sqrt[x]{" * 25 + "x" + "}" * 25,
        r"(" * 25 + "m" + r"\bmod N)" * 25,
        r"\sum_m " + r"\cot(" * 25 + "x" + ")" * 25,
        r"\sum_m x" + "/x" * 3000,
        r"\sum_m" + "(" * 30 + "x" + ("/x" * 60 + ")") * 30,
        r"\begin{cases} 1 & 0 <" * 25 + "x" + r"< 1 \end{cases}" * 25,
        r"\sum_{|k| \le " * 15 + "N" + "} 1" * 15,
        "g(s) := s s s, " + "g(" * 15 + "x" + ")" * 15,
    ],
    ids=lambda source: source[:12],
)
def test_absurd_input_is_refused(source):
    assert entries(f"$$ {source} = 0 $$")[-1].kind == "error"


def test_definitions_cannot_double_a_formula_for_ever():
    steps = "".join(f"$$ g_{{{k + 1}}} := g_{{{k}}} + g_{{{k}}} $$" for k in range(60))
    found = entries("$$ g_{0} := 1 $$" + steps)
    assert "more than 100,000 parts" in next(entry.error.message for entry in found if entry.error)


def test_a_tower_is_read_and_not_worked_out():
    (entry,) = entries("$$ 9^{9^{9^9}} = 0 $$")
    assert latex(entry.claim) == "9^{9^{9^{9}}} = 0"
