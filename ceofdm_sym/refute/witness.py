"""A failing point, written out for a reader."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from flint import acb, arb, fmpq

from ceofdm_sym.evaluate.numbers.exact import Scalar, ball, height_bits
from ceofdm_sym.evaluate.numbers.scalars import size
from ceofdm_sym.evaluate.point import Point, SequenceValue
from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Declaration
from ceofdm_sym.formula.latex import latex, plain
from ceofdm_sym.formula.traversal import substitute
from ceofdm_sym.numerics.precision import working_precision
from ceofdm_sym.refute.comparison import Outcome
from ceofdm_sym.refute.trials import Trials

_DIGITS = 8
_MAX_DIGITS = 60
_MAX_LISTED = 4


@dataclass(frozen=True)
class Assignment:
    name: str
    value: str
    name_latex: str
    value_latex: str


@dataclass(frozen=True)
class _Place:
    """`point` is complete. The assignments are of the symbols and members that the link reads."""

    point: Point
    assignments: tuple[Assignment, ...]

    @property
    def text(self) -> str:
        return ", ".join(f"{a.name} = {a.value}" for a in self.assignments)

    @property
    def latex(self) -> str:
        return r",\; ".join(f"{a.name_latex} = {a.value_latex}" for a in self.assignments)


@dataclass(frozen=True)
class Witness(_Place):
    """The sides and left minus right, each within one unit of its last digit, or as `a ± b`."""

    left: str
    right: str
    difference: str


@dataclass(frozen=True)
class UndefinedAt(_Place):
    side: Literal["left", "right"]
    why: str


def witness_at(trials: Trials, point: Point, outcome: Outcome) -> Witness:
    with working_precision(outcome.bits):
        difference = outcome.left - outcome.right
        gap, scale = ball(difference).abs_lower(), size(outcome.left).max(size(outcome.right))
        shared = float((scale / gap).log_base(10)) if gap > 0 else 0.0
        digits = max(_DIGITS, int(shared) + 3) if shared < _MAX_DIGITS else _DIGITS
        left, right = (_number(x, digits) for x in (outcome.left, outcome.right))
        assignments = _assignments(trials, point, outcome)
        return Witness(point, assignments, left, right, _number(difference, 3))


def undefined_at(trials: Trials, point: Point, outcome: Outcome) -> UndefinedAt:
    return UndefinedAt(point, _assignments(trials, point, outcome), outcome.side, outcome.why)


def _assignments(trials: Trials, point: Point, outcome: Outcome) -> tuple[Assignment, ...]:
    domain = trials.domain
    shown = {*trials.symbols, *(d for side in trials.sides for d in domain.mentioned(side))}
    found: list[Assignment] = []
    for d in domain.scope.declarations:
        if d in shown and d.sequence:
            read = sorted(k for name, k in outcome.members if name == d.name)
            if read or d.name in outcome.running:
                found += _of_sequence(d, point.sequences[d.name], read, d.name in outcome.running)
        elif d in shown:
            found.append(_assignment(n.Variable(d.name), point.values[d.name]))
    return tuple(found)


def _assignment(name: n.Expr, value: n.Expr, where: tuple[str, str] = ("", "")) -> Assignment:
    return Assignment(plain(name), plain(value) + where[0], latex(name), latex(value) + where[1])


def _of_sequence(
    d: Declaration, sequence: SequenceValue, read: list[int], running: bool
) -> list[Assignment]:
    index = n.Variable(r"\ell")
    cycle, member = sequence.cycle, n.Element(d.name, index)
    if sequence.index is not None:
        formula = substitute(cycle[0], {sequence.index: index})
        return [_assignment(member, formula, (" for all ℓ", r" \text{ for all } \ell"))]
    is_constant = len(cycle) == 1 and not sequence.members
    in_general = running or len(read) > (1 if is_constant else max(_MAX_LISTED, len(cycle)))
    listed = sorted(sequence.members) if in_general else read
    found = [_assignment(n.Element(d.name, n.number(k)), sequence.at(k)) for k in listed]
    for residue, value in enumerate(cycle if in_general else ()):
        words = {1: "all", 2: ("even", "odd")[residue % 2]}.get(len(cycle), "")
        words = f"for {words}{' other' * bool(listed)}".replace("  ", " ").strip()
        where = f" {words} ℓ", rf" \text{{ {words} }} \ell"
        if len(cycle) > 2:
            period = len(cycle)
            where = (
                f"{where[0]} ≡ {residue} mod {period}",
                rf"{where[1]} \equiv {residue} \bmod {period}",
            )
        found.append(_assignment(member, value, where))
    return found


def _number(x: Scalar, digits: int) -> str:
    if type(x) is fmpq and x.q <= 16 and x.q != 10 and height_bits(x) <= (64 if x.q == 1 else 10):
        return str(x)
    value: acb = ball(x)
    # A part that may be zero, and lies below the last digit of the other, is left out.
    noise = value.abs_lower() * arb(10) ** -digits
    real, imaginary = (
        None if part.contains(0) and part.rad() <= noise else _decimal(part, digits)
        for part in (value.real, value.imag)
    )
    if value.contains(0) and not value.is_zero():
        return f"0 ± {_bound(size(value))}"
    if imaginary is None:
        return real or "0"
    imaginary = f"({imaginary})j" if "±" in imaginary else f"{imaginary}j"
    imaginary = {"1j": "j", "-1j": "-j"}.get(imaginary, imaginary)
    if real is None:
        return imaginary
    return f"{real} - {imaginary[1:]}" if imaginary[0] == "-" else f"{real} + {imaginary}"


def _bound(x: arb) -> str:
    return str((x.upper() * 1.11).mid().str(2, radius=False))


def _decimal(x: arb, digits: int) -> str:
    if x.rel_accuracy_bits() < 10:
        middle = arb(0) if x.contains(0) else arb(x.mid().str(2, radius=False))
        return f"{middle.mid().str(2, radius=False)} ± {_bound(abs(x - middle))}"
    text: str = x.str(digits, radius=False)
    if text.endswith(f"e+{digits - 1}"):
        return text.partition("e")[0].replace(".", "")
    mantissa, mark, exponent = text.partition("e")
    if "." in mantissa and x.rel_accuracy_bits() > 4 * digits + 40:
        shorter = mantissa.rstrip("0").rstrip(".") + mark + exponent
        return shorter if arb(shorter).overlaps(x) else text
    return text
