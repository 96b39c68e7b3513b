"""Transforms, convolution and inner products, written out as the document or the field has them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.latex import plain
from ceofdm_sym.formula.letters import unicode_name
from ceofdm_sym.formula.traversal import free_variables, map_children, substitute
from ceofdm_sym.notation import read_text
from ceofdm_sym.reviewing.formulas.marking import AT_A_POINT, CONVOLUTION
from ceofdm_sym.reviewing.formulas.spelling import Unreadable
from ceofdm_sym.reviewing.names import FREQUENCIES, TIMES, Name, name_of, names_in, parts, values_of

_LINE, _ALL, _BLOCK = r"\int_{-\infty}^{\infty}", r"\sum_{n=-\infty}^{\infty}", r"\sum_{%s=0}^{N-1}"
_INVERSE = "^{-1}"
# By operator and the variable of the spectrum. `a` is the operand.
_CONVENTIONS = {
    ("F", r"\omega"): rf"{_LINE} a(t) e^{{-j\omega t}} dt",
    ("F", "f"): rf"{_LINE} a(t) e^{{-j2\pi ft}} dt",
    ("F^{-1}", r"\omega"): rf"\frac{{1}}{{2\pi}} {_LINE} a(\omega) e^{{j\omega t}} d\omega",
    ("F^{-1}", "f"): rf"{_LINE} a(f) e^{{j2\pi ft}} df",
    ("DTFT", r"\omega"): rf"{_ALL} a(n) e^{{-j\omega n}}",
    ("DTFT", "f"): rf"{_ALL} a(n) e^{{-j2\pi fn}}",
    ("DTFT^{-1}", r"\omega"): r"\frac{1}{2\pi} \int_{-\pi}^{\pi} a(\omega) e^{j\omega n} d\omega",
    ("DFT", "k"): rf"{_BLOCK % 'n'} a(n) e^{{-j2\pi kn/N}}",
    ("DFT^{-1}", "k"): rf"\frac{{1}}{{N}} {_BLOCK % 'k'} a(k) e^{{j2\pi kn/N}}",
    ("L", "s"): rf"{_LINE} a(t) e^{{-st}} dt",
    ("Z", "z"): rf"{_ALL} a(n) z^{{-n}}",
}
_SYNONYMS = {"FT": "F", "FFT": "DFT", "IFFT": "DFT^{-1}", "IDFT": "DFT^{-1}", "IDTFT": "DTFT^{-1}"}
_LIKE = {r"\Omega": r"\omega", r"\nu": "f", r"\xi": "f", "F": "f", r"\mu": "k", "m": "k"}
_DUMMIES = ("u", "v", "w", r"\eta", r"\zeta", r"\xi", r"\varsigma")
_DISCRETE = ("n", "k", "m")


@dataclass(frozen=True)
class _Form:
    """`body` speaks of the `operands`, which are functions of `variable`."""

    operands: tuple[Name, ...]
    variable: str
    body: n.Expr
    guess: str


@dataclass
class Surroundings:
    """The statement that an operator stands in: its variables, and the guesses made for it."""

    variables: frozenset[str]
    guesses: list[str]


class Operators:
    def __init__(self, frequency: str) -> None:
        """`frequency` is the variable that the document prefers for a spectrum."""
        self._frequency = frequency
        self._defined: dict[Name, _Form] = {}

    def define(self, head: n.Expr, body: n.Expr, place: str) -> bool:
        """Take `head = body` for a definition, if it is the first on bare functions."""
        name, operands = name_of(head), values_of(head)
        if name == AT_A_POINT:
            return self.define(operands[0], body, place)
        if not name or name.twist != "operator" or name in self._defined:
            return False
        functions = tuple(filter(None, map(name_of, operands)))
        variables = {values_of(operand) for operand in operands}
        if len(set(functions)) < len(operands) or len(variables) != 1:
            return False
        match variables.pop():
            case (n.Variable(variable),) if set(functions) <= names_in(body) and not _has_operator(
                body
            ):
                guess = f"{_shown(name)} is as on {place}"
                self._defined[name] = _Form(functions, variable, body, guess)
                return True
        return False

    def knows(self, name: Name) -> bool:
        return name in self._defined

    def written_out(self, node: n.Expr, around: Surroundings) -> n.Expr:
        if name_of(node) == AT_A_POINT:
            return self._at_a_point(*values_of(node), around=around)
        node = map_children(node, lambda part, _: self.written_out(part, around))
        name = name_of(node)
        if name == Name(r"\delta", 0, 1):
            [argument] = values_of(node)
            variables = free_variables(argument)
            if variables and variables <= {*_DISCRETE, "l", r"\ell", "n_0", "N"}:
                return n.Call("delta", (argument, n.number(0)))
            return n.Impulse(argument)
        if not name or name.twist != "operator":
            return node
        operands = values_of(node)
        if name == CONVOLUTION:
            return self._convolution(operands, around)
        if name.text == "innerproduct" and name not in self._defined:
            return _inner_product(operands, around)
        form = self._defined.get(name) or self._convention(name, operands[0], around)
        around.guesses.append(form.guess)
        inverse = name.text.endswith(_INVERSE) or name.text.startswith("I")
        variable = _first((form.variable, *(FREQUENCIES if inverse else TIMES)), *operands)
        return _applied(form, operands, variable or form.variable)

    def _at_a_point(self, *both: n.Expr, around: Surroundings) -> n.Expr:
        whole, point = both
        own = Surroundings(free_variables(point), around.guesses)
        value = self.written_out(whole, own)
        variables = free_variables(value) - free_variables(whole) - {"N"}
        if len(variables) != 1:
            variables = free_variables(value) & free_variables(point)
        if len(variables) != 1:
            raise Unreadable("a transform that is taken at a point")
        return substitute(value, dict.fromkeys(variables, point))

    def _convolution(self, operands: tuple[n.Expr, ...], around: Surroundings) -> n.Expr:
        shared = free_variables(operands[0]) & free_variables(operands[1])
        variable = next((each for each in (*TIMES, *FREQUENCIES) if each in shared), None)
        are_signals = all(any(map(_is_signal, (p for p, _ in parts(each)))) for each in operands)
        if variable is None or not are_signals:
            return n.Multiply(operands)
        form = self._defined.get(CONVOLUTION)
        if not form or (form.variable in _DISCRETE) != (variable in _DISCRETE):
            dummy, here = n.Variable("r" if variable in _DISCRETE else "u"), n.Variable("t")
            a, b = Name("a", 0, 1), Name("b", 0, 1)
            product = n.Multiply((a.at(dummy), b.at(n.Add((here, n.Negate(dummy))))))
            kind = n.Sum if variable in _DISCRETE else n.Integral
            usual = kind(dummy.name, n.MINUS_INFINITY, n.INFINITY, product)
            form = _Form((a, b), "t", usual, f"* is convolution in {unicode_name(variable)}")
        around.guesses.append(form.guess)
        body = substitute(form.body, {form.variable: n.Variable(variable)})
        return _applied(_Form(form.operands, variable, body, ""), operands, variable)

    def _convention(self, name: Name, operand: n.Expr, around: Surroundings) -> _Form:
        operator = _SYNONYMS.get(name.text, name.text)
        inverse = operator.endswith(_INVERSE)
        has_members = any(each.indices for each in names_in(operand))
        if operator == "F" and has_members and "t" not in free_variables(operand):
            operator = "DTFT"
        known = [spectral for each, spectral in _CONVENTIONS if each == operator]
        inside, outside = free_variables(operand), around.variables
        time = "t" if operator[0] in "FL" else "n"
        if not inverse:
            time = _first((time, *TIMES), operand) or time
        options = [v for v in (*known, *_LIKE) if _LIKE.get(v, v) in known and v != time]
        if not options or name.arguments != 1:
            raise Unreadable(f"the operator {_shown(name)} is not defined in the document")
        here = inside if inverse else outside
        spectral = min(
            options,
            key=lambda v: (v not in here, v in inside and not inverse, v != self._frequency),
        )
        usual = _LIKE.get(spectral, spectral)
        body = _convention(_CONVENTIONS[operator, usual])
        if inverse:
            own = next((v for v in _DISCRETE if v in outside and v != spectral), "n")
            body = substitute(body, {"n": n.Variable(own)})
        else:
            body = substitute(body, {usual: n.Variable(spectral)})
        guess = f"{_shown(name)}{{a}} is {plain(body).replace('a|(', 'a(')}"
        return _Form((Name("a", 0, 1),), spectral if inverse else time, body, guess)


def _inner_product(operands: tuple[n.Expr, ...], around: Surroundings) -> n.Expr:
    variable = _first(("t", "n"), *operands)
    if (
        len(operands) != 2
        or not variable
        or not all(variable in free_variables(o) for o in operands)
    ):
        raise Unreadable("an inner product or mean that the document has not defined")
    around.guesses.append(f"⟨a, b⟩ adds up a b* over all {variable}")
    product = n.Multiply((operands[0], n.Call("conj", operands[1:])))
    return (n.Integral if variable == "t" else n.Sum)(
        variable, n.MINUS_INFINITY, n.INFINITY, product
    )


def transform(operator: str, operand: n.Expr) -> n.Expr:
    return Name(operator, 0, 1, "operator").at(operand)


@cache
def _convention(latex: str) -> n.Expr:
    given = "```given\nt, f, s, z, \\omega : real\nn, k, N : integer\n```\n"
    entry = read_text(f"{given}$$ a(x) := 0 $$\n\n$$ 0 = {latex} $$", "").entries[-1]
    assert entry.claim

    def with_stand_in(node: n.Expr) -> n.Expr:
        if isinstance(node, n.Use):
            return Name("a", 0, 1).at(*node.arguments)
        return map_children(node, lambda part, _: with_stand_in(part))

    return with_stand_in(entry.claim.links[0].right)


def _applied(form: _Form, operands: tuple[n.Expr, ...], variable: str) -> n.Expr:
    """The form's body, with each operand, as a function of `variable`, in its place."""
    functions = dict(zip(form.operands, operands, strict=True))
    constants = frozenset().union(*map(free_variables, operands)) - {variable}
    taken = constants | {
        p.variable for each in operands for p, _ in parts(each) if hasattr(p, "variable")
    }

    def visit(node: n.Expr) -> n.Expr:
        if isinstance(node, n.Sum | n.Integral) and node.variable in taken:
            used = taken | free_variables(node.body) | {variable}
            fresh = next((d for d in _DUMMIES if d not in used), None)
            if fresh is None:
                raise Unreadable("operators are nested too deeply")
            body = substitute(node.body, {node.variable: n.Variable(fresh)})
            node = type(node)(fresh, node.lower, node.upper, body)
        if (name := name_of(node)) in functions:
            return substitute(functions[name], {variable: values_of(node)[0]})
        return map_children(node, lambda part, _: visit(part))

    return visit(form.body)


def _first(candidates: Iterable[str], *operands: n.Expr) -> str | None:
    present = frozenset().union(*map(free_variables, operands))
    return next((name for name in candidates if name in present), None)


def _is_signal(node: n.Node) -> bool:
    is_pulse = isinstance(node, n.Call) and node.function in ("rect", "sinc", "delta")
    return is_pulse or isinstance(node, n.Use | n.Impulse)


def _has_operator(node: n.Expr) -> bool:
    return any(name.twist == "operator" for name in names_in(node))


def _shown(name: Name) -> str:
    return {"innerproduct": "⟨·, ·⟩"}.get(name.text, name.text.replace(_INVERSE, "⁻¹"))
