"""`derive`: the paper's mainlobe parameters, worked out from their definitions alone."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import groupby

import sympy

from ceofdm_sym.deriving.definitions import defined, in_order
from ceofdm_sym.deriving.to_sympy import to_sympy
from ceofdm_sym.errors import InputError, InternalError
from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Link, Scope
from ceofdm_sym.formula.latex import latex, plain
from ceofdm_sym.prove.forms.algebra import ZERO, generators
from ceofdm_sym.prove.forms.atoms import Exp, Form, Member, SumOf
from ceofdm_sym.prove.forms.names import releasing_symbols
from ceofdm_sym.prove.forms.structure import imaginary_part, linear
from ceofdm_sym.prove.present import Presenter
from ceofdm_sym.prove.reasoning.context import Trace
from ceofdm_sym.prove.reasoning.signs import size_bound
from ceofdm_sym.prove.records import Lemma, Step
from ceofdm_sym.prove.reduction import Reduced, reduce_by_cases
from ceofdm_sym.prove.seal import Proof, prove
from ceofdm_sym.prove.steps import lemmas_of, steps_of

# Name -> title, and the defined symbol that is worked out.
_TARGETS = {
    "beta-rms": ("The squared RMS bandwidth", r"\beta_{rms}^2"),
    "tau-rms": ("The squared RMS pulse length", r"\tau_{rms}^2"),
    "rho": ("The range-Doppler coupling", r"\rho"),
    "rho-normalized": ("The normalised coupling", r"\tilde{\rho}"),
    "rho-max": ("The largest normalised coupling", r"\tilde{\rho}"),
}


@dataclass(frozen=True, repr=False)
class Derivation:
    """A closed form, as a SymPy expression and as `latex` and `plain` text, with its steps."""

    name: str
    title: str
    expression: sympy.Expr
    latex: str
    plain: str
    steps: tuple[Step, ...]
    lemmas: tuple[Lemma, ...]

    def _paragraphs(self) -> list[tuple[str, int, list[Step]]]:
        """Each sentence once, with its depth and the steps in a row that share it."""
        runs = groupby(self.steps, lambda step: (step.text, step.depth))
        return [(text, depth, [s for s in run if s.plain]) for (text, depth), run in runs]

    def __repr__(self) -> str:
        lines = [self.title, ""]
        for number, (text, depth, steps) in enumerate(self._paragraphs(), 1):
            lines.append(f"{number:3}. {'  ' * depth}{text}")
            lines += [f"       {'  ' * depth}{step.plain}" for step in steps]
        return "\n".join([*lines, "", self.plain])

    def as_latex(self) -> str:
        """The steps as a LaTeX fragment that needs only amsmath."""
        lines = [r"\begin{enumerate}"]
        for text, _, steps in self._paragraphs():
            lines += [rf"\item {text}", *(rf"  \[ {step.latex} \]" for step in steps)]
        return "\n".join([*lines, r"\end{enumerate}", rf"\[ \boxed{{{self.latex}}} \]"])

    def _repr_markdown_(self) -> str:
        blocks = [f"**{self.title}**"]
        for number, (text, _, steps) in enumerate(self._paragraphs(), 1):
            blocks += [f"**{number}.** {text}", *(f"$$ {step.latex} $$" for step in steps)]
        return "\n\n".join([*blocks, rf"$$ \boxed{{{self.latex}}} $$"])


@releasing_symbols()
def derive(name: str) -> Derivation:
    """Work out a mainlobe parameter of a PSK pulse, for symbolic L, h, T and phases.

    The name is `beta-rms` or `tau-rms` (each gives the square), `rho`, `rho-normalized` or
    `rho-max`. The rules see only the definitions, and the result is proved before it is returned.
    Any other name raises `InputError`.

    >>> derive("tau-rms").expression
    pi**2*T**2/3
    """
    if not isinstance(name, str) or name not in _TARGETS:
        raise InputError(f"cannot derive {name!r}; the choices are {', '.join(_TARGETS)}")
    title, symbol = _TARGETS[name]
    subject, scope = defined(symbol)
    trace = Trace()
    general = reduce_by_cases(subject, scope, trace)[0]
    value = Presenter(scope).tree(general.form)
    _proved(Link(subject, "=", value), scope)
    steps = [*_starting_points(subject), *_first_case(steps_of(trace, scope)[0])]
    if name == "rho-max":
        value = _maximum(subject, general, scope, steps)
        subject = n.Use(n.Definition(r"\tilde{\rho}_{max}", (), value))
    result = Link(subject, "=", value)
    steps = [step for step in steps if step.plain != plain(result)]
    expression = to_sympy(value, scope)
    return Derivation(
        name, title, expression, latex(result), plain(result), tuple(steps), lemmas_of(trace)
    )


def _proved(link: Link, scope: Scope) -> None:
    if not isinstance(prove(link, scope), Proof):
        raise InternalError(f"a derived result could not be proved: {plain(link)}")


def _shown(rule: str, text: str, formula: Link | n.Definition) -> Step:
    return Step(rule, text, latex(formula), plain(formula))


def _starting_points(subject: n.Use) -> list[Step]:
    return [_shown("definition", "By definition:", definition) for definition in in_order(subject)]


def _first_case(steps: tuple[Step, ...]) -> list[Step]:
    """The general case. The others, such as L = 1, are covered by the closing proof."""
    starts = [position for position, step in enumerate(steps) if step.rule == "case"]
    if len(starts) < 2:
        return list(steps)
    rest = (replace(steps[start], text="The same result holds in the case") for start in starts[1:])
    return [*steps[: starts[1]], *rest]


def _maximum(subject: n.Use, general: Reduced, scope: Scope, steps: list[Step]) -> n.Expr:
    """Bound each term by its size, then find the phases that make each term equal its bound."""
    presenter = Presenter(scope)
    bound = presenter.tree(size_bound(general.context, general.form))
    index, phase = _aligning_phase(general.form)
    name = presenter.name(index, [phase])
    code = n.Definition(r"\phi", (name,), presenter.tree(phase), subscripts=1)
    attaining, its_scope = defined(subject.definition.name, code)
    scaled = n.Multiply((n.Call("sqrt", (n.Variable("L"),)), bound))
    limit = n.Limit("L", n.INFINITY, scaled, over_integers=True)
    decay = presenter.tree(reduce_by_cases(limit, scope, Trace())[0].form)
    for rule, text, link, where in (
        ("triangle inequality", "No term is larger than 1.", Link(subject, "<=", bound), scope),
        (
            "extremum",
            "With that code the bound is attained.",
            Link(attaining, "=", bound),
            its_scope,
        ),
        ("limit", "It falls as the inverse square root of L.", Link(limit, "=", decay), scope),
    ):
        _proved(link, where)
        if where is its_scope:
            steps.append(
                _shown("extremum", "Every term is 1 for this code, up to whole turns.", code)
            )
        steps.append(_shown(rule, text, link))
    return bound


def _aligning_phase(form: Form) -> tuple[Form, Form]:
    """The index of the sums, and the code's phase at which their exponents vanish."""
    for atom in (g for g in generators(form) if isinstance(g, SumOf)):
        index, body, *_ = atom.opened()
        angle = imaginary_part(body.args[0]) if isinstance(body, Exp) else ZERO
        for phase in (g for g in generators(angle) if isinstance(g, Member)):
            line = linear(angle, phase)
            if line is not None and line[0] == -1:
                return index, line[1]
    raise InternalError("no code was found that attains the bound")
