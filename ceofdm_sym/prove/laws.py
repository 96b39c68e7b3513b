"""Equations that hold at every argument or index, as laws that rewrite samples and integrals.

A law only ever puts an equal for an atom, by one instance of its equation.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.prove.forms.algebra import (
    ONE,
    ZERO,
    cancel,
    divide,
    generators,
    multiply,
    terms,
)
from ceofdm_sym.prove.forms.atoms import Binder, Form, Member, Root, depends, in_order, symbols_of
from ceofdm_sym.prove.forms.instances import guesses, is_placed, places
from ceofdm_sym.prove.forms.samples import APERIODIC, Repetition, Sampled, sampled, samples_in
from ceofdm_sym.prove.forms.structure import conjugate, linear, squared_size, substitute
from ceofdm_sym.prove.interpret import Interpreter
from ceofdm_sym.prove.reasoning.context import Context, Law, LawKind
from ceofdm_sym.prove.reasoning.decisions import known_nonzero
from ceofdm_sym.prove.reasoning.linear import Fact, Schema
from ceofdm_sym.prove.reasoning.patterns import is_real, surd
from ceofdm_sym.prove.reasoning.signs import known_positive
from ceofdm_sym.prove.records import GiveUp
from ceofdm_sym.prove.rules.derivatives import derivative
from ceofdm_sym.prove.rules.elementary import square_root
from ceofdm_sym.prove.rules.rebuild import rebuild

Values = Mapping[Form, Form]


@dataclass(frozen=True)
class Quantified:
    """The variables of a condition, by name, and what it asks of them."""

    interpreter: Interpreter
    variables: Mapping[str, Form]
    guard: tuple[n.Condition, ...]
    labels: frozenset[Form]  # of every sequence that the condition names

    @property
    def symbols(self) -> tuple[Form, ...]:
        return tuple(self.variables.values())

    def at(self, values: Values) -> Interpreter:
        named = {name: values.get(x, x) for name, x in self.variables.items()}
        return replace(self.interpreter, values=named)

    def anywhere(self, context: Context) -> Context:
        for variable in self.symbols:
            context = context.binding(variable, "fixed")
        return context

    def admits(self, context: Context, values: Values) -> bool:
        try:
            with context.aside():
                return all(self.at(values).holds(context, part) for part in self.guard)
        except GiveUp:
            return False

    def matching(self, context: Context, own: Form, atom: Form) -> Values | None:
        """Values at which the condition applies, and one sample or member is placed as another."""
        if getattr(atom, "order", 0) != getattr(own, "order", 0):
            return None
        for values in guesses(own, self.symbols, atom):
            at = tuple(substitute(place, values) for place in places(own))
            if at == places(atom) and self.admits(context, values):
                return values
        return None


def with_law(context: Context, over: Quantified, equation: Form) -> Context:
    """With a law from `equation` = 0, a form in samples or members, if it has a useful shape."""
    placed = [atom for atom in generators(equation) if is_placed(atom)]
    moving = [atom for atom in placed if not symbols_of(atom).isdisjoint(over.symbols)]
    for own in sorted(moving, key=lambda atom: (getattr(atom, "order", 0), in_order(atom))):
        value = solved(context, equation, own)
        if value is None:
            continue
        kin = [atom for atom in value.atoms(Sampled, Member) if atom.args[0] == own.args[0]]
        if isinstance(own, Sampled) and all(atom.order < own.order for atom in kin):
            return _adding(context, over, equation, _substitution(over, own, value))
        if len(kin) == 1 and not (over.guard or any(getattr(x, "order", 0) for x in (own, *kin))):
            if repetition := _repetition(context, over, own, kin[0], value):
                if own.is_signal:  # it falls far out, so it repeats only if it is 0
                    return _adding(context, over, equation, _substitution(over, own, ZERO))
                context = _with_periodic_schemas(context, own, repetition)
                return _adding(
                    context, over, equation, _periodicity(own, repetition), LawKind.PERIOD
                )
            if _is_reflection(over, own, kin[0]):
                return _adding(context, over, equation, _symmetry(over, own, value), LawKind.SHAPE)
    return _with_modulus(context, over, equation)


def solved(context: Context, equation: Form, atom: Form) -> Form | None:
    """The atom's value, if it occurs only to the first power, with a factor that is not 0."""
    line = linear(equation, atom)
    if line is None or samples_in(line[0]) or not known_nonzero(context, line[0]):
        return None
    return cancel(divide(-line[1], line[0]))


Rewriter = Callable[[Context, Form], Form | None]


def _adding(
    context: Context,
    over: Quantified,
    equation: Form,
    rewriter: Rewriter,
    kind: LawKind = LawKind.VALUE,
) -> Context:
    laws = (*context.laws, Law(rewriter, symbols_of(equation) | over.labels, kind))
    return replace(context, laws=tuple(sorted(laws, key=lambda law: law.kind)))


def _on_both_sides(own: Form, rewriter: Rewriter) -> Rewriter:
    """For the samples or members of one name, and their conjugates."""

    def rewrite(context: Context, atom: Form) -> Form | None:
        if not is_placed(atom) or atom.args[0] != own.args[0]:
            return None
        if getattr(atom, "side", 0) == getattr(own, "side", 0):
            return rewriter(context, atom)
        value = rewriter(context, conjugate(atom))
        return None if value is None else conjugate(value)

    return rewrite


def _substitution(over: Quantified, own: Sampled, value: Form) -> Rewriter:
    """f^(k)(t) = value, and so for the higher derivatives, where it holds in a neighbourhood."""

    def rewrite(context: Context, atom: Form) -> Form | None:
        context.spend()
        if atom.order == own.order:
            values = over.matching(context, own, atom)
            if values is None:
                return None
            return context.equated("condition", atom, rebuild(context, value, values))

        def lower(near: Context, point: Form) -> Form:
            moved = Sampled(*atom.of_order(atom.order - 1).args[:4], point, *atom.indices)
            if (found := rewrite(near, moved)) is None:
                raise GiveUp("the condition does not hold nearby")
            return found

        try:
            with context.aside():
                return derivative(context, lower, atom.argument) if atom.order > own.order else None
        except GiveUp:
            return None

    return _on_both_sides(own, rewrite)


def _is_reflection(over: Quantified, own: Form, other: Form) -> bool:
    """Whether what takes the one to the other also takes it back."""
    swaps = guesses(own, over.symbols, other)
    return any(
        all(
            substitute(a, x) == b and substitute(b, x) == a
            for a, b in zip(places(own), places(other), strict=True)
        )
        for x in swaps
    )


def _symmetry(over: Quantified, own: Form, image: Form) -> Rewriter:
    """f = image becomes f = (f + image)/2, which shows the symmetry in every formula."""

    def rewrite(context: Context, atom: Form) -> Form | None:
        values = over.matching(context, own, atom)
        if values is None:
            return None
        return context.equated("condition", atom, (atom + substitute(image, values)) / 2)

    return _on_both_sides(own, rewrite)


def _repetition(
    context: Context, over: Quantified, own: Form, other: Form, value: Form
) -> Repetition | None:
    """If own = value says that a function repeats, changes its sign or climbs by a real step."""
    if not isinstance(own, Sampled) or own.repetition != APERIODIC:
        return None
    if own.args[:4] != other.args[:4] or own.indices != other.indices:
        return None
    # The condition must hold at every argument, and for every member of a family.
    slopes = [linear(own.argument, x) for x in over.symbols if not x.is_integer]
    if not any(line and line[0] in (1, -1) for line in slopes):
        return None
    if len({*own.indices} & {*over.symbols}) < len(own.indices):
        return None
    period, line = own.argument - other.argument, linear(value, other)
    if line is None or len(terms(period)) != 1 or not known_nonzero(context, period):
        return None
    factor, step = line
    steady = all(
        symbols_of(x).isdisjoint(over.symbols) and not x.has(Member, Sampled)
        for x in (period, step)
    )
    if not (steady and is_real(step) and (factor is ONE or (factor, step) == (-ONE, ZERO))):
        return None
    # A shift by a period and one against it say the same.
    side = 1 if period.as_coeff_Mul()[0] > 0 else -1
    return Repetition(side * period, factor, side * step)


def _periodicity(own: Sampled, repetition: Repetition) -> Rewriter:
    def rewrite(_: Context, atom: Form) -> Form | None:
        if isinstance(atom, Sampled) and atom.label == own.label and atom.repetition == APERIODIC:
            return sampled(*atom.args[:3], repetition, *places(atom))
        return None

    return rewrite


def _with_periodic_schemas(context: Context, own: Sampled, repetition: Repetition) -> Context:
    """What was declared of the function, said of the atoms that will stand for it."""

    def restated(schema: Schema) -> Schema:
        atom = schema.fact.form
        if not isinstance(atom, Sampled) or atom.label != own.label:
            return schema
        form = Sampled(*atom.args[:3], repetition, *places(atom))
        return schema._replace(fact=schema.fact._replace(form=form))

    return replace(context, schemas=tuple(map(restated, context.schemas)))


def _with_modulus(context: Context, over: Quantified, equation: Form) -> Context:
    """|f| = r > 0 becomes f = r f/|f|, which shows that size in every formula."""
    squares = parts[2] if (parts := surd(equation)) else equation
    for own in (x for x in generators(squares) if isinstance(x, Sampled) and x.side > 0):
        slope, offset = linear(squares, own) or (ZERO, ZERO)
        weight = cancel(divide(slope, conjugate(own)))
        if own.order or over.guard or not weight.is_Rational or weight is ZERO:
            continue
        size = -offset / weight
        if depends(size, own.label) or not is_real(size):
            continue
        if not known_positive(anywhere := over.anywhere(context), size):
            continue
        everywhere = own.argument in over.symbols and not own.argument.is_integer
        if own.is_signal and everywhere and not depends(size, own.argument):
            return context.knowing(Fact(-ONE))  # no signal keeps its size
        square = squared_size(own)
        value = divide(multiply(own, square_root(anywhere, size)), Root(square))

        def rewrite(
            within: Context, atom: Form, own: Form = own, value: Form = value
        ) -> Form | None:
            values = over.matching(within, own, atom)
            if values is None:
                return None
            return within.equated("condition", atom, substitute(value, values))

        schema = Schema(over.symbols, Fact(square, strict=True))
        context = replace(context, schemas=(*context.schemas, schema))
        return _adding(context, over, equation, _on_both_sides(own, rewrite), LawKind.SHAPE)
    return context


def with_integral_law(context: Context, over: Quantified, known: Form, other: n.Expr) -> Context:
    """With a law from `known` = other, where the known side holds integrals of functions.

    The other side is read at each use, since it may turn on a case, as a Kronecker delta does.
    """

    def rewrite(within: Context, atom: Form) -> Form | None:
        if not (isinstance(atom, Binder) and samples_in(atom)):
            return None
        for values in guesses(known, over.symbols, atom):
            instance = substitute(known, values)
            for turn in (lambda form: form, conjugate):
                integrals = [x for x in generators(turn(instance)) if isinstance(x, Binder)]
                if integrals[-1:] != [atom] or not over.admits(within, values):
                    continue
                # Only the laws that were there before this one, so that rewriting ends.
                earlier = tuple(x for x in within.laws if x in context.laws)
                try:
                    value = over.at(values).form(replace(within, laws=earlier), other)
                except GiveUp:
                    continue
                if (result := solved(within, turn(instance - value), atom)) is not None:
                    return within.equated("condition", atom, result)
        return None

    return _adding(context, over, known, rewrite)
