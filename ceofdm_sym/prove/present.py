"""From a normal form back to a formula that a person would write. No proof depends on this."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from functools import lru_cache
from itertools import chain, count

from sympy import I, pi

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Scope
from ceofdm_sym.prove.forms import atoms as a
from ceofdm_sym.prove.forms.algebra import (
    ONE,
    ZERO,
    Powers,
    cos,
    factorize,
    is_integer,
    looks_negative,
    multiply,
    powers,
    sin,
    subtract,
    terms,
    total,
)
from ceofdm_sym.prove.forms.atoms import Form
from ceofdm_sym.prove.forms.names import (
    fresh,
    hint_of,
    is_made_up,
    reserve_released_symbols,
    symbol,
)
from ceofdm_sym.prove.forms.samples import Sampled
from ceofdm_sym.prove.forms.structure import map_bases
from ceofdm_sym.prove.reasoning.patterns import by_exponent

_PER_HALF_TURN = -I / pi
_INDICES = (r"\ell", "m", "n", "k", "p", "q", "r")
_POINTS = ("u", "v", "w", "x", "y")
_CALLS = {a.Log: "log", a.Root: "sqrt", a.Sign: "sign", a.Floor: "floor", a.Bessel: "besselj"}
_RANGES: dict[type, tuple[n.Expr, n.Expr]] = {
    a.IntegralOf: (n.Negate(n.number(1)), n.number(1)),
    a.OverLine: (n.MINUS_INFINITY, n.INFINITY),
    a.OverRay: (n.number(0), n.INFINITY),
}


class Cos(a.Atom):
    """(x)"""


class Sin(a.Atom):
    """(x)"""


class Alternating(a.Atom):
    """(k): (-1)^k"""


class Raised(a.Atom):
    """(p, x): p^x, for p > 0."""


class Factorial(a.Atom):
    """(k)"""


class Whole(a.Atom):
    """(real part, 0 or 1): the complex unknown itself, or its conjugate."""


class Presenter:
    """Gives names to the symbols that the prover made up."""

    def __init__(self, scope: Scope) -> None:
        reserve_released_symbols()
        self.declared = {d.name for d in scope.declarations}
        self.names: dict[Form, str] = {}

    def name(self, variable: Form, beside: Iterable[Form] = ()) -> str:
        """With other forms beside it, the variable is bound, and its name lasts for one formula."""
        if not is_made_up(variable):
            return str(variable.name.removesuffix(":re").removesuffix(":im").removesuffix("[]"))
        if variable not in self.names:
            others = {s for form in beside for s in a.symbols_of(form) if not is_made_up(s)}
            taken = {
                *self.names.values(),
                *map(self.name, others),
                *(() if beside else self.declared),
            }
            pool = _INDICES if variable.is_integer else _POINTS
            spare = (f"{pool[0]}_{{{k}}}" for k in count(1))
            choices = chain([hint_of(variable)], pool, spare)
            self.names[variable] = next(name for name in choices if name and name not in taken)
        return self.names[variable]

    @contextmanager
    def one_formula(self) -> Iterator[None]:
        names = dict(self.names)
        try:
            yield
        finally:
            self.names = names

    def tree(self, form: Form) -> n.Expr:
        if form.is_Rational:
            size = n.number(Fraction(abs(form.p), form.q))
            return n.Negate(size) if form < 0 else size
        return self._product(*factorize(_with_waves(_with_wholes(form))))

    def _product(self, constant: Form, factors: Powers) -> n.Expr:
        exponents = Counter(dict(factors))
        sums = [base for base, k in factors if k == 1 and base.is_Add and base.has(a.SumOf)]
        if exponents[I] == 1 and sums:
            # The j belongs to the sines that the sums will show.
            exponents.subtract([I, sums[0]])
            exponents[multiply(I, sums[0])] = 1
        roots: dict[int, list[n.Expr]] = {1: [], -1: []}
        for root in [
            base for base in exponents if isinstance(base, a.Root) and exponents[base] == 1
        ]:
            radicand = root.args[0]
            if _size_of(radicand) is None:
                side = -1 if exponents[radicand] < 0 else 1
                exponents[radicand] += side < 0
                exponents[root] = 0
                roots[side].append(self.tree(radicand))
        parts: dict[int, list[n.Expr]] = {1: [], -1: []}
        for base, k in sorted(exponents.items(), key=lambda item: _rank(item[0])):
            if k == 0:
                continue
            minus = [term.as_coeff_Mul()[0].p < 0 for term in terms(base)]
            if base.is_Add and (
                all(minus) or (any(minus) and constant < 0 and k % 2 and not base.has(a.SumOf))
            ):
                base, constant = -base, constant * (-1) ** abs(k)
            scale, shown = self._base(base)
            constant *= scale**k
            parts[1 if k > 0 else -1].append(
                shown if abs(k) == 1 else n.Power(shown, n.number(abs(k)))
            )
        for side, whole in ((1, abs(constant.p)), (-1, constant.q)):
            at = sum(not isinstance(part, n.Sum | n.Integral) for part in parts[side])
            parts[side][at:at] = [n.Call("sqrt", (_times(roots[side]),))] if roots[side] else []
            parts[side][:0] = [n.number(whole)] if whole != 1 else []
        result = n.Divide(_times(parts[1]), _times(parts[-1])) if parts[-1] else _times(parts[1])
        return n.Negate(result) if constant < 0 else result

    def _merged(self, form: Form) -> tuple[Form, n.Expr] | None:
        """Sums over one range as a single sum, and a rational factor that stands before it."""
        index, bodies, ranges = fresh(integer=True), [], set()
        for term in terms(form):
            sums = [(b, k) for b, k in powers(term)[1] if isinstance(b, a.SumOf)]
            if len(sums) != 1 or sums[0][1] != 1:
                return None
            own, body, *limits = sums[0][0].opened()
            bodies.append(multiply(term / sums[0][0], body.xreplace({own: index})))
            ranges.add(tuple(limits))
        if len(ranges) != 1:
            return None
        [(lower, upper)], body = ranges, _with_waves(_with_wholes(total(bodies)))
        limits, scale = [self.tree(lower), self.tree(upper)], factorize(body)[0] or ONE
        with self.one_formula():
            return scale, n.Sum(
                self.name(index, [body, lower, upper]),
                limits[0],
                limits[1],
                self.tree(body / scale),
            )

    def _base(self, base: Form) -> tuple[Form, n.Expr]:
        if (base.is_Add or isinstance(base, a.SumOf)) and (merged := self._merged(base)):
            return merged
        if base.is_Add:
            ordered = sorted(
                terms(base),
                key=lambda t: (
                    t.as_coeff_Mul()[0].p < 0,
                    t.has(I),
                    -sum(k for _, k in powers(t)[1]),
                ),
            )
            return ONE, n.Add(tuple(self._product(*powers(term)) for term in ordered))
        return ONE, self._atom(base)

    def _atom(self, atom: Form) -> n.Expr:
        if atom is I or atom is pi:
            return n.Constant("j" if atom is I else "pi")
        if atom.is_Symbol or isinstance(atom, a.Member):
            part = _label(atom).name[-2:] if _label(atom).name[-3:] in (":re", ":im") else None
            return n.Call(part, (self._unknown(atom),)) if part else self._unknown(atom)
        if isinstance(atom, Sampled):
            return self._sample(atom)
        if isinstance(atom, Whole):
            whole = self._unknown(atom.args[0])
            return n.Call("conj", (whole,)) if atom.args[1] else whole
        if isinstance(atom, a.Root) and (inside := _size_of(atom.args[0])) is not None:
            return n.Call("abs", (self.tree(inside),))
        if isinstance(atom, a.Binder):
            variable, *parts = atom.opened()
            with self.one_formula():
                name, trees = self.name(variable, parts), [self.tree(part) for part in parts]
            if isinstance(atom, a.ProductOf):
                return n.Product(name, trees[1], trees[2], trees[0])
            if isinstance(atom, a.Gbf):
                return n.GeneralizedBessel(trees[3], name, trees[2], trees[0], trees[1])
            return n.Integral(name, *_RANGES[type(atom)], trees[0])
        arguments = tuple(map(self._argument, atom.args))
        if isinstance(atom, a.Exp | Alternating):
            return n.Power(
                n.Constant("e") if isinstance(atom, a.Exp) else n.Negate(n.number(1)), arguments[0]
            )
        if isinstance(atom, Raised):
            return n.Power(*arguments)
        if isinstance(atom, a.Angle):
            return n.Call("atan2", (arguments[1], arguments[0]))
        if isinstance(atom, a.Zeta):
            return n.Sum(
                "k", n.number(1), n.INFINITY, n.Power(n.Variable("k"), n.Negate(arguments[0]))
            )
        return n.Call(
            {**_CALLS, Cos: "cos", Sin: "sin", Factorial: "factorial"}[type(atom)], arguments
        )

    def _argument(self, form: Form) -> n.Expr:
        """Term by term if the terms have different denominators, as in 2 pi t/T + phi."""
        below = {tuple(base for base, k in powers(term)[1] if k < 0) for term in terms(form)}
        if len(below) < 2 or form.has(a.Exp, a.Binder):
            return self.tree(form)
        return self._base(form)[1]

    def _unknown(self, atom: Form) -> n.Expr:
        if atom.is_Symbol:
            return n.Variable(self.name(atom))
        return n.Element(self.name(atom.args[0]), self._index(atom.args[1:]))

    def _index(self, indices: tuple[Form, ...]) -> n.Expr:
        return n.Pair(*map(self.tree, indices)) if len(indices) == 2 else self.tree(indices[0])

    def _sample(self, atom: Sampled) -> n.Expr:
        index = self._index(atom.indices) if atom.indices else None
        point = self._argument(atom.argument)
        with self.one_formula():
            if isinstance(point, n.Variable) and not any(
                i.has(atom.argument) for i in atom.indices
            ):
                name = point.name
            else:
                name = self.name(fresh("t"), [atom.argument, *atom.indices])
        value: n.Expr = n.Sample(atom.function, n.Variable(name) if atom.order else point, index)
        for left in range(atom.order, 0, -1):
            value = n.Derivative(name, point if left == 1 else n.Variable(name), value)
        return n.Call("conj", (value,)) if atom.side < 0 else value


def _times(factors: list[n.Expr]) -> n.Expr:
    return n.Multiply(tuple(factors)) if len(factors) > 1 else (factors or [n.number(1)])[0]


@lru_cache(a.CACHE_SIZE)
def _rank(base: Form) -> int:
    kinds = (
        base is I,
        base is pi,
        base.is_Symbol and not base.is_integer and not is_made_up(base),
        base.is_Symbol and base.is_integer,
        base.is_Symbol,
        isinstance(base, Alternating),
        isinstance(base, a.Member | Whole),
        not base.has(a.Binder),
        True,
    )
    return [bool(kind) for kind in kinds].index(True)


def _label(atom: Form) -> Form:
    return atom if atom.is_Symbol else atom.args[0]


def _partner(atom: Form, old: str, new: str) -> Form | None:
    if not (atom.is_Symbol or isinstance(atom, a.Member)) or not _label(atom).name.endswith(old):
        return None
    return atom.xreplace({_label(atom): symbol(_label(atom).name.removesuffix(old) + new)})


@lru_cache(a.CACHE_SIZE)
def _with_wholes(form: Form) -> Form:
    """With complex unknowns in place of their parts, if that is no longer."""

    def change(base: Form) -> Form:
        if _partner(base, ":re", ":im") is not None:
            return (Whole(base, ZERO) + Whole(base, ONE)) / 2
        real = _partner(base, ":im", ":re")
        return base if real is None else multiply(-I / 2, Whole(real, ZERO) - Whole(real, ONE))

    changed = map_bases(form, change)
    return changed if len(terms(changed)) <= len(terms(form)) else form


@lru_cache(a.CACHE_SIZE)
def _size_of(radicand: Form) -> Form | None:
    """x, if the radicand is x conj(x) for one unknown, or 2 ± 2 cos y."""
    first = next(a.atoms_in(radicand), None)
    if isinstance(first, Sampled) and radicand == multiply(first, first.conjugated()):
        return first if first.side >= 0 else first.conjugated()
    weight, wave = (_with_waves(radicand) - 2).as_coeff_Mul()
    if abs(weight) == 2 and isinstance(wave, Cos):
        return 2 * (cos if weight > 0 else sin)(wave.args[0] / 2)
    coefficient, factors = powers(_with_wholes(radicand))
    if coefficient == 1 and len(factors) == 1 and factors[0][1] == 2:
        return factors[0][0]
    pair = [base for base, k in factors if isinstance(base, Whole) and k == 1]
    same = (
        coefficient == 1 and len(pair) == len(factors) == 2 and pair[0].args[0] == pair[1].args[0]
    )
    return Whole(pair[0].args[0], ZERO) if same else None


@lru_cache(a.CACHE_SIZE)
def _as_powers(exponent: Form) -> Form:
    """exp(exponent), with e^(x ln p) as p^x and e^(ln 1 + ... + ln k) as k!."""
    factors, rest, by_base = [], [], dict[Form, Form]()
    for term in terms(exponent):
        times, last = term.as_coeff_Mul()
        logs = [(base, k) for base, k in powers(term)[1] if isinstance(base, a.Log)]
        if (
            times.is_Integer
            and isinstance(last, a.SumOf)
            and last.args[1:3] == (a.Log(last.args[0]), 1)
        ):
            factors.append(Factorial(last.args[3]) ** times)
        elif len(logs) == 1 and logs[0][1] == 1:
            base = logs[0][0]
            by_base[base.args[0]] = by_base.get(base.args[0], ZERO) + term / base
        else:
            rest.append(term)
    for base, x in by_base.items():
        below = all(term.as_coeff_Mul()[0] < 0 for term in terms(x))
        factors.append(1 / Raised(base, -x) if below else Raised(base, x))
    return multiply(*factors, a.Exp(total(rest)) if total(rest) else ONE)


@lru_cache(a.CACHE_SIZE)
def _with_waves(form: Form) -> Form:
    """With opposite imaginary exponents paired into cosines and sines."""
    groups: dict[Form, Form] = {}
    for exponent, weight in by_exponent(form).items():
        phase, rest = _phase_and_rest(exponent)
        groups[phase] = total([groups.get(phase, ZERO), multiply(weight, rest)])
    results = []
    for phase, weight in groups.items():
        if phase is ZERO or -phase not in groups:
            results.append(multiply(weight, a.Exp(phase) if phase else ONE))
        elif not looks_negative(angle := multiply(-I, phase)):
            other = groups[-phase]
            results.append(multiply(total([weight, other]), Cos(angle)))
            results.append(multiply(I, subtract(weight, other), Sin(angle)))
    return total(results)


@lru_cache(a.CACHE_SIZE)
def _phase_and_rest(exponent: Form) -> tuple[Form, Form]:
    """The imaginary terms of an exponent but for half turns, and the exponential of the others."""
    imaginary = [t for t in terms(exponent) if I in dict(powers(t)[1])]
    parity = total(filter(is_integer, (multiply(t, _PER_HALF_TURN) for t in imaginary)))
    growth = _as_powers(subtract(exponent, total(imaginary)))
    phase = subtract(total(imaginary), multiply(pi, I, parity))
    return phase, multiply(growth, Alternating(parity) if parity else ONE)
