"""The questions that one statement asks: of its own links, and of statements before it."""

from __future__ import annotations

import re
from collections import deque
from dataclasses import replace

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.traversal import substitute
from ceofdm_sym.reviewing.cues import Cue
from ceofdm_sym.reviewing.facts import Fact, Place, head_of
from ceofdm_sym.reviewing.formulas.sides import Side, Statement
from ceofdm_sym.reviewing.names import Name, mentions, name_of, names_in
from ceofdm_sym.reviewing.questions import Display, Question

EQUAL = ("=", ":=", "=:")
_ORDERS = ("<", ">", r"\le", r"\ge")
_NOT_CLAIMS = {
    "!": "an equation to solve",
    "?": "a relation that is no equation",
    r"\in": "a condition",
    r"\ne": "a condition",
    "pair": "a pair of transforms",
}
_REMEMBERED = 6


class Asker:
    def __init__(self) -> None:
        self._said: dict[object, tuple[Side, Place]] = {}  # of left sides that are no name
        self._equations: deque[Question] = deque(maxlen=_REMEMBERED)

    def ask(self, display: Display, statement: Statement, place: Place, cue: Cue) -> None:
        start, sides = display.passage.line, statement.sides
        display.passed_over += [(start + side.line, side.fault) for side in sides if side.fault]
        if not statement.relations and not sides[0].fault:
            display.passed_over.append((start + sides[0].line, "no relation"))
        fixed, provisos = _fixed_and_provisos(statement, place)
        shared = Question(
            sides[0],
            "=",
            sides[0],
            place,
            start,
            cue,
            in_chain=len(sides) > 2,
            excuse=_excuse(statement, cue),
            provisos=provisos,
            fixed=fixed,
        )
        left, relation = sides[0], "="
        for number, (sign, right) in enumerate(zip(statement.relations, sides[1:], strict=True)):
            relation = sign if left is sides[number] else _composed(relation, sign)
            question = replace(
                shared, left=left, relation=relation, right=right, line=start + right.line
            )
            fallback = (
                (self._restatement(question) or self._solution(question)) if number == 0 else None
            )
            if relation in _NOT_CLAIMS:
                display.passed_over.append((question.line, _NOT_CLAIMS[relation]))
            elif left.tree and right.tree:
                asked = _with_role(question, statement.defines_operator and number == 0)
                display.questions.append(replace(asked, fallback=fallback))
            elif fallback:
                display.questions.append(fallback)
            if relation in ("=", "!") and left.tree and right.tree:
                self._equations.append(replace(question, relation="="))
            left = right if right.tree or not left.tree else left
        if sides[1:] and statement.relations[0] in EQUAL and not provisos:
            self._said.pop(_key(sides[0]), None)
            if sides[1].tree and not (sides[0].tree and head_of(sides[0].tree)):
                self._said[_key(sides[0])] = sides[1], place

    def _solution(self, question: Question) -> Question | None:
        """x = B may solve an equation just above. With x only once in it, that is no identity."""
        symbol, value = question.left.tree, question.right.tree
        if not isinstance(symbol, n.Variable) or not value or question.relation != "=":
            return None
        for equation in reversed(self._equations):
            uses = [name for tree in equation.trees for name, _ in mentions(tree)].count(
                Name(symbol.name)
            )
            is_near = equation.place.display >= question.place.display - 1
            if is_near and uses == 1 and symbol not in equation.trees:
                left, right = (
                    replace(side, tree=substitute(tree, {symbol.name: value}))
                    for side, tree in zip(
                        (equation.left, equation.right), equation.trees, strict=True
                    )
                )
                guess = f"it solves the equation on {equation.place.text}, and is put into that"
                return Question(
                    left,
                    "=",
                    right,
                    equation.place,
                    question.line,
                    restates=True,
                    excuse="it may solve another equation",
                    guesses=(guess,),
                )
        return None

    def _restatement(self, question: Question) -> Question | None:
        """Two displays with the same left side say that their right sides are equal."""
        earlier = self._said.get(_key(question.left))
        if not earlier or question.relation != "=" or not question.right.tree:
            return None
        side, place = earlier
        if side.tree == question.right.tree or place.section != question.place.section:
            return None
        guess = f"the left side is that of {place.text}"
        return replace(question, left=side, restates=True, guesses=(guess,))


def _key(side: Side) -> object:
    return side.tree or re.sub(r"\s|\\(?:left|right|[,;!])", "", side.text)


def _fixed_and_provisos(
    statement: Statement, place: Place
) -> tuple[tuple[Fact, ...], tuple[n.Condition, ...]]:
    values, provisos = list(statement.settings), []
    for condition in statement.provisos:
        match condition:
            case n.Compare(n.Variable(name), "=", value):
                values.append((name, value))
            case _:
                provisos.append(condition)
    usable = ((Name(name), value) for name, value in values if Name(name) not in names_in(value))
    return tuple(Fact(name, (), value, "display", place) for name, value in usable), tuple(provisos)


def _with_role(question: Question, defines_operator: bool) -> Question:
    """With the name that the link may define, and an excuse if its sign says that it does."""
    subject = next(filter(None, map(_subject, question.trees)), None)
    excuse = question.excuse
    if question.relation in (":=", "=:") or defines_operator:
        excuse = "a definition"
    elif question.relation in _ORDERS:
        excuse = "" if question.cue == "derives" and not subject else "a condition or a bound"
    relation = "=" if question.relation in EQUAL else question.relation
    return replace(
        question, relation=relation, subject=subject, restates=bool(subject), excuse=excuse
    )


def _subject(tree: n.Expr) -> Name | None:
    match tree:
        case n.Power(base, n.Number()) | n.Call("abs" | "arg", (base,)):
            return _subject(base)
    return name_of(tree)


def _composed(first: str, second: str) -> str:
    """The relation across a side that cannot be read."""
    return second if first in EQUAL else first if second in EQUAL else "?"


def _excuse(statement: Statement, cue: Cue) -> str:
    if cue == "approximates":
        return "an approximation"
    return "a condition on it is not understood" if statement.has_unread_proviso else ""
