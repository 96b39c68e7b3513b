"""`derive`: the paper's mainlobe parameters, worked out from their definitions alone."""

from __future__ import annotations

from dataclasses import dataclass

import sympy

from ceofdm_sym.deriving.definitions import in_order
from ceofdm_sym.deriving.largest import largest
from ceofdm_sym.deriving.to_sympy import to_sympy
from ceofdm_sym.deriving.working import Working, worked_out
from ceofdm_sym.errors import InputError
from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Link
from ceofdm_sym.formula.latex import latex, plain
from ceofdm_sym.formula.printer import Printable
from ceofdm_sym.formula.traversal import free_variables, sequence_names
from ceofdm_sym.prove import Lemma, Step
from ceofdm_sym.report import chains
from ceofdm_sym.report.chains import Chain, Row, Typeset, Worked
from ceofdm_sym.report.wording import sentence

_SYMBOLS = {
    "beta-rms": r"\beta_{rms}^2",
    "tau-rms": r"\tau_{rms}^2",
    "rho": r"\rho",
    "rho-normalized": r"\tilde{\rho}",
    "rho-max": r"\tilde{\rho}_{max}",
}
_TITLES = {
    "t_0": "The centroid",
    r"\beta_{rms}^2": "The squared RMS bandwidth",
    r"\tau_{rms}^2": "The squared RMS pulse length",
    r"\rho": "The range-Doppler coupling",
    r"\tilde{\rho}": "The normalised coupling",
    r"\tilde{\rho}_{max}": "The largest normalised coupling",
}
_SIGNS = {"=": Typeset("=", "="), "<=": Typeset(r"\le", "≤")}


@dataclass(frozen=True, repr=False)
class Derivation:
    """A closed form, as a SymPy expression and as `latex` and `plain` text, with its working.

    `steps` are the definitions, and then each link of each chain with its reason.
    """

    name: str
    title: str
    expression: sympy.Expr
    latex: str
    plain: str
    steps: tuple[Step, ...]
    lemmas: tuple[Lemma, ...]

    def __repr__(self) -> str:
        return chains.text(worked(self.name))

    def as_latex(self) -> str:
        """The working as a LaTeX fragment that needs only amsmath."""
        return chains.latex(worked(self.name))

    def as_markdown(self) -> str:
        """The working as a derivation file, which `check` proves as it stands."""
        return chains.derivation_file(worked(self.name))

    def _repr_markdown_(self) -> str:
        return chains.jupyter(worked(self.name))


def derive(name: str) -> Derivation:
    """Work out a mainlobe parameter of a PSK pulse, for symbolic L, h, T and phases.

    The name is `beta-rms` or `tau-rms` (each gives the square), `rho`, `rho-normalized` or
    `rho-max`. The rules see only the definitions, and each line is proved before it is returned.
    Any other name raises `InputError`.

    >>> derive("tau-rms").expression
    pi**2*T**2/3
    """
    if not isinstance(name, str) or name not in _SYMBOLS:
        raise InputError(f"cannot derive {name!r}; the choices are {', '.join(_SYMBOLS)}")
    workings, value = _workings(name)
    shown = worked(name)
    moves = [move for working in workings for move in working.moves]
    steps = [Step("definition", "By definition:", *function) for function in shown.functions]
    steps += [Step(move.rule, sentence(move.reason), *_typeset(move.link)) for move in moves]
    lemmas = dict.fromkeys(lemma for move in moves for lemma in move.lemmas)
    expression = to_sympy(value, workings[0].site.scope)
    return Derivation(name, shown.title, expression, *shown.result, tuple(steps), tuple(lemmas))


def worked(name: str) -> Worked:
    """The working of `derive(name)`, as plain data."""
    workings, value = _workings(name)
    symbol, scope = _SYMBOLS[name], workings[0].site.scope
    subjects = n.Add(tuple(working.subject for working in workings))
    used = {False: free_variables(subjects), True: sequence_names(subjects)}
    definitions = in_order(subjects)
    return Worked(
        _TITLES[symbol],
        tuple(_typeset(d) for d in scope.declarations if d.name in used[d.sequence]),
        tuple(_typeset(d) for d in definitions if d.parameters),
        tuple(_typeset(d) for d in definitions if not d.parameters),
        tuple(map(_chain, workings)),
        _typeset(Link(n.Use(n.Definition(symbol, (), value)), "=", value)),
    )


def _workings(name: str) -> tuple[tuple[Working, ...], n.Expr]:
    """The chains in the order that they build on each other, and the result."""
    if name != "rho-max":
        workings = worked_out(_SYMBOLS[name])
        return workings, workings[-1].last
    workings = worked_out(_SYMBOLS["rho-normalized"])
    extremal = largest(_SYMBOLS["rho-normalized"])
    return (*workings, *extremal), extremal[0].last


def _typeset(thing: Printable) -> Typeset:
    return Typeset(latex(thing), plain(thing))


def _chain(working: Working) -> Chain:
    rows = []
    for move in working.moves:
        sign, side = _SIGNS[move.link.relation], _typeset(move.link.right)
        formula = Typeset(f"{sign.latex} {side.latex}", f"{sign.plain} {side.plain}")
        rows.append(Row(formula, move.reason))
    conditions = [_typeset(condition) for condition in working.site.scope.conditions]
    heading = working.heading or _TITLES[latex(working.subject)]
    return Chain(heading, _typeset(working.subject), tuple(rows), *conditions)
