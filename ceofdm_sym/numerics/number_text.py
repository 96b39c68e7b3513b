"""Read a number as people type it: `3/4`, `-1e-20`, `2pi/3`, `sqrt(2)`, `3/5+4/5j`."""

import re
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction

from ceofdm_sym.errors import InputError
from ceofdm_sym.numerics import elementary
from ceofdm_sym.numerics.exact import ONE, PI, Exact, J

_MAX_LENGTH = 400_000
_MAX_DEPTH = 40
_MAX_DECIMAL_EXPONENT = 100_000

_DECIMAL = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_PLAIN = re.compile(rf"[-+]?{_DECIMAL}")
_TOKEN = re.compile(rf"{_DECIMAL}|[A-Za-z]+2?(?=\()|[A-Za-z]+|\S")
_SPELLINGS = str.maketrans({"−": "-", "π": " pi ", "×": "*", "·": "*"})

_CONSTANTS = {"pi": PI, "j": J, "i": J, "e": elementary.exp(ONE)}
FUNCTIONS: dict[str, Callable[..., Exact]] = {
    "abs": elementary.modulus,
    "atan": elementary.atan,
    "atan2": elementary.atan2,
    "cos": elementary.cos,
    "exp": elementary.exp,
    "log": elementary.log,
    "sin": elementary.sin,
    "sqrt": elementary.sqrt,
    "tan": elementary.tan,
}


def read_number(text: str) -> Exact:
    """The exact number that the text spells; `InputError` gives the cause if there is none."""
    if len(text) > _MAX_LENGTH:
        raise InputError(f"it is longer than {_MAX_LENGTH:,} characters")
    text = text.translate(_SPELLINGS).replace("**", "^").strip()
    if _PLAIN.fullmatch(text):
        return _decimal(text)
    reader = _Reader(_TOKEN.findall(text.lower()))
    number = reader.sum(0)
    reader.expect("")
    return number


def _decimal(text: str) -> Exact:
    exponent = text.lower().partition("e")[2].lstrip("+-0")
    if len(exponent) > 6 or int(exponent or 0) > _MAX_DECIMAL_EXPONENT:
        raise InputError(f"its exponent is beyond ±{_MAX_DECIMAL_EXPONENT:,}")
    return Exact.of(Fraction(Decimal(text)))


class _Reader:
    """Recursive descent over the tokens; "" marks their end."""

    def __init__(self, tokens: list[str]) -> None:
        self._tokens = ["", *reversed(tokens)]

    @property
    def _next(self) -> str:
        return self._tokens[-1]

    def _take(self, *choices: str) -> str | None:
        return self._tokens.pop() if self._next in choices else None

    def _unexpected(self) -> InputError:
        if self._next == ",":
            return InputError("unexpected ','; the decimal mark is a point")
        return InputError(f"unexpected {self._next!r}" if self._next else "it is incomplete")

    def expect(self, token: str) -> None:
        if self._take(token) is None:
            raise self._unexpected()

    def sum(self, depth: int) -> Exact:
        terms = [self._product(depth)]
        while self._next in ("+", "-"):
            terms.append(self._product(depth))
        return Exact.sum(terms)

    def _product(self, depth: int) -> Exact:
        number, divided = self._signed(depth), False
        while True:
            if operator := self._take("*", "/"):
                divided = operator == "/"
                factor = self._signed(depth)
                number = number / factor if divided else number * factor
            elif self._next.isalpha() or self._next == "(":
                # A trailing j marks an imaginary part, so 4/5j is four fifths of j.
                if divided and self._next not in ("i", "j"):
                    raise InputError("a/bc is ambiguous; write a/(b*c) or a/b*c")
                number *= self._signed(depth)
            else:
                return number

    def _signed(self, depth: int) -> Exact:
        if depth > _MAX_DEPTH:
            raise InputError("it is nested too deeply")
        if sign := self._take("+", "-"):
            return self._signed(depth + 1) * (-1 if sign == "-" else 1)
        base = self._primary(depth)
        return elementary.power(base, self._signed(depth + 1)) if self._take("^") else base

    def _primary(self, depth: int) -> Exact:
        token = self._next
        if _PLAIN.fullmatch(token):
            return _decimal(self._tokens.pop())
        if token in _CONSTANTS:
            return _CONSTANTS[self._tokens.pop()]
        if token in ("nan", "inf", "infinity", "oo"):
            raise InputError("it is not finite")
        function = self._take(*FUNCTIONS)
        if function is None and token.isalpha():
            known = ", ".join([*_CONSTANTS, *FUNCTIONS])
            raise InputError(f"unknown name {token[:20]!r}; known are {known}")
        self.expect("(")
        arguments = [self.sum(depth + 1)]
        if function == "atan2":
            self.expect(",")
            arguments.append(self.sum(depth + 1))
        self.expect(")")
        return FUNCTIONS[function](*arguments) if function else arguments[0]
