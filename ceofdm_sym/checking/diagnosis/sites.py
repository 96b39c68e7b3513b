"""The places in a link where a slip may sit, each with a way to put something else there."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import count
from typing import Any, Literal

from ceofdm_sym.formula import nodes as n
from ceofdm_sym.formula.claims import Link
from ceofdm_sym.formula.traversal import children, free_variables, map_children, walk

Side = Literal["left", "right"]
Rebuild = Callable[[n.Expr], Link]


@dataclass(frozen=True)
class Site:
    """A part of one side, or of a definition that it uses. `rebuild` gives the changed link."""

    node: n.Expr
    parent: Site | None
    side: Side
    definition: n.Definition | None
    rebuild: Rebuild

    def rebuild_alike(self, new: n.Expr) -> Link | None:
        """Change each part that reads the same as this one, within the same side or definition.

        None if there is no other, or if that cannot be done.
        """
        root = self
        while root.parent is not None:
            root = root.parent
        if sum(part == self.node for part in walk(root.node)) < 2:
            return None

        def visit(node: Any, _: bool = False) -> Any:
            return new if node == self.node else map_children(node, visit)

        # A bound name means nothing outside its own binder, where a like part may also stand.
        changed = visit(root.node)
        is_sound = free_variables(changed) <= free_variables(root.node)
        return root.rebuild(changed) if is_sound else None


def sites(link: Link) -> Iterator[Site]:
    """Shallow ones first. A changed definition is changed in every use, on both sides."""
    pending = deque([whole_side(link, "right"), whole_side(link, "left")])
    entered: list[n.Definition] = []
    while pending:
        site = pending.popleft()
        # A pair of indices, and the member of a derivative, are no values that could be changed.
        parent = site.parent.node if site.parent else None
        is_member = isinstance(parent, n.MemberDerivative) and parent.member is site.node
        if not is_member and not isinstance(site.node, n.Pair):
            yield site
        for position, (child, _) in enumerate(children(site.node)):
            if isinstance(child, n.Expr):
                rebuild = partial(_with_child, site, position)
                pending.append(Site(child, site, site.side, site.definition, rebuild))
        if isinstance(site.node, n.Use) and (definition := site.node.definition) not in entered:
            entered.append(definition)
            side: Side = "left" if uses(link.left, definition) else "right"
            rebuild = partial(_with_body, link, definition)
            pending.append(Site(definition.body, None, side, definition, rebuild))


def whole_side(link: Link, side: Side) -> Site:
    if side == "left":
        return Site(link.left, None, side, None, lambda new: replace(link, left=new))
    return Site(link.right, None, side, None, lambda new: replace(link, right=new))


def uses(node: n.Node, definition: n.Definition) -> bool:
    return any(isinstance(part, n.Use) and part.definition == definition for part in walk(node))


def _with_child(site: Site, position: int, new: n.Expr) -> Link:
    positions = count()
    changed = map_children(site.node, lambda old, _: new if next(positions) == position else old)
    return site.rebuild(changed)


def _with_body(link: Link, old: n.Definition, body: n.Expr) -> Link:
    done: dict[int, n.Definition] = {}

    def visit(node: Any, _: bool = False) -> Any:
        """What is not changed stays the same object, and so its values stay remembered."""
        changed = map_children(node, visit)
        pairs = zip(children(node), children(changed), strict=True)
        node = node if all(x is y for (x, _), (y, _) in pairs) else changed
        if not isinstance(node, n.Use):
            return node
        used = node.definition
        if id(used) not in done:
            inner = body if used == old else visit(used.body)
            done[id(used)] = used if inner is used.body else replace(used, body=inner)
        return node if done[id(used)] is used else replace(node, definition=done[id(used)])

    return replace(link, left=visit(link.left), right=visit(link.right))
