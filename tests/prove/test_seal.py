import ast
import pickle
import re
import subprocess
import sys
from pathlib import Path

import pytest

import ceofdm_sym
from ceofdm_sym.formula.latex import plain
from ceofdm_sym.prove import Proof, Stuck, closed_form, contradictory
from tests.prove.proving import attempt
from tests.refute.reading import read_claim

PACKAGE = Path(ceofdm_sym.__file__).parent
PARSEVAL = (
    "N : positive integer; a_n : complex sequence",
    r"\int_0^1 \left|\sum_{n=1}^{N} a_n e^{j2\pi nt}\right|^2 dt = \sum_{n=1}^{N} |a_n|^2",
)


def test_only_the_seal_makes_a_proof():
    with pytest.raises(TypeError, match="only the prover"):
        Proof((), (), object())
    makers = [
        p.name for p in PACKAGE.rglob("*.py") if re.search(r"\bProof\(", p.read_text("utf-8"))
    ]
    assert makers == ["seal.py"]


def test_no_rule_calls_what_is_not_proof():
    banned = {"simplify", "sympify", "integrate", "doit", "evalf", "equals", "subs"}
    for path in (PACKAGE / "prove").rglob("*.py"):
        nodes = list(ast.walk(ast.parse(path.read_text("utf-8"))))
        names = {node.attr for node in nodes if isinstance(node, ast.Attribute)}
        names |= {node.name for node in nodes if isinstance(node, ast.alias)}
        assert not names & banned, path.name


def test_a_proof_does_not_depend_on_what_came_before():
    first = attempt(*PARSEVAL)
    attempt("x : real", r"\sum_{m=-\infty}^{\infty} J_m(x)^2 = 1")
    assert attempt(*PARSEVAL) == first


def test_holding_a_proof_needs_no_sympy():
    program = "import pickle, sys; pickle.load(sys.stdin.buffer); sys.exit('sympy' in sys.modules)"
    data = pickle.dumps(attempt(*PARSEVAL))
    assert subprocess.run([sys.executable, "-c", program], input=data).returncode == 0


def test_a_failed_proof_names_its_case():
    stuck = attempt("m, n : integer", r"\int_0^1 e^{j2\pi(m-n)t} dt = 0")
    assert isinstance(stuck, Stuck)
    assert [plain(condition) for condition in stuck.case] == ["m = n"]


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ("n : integer; 0 < n < 1", True),
        ("x : real; x^2 < 0", True),
        ("x : positive; y : real; x < y; y < -x", True),
        ("x : real; 0 < x < 1", False),
        (r"n : integer; 0 \le n \le 0", False),
    ],
)
def test_contradictory_conditions(given, expected):
    assert contradictory(read_claim(given, "1 = 1")[1]) is expected


def test_contradictory_conditions_prove_nothing():
    assert isinstance(attempt("n : integer; 0 < n < 1", "n = n + 1"), Stuck)


@pytest.mark.parametrize(
    "formula", ["9^{9^{9^9}} = 1", r"\sum_{n=1}^{10^{12}} \sin(n^2) = 1", "(x+1)^{1999} = 1"]
)
def test_absurd_sizes_are_given_up(formula):
    assert isinstance(attempt("x : real", formula), Stuck)


def test_a_step_too_large_to_show_is_counted():
    proof = attempt("z : complex", r"(\Re z)^{1500} (\Re z)^{1500} = (\Re z)^{1000} (\Re z)^{2000}")
    assert (proof.steps, proof.unlisted) == ((), 1)


def test_a_sum_of_very_many_terms_closes():
    assert isinstance(attempt("", r"\sum_{n=1}^{10^{12}} n = 10^{12}(10^{12}+1)/2"), Proof)


def test_closed_form_keeps_the_special_case():
    link, scope = read_claim("T : positive; m, n : integer", r"\int_0^T e^{j2\pi(m-n)t/T} dt = 0")
    special, general = closed_form(link.left, scope).branches
    assert (plain(special[0]), plain(special[1]), plain(general[0])) == ("T", "m = n", "0")
