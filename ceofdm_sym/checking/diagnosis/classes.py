"""Repairs that narrow the class of a function: "true for real signals", "for unit energy"."""

from collections.abc import Iterator

from ceofdm_sym.checking.diagnosis import algebra as a
from ceofdm_sym.checking.diagnosis.candidate import Candidate, Problem, Proposal
from ceofdm_sym.checking.diagnosis.screen import Screen
from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Declaration
from ceofdm_sym.formula.latex import plain
from ceofdm_sym.formula.traversal import function_names
from ceofdm_sym.refute import trial_points

_T, _K = n.Variable("t"), n.Variable("k")
_PROPERTIES = (("real",), ("unit energy",), ("even",), ("real", "even"))
_POINTS = 2


def by_class(screen: Screen) -> Proposal | None:
    problem = screen.problem
    for candidate in _candidates(problem):
        points = trial_points(problem.link, problem.scope.assuming(*candidate.conditions), _POINTS)
        fits = points and all(screen.fits(problem.link, point) for point in points)
        if fits and (proposal := screen.hunted(candidate)):
            return proposal
    return None


def _candidates(problem: Problem) -> Iterator[Candidate]:
    """A property of one function is a smaller repair than the same of them all."""
    link = problem.link
    names = function_names(link.left) | function_names(link.right)
    used = [d for d in problem.scope.declarations if d.function and d.name in names]
    for properties in _PROPERTIES:
        able = [d for d in used if all(_may_lack(d, each) for each in properties)]
        for group in [*([d] for d in able), *[able] * (len(able) > 1)]:
            conditions = tuple(_condition(d, each) for d in group for each in properties)
            yield Candidate("condition", _text(properties, group, used), link, conditions)


def _may_lack(d: Declaration, quality: str) -> bool:
    if d.two_indices:
        return False
    return {"real": d.kind == "complex", "unit energy": d.function == "signal"}.get(quality, True)


def _condition(d: Declaration, quality: str) -> n.Condition:
    value, mirrored = (n.Sample(d.name, t, _K if d.sequence else None) for t in (_T, n.Negate(_T)))
    condition: n.Condition
    if quality == "unit energy":
        power = n.Power(n.Call("abs", (value,)), a.TWO)
        condition = n.Compare(n.Integral(_T.name, n.MINUS_INFINITY, n.INFINITY, power), "=", a.ONE)
    else:
        image = mirrored if quality == "even" else n.Call("conj", (value,))
        condition = n.ForEvery(_T.name, n.Compare(image, "=", value), over_reals=True)
    return n.ForEvery(_K.name, condition) if d.sequence else condition


def _text(properties: tuple[str, ...], group: list[Declaration], used: list[Declaration]) -> str:
    quality = " and ".join(properties)
    names = " and ".join(plain(n.Variable(d.name)) for d in group)
    if quality == "unit energy":
        return "true for unit energy" + ("" if group == used else f" of {names}")
    plural = "signals" if all(d.function == "signal" for d in group) else "functions"
    return f"true for {quality} {plural if group == used else names}"
