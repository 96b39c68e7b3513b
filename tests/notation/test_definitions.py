"""What := makes, and how names coexist, shadow and replace each other."""

import pytest

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.latex import plain
from ceofdm_sym.formula.traversal import unfold
from tests.notation.reading import display, entries, error, table


def displays(sources):
    return "".join(
        f"```given\n{part}\n```\n" if " : " in part else f"$$ {part} $$\n"
        for part in sources.split(" ¶ ")
    )


@pytest.mark.parametrize(
    ("source", "name", "parameters", "subscripts"),
    [
        ("T_c := T/N", "T_c", (), 0),
        ("X_m := m", "X", ("m",), 1),
        ("X_k := k", "X", ("k",), 1),
        ("X_k := 1", "X_k", (), 0),
        ("X[k] := k", "X", ("k",), 1),
        ("g_a(s) := a s", "g_a", ("s",), 0),
        (r"R_{mn}(\tau) \triangleq m n \tau", "R", ("m", "n", r"\tau"), 2),
        (r"R_{xx}\left(\tau, \nu\right) \coloneqq 1", "R_{xx}", (r"\tau", r"\nu"), 0),
        (r"\beta_{\mathrm{rms}}^2 := T", r"\beta_{rms}^2", (), 0),
        (r"\operatorname{PSLR} \stackrel{\text{def}}{=} T", r"\mathrm{PSLR}", (), 0),
        (r"\Delta\tau := T", r"\Delta \tau", (), 0),
    ],
)
def test_heads(source, name, parameters, subscripts):
    found = display(source).definition
    assert (found.name, found.parameters, found.subscripts) == (name, parameters, subscripts)


@pytest.mark.parametrize(
    ("sources", "meaning"),
    table(r"""
\beta_{rms}^2 := T ¶ \beta^2_{rms} + \beta_{rms} = 0 ⟺ T + √T
m(t) := t^2 ¶ m m(t) + m(-t) = 0 ⟺ m t² + (-t)²
\Delta f := T ¶ \Delta f^2 f = 0 ⟺ T² f
\bar{x} := T ¶ \bar x + \bar y = 0 ⟺ T + y*
\text{ISL} := T ¶ \mathrm{ISL} \operatorname{ISL} = 0 ⟺ T T
\sinc(s) := s^2 ¶ \sinc(x) = 0 ⟺ x²
e : real ¶ e \mathrm{e} = 0 ⟺ e ‹e›
c : real ¶ c c_1 = 0 ⟺ c c_1
g(s) := s ¶ g(s) := 2s ¶ g(x) = 0 ⟺ 2 x
\phi_m := m ¶ \phi_2 = 0 ⟺ 2
g(s) := s, \quad s > 0 ¶ g(x) = 0 ⟺ {x if x > 0}
A_0 := T ¶ A_m := m ¶ A_0 + A_1 + \sum_{k=1}^L A_k = 0 ⟺ T + 1 + Σ[k=1..L] k
A_0 := T ¶ A_m := m ¶ \sum_{k=0}^L A_k = 0 ⟺ Σ[k=0..L] {T if k = 0; k otherwise}
f_m := f_0 + m ¶ \sum_{k=0}^L f_k = 0 ⟺ Σ[k=0..L] (f_0 + k)
T_r : real ¶ \sum_{r=1}^L r T_r = 0 ⟺ Σ[r=1..L] r T_‹r›
f_m : real ¶ f_m + \sum_{m=1}^L m f_m = 0 ⟺ f_‹m› + Σ[m=1..L] m f_‹m›
b_\ell : real ¶ \sum_{\ell=1}^L b_\ell = 0 ⟺ Σ[ℓ=1..L] b_‹ℓ›
c : real ¶ c[t] + c[m] = 0 ⟺ c t + c_m
\lambda : positive ¶ 2\pi a\sin\theta/\lambda = 0 ⟺ 2 π a sin(θ)/λ
\mathcal{J}_m := \mathcal{J}_m(\{x\}_{k=1}^L) ¶ \mathcal J_n^*(n) = 0 ⟺ 𝒥_n({x}[k=1..L])* n
x A = 0 \quad \text{where } A := T ⟺ x T
\newcommand{\half}[1]{\frac{#1}{2}} \def\X{x} ¶ \half\X + \half{y} = 0 ⟺ x/2 + y/2
\DeclareMathOperator{\tri}{tri} \tri(s) := |s| ¶ \tri(x) = 0 ⟺ |x|
"""),
)
def test_meaning(sources, meaning):
    found = entries(displays(sources))
    assert [str(entry.error) for entry in found if entry.error] == []
    assert plain(unfold(found[-1].claim.links[0].left)) == meaning


@pytest.mark.parametrize(
    ("sources", "message"),
    table(r"""
g(s) := m s ¶ \sum_{m=1}^L g(t) = 0 ⟺ g depends on m
g := t ¶ h := g ¶ \int_0^1 h\,dt = 0 ⟺ h depends on t
g := t ¶ \frac{d}{dt} g = 0 ⟺ g depends on t
g := t ¶ h(t) := g ⟺ g depends on t
g := 1 ¶ h := g ¶ g := 2 ¶ h = 1 ⟺ earlier meaning of g
h := \phi_1 ¶ \phi_m := 0 ¶ h = 0 ⟺ earlier meaning of \phi
g := 1 ¶ g := g + 1 ⟺ by itself
g := 1 ¶ g : positive ⟺ cannot be declared
m(t) := t ¶ m(t + 1) = 0 ⟺ call or a product
c_k : real ¶ \sum_{k=1}^L c_k = 0 ⟺ is one name
\Delta, \Delta f : real ¶ \Delta f = 0 ⟺ one name or a product
SNR := 1 ⟺ cannot be defined
g(0) := 1 ⟺ must be names
g(s, s) := 1 ⟺ twice
g^3 := 1 ⟺ its square
\newcommand{\loop}{\loop} \loop = 0 ⟺ passes the limit
"""),
)
def test_refused(sources, message):
    assert message in error(displays(sources)).message


def test_a_symbol_under_a_condition_cannot_be_defined():
    assert "condition ties T" in error("```given\n|t| < T\n```\n$$ T := 2 $$").message


@pytest.mark.parametrize(
    "fault", ["w(t) := q", r"w(t) := \oops", "w(t) := (t", r"a := 1, w(t) := )"]
)
def test_a_bad_definition_does_not_leave_the_old_one_in_force(fault):
    found = entries(displays(f"{fault} ¶ w(t) = t^3 ¶ x = x"))
    assert [entry.kind for entry in found] == ["error", "error", "claim"]


def test_a_definition_with_no_readable_name_stops_later_claims():
    assert [entry.kind for entry in entries(displays("x y := 1 ¶ x = x"))] == ["error", "error"]


def test_a_definition_may_go_on_as_a_claim():
    definition, claim = entries(r"$$ g(t) := 2t = t + t \tag{4} $$")
    assert (definition.kind, definition.id, claim.id) == ("definition", None, "4")
    assert claim.claim.links[0].right == n.Add((n.Variable("t"),) * 2)
