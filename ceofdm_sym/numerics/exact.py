"""Exact numbers, in a normal form that keeps their structure.

A number is a sum of rational multiples of products of atoms. The atoms are j, π, and real
functions of real exact numbers. Equal forms are equal numbers, so `T - tau` is zero, or `nu * T`
an integer, by structure and not by a tolerance. Different forms may still be equal numbers.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

import flint
from flint import acb, arb, fmpq

from ceofdm_sym.errors import InputError
from ceofdm_sym.numerics.limits import MAX_INPUT_BITS
from ceofdm_sym.numerics.precision import working_precision

_MAX_CANCELLED_BITS = 2**16
_MAX_TERM_PRODUCTS = 20_000


class Atom(NamedTuple):
    """`text` spells the atom, and orders it. The name "" is a bracketed sum."""

    text: str
    name: str
    arguments: tuple["Exact", ...] = ()


Product: TypeAlias = tuple[tuple[Atom, int], ...]
Operand: TypeAlias = "Exact | Fraction | int"

_J = Atom("j", "j")
_PI = Atom("pi", "pi")


@dataclass(frozen=True, slots=True, repr=False)
class Exact:
    """An exact real or complex number. `str` gives text that reads back as the same number."""

    terms: tuple[tuple[Product, Fraction], ...]
    # A float among the sources that looked like a typed decimal, for the warning.
    typed_float: str | None = field(default=None, compare=False)

    def __hash__(self) -> int:
        # A fifth of the cost of hashing each Fraction, and each atom's arguments.
        return hash(tuple([(c.as_integer_ratio(), *[a.text for a, _ in p]) for p, c in self.terms]))

    @staticmethod
    def of(value: Operand) -> "Exact":
        if isinstance(value, Exact):
            return value
        ratio = value if type(value) is Fraction else Fraction(value)
        return Exact((((), ratio),) if value else ())

    @staticmethod
    def call(name: str, *arguments: "Exact") -> "Exact":
        """A function of real arguments with a real value, left as it is."""
        atom = Atom(f"{name}({', '.join(map(str, arguments))})", name, arguments)
        return Exact(((((atom, 1),), Fraction(1)),), _first_float(arguments))

    @staticmethod
    def sum(numbers: Iterable["Exact"]) -> "Exact":
        numbers = list(numbers)
        return _collect((term for x in numbers for term in x.terms), _first_float(numbers))

    @property
    def is_zero(self) -> bool:
        return not self.terms

    @property
    def is_real(self) -> bool:
        return not any((_J, 1) in product for product, _ in self.terms if product)

    @property
    def rational(self) -> Fraction | None:
        terms = self.terms
        return terms[0][1] if len(terms) == 1 and not terms[0][0] else self._multiple_of(())

    @property
    def over_pi(self) -> Fraction | None:
        """The rational r if the number is rπ."""
        return self._multiple_of(((_PI, 1),))

    @property
    def integer(self) -> int | None:
        ratio = self.rational
        return ratio.numerator if ratio is not None and ratio.denominator == 1 else None

    def _multiple_of(self, product: Product) -> Fraction | None:
        if not self.terms:
            return Fraction(0)
        return self.terms[0][1] if len(self.terms) == 1 and self.terms[0][0] == product else None

    @property
    def real(self) -> "Exact":
        return Exact(tuple(t for t in self.terms if (_J, 1) not in t[0]), self.typed_float)

    @property
    def imag(self) -> "Exact":
        terms = (
            (tuple(factor for factor in product if factor != (_J, 1)), coefficient)
            for product, coefficient in self.terms
            if (_J, 1) in product
        )
        return _collect(terms, self.typed_float)

    def conjugate(self) -> "Exact":
        return 2 * self.real - self

    def __add__(self, other: Operand) -> "Exact":
        return Exact.sum((self, Exact.of(other)))

    def __neg__(self) -> "Exact":
        return Exact(tuple((p, -c) for p, c in self.terms), self.typed_float)

    def __sub__(self, other: Operand) -> "Exact":
        return self + -other

    def __rsub__(self, other: Operand) -> "Exact":
        return -self + other

    def __mul__(self, other: Operand) -> "Exact":
        other = Exact.of(other)
        if ratio := other.rational:
            return self._scaled(ratio, other)
        if len(self.terms) * len(other.terms) > _MAX_TERM_PRODUCTS:
            raise InputError("the expression has too many terms")
        terms = (
            term for p, a in self.terms for q, b in other.terms for term in _multiply(p, q, a * b)
        )
        return _collect(terms, self.typed_float or other.typed_float)

    def _scaled(self, ratio: Fraction, source: "Exact") -> "Exact":
        terms = self.terms if ratio == 1 else tuple((p, _bounded(c * ratio)) for p, c in self.terms)
        return Exact(terms, self.typed_float or source.typed_float)

    __radd__ = __add__
    __rmul__ = __mul__

    def __truediv__(self, other: Operand) -> "Exact":
        other = Exact.of(other)
        if divisor := other.rational:
            return self._scaled(Fraction(divisor.denominator, divisor.numerator), other)
        if len(other.terms) > 1 and self.terms:
            ratio = self.terms[0][1] / other.terms[0][1]
            if self == other * ratio:
                return replace(Exact.of(ratio), typed_float=_first_float((self, other)))
        return self * other._reciprocal()

    def divide(self, numbers: Iterable["Exact"]) -> list["Exact"]:
        """Each of the numbers over this one."""
        if not (divisor := self.rational):
            return [number / self for number in numbers]
        ratio = 1 / divisor
        is_neutral = ratio == 1 and self.typed_float is None
        return list(numbers) if is_neutral else [number._scaled(ratio, self) for number in numbers]

    def __rtruediv__(self, other: Operand) -> "Exact":
        return self._reciprocal() * other

    def _reciprocal(self) -> "Exact":
        if not self.is_real:
            return self.conjugate() / (self.real**2 + self.imag**2)
        if self.sign() == 0:
            raise InputError("division by zero")
        product, coefficient = (self if len(self.terms) == 1 else Exact.call("", self)).terms[0]
        inverse = tuple((atom, -power) for atom, power in product)
        return _collect(_multiply(inverse, (), 1 / coefficient), self.typed_float)

    def __pow__(self, power: int) -> "Exact":
        if power < 0:
            return self._reciprocal() ** -power
        if power <= 1:
            return self if power else ONE
        half = self ** (power // 2)
        return half * half * self if power % 2 else half * half

    def __abs__(self) -> "Exact":
        """The absolute value of a real number."""
        return -self if self.sign() < 0 else self

    def sign(self) -> int:
        """-1, 0 or 1 for a real number; `InputError` if it cannot be told from zero."""
        ratio = self.rational
        if ratio is not None:
            return 1 if (top := ratio.numerator) > 0 else -1 if top else 0
        with working_precision(32):
            ball = self.arb()
            if ball > 0 or ball < 0:
                return 1 if ball > 0 else -1
        raise InputError(f"cannot tell {str(self)[:80]} from zero; write it in a simpler form")

    def arb(self) -> arb:
        """A real number as a ball, at the precision of the enclosing `working_precision`."""
        ratio = self.rational
        return _rational_ball(ratio) if ratio is not None else self._settle(flint.ctx.prec)[0]

    def acb(self) -> acb:
        """The number as a complex ball, at the precision of the enclosing `working_precision`."""
        return acb(self.arb()) if self.is_real else acb(self.real.arb(), self.imag.arb())

    def mp(self, context: Any) -> Any:
        """The number as an mpf, or an mpc, of an mpmath context, to that context's precision."""
        if not self.is_real:
            return context.mpc(self.real.mp(context), self.imag.mp(context))

        def apply(name: str, *arguments: Any) -> Any:
            return +context.pi if name == "pi" else getattr(context, name)(*arguments)

        bits = context.prec if self.rational is not None else self._settle(context.prec)[1]
        with context.workprec(bits + 16):
            value = self._evaluate(lambda c: context.mpf(c.numerator) / c.denominator, apply)
        return +value

    def _settle(self, bits: int) -> tuple["flint.arb", int]:
        """A ball good to `bits` despite cancellation, if there is one, and the precision used."""
        extra = 16
        while True:
            with working_precision(bits + extra):
                ball = self._evaluate(_rational_ball, _apply_to_balls)
            last = extra >= _MAX_CANCELLED_BITS
            if ball.is_finite() and (last or ball.rel_accuracy_bits() >= bits):
                return ball, bits + extra
            if last:
                raise InputError(f"cannot evaluate {str(self)[:80]}; write it in a simpler form")
            extra *= 4

    def _evaluate(self, number: Callable[[Fraction], Any], apply: Callable[..., Any]) -> Any:
        total = 0
        for product, coefficient in self.terms:
            term = number(coefficient)
            for atom, power in product:
                arguments = [x._evaluate(number, apply) for x in atom.arguments]
                factor = apply(atom.name, *arguments) if atom.name else arguments[0]
                # python-flint's power of a ball around 0 is NaN.
                term *= factor if power == 1 else factor**power
            total += term
        return total if self.terms else number(Fraction(0))

    def __float__(self) -> float:
        if not self.is_real:
            raise TypeError(f"{self} is not real")
        ratio = self.rational
        if ratio is not None and abs(ratio) < 2**1023:
            return float(ratio)
        with working_precision(80):
            return float(self.arb())

    def __complex__(self) -> complex:
        return complex(float(self.real), float(self.imag))

    def __str__(self) -> str:
        text = " + ".join(_spell_term(*term) for term in self.terms)
        return text.replace("+ -", "- ") or "0"

    def __repr__(self) -> str:
        return f"Exact({str(self)!r})"


ZERO = Exact.of(0)
ONE = Exact.of(1)
J = Exact(((((_J, 1),), Fraction(1)),))
PI = Exact(((((_PI, 1),), Fraction(1)),))


def _first_float(numbers: Iterable[Exact]) -> str | None:
    return next((x.typed_float for x in numbers if x.typed_float), None)


def _bounded(ratio: Fraction) -> Fraction:
    # Products of inputs, such as (ℓ·h·amplitude/T)², may be several times as long as one.
    if max(ratio.numerator.bit_length(), ratio.denominator.bit_length()) > 8 * MAX_INPUT_BITS:
        raise InputError("the number has too many digits")
    return ratio


def _collect(terms: Iterable[tuple[Product, Fraction]], typed_float: str | None) -> Exact:
    totals: dict[Product, Fraction] = {}
    for product, coefficient in terms:
        totals[product] = totals[product] + coefficient if product in totals else coefficient
    kept = [(product, _bounded(total)) for product, total in totals.items() if total]
    if len(kept) > 1:
        kept.sort(key=lambda term: [(atom.text, power) for atom, power in term[0]])
    return Exact(tuple(kept), typed_float)


def _multiply(
    left: Product, right: Product, coefficient: Fraction
) -> Iterable[tuple[Product, Fraction]]:
    """The terms of a product, with j² = -1, (√x)² = x and √m √n = √(mn) applied."""
    if not left:
        return [(right, coefficient)]
    powers = dict(left)
    for atom, power in right:
        powers[atom] = powers.get(atom, 0) + power
    plain, released, radicand = [], [], 1
    for atom, power in powers.items():
        if atom.name in ("j", "sqrt"):
            pairs, power = divmod(power, 2)
            square = atom.arguments[0] if atom.arguments else -ONE
            if pairs:
                released.append(square**pairs)
            if power and atom.arguments and (whole := square.integer):
                common = math.gcd(radicand, whole)
                coefficient *= common
                radicand, power = radicand * whole // common**2, 0
        elif not atom.name and power > 0:
            released.append(atom.arguments[0] ** power)
            power = 0
        if power:
            plain.append((atom, power))
    if radicand > 1:
        plain.extend(Exact.call("sqrt", Exact.of(radicand)).terms[0][0])
    plain.sort(key=lambda factor: factor[0].text)
    return math.prod(released, start=Exact(((tuple(plain), coefficient),))).terms


def _rational_ball(ratio: Fraction) -> arb:
    return arb(fmpq(*ratio.as_integer_ratio()))


def _apply_to_balls(name: str, *arguments: arb) -> arb:
    return getattr(arb, name)(*arguments)


def _spell_term(product: Product, coefficient: Fraction) -> str:
    if not product:
        return _spell_rational(coefficient)

    def powers(sign: int) -> list[str]:
        chosen = [(atom.text, sign * power) for atom, power in product if sign * power > 0]
        return [text if power == 1 else f"{text}^{power}" for text, power in chosen]

    above, below = powers(1), powers(-1)
    if abs(coefficient.numerator) != 1 or not above:
        above.insert(0, str(Decimal(abs(coefficient.numerator))))
    if coefficient.denominator != 1:
        below.insert(0, str(Decimal(coefficient.denominator)))
    return "-" * (coefficient < 0) + "/".join(["*".join(above), *below])


def _spell_rational(ratio: Fraction) -> str:
    """A decimal where one is exact, else p/q. `Decimal` has no limit on printed digits."""
    twos = (ratio.denominator & -ratio.denominator).bit_length() - 1
    fives = round(math.log(ratio.denominator >> twos, 5))
    if 5**fives << twos != ratio.denominator:
        return f"{Decimal(ratio.numerator)}/{Decimal(ratio.denominator)}"
    places = max(twos, fives)
    sign, digits, _ = Decimal(ratio.numerator * 10**places // ratio.denominator).as_tuple()
    zeros = len(digits) - len(bytes(digits).rstrip(b"\0"))
    if zeros > 9:
        digits, places = digits[:-zeros], -zeros
    return str(Decimal((sign, digits, -places))).lower().replace("e+", "e")
