"""Each way of typing a formula gives the same tree as a spelling that leaves nothing to read in."""

from fractions import Fraction
from pathlib import Path

import pytest

from ceofdm_sym.formula import nodes as n
from tests.notation.reading import entries, error, expression, table

x, t, T, m = map(n.Variable, ("x", "t", "T", "m"))
ZERO, ONE, TWO = map(n.number, (0, 1, 2))
J, PI = n.Constant("j"), n.Constant("pi")


@pytest.mark.parametrize(
    ("source", "tree"),
    [
        ("0.1", n.Number(Fraction(1, 10))),
        ("x - t", n.Add((x, n.Negate(t)))),
        ("-x^2", n.Negate(n.Power(x, TWO))),
        ("x/x", n.Divide(x, x)),
        (r"j2\pi mt/T", n.Divide(n.Multiply((J, TWO, PI, m, t)), T)),
        ("T(T+1)", n.Multiply((T, n.Add((T, ONE))))),
        (r"\sin(x)^2", n.Power(n.Call("sin", (x,)), TWO)),
        ("J_m(x)", n.Call("besselj", (m, x))),
        (r"\delta_{m,1}", n.Call("delta", (m, ONE))),
        ("c_m^*", n.Call("conj", (n.Element("c", m),))),
        (r"\sum_{j=1}^{m} j", n.Sum("j", ONE, m, n.Variable("j"))),
        (r"\int_{-\infty}^{t} x\,dx", n.Integral("x", n.MINUS_INFINITY, t, x)),
        (r"\frac{d}{dt} x t", n.Derivative("t", t, n.Multiply((x, t)))),
        (r"\lim_{x \to 0^-} x", n.Limit("x", ZERO, x, -1)),
        (r"\lim_{T \to 0} T", n.Limit("T", ZERO, T, 1)),
        (r"\lim_{m \to \infty} m", n.Limit("m", n.INFINITY, m, 0, True)),
        (r"\max_{0 \le x \le T} x", n.Extremum("max", "x", ZERO, T, x)),
        (r"\min_{0 \le m < 3} m", n.Extremum("min", "m", ZERO, TWO, m, True)),
        (
            r"\begin{cases} 1 & m \text{ even} \\ x & \text{otherwise} \end{cases}",
            n.Cases(((ONE, n.IsInteger(n.Divide(m, TWO))), (x, None))),
        ),
        (
            r"\mathcal{J}_m(\{k x\}_{k=1}^{2}; \{c_r\}_{r=2}^{2})",
            n.GeneralizedBessel(
                m, "k", TWO, n.Multiply((n.Variable("k"), x)), n.Element("c", n.Variable("k"))
            ),
        ),
    ],
)
def test_tree(source, tree):
    assert expression(source) == tree


SAME = table(Path(__file__).with_name("same.txt").read_text(encoding="utf-8"))


@pytest.mark.parametrize(("typed", "explicit"), SAME)
def test_same_tree(typed, explicit):
    assert expression(typed) == expression(explicit)


REFUSED = table(Path(__file__).with_name("refused.txt").read_text(encoding="utf-8"))


@pytest.mark.parametrize(("source", "message"), REFUSED)
def test_refused(source, message):
    assert message in error(f"$$ {source} = 0 $$").message


def test_a_symbol_d_is_not_a_differential():
    (entry,) = entries("```given\nd : positive\n```\n$$ \\int_0^d d t \\frac{d x}{T} \\, dt = 0 $$")
    d = n.Variable("d")
    body = n.Multiply((d, t, n.Divide(n.Multiply((d, x)), T)))
    assert entry.claim.links[0].left == n.Integral("t", ZERO, d, body)


def test_an_index_is_not_captured_by_a_prime():
    derivative = expression("J_x'(t)")
    assert derivative.body == n.Call("besselj", (x, n.Variable(derivative.variable)))
    assert derivative.variable != "x"
