"""From one note of a search to a claim: trees for its sides, and its hypotheses as conditions."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import fields, replace
from functools import lru_cache
from itertools import islice
from typing import Any, TypeVar

from sympy import Basic

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula import traversal
from ceofdm_sym.formula.claims import Claim, Declaration, Link, Scope
from ceofdm_sym.formula.latex import plain
from ceofdm_sym.formula.remembering import by_identity
from ceofdm_sym.prove.forms.algebra import ZERO, power
from ceofdm_sym.prove.forms.atoms import CACHE_SIZE, Binder, Form, symbols_of
from ceofdm_sym.prove.forms.names import is_made_up, releasing_symbols, symbol
from ceofdm_sym.prove.forms.samples import Sampled
from ceofdm_sym.prove.forms.statements import Side, Substituted, Undescribed, balanced
from ceofdm_sym.prove.forms.structure import linear
from ceofdm_sym.prove.present import Presenter
from ceofdm_sym.prove.reasoning.context import Context, Note
from ceofdm_sym.prove.records import GiveUp, StepClaim

_LARGEST_STATED = 3_000  # parts of the forms of one step
_LONGEST_COMPARED = 60
_BOUND_FIELDS = ("body", "z", "gamma")
_SIDE = Basic | n.Node | Substituted | Undescribed
_NOTHING = (n.number(0), n.Negate(n.number(0)))

T = TypeVar("T")
Relations = Iterable[tuple[Form, str, Form]]


def conditions_of(presenter: Presenter, relations: Relations) -> tuple[n.Compare, ...]:
    conditions = []
    for subject, relation, other in relations:
        if relation == "floor":
            left, right = n.Call("floor", (presenter.tree(subject),)), presenter.tree(other)
            conditions.append(n.Compare(left, "=", right))
            continue
        above, below = balanced(subject)
        sides = presenter.tree(above), presenter.tree(other + below)
        conditions.append(n.Compare(sides[0], relation, sides[1]))  # type: ignore[arg-type]
    return tuple(conditions)


class StepPresenter(Presenter):
    """For all the steps of one proof, which hold the same forms again and again."""

    def __init__(self, scope: Scope) -> None:
        super().__init__(scope)
        self.scope = scope

    def begin(self, case: Relations) -> None:
        """Forget all names, and give those of the case first, so that its steps agree on them."""
        self.names = {}
        for made_up in _made_up(form for entry in case for form in entry[::2]):
            self.name(made_up)

    def tree(self, form: Form) -> n.Expr:
        return self._once(Presenter.tree, form)

    def _base(self, base: Form) -> tuple[Form, n.Expr]:
        return self._once(Presenter._base, base)

    def _once(self, write: Callable[[Presenter, Form], T], form: Form) -> T:
        """A tree depends only on the names of its symbols, and on those that are not to be had."""
        own = tuple(map(self.name, _made_up_in(form)))
        key = write, own, frozenset(self.names.values()) if _gives_names(form) else None
        written: dict[object, T] = _written(form)
        if key not in written:
            with releasing_symbols():
                written[key] = write(self, form)
        return written[key]


@lru_cache(CACHE_SIZE)
def _written(form: Form) -> dict[object, Any]:
    return {}


@lru_cache(CACHE_SIZE)
def _gives_names(form: Form) -> bool:
    return isinstance(form, Binder | Sampled) or any(map(_gives_names, form.args))


def claim_of(note: Note, presenter: StepPresenter, heading: int) -> tuple[StepClaim, list[Claim]]:
    """The claim, and the hypotheses to show with it if so many of its case stand in a heading.

    Gives up if a side is too large, or was not described.
    """
    context, sides, scope = note.context, note.chain[::2], presenter.scope
    _require_small(sides)
    presenter.begin(context.case[:heading])
    own = frozenset().union(*map(_symbols, sides))
    new = own - set(presenter.names)
    hypotheses = [*context.case, *_beyond_the_case(context)]
    in_use = [*own, *(form for h in hypotheses for form in h[::2])]
    in_use += [x for condition in scope.conditions for x in _symbols(condition)]
    made_up = {presenter.name(x, in_use): x for x in _made_up(in_use)}

    trees = [_tree(presenter, side) for side in sides]
    links = [Link(*link) for link in zip(trees, note.chain[1::2], trees[1:], strict=False)]
    kept = (d for d in scope.declarations if d.sequence or d.function or d.name not in made_up)
    added = (
        Declaration(name, "integer" if x.is_integer else "real") for name, x in made_up.items()
    )
    within = Scope((*kept, *added), (*scope.conditions, *conditions_of(presenter, hypotheses)))
    loose = (name for name, x in made_up.items() if (x, "integration") in context.bound)
    shown = [
        h for h in hypotheses[heading:] if h in context.case or not new.isdisjoint(_made_up(h[::2]))
    ]
    return StepClaim(_without_repeats(links), within, almost_all=tuple(loose)), _as_ranges(
        presenter, shown
    )


def _without_repeats(links: list[Link]) -> tuple[Link, ...]:
    """Still a chain: a side that reads like the one before it gives way to that."""
    kept: list[Link] = []
    for link in links:
        left = kept[-1].right if kept else links[0].left
        if link.relation not in ("=", "<=", ">=") or _reading(left) != _reading(link.right):
            kept.append(replace(link, left=left))
    return tuple(kept or links[:1])


@by_identity
def _reading(side: n.Expr) -> object:
    """Two short trees may differ and yet be printed alike, as 1/2 is a number or a quotient."""
    is_long = next(islice(traversal.walk(side), _LONGEST_COMPARED, None), None) is not None
    return side if is_long else plain(_renamed(side)).replace(" ", "")


def _renamed(node: Any, depth: int = 0) -> Any:
    """With the variable of each sum and integral named after its depth."""
    if isinstance(node, n.Sum | n.Integral):
        name = rf"\aleph_{depth}"
        body = traversal.substitute(node.body, {node.variable: n.Variable(name)})
        node, depth = replace(node, variable=name, body=body), depth + 1
    return traversal.map_children(node, lambda part, _: _renamed(part, depth))


def says_nothing(claim: Claim) -> bool:
    """Whether its sides differ at most in the names of bound variables."""
    return all(_reading(link.left) == _reading(link.right) for link in claim.links)


def _beyond_the_case(context: Context) -> list[tuple[Form, str, Form]]:
    """Hypotheses on made-up symbols. Those on declared ones follow from the scope and the case."""
    facts = [(fact.form, ">" if fact.strict else ">=", ZERO) for fact in context.facts]
    equations = [
        (power(atom, rewrite.degree), "=", rewrite.value)
        for atom, rewrite in context.rewrites.items()
        if rewrite.index is None
    ]
    stated = {_meaning(*entry) for entry in context.case}
    new = {_meaning(*h): h for h in (*equations, *facts) if _made_up(h[::2])}
    return [h for meaning, h in new.items() if meaning not in stated]


def _meaning(left: Form, relation: str, right: Form) -> object:
    """The same for a relation and for its mirror image."""
    mirrored = relation.translate(str.maketrans("<>", "><"))
    return frozenset([(left - right, relation), (right - left, mirrored)])


def _as_ranges(presenter: Presenter, hypotheses: list[tuple[Form, str, Form]]) -> list[Claim]:
    """With a lower and an upper bound of a made-up symbol joined, as in 1 ≤ m ≤ L."""
    chains: list[list[Link]] = []
    for hypothesis in hypotheses:
        form, relation, _ = hypothesis
        variable = _made_up([form])[-1:] if relation in (">", ">=") else []
        line = linear(form, variable[0]) if variable else None
        if line is None or line[0] not in (1, -1):
            [c] = conditions_of(presenter, [hypothesis])
            chains.append([Link(c.left, c.relation, c.right)])
            continue
        name = presenter.tree(variable[0])
        below: n.Relation = "<" if relation == ">" else "<="
        bound = presenter.tree(-line[0] * line[1])
        if line[0] == 1:
            chains.append([Link(bound, below, name)])
        elif chains and len(chains[-1]) == 1 and chains[-1][0].right == name:
            chains[-1].append(Link(name, below, bound))
        else:
            chains.append([Link(name, below, bound)])
    return [Claim(tuple(chain), Scope()) for chain in chains]


def _made_up(forms: Iterable[Form]) -> list[Form]:
    return sorted({x for form in forms for x in _made_up_in(form)}, key=lambda x: x.name)


@lru_cache(CACHE_SIZE)
def _made_up_in(form: Form) -> list[Form]:
    return sorted(filter(is_made_up, symbols_of(form)), key=lambda x: x.name)


@by_identity
def _fields(kind: type) -> list[str]:
    return [field.name for field in fields(kind)]


@by_identity
def _parts(side: Side) -> list[tuple[Side, bool]]:
    """As `traversal.children`, for a tree that holds forms."""
    names = (name for name in _fields(type(side)) if name != "variable")
    return [(x, name in _BOUND_FIELDS) for name in names for x in _within(getattr(side, name))]


def _within(value: object) -> Iterator[Side]:
    if isinstance(value, tuple):
        for item in value:
            yield from _within(item)
    elif isinstance(value, _SIDE):
        yield value


def _symbol(variable: str | Form) -> Form:
    return symbol(variable) if isinstance(variable, str) else variable


@by_identity
def _symbols(side: Side) -> frozenset[Form]:
    """The free symbols, with one for each free name of a tree."""
    if isinstance(side, Basic):
        return symbols_of(side)
    if isinstance(side, Substituted):
        inner = _symbols(side.side)
        used = [value for key, value in side.values.items() if _symbol(key) in inner]
        return (inner - {*map(_symbol, side.values)}).union(*map(_symbols, used))
    found: frozenset[Form] = frozenset()
    if isinstance(side, n.Variable):
        return frozenset([symbol(side.name)])
    if isinstance(side, n.Use):
        free = traversal.free_variables(side.definition.body) - {*side.definition.parameters}
        found = frozenset(map(symbol, free))
    for part, is_bound in _parts(side):
        found |= _symbols(part) - {_symbol(side.variable)} if is_bound else _symbols(part)
    return found


def _require_small(sides: Iterable[Side]) -> None:
    pending = list(sides)
    for _ in range(_LARGEST_STATED):
        if not pending:
            return
        side = pending.pop()
        if isinstance(side, Undescribed):
            break
        if isinstance(side, Basic):
            pending += side.args
        elif isinstance(side, Substituted):
            pending += [side.side, *side.values.values()]
        else:
            pending += [part for part, _ in _parts(side)]
    raise GiveUp("the step cannot be written down")


def _tree(presenter: Presenter, side: Side) -> Any:
    if isinstance(side, Basic):
        return presenter.tree(side)
    if isinstance(side, Substituted):
        return _substituted(presenter, side)
    if isinstance(side, tuple):
        return tuple(_tree(presenter, item) for item in side)
    if not isinstance(side, n.Node) or _is_written(side):
        return side
    with presenter.one_formula():
        parts = {name: getattr(side, name) for name in _fields(type(side))}
        variable = parts.pop("variable", None)
        if isinstance(variable, Basic):
            if isinstance(side, n.Derivative) and _can_share_name(side):
                presenter.names[variable] = presenter.name(side.point)
            variable = presenter.name(variable, [ZERO, *_symbols(side)])
        named = {} if variable is None else {"variable": variable}
        tree = type(side)(**named, **{key: _tree(presenter, x) for key, x in parts.items()})
    return _tidied(tree)


@by_identity
def _is_written(side: Side) -> bool:
    """Whether it is a tidy tree already, as the parts of the user's own formulas mostly are."""
    if not isinstance(side, n.Node) or isinstance(getattr(side, "variable", None), Basic):
        return False
    return all(_is_written(part) for part, _ in _parts(side)) and _tidied(side) == side


def _can_share_name(derivative: Side) -> bool:
    """Whether it can be written d/dt f(t), and not as d/du f(u) at u = t."""
    point = derivative.point
    if not (isinstance(point, Basic) and point.is_Symbol) or point.name[-3:] in (":re", ":im"):
        return False
    return {point, symbol(point.name)}.isdisjoint(_symbols(derivative.body))


def _substituted(presenter: Presenter, side: Substituted) -> Any:
    used = _symbols(side.side)
    values = {key: _tree(presenter, x) for key, x in side.values.items() if _symbol(key) in used}
    with presenter.one_formula():
        by_name = {}
        for key, value in values.items():
            if isinstance(key, str):
                by_name[key] = value
                continue
            if is_made_up(key):
                presenter.names[key] = f"#{key}"
            by_name[presenter.name(key)] = value
        return traversal.substitute(_tree(presenter, side.side), by_name)


def _tidied(tree: Any) -> Any:
    """Without the factors 1, terms 0 and sums of one term that a rule's general statement has."""
    if isinstance(tree, n.Add):
        kept = tuple(term for term in tree.terms if term not in _NOTHING) or tree.terms[:1]
        return kept[0] if len(kept) == 1 else n.Add(kept)
    if isinstance(tree, n.Multiply):
        kept = tuple(x for x in tree.factors if x != n.number(1)) or tree.factors[:1]
        return kept[0] if len(kept) == 1 else n.Multiply(kept)
    return tree
