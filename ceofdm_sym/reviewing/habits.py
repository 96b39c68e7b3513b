"""What names usually mean in signal processing, where a document does not say."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cache

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.reviewing.facts import Fact, head_of
from ceofdm_sym.reviewing.formulas.cutting import chains
from ceofdm_sym.reviewing.formulas.operators import Operators, Surroundings, transform
from ceofdm_sym.reviewing.formulas.sides import SideReader
from ceofdm_sym.reviewing.formulas.spelling import Unreadable
from ceofdm_sym.reviewing.formulas.usage import Usage
from ceofdm_sym.reviewing.names import Name

# Each name of a document, with the variables that occur in its arguments.
Known = Mapping[Name, set[str]]

_SPECTRAL = (r"\omega", r"\Omega", "f")
_STEP = r"\begin{cases} 1 & %s \ge 0 \\ 0 & \text{otherwise} \end{cases}"
_TRIANGLE = r"\begin{cases} 1 - |t| & |t| < 1 \\ 0 & \text{otherwise} \end{cases}"
_STEPS = ("u", "U", r"\epsilon", r"\varepsilon", r"\sigma", r"\theta", r"\Theta", "H")
_USUAL = {
    **{f"{name}(t) = {_STEP % 't'}": "the unit step" for name in _STEPS},
    **{f"{name}[n] = {_STEP % 'n'}": "the unit step" for name in _STEPS[:5]},
    **{f"{name}(t) = {_TRIANGLE}": "the unit triangle" for name in (r"\Lambda", r"\mathrm{tri}")},
    **{rf"\mathrm{{{name}}}(x) = \frac{{\sin x}}{{x}}": "sin(x)/x" for name in ("Sa", "si")},
    r"\Pi(t) = \rect(t)": "the unit rectangle",
    r"\omega = 2\pi f": "2πf",
    r"\omega_0 = 2\pi f_0": "2πf_0",
    r"\omega_0 = 2\pi/T": "2π/T",
    r"\omega_c = 2\pi f_c": "2πf_c",
    r"\omega_s = 2\pi f_s": "2πf_s",
    r"f_0 = 1/T": "1/T",
    r"f_s = 1/T_s": "1/T_s",
    r"f_s = 1/T": "1/T",
    r"k = 2\pi/\lambda": "2π/λ",
    r"\lambda = c/f": "c/f",
    r"\lambda = c/f_c": "c/f_c",
    r"\lambda = c/f_0": "c/f_0",
    r"W_N^1 = e^{-j2\pi/N}": "e^(−j2π/N)",
}


@cache
def _usual() -> tuple[Fact, ...]:
    found = [chains(text)[0] for text in _USUAL]
    reader, facts = SideReader(Usage(found, "")), []
    for chain, meaning in zip(found, _USUAL.values(), strict=True):
        left, right = (side.tree for side in reader.statement(chain).sides)
        left = left.base if isinstance(left, n.Power) else left
        head = left and head_of(left)
        assert head
        guess = f"{head.name.shown} is {meaning}, as is usual"
        facts.append(Fact(head.name, head.parameters, right, "habit", guesses=(guess,)))
    return tuple(facts)


def habits(name: Name, known: Known, operators: Operators) -> list[Fact]:
    usual = [fact for fact in _usual() if fact.name == name]
    return [*_aliases(name, known), *usual, *_spectra(name, known, operators)]


def _aliases(name: Name, known: Known) -> Iterator[Fact]:
    here = n.Variable(r"\omega")
    plain, imaginary = name._replace(twist=""), n.Multiply((n.Constant("j"), here))
    if name.twist and plain in known:
        point = imaginary if name.twist == "j" else n.Power(n.Constant("e"), imaginary)
        yield Fact(name, (here.name,), plain.at(point), "alias")
    if (other := Name(name.text, name.arguments, name.indices)) in known and name[1:] == (1, 0, ""):
        yield Fact(name, ("n",), other.at(n.Variable("n")), "alias")
    member = re.fullmatch(r"(.*)_\{?(\d{1,3})\}?", name.text)
    if member and (family := Name(member[1], 1, name.arguments)) in known and not name.indices:
        letters = tuple(f"t_{k}" for k in range(name.arguments))
        body = family.at(n.number(int(member[2])), *map(n.Variable, letters))
        yield Fact(name, letters, body, "alias")


def _spectra(name: Name, known: Known, operators: Operators) -> Iterator[Fact]:
    """A capital is the transform of the small letter."""
    if not re.fullmatch("[A-Z](_.*)?", name.text) or name.indices + name.arguments != 1:
        return
    small = name.text[0].lower() + name.text[1:]
    signal, sequence = Name(small, 0, 1), Name(small, 1, 0)
    options = [(sequence, "DFT", "k")] if name.indices else []
    for variable in sorted(known[name]) if not name.indices else ():
        if variable in _SPECTRAL and (name.twist or name._replace(twist="j") not in known):
            options += [(signal, "F", variable)] * (name.twist != "e^j")
            options += [(sequence, "DTFT", variable)] * (name.twist != "j")
        options += {"s": [(signal, "L", "s")], "z": [(sequence, "Z", "z")]}.get(variable, [])
    for source, operator, variable in options:
        if source in known:
            operand = source.at(n.Variable("n" if source.indices else "t"))
            around = Surroundings(frozenset([variable]), [])
            with suppress(Unreadable):
                body = operators.written_out(transform(operator, operand), around)
                guess = f"{name.shown} is the transform {operator} of {source.shown}"
                yield Fact(name, (variable,), body, "habit", guesses=(guess, *around.guesses))
