"""What kind of thing each unknown is: by the author's word, the prose, its use, or habit."""

from __future__ import annotations

import re
from collections.abc import Container, Iterable
from dataclasses import replace

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Declaration
from ceofdm_sym.formula.traversal import free_variables
from ceofdm_sym.reviewing.facts import Ledger, Place
from ceofdm_sym.reviewing.names import Name, name_of, parts, values_of

LIMIT = "a limit of a sum"

_COUNTS = ("N", "M")
_INDICES = ("m", "n", "l", r"\ell")
_POSSIBLE_INTEGERS = ("i", "j", "k", "p", "q", "r", "K", "L", "P", "Q", "R", r"\mu")
_POSITIVE = re.compile(r"T|T_.*|B|f_[sc]|\\lambda|\\sigma|c|\\Delta [ft]")
_PHASES = (r"\phi", r"\varphi", r"\theta", r"\vartheta", r"\psi", r"\tau")


def letter_of(name: Name) -> str:
    return re.split("[_']", name.text)[0]


def whole_numbers(trees: Iterable[tuple[n.Node, tuple[str, ...]]]) -> dict[str, str]:
    """The symbols that are used as only an integer can be, and how. Trees come with parameters."""
    found: dict[str, str] = {}
    for tree, parameters in trees:
        for part, bound in parts(tree, frozenset(parameters)):
            name = name_of(part)
            uses: tuple[n.Expr, ...] = values_of(part)[: name.indices] if name else ()
            match part:
                case n.Sum() | n.Product():
                    found |= dict.fromkeys(
                        free_variables(n.Add((part.lower, part.upper))) - bound, LIMIT
                    )
                case n.Call("delta" | "factorial" | "binomial", arguments):
                    uses = arguments
                case n.GeneralizedBessel():
                    uses = part.order, part.count
            for use in uses:
                if all(each != n.Constant("pi") for each, _ in parts(use)):
                    found = dict.fromkeys(free_variables(use) - bound, "an index") | found
    return found


def domain(
    name: Name, place: Place, ledger: Ledger, whole: dict[str, str], narrowings: Container[str]
) -> tuple[Declaration, str]:
    """The declaration, without its name and shape, and the reason if it is a guess."""
    if said := ledger.authors_domain(name, place):
        return said, ""
    found, reason = _plain(name, place, ledger, whole)
    stays_complex = letter_of(name) in ledger.conjugated or reason.startswith("as on")
    if found.kind == "complex" and "real" in narrowings and not stays_complex:
        found, reason = replace(found, kind="real"), "a narrower reading"
    if not name.is_symbol:
        return found, reason
    if found.kind == "real" and "integer" in narrowings and letter_of(name) in _POSSIBLE_INTEGERS:
        found, reason = replace(found, kind="integer"), "a narrower reading"
    is_index = found.kind == "integer" and not letter_of(name).isupper() and reason != LIMIT
    if found.kind != "complex" and not found.sign and not is_index and "positive" in narrowings:
        found, reason = replace(found, sign="positive"), "a narrower reading"
    return found, reason


def _plain(
    name: Name, place: Place, ledger: Ledger, whole: dict[str, str]
) -> tuple[Declaration, str]:
    letter, stated = letter_of(name), ledger.domain(name, place)
    if (
        name.is_symbol
        and (name.text in whole or letter in (*_COUNTS, *_INDICES))
        and name.text != "N_0"
    ):
        is_count = letter.isupper()
        return Declaration("", "integer", "positive" if is_count else None), whole.get(
            name.text, "by its letter"
        )
    if stated and (stated[0].section == place.section or name.is_symbol):
        return stated[1], f"as on {stated[0].text}"
    if letter in ledger.conjugated:
        return Declaration("", "complex"), "it is conjugated"
    if not name.is_symbol:
        is_real = letter in _PHASES
        return Declaration(
            "", "real" if is_real else "complex"
        ), "by its letter" if is_real else "nothing is said"
    if _POSITIVE.fullmatch(name.text):
        return Declaration("", "real", "positive"), "by its letter"
    return Declaration("", "complex" if letter == "z" else "real"), "nothing is said"


def is_phase(name: Name) -> bool:
    return letter_of(name) in _PHASES
