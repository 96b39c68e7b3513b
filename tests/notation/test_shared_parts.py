"""What is remembered of one part of a tree must not depend on where it stood."""

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.latex import latex, plain
from ceofdm_sym.formula.traversal import free_variables, substitute


def test_a_shared_part_is_printed_to_suit_each_formula():
    shared = n.Multiply((n.Constant("j"), n.Variable("f_m")))
    one, last = n.number(1), n.Variable("L")
    assert plain(shared) == "j f_m"
    assert plain(n.Sum("m", one, last, shared)) == "Σ[m=1..L] j f_‹m›"
    assert plain(n.Add((shared, n.Variable("j")))) == "‹j› f_m + j"
    assert latex(n.Add((shared, n.Variable("j")))) == r"\mathrm{j} f_m + j"
    assert plain(shared) == "j f_m"


def test_a_shared_part_is_bound_in_one_place_and_free_in_another():
    shared = n.Negate(n.Variable("k"))
    total = n.Sum("k", n.number(1), n.number(3), shared)
    assert free_variables(total) == set()
    both = substitute(n.Add((total, shared)), {"k": n.number(2)})
    assert both == n.Add((total, n.Negate(n.number(2))))


def test_short_lived_trees_are_not_mistaken_for_each_other():
    for k in range(200):
        assert free_variables(n.Negate(n.Variable(f"x{k}"))) == {f"x{k}"}
