"""Advice on undeclared names fits their use, one by one and as a whole block."""

import pytest

from ceofdm_sym.notation import missing_declarations, read_text
from tests.notation.reading import refusal, table


@pytest.mark.parametrize(
    ("source", "advice"),
    table(r"""
x(t - 1) ⟺ `x(t) : complex function`
\dot{x}(t) ⟺ `x(t) : complex function`
x^*(t) ⟺ `x(t) : complex function`
x^2(t - 1) ⟺ `x(t) : complex function`
u_n(t) ⟺ `u_n(t) : complex function sequence`
x[n - 1] ⟺ `x[n] : complex sequence`
c_{n,n+1} ⟺ `c_{m,n} : complex sequence`
R(t, n) ⟺ define it with R(…) :=
\mathcal{F}\{t\} ⟺ no operator is built in
E[t^2] ⟺ no operator is built in
\operatorname{Var}(t) ⟺ `\mathrm{Var}(t) : complex function`
0.375m ⟺ units are not read
3\,\mathrm{kHz} ⟺ units are not read
2m ⟺ `m : integer`
L(L + 1) ⟺ `L : integer`
f_c ⟺ `f_c : real`
"""),
)
def test_the_hint_fits_the_use(source, advice):
    hint = refusal("t : real ; n : integer", f"{source} = 0").hint
    assert advice in hint
    assert (": real`" in hint) == (": real`" in advice)


def test_one_block_mends_the_whole_file():
    text = r"""
$$ X(f) := \int_0^T x(t) e^{-j2\pi ft} dt $$
$$ X(f_0) = \sum_{k=1}^N c_k $$
$$ T(1 - a) = T - aT $$
$$ \mathcal{F}\{x(t)\} = 0 $$
"""
    missing = missing_declarations(read_text(text, "test.md"))
    assert set(missing.lines) == {
        "T, a, f_0 : real",
        "N : integer",
        "x(t) : complex function",
        "c_k : complex sequence",
    }
    assert missing.mended == {0, 1, 2}
    kinds = [entry.kind for entry in read_text(missing.block + text, "test.md").entries]
    assert kinds == ["definition", "claim", "claim", "error"]


def test_a_name_that_also_stands_alone_is_a_number():
    assert missing_declarations(read_text("$$ a(b + c) = ab $$", "")).lines == ("b, c, a : real",)


@pytest.mark.parametrize("text", ["$$ 1 = 1 $$", "$$ 1 = $$", "$$ a = 1 $$ $$ a := 1 $$"])
def test_no_block_is_offered_where_none_would_help(text):
    assert missing_declarations(read_text(text, "test.md")) is None
