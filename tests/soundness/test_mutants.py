"""Spoil each claim of the audit and the lectures: no false mutant may be proved or supported.

Every mutant counts as false unless `still_true` gives the reason why the change does no harm.
"""

from dataclasses import replace
from pathlib import Path

import pytest

from ceofdm_sym.bundled import bundled_derivations
from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.latex import plain
from ceofdm_sym.formula.traversal import map_children, unfold
from ceofdm_sym.notation import read_file
from ceofdm_sym.prove import Proof, prove
from ceofdm_sym.prove.hypotheses import names_in
from ceofdm_sym.refute import hunt

FOLDERS = (bundled_derivations(), Path(__file__).parents[2] / "lectures")
CLAIMS = {
    entry.id: entry.claim
    for folder in FOLDERS
    for path in sorted(folder.glob("*.md"))
    for entry in read_file(path).entries
    if entry.kind == "claim" and not entry.expect_refuted
}
REVERSED = {"<": ">", "<=": ">"}


def with_limit_moved(node):
    """The formula with 1/3 added to the first finite upper limit of an integral, or 1 of a sum."""
    moved = []

    def visit(part, _=None):
        if not moved and isinstance(part, n.Sum | n.Integral) and part.upper != n.INFINITY:
            moved.append(part)
            step = n.number(1) if isinstance(part, n.Sum) else n.Divide(n.number(1), n.number(3))
            return replace(part, upper=n.Add((part.upper, step)))
        return map_children(part, visit)

    result = visit(unfold(node))
    return result if moved else None


def mutants(link, scope):
    if link.relation in REVERSED:
        yield "sign", replace(link, relation=REVERSED[link.relation]), scope
        yield "factor", replace(link, left=n.Multiply((n.number(100), link.left))), scope
    elif link.right == n.number(0):
        yield "term", replace(link, right=n.Power(n.number(10), n.number(-27))), scope
    else:
        yield "sign", replace(link, left=n.Negate(link.left)), scope
        yield "factor", replace(link, left=n.Multiply((n.number(2), link.left))), scope
    if link.relation == "=" and (left := with_limit_moved(link.left)):
        yield "limit", replace(link, left=left), scope
    names = names_in([link.left, link.right])
    for condition in scope.conditions:
        if names_in([condition]) <= names:
            rest = tuple(other for other in scope.conditions if other is not condition)
            yield f"without {plain(condition)}", link, replace(scope, conditions=rest)
    for old in scope.declarations:
        kind = "sequence" if old.sequence else "symbol"
        if (old.name, kind) in names and (old.parity or (old.sign and old.name == "h")):
            weaker = [
                replace(d, sign=None) if d is old and not d.parity else d
                for d in scope.declarations
            ]
            weaker = tuple(replace(d, parity=None) if d is old else d for d in weaker)
            yield f"any {old.name}", link, replace(scope, declarations=weaker)


NEED_POSITIVE_H = (
    "25 26b 27a 27b 49 prose-coupling-range-corrected qam-normalized free-coupling-attained"
)

# The start of a change's name -> the claims that it leaves true.
HARMLESS = {
    # Only a root of the bandwidth brings in the sign of h.
    "any h": " ".join(set(CLAIMS) - set(NEED_POSITIVE_H.split())),
    # The pulse is 0 beyond its support; the added tone is uncorrelated; L + 1 grows with L.
    "limit": "prose-centroid 10b-corrected 23 24 25 27b 43 44 46 48 qam-coupling qam-normalized "
    "coupling-variance free-coupling-limit",
    # These hold for symbols of any size.
    "without |Γ": "7 prose-centroid 10b-corrected 23 24 6-corrected",
    "without α": "39 40",
    "without a_1": "free-coupling-attained",
    # The gates are still there, or the formula has none.
    "without |τ|": "35-corrected lag-phase edge-slope edge-curvature",
    "without τ ≤": "5-corrected prose-odd-maps-corrected half-turn-symmetry",
    "without 0 ≤ τ": "prose-odd-maps-corrected half-turn-symmetry",
    # The cosine has period M in the code, and takes its value at half-integers too.
    "without 0 ≤ k": "odd-order-bound",
    "without k": "odd-order-bound",
    "any M": "odd-order-attained",
}
HARMLESS_IN_LECTURES = {
    # Both sides scale alike with the energy.
    "without ∫": "symmetry spectral-form delay-cut doppler-cut shear flat-top",
    # Tone L + 1 has no part in a derivative in another tone, nor in a pulse of L tones.
    "limit": "phase-by-phase phase-by-amplitude line-gradient-test",
    # The last link holds for any p.
    "without 2 ≤ p": "gbf-size-slope",
    "without p ≤ L": "gbf-size-slope bandwidth-by-phase sidelobe-by-phase",
    # These integrals have no gate, so they may be differentiated at any delay.
    "without 0 ≤ τ": "acf-by-phase acf-by-amplitude sidelobe-by-phase",
    "without τ ≤": "acf-by-phase acf-by-amplitude sidelobe-by-phase",
}


def still_true(claim, change):
    reasons = (*HARMLESS.items(), *HARMLESS_IN_LECTURES.items())
    return any(change.startswith(key) and claim in names.split() for key, names in reasons)


CASES = [
    pytest.param(name, change, mutant, where, id=f"{name}: {change}")
    for name, claim in CLAIMS.items()
    for change, mutant, where in mutants(claim.links[-1], claim.scope)
]


@pytest.mark.slow
@pytest.mark.parametrize(("name", "change", "link", "scope"), CASES)
def test_mutant(name, change, link, scope):
    proved, search = isinstance(prove(link, scope), Proof), hunt(link, scope)
    if still_true(name, change):
        assert search.witness is None
    else:
        assert (proved, search.supported) == (False, False)
