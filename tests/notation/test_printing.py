"""`latex` reads back to the tree that it was given."""

from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from latex2mathml.converter import convert

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Claim, Link
from ceofdm_sym.formula.latex import latex, plain
from ceofdm_sym.formula.traversal import map_children, substitute
from ceofdm_sym.notation import read_file
from tests.notation.reading import display, entries, expression, table

W, U = (expression(source).definition for source in ("w(t)", "u_m(t)"))
SCOPE = display("0 = 0").scope
REALS = st.sampled_from(["t", "x", r"\tau"])
INDICES = st.sampled_from(["m", "n"])
LEAVES = st.one_of(
    st.sampled_from([0, 1, 2, 10, Fraction(1, 2), Fraction(1, 40), -3]).map(n.number),
    st.sampled_from(["pi", "e", "j"]).map(n.Constant),
    st.one_of(REALS, INDICES, st.sampled_from(["T", "f_0"])).map(n.Variable),
    INDICES.map(lambda name: n.Element("c", n.Variable(name))),
)


def conditions(parts):
    simple = st.one_of(
        st.builds(n.Compare, parts, st.sampled_from(["=", "!=", "<", "<=", ">", ">="]), parts),
        st.builds(n.IsInteger, parts),
        parts.map(lambda part: n.IsInteger(n.Divide(part, n.number(2)))),
    )
    pairs = st.tuples(simple, st.one_of(simple, st.builds(n.AnyOf, st.tuples(simple, simple))))
    return st.one_of(simple, st.builds(n.Not, simple), st.builds(n.All, pairs))


def grown(parts):
    several = st.lists(parts, min_size=2, max_size=3).map(tuple)
    uppers = st.one_of(parts, st.just(n.INFINITY))
    return st.one_of(
        st.builds(n.Add, several),
        st.builds(n.Multiply, several),
        st.builds(n.Negate, parts),
        st.builds(n.Divide, parts, parts),
        st.builds(n.Power, parts, parts),
        st.sampled_from(list(n.FUNCTIONS)).flatmap(
            lambda name: st.builds(
                n.Call, st.just(name), st.tuples(*[parts] * (n.FUNCTIONS[name] or 2))
            )
        ),
        st.builds(n.Sample, st.just(r"\xi"), parts),
        st.builds(n.Sample, st.just(r"\eta"), parts, INDICES.map(n.Variable)),
        st.builds(n.Element, st.just(r"\kappa"), st.builds(n.Pair, INDICES.map(n.Variable), parts)),
        st.builds(n.MemberDerivative, st.just(n.Element(r"\phi", n.Variable("p"))), parts),
        st.builds(n.Use, st.just(W), st.tuples(parts)),
        st.builds(n.Use, st.just(U), st.tuples(INDICES.map(n.Variable), parts)),
        st.builds(
            n.Cases, st.tuples(st.tuples(parts, conditions(parts)), st.tuples(parts, st.none()))
        ),
        st.builds(n.Sum, INDICES, parts, uppers, parts),
        st.builds(n.Product, INDICES, parts, parts, parts),
        st.builds(n.Integral, REALS, parts, uppers, parts),
        st.builds(n.Extremum, st.sampled_from(["max", "min"]), REALS, parts, parts, parts),
        st.builds(n.Derivative, REALS, parts, parts),
        st.builds(n.Limit, REALS, parts, parts, st.sampled_from([-1, 0, 1])),
        st.builds(n.GeneralizedBessel, INDICES.map(n.Variable), INDICES, parts, parts, parts),
    )


def canonical(node, depth=0):
    """The tree up to grouping of factors, spelling of numbers and names of bound variables."""
    if isinstance(node, n.Number) and node.value < 0:
        return n.Negate(canonical(n.Number(-node.value)))
    if isinstance(node, n.Number) and node.value.denominator > 1:
        return n.Divide(n.number(node.value.numerator), n.number(node.value.denominator))
    if old := getattr(node, "variable", None):
        new = {old: n.Variable(f"#{depth}")}
        node = map_children(node, lambda part, bound: substitute(part, new) if bound else part)
        node = type(node)(**{**vars(node), "variable": f"#{depth}"})
    node = map_children(node, lambda part, bound: canonical(part, depth + bound))
    if isinstance(node, n.Multiply):
        groups = (f.factors if isinstance(f, n.Multiply) else (f,) for f in node.factors)
        return n.Multiply(tuple(factor for group in groups for factor in group))
    return node


def reads_back(tree):
    text = latex(Claim((Link(tree, "=", n.number(0)),), SCOPE))
    (entry,) = entries(f"$$ {text} $$")
    assert entry.error is None, text
    assert canonical(entry.claim.links[0].left) == canonical(tree), text
    assert "\n" not in plain(tree)


TREES = st.recursive(LEAVES, grown, max_leaves=10)


@settings(max_examples=100)
@given(TREES)
def test_round_trip(tree):
    reads_back(tree)


@pytest.mark.slow
@settings(max_examples=2500, phases=[Phase.generate])
@given(TREES)
def test_round_trip_at_length(tree):
    reads_back(tree)


@pytest.mark.parametrize(
    ("source", "as_latex", "as_plain"),
    table(r"""
e^{j2\pi mt/T} = 1 ⟺ e^{\frac{j2 \pi m t}{T}} = 1 ⟺ e^(j2 π m t/T) = 1
\ddot w(0) \cos^2 x \le \sqrt T ⟺ w''(0)\, \cos^{2}(x) \le \sqrt{T} ⟺ w′′(0) cos²(x) ≤ √T
\log_2 N \approx 1.50 ⟺ \log_{2}(N) \approx 1.50 ⟺ log_2(N) ≈ 1.50
x \approx -1.0 \cdot 10^{-9} ⟺ x \approx -1.0 \times 10^{-9} ⟺ x ≈ -1.0e-9
g := \sum_{j=1}^L i j ⟺ g := \sum_{j=1}^{L} \mathrm{j} j ⟺ g := Σ[j=1..L] ‹j› j
\tilde\rho_{max} := 1 ⟺ \tilde{\rho}_{max} := 1 ⟺ ρ̃_max := 1
"""),
)
def test_spelling(source, as_latex, as_plain):
    entry = display(source)
    assert latex(entry.claim or entry.definition) == as_latex
    assert plain(entry.claim or entry.definition) == as_plain


def test_a_number_too_long_for_str():
    assert plain(n.number(10**5000)) == "1" + "0" * 5000


def test_the_audit_can_be_typeset():
    path = Path(__file__).parents[2] / "derivations" / "04-series.md"
    claims = [entry.claim for entry in read_file(path).entries if entry.claim]
    assert claims
    assert not any("\\" in convert(latex(claim)) for claim in claims)


@pytest.mark.parametrize("index", ["m", r"\ell"])
def test_a_name_under_a_sum_does_not_look_like_a_member(index):
    given = f"```given\nb_{index} : real\n```\n"
    (entry,) = entries(rf"{given}$$ \sum_{{{index}=1}}^L b_{index} = 0 $$")
    text = latex(entry.claim)
    assert rf"b_{{\mathrm{{{index}}}}}" in text
    assert entries(f"{given}$$ {text} $$")[0].claim == entry.claim
