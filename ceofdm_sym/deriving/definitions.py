"""The definitions of the audit's mainlobe file, for symbols of size 1."""

from __future__ import annotations

from dataclasses import replace
from functools import cache

from ceofdm_sym.bundled import bundled_derivations
from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Scope
from ceofdm_sym.formula.latex import latex
from ceofdm_sym.formula.traversal import map_children, walk
from ceofdm_sym.notation import Entry, read_file, read_text

_FILE = "05-mainlobe.md"
_SYMBOLS = r"\Gamma"


def defined(name: str) -> tuple[n.Use, Scope]:
    """A defined symbol and its scope."""
    entry = _entry(_audit(), name)
    assert entry.definition
    given = "\n".join(latex(d) for d in entry.scope.declarations if d.name != _SYMBOLS)
    definitions = [replace(d, body=_keyed(d.body)) for d in in_order(n.Use(entry.definition))]
    displays = (f"$$ {latex(d)} $$" for d in definitions)
    text = "\n".join(["```given", given, "```", *displays])
    entry = _entry(read_text(text, _FILE).entries, name)
    assert entry.definition
    return n.Use(entry.definition), entry.scope


def in_order(subject: n.Expr) -> list[n.Definition]:
    """The definitions that the subject rests on, as the file orders them."""
    used = {p.definition.name: p.definition for p in walk(subject) if isinstance(p, n.Use)}
    names = dict.fromkeys(entry.definition.name for entry in _audit() if entry.definition)
    return [used[name] for name in names if name in used]


@cache
def _audit() -> tuple[Entry, ...]:
    return read_file(bundled_derivations() / _FILE).entries


def _entry(entries: tuple[Entry, ...], name: str) -> Entry:
    return next(entry for entry in entries if entry.definition and entry.definition.name == name)


def _keyed(node: n.Expr) -> n.Expr:
    """Without the factors |Γ_ℓ|, which the file's condition makes 1."""
    match node:
        case n.Multiply((n.Call("abs", (n.Element(name),)), factor)) if name == _SYMBOLS:
            return factor
    return map_children(node, lambda part, _: _keyed(part))
