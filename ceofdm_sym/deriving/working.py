"""From a definition to its closed form, one rule at a time, with each line proved."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cache

from ceofdm_sym.deriving.definitions import defined, in_order
from ceofdm_sym.deriving.rules import RULES
from ceofdm_sym.deriving.sites import Rewritten, Site, rewritten
from ceofdm_sym.deriving.tidying import term_of, tidy
from ceofdm_sym.errors import InternalError
from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Link
from ceofdm_sym.formula.latex import plain
from ceofdm_sym.prove import Lemma, Proof, prove

_MOST_LINES = 30


@dataclass(frozen=True)
class Move:
    """One proved link of a chain, by the named rule."""

    rule: str
    reason: str
    link: Link
    lemmas: tuple[Lemma, ...]


@dataclass(frozen=True)
class Working:
    """A chain of proved links that starts from the subject."""

    subject: n.Expr
    site: Site
    heading: str = ""
    moves: tuple[Move, ...] = ()

    @property
    def last(self) -> n.Expr:
        return self.moves[-1].link.right if self.moves else self.subject

    def then(self, rule: str, found: Rewritten, relation: n.Relation = "=") -> Working:
        link = Link(self.last, relation, found.node if found.verbatim else tidy(found.node))
        proof = prove(link, self.site.scope, worded=False)
        if not isinstance(proof, Proof):
            raise InternalError(f"a line of a derivation could not be proved: {plain(link)}")
        return replace(self, moves=(*self.moves, Move(rule, found.reason, link, proof.lemmas)))

    def finished(self) -> Working:
        """With a line for each rule that applies, and last the prover's form of the result."""
        working = self
        for _ in range(_MOST_LINES):
            # A line that is shown as it came may not look like what a rule is waiting for.
            shapes = dict.fromkeys([working.last, tidy(working.last)])
            uses = (
                (name, rewritten(x, self.site, rule))
                for name, rule in RULES.items()
                for x in shapes
            )
            name, found = next((use for use in uses if use[1]), ("", None))
            if found is None:
                return working._simplified()
            working = working.then(name, found)
        raise InternalError(f"the derivation of {plain(self.subject)} does not end")

    def _simplified(self) -> Working:
        result = self.site.value(self.last)
        if result is None:
            raise InternalError(f"no closed form was found for {plain(self.subject)}")
        if self.last == tidy(self.last) and term_of(self.last) == term_of(result):
            # Only the order of the factors may differ, which is not worth a line.
            *earlier, last = self.moves
            before = replace(self, moves=tuple(earlier))
            return before.then(last.rule, Rewritten(result, last.reason, verbatim=True))
        return self.then("algebra", Rewritten(result, "by simplifying", verbatim=True))


@cache
def worked_out(symbol: str) -> tuple[Working, ...]:
    """The chain of a defined symbol, after those of the symbols in its definition."""
    subject, scope = defined(symbol)
    names = [d.name for d in in_order(subject) if not d.parameters and d.name != symbol]
    earlier = {name: worked_out(name)[-1] for name in names}
    site = Site(scope, {name: working.last for name, working in earlier.items()})
    opened = Rewritten(subject.definition.body, "by definition", verbatim=True)
    return *earlier.values(), Working(subject, site).then("definition", opened).finished()
