"""Guessing the values at which a condition on a whole sequence or function speaks of a form.

Such a condition holds at every value, so a wrong guess is only useless.
"""

from __future__ import annotations

from functools import lru_cache
from itertools import islice, product

from ceofdm_sym.prove.forms.algebra import ZERO, cancel, divide, is_integer
from ceofdm_sym.prove.forms.atoms import CACHE_SIZE, Form, Member, symbols_of
from ceofdm_sym.prove.forms.samples import Sampled
from ceofdm_sym.prove.forms.structure import linear

_MOST_GUESSES = 16


def places(atom: Form) -> tuple[Form, ...]:
    """The argument of a sample, and the indices of a sample or a member."""
    return tuple(atom.args[4 if isinstance(atom, Sampled) else 1 :])


def is_placed(atom: Form) -> bool:
    return isinstance(atom, Member | Sampled)


@lru_cache(CACHE_SIZE)
def _occurrences(form: Form) -> tuple[Form, ...]:
    below = (atom for part in form.args for atom in _occurrences(part))
    return (form,) if is_placed(form) else tuple(dict.fromkeys(below))


@lru_cache(CACHE_SIZE)
def guesses(pattern: Form, variables: tuple[Form, ...], target: Form) -> list[dict[Form, Form]]:
    """Values for all the variables that make some places of the pattern those of the target."""
    found: dict[Form, dict[Form, None]] = {variable: {} for variable in variables}
    for own, other in product(_occurrences(pattern), _occurrences(target)):
        if own.args[0] != other.args[0]:
            continue
        for (place, value), variable in product(
            zip(places(own), places(other), strict=True), found
        ):
            slope, offset = linear(place, variable) or (ZERO, ZERO)
            # Only a whole guess is kept where the slope is a symbol, which might be 0.
            if slope is not ZERO and (slope.is_Rational or variable.is_integer):
                guess = cancel(divide(value - offset, slope))
                usable = is_integer(guess) or not variable.is_integer
                if usable and symbols_of(guess) <= symbols_of(target):
                    found[variable][guess] = None
    choices = islice(product(*found.values()), _MOST_GUESSES)
    return [dict(zip(variables, choice, strict=True)) for choice in choices]
